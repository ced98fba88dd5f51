//go:build race || checked

package machine

// These are the accessors of access.go, with bounds checks.

func (m *Machine) at(c Cell) *Cell                { return &m.heap[c.index()] }
func (m *Machine) word(address Cell, i int) *Cell { return &m.heap[address.index()+i] }
func (m *Machine) slot(i int) *Cell               { return &m.stack[i] }
func (m *Machine) continuation(e int) **instr     { return &m.returns[e>>1] }
