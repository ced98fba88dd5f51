//go:build !race && !checked

package machine

import "unsafe"

// at returns the heap cell that c points to. Leaving out the bounds check is
// safe because every offset is made by the machine; the build tags race and
// checked put it back.
func (m *Machine) at(c Cell) *Cell {
	return (*Cell)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(m.heap)), c&^tagMask))
}

// word returns the heap cell i places after the untagged address.
func (m *Machine) word(address Cell, i int) *Cell {
	return (*Cell)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(m.heap)), int(address)+i*cellSize))
}

// slot returns cell i of the stack.
func (m *Machine) slot(i int) *Cell {
	return (*Cell)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(m.stack)), i*cellSize))
}

// continuation returns where the frame at e keeps the call to return to.
func (m *Machine) continuation(e int) **instr {
	return (**instr)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(m.returns)), uintptr(e>>1)*unsafe.Sizeof(m.cp)))
}
