package objects

// The three commonest uses of the store concern one variable of the running
// object. Each has a builtin that needs no list of steps, and means the same as:
//
//	'$get'(Slot, V)          [get(Slot, V)]
//	'$put'(Slot, V)          [put(Slot, V)]
//	'$change'(Slot, Op, X)   [get(Slot, A), eval(Op, A, X, B), put(Slot, B)]

import (
	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/term"
)

// isAway reports whether the running object's variables are on another node.
func (p *Process) isAway() bool { return p.object.home != nil }

func getOwn(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	if p.isAway() {
		return p.inSteps(m.Compound(atomGet, args...))
	}
	if p.pause() {
		return m.Suspend()
	}
	return m.Unify(args[1], p.readOwn(p.ownSlot(args[0])).cell(m))
}

func (p *Process) readOwn(index int) slot {
	r, o := p.run, p.object
	r.mu.Lock()
	defer r.mu.Unlock()
	p.letGo()
	value := o.get(index)
	if r.Hints {
		r.emit(Read, p, term.List(o.reading(index)))
	}
	return value
}

func putOwn(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	if p.isAway() {
		return p.inSteps(m.Compound(atomPut, args...))
	}
	if p.pause() {
		return m.Suspend()
	}
	index, value := p.ownSlot(args[0]), slotOf(m, args[1])
	p.run.mu.Lock()
	defer p.run.mu.Unlock()
	if !p.mayAssign() {
		return m.Suspend()
	}
	p.object.put(index, value, p, true)
	return true
}

func changeOwn(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	if p.isAway() {
		a, b := m.NewVar(), m.NewVar()
		return p.inSteps(m.Compound(atomGet, args[0], a), m.Compound(atomEval, args[1], a, args[2], b), m.Compound(atomPut, args[0], b))
	}
	if p.pause() {
		return m.Suspend()
	}
	o, index := p.object, p.ownSlot(args[0])
	p.run.mu.Lock()
	defer p.run.mu.Unlock()
	if !p.mayAssign() {
		return m.Suspend()
	}
	o.put(index, slotOf(m, m.Simplify(args[1], o.get(index).cell(m), args[2])), p, true)
	return true
}

func (p *Process) inSteps(steps ...machine.Cell) bool {
	m := p.machine
	return m.TailCall(m.Compound(atomAtomically, m.List(steps...)))
}

func (p *Process) ownSlot(c machine.Cell) int {
	index := p.machine.MustInt(c)
	if uint64(index) >= uint64(len(p.object.class.Variables)) {
		p.machine.DomainError("variable", c)
	}
	return int(index)
}
