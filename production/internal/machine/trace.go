package machine

// Port is a way into or out of a goal, in Byrd's box model.
type Port uint8

// The ports.
const (
	PortCall Port = iota
	PortExit
	PortRedo
	PortFail
	PortException
)

func (p Port) String() string { return [...]string{"call", "exit", "redo", "fail", "exception"}[p] }

// A box is a goal, its depth, its position and the number of its choice point.
const boxCells = 4

// port reports a port, and sets the depth for what comes after it.
func (m *Machine) port(port Port, box []Cell) {
	goal, depth, pos := m.Deref(box[0]), int(box[1].small()), int(box[2].small())
	if m.tracingDepth = int32(depth); port != PortCall && port != PortRedo {
		m.tracingDepth--
	}
	if m.Trace != nil {
		m.Trace(m, port, goal, depth, pos)
	}
}

// callPort calls p inside a box. The clauses of the machine's own module are
// interpreted, so that every goal in them is seen and compiled code pays nothing.
func (m *Machine) callPort(p *Pred) *instr {
	pos := int(m.pos)
	if m.origin != nil {
		pos = m.origin.pos
	}
	goal := m.goalTerm(p.functor.name(), m.w.x[:p.Arity()])
	box := []Cell{goal, small(int64(m.tracingDepth) + 1), SmallInt(pos), SmallInt(len(m.choices))}
	m.port(PortCall, box)
	m.pushChoice(failPortStep.asCode(), box)
	m.pushFrame(exitPortStep.asContinuation(), box...)
	return m.enter(p, true)
}

// entryOf returns the code for a call of p that attend has let through.
func (m *Machine) entryOf(p *Pred) *instr {
	if m.Trace != nil && p.module == m.module && !p.isBuiltin() {
		return m.callClauses(p)
	}
	return p.entry.Load()
}

func (m *Machine) exitPort() *instr {
	box := [boxCells]Cell(m.popFrame())
	m.port(PortExit, box[:])
	if mark := int(box[3].small()); mark == len(m.choices)-1 {
		m.keepChoices(mark)
	} else {
		m.pushChoice(redoPortStep.asCode(), box[:])
	}
	return &proceedInstr
}

func (m *Machine) redoPort() *instr {
	m.port(PortRedo, m.w.x[:boxCells])
	return &failInstr
}

func (m *Machine) failPort() *instr {
	m.port(PortFail, m.w.x[:boxCells])
	return &failInstr
}
