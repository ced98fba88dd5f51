package objects

// Non-logical variables. A goal's reads and its assignment are one builtin,
// which holds the lock throughout. It is given a list of steps:
//
//	get(Place, Value)    eval(Op, A[, B], Result)    put(Place, Value)    init(Place, Value)
//
// A place is a slot of the running object, global(Slot), or Object@Name.

import (
	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/term"
)

// slot holds an atom or a small integer as it is, and any other term as a record.
type slot struct {
	atomic machine.Cell
	record Value
}

func slotOf(m *machine.Machine, c machine.Cell) slot {
	if n, ok := m.IntValue(c); ok && n == n<<16>>16 || m.Kind(c) == machine.KindAtom {
		return slot{atomic: c}
	}
	return slot{record: m.Detach(c)}
}

func (s slot) cell(m *machine.Machine) machine.Cell {
	if s.record == nil {
		return s.atomic
	}
	return m.Attach(s.record)
}

func (s slot) term(r *Run) term.Term {
	if s.record == nil {
		return r.blank().ToTerm(s.atomic)
	}
	return r.term(s.record)
}

// grow gives the object the variables that its class has gained.
func (o *Object) grow() {
	for len(o.slots) < len(o.class.Variables) {
		o.slots = append(o.slots, slot{atomic: machine.Nil})
	}
}

// Set gives a variable of a named object, or a global, its initial value.
func (r *Run) Set(class *Class, index int, value Value) {
	o := r.globals
	if class != r.program.Globals {
		o = r.named[class.Index]
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	o.slots[index] = slotFor(value)
}

func slotFor(value Value) slot {
	if c, ok := value.Atomic(); ok {
		return slot{atomic: c}
	}
	return slot{record: value}
}

// place returns the variable that a term names. The object is nil if Object@Name names none.
func (p *Process) place(c machine.Cell) (o *Object, index int) {
	m := p.machine
	switch {
	case m.Kind(c) == machine.KindInteger:
		o, index = p.object, int(m.MustInt(c))
	case m.Match(c, atomGlobal, 1):
		o, index = p.run.globals, int(m.MustInt(m.Arg(c, 0)))
	case m.Match(c, atomAt, 2):
		if o = objectOf(p.partyOrNil(m.Arg(c, 0))); o == nil {
			return nil, 0
		}
		var declared bool
		if index, declared = o.class.Variable(term.Atom(m.MustAtom(m.Arg(c, 1)))); !declared {
			m.ExistenceError("variable", c)
		}
	}
	if o == nil || uint(index) >= uint(len(o.class.Variables)) {
		m.DomainError("variable", c)
	}
	if index >= len(o.slots) {
		o.grow()
	}
	return o, index
}

// atomically is '$atomically'(Steps).
func atomically(m *machine.Machine, args []machine.Cell) bool {
	return processOf(m).access(args[0], false)
}

// holdingStore is '$holding'(Steps). It keeps everyone from assigning until
// the process has written, which makes reading and writing one step.
func holdingStore(m *machine.Machine, args []machine.Cell) bool {
	return processOf(m).access(args[0], true)
}

// copyLater is a read that is copied once the lock has been released.
type copyLater struct {
	variable machine.Cell
	value    Value
}

func (p *Process) access(steps machine.Cell, hold bool) bool {
	m := p.machine
	if p.run.mesh != nil {
		if goal := p.distribute(steps, hold); goal != 0 {
			return m.TailCall(goal)
		}
	}
	if p.pause() {
		return m.Suspend()
	}
	last := steps
	for step, rest, ok := m.ListCell(steps); ok; step, rest, ok = m.ListCell(rest) {
		last = step
	}
	if !m.Match(last, atomGet, 2) {
		return p.update(steps) || m.Suspend()
	}
	for _, c := range p.readAll(steps, hold, make([]copyLater, 0, 4)) {
		m.Unify(c.variable, m.Attach(c.value))
	}
	return true
}

func (p *Process) readAll(steps machine.Cell, hold bool, later []copyLater) []copyLater {
	m, r := p.machine, p.run
	r.mu.Lock()
	defer r.mu.Unlock()
	var seen []term.Term
	for step, rest, ok := m.ListCell(steps); ok; step, rest, ok = m.ListCell(rest) {
		if place := m.Arg(step, 0); len(later) > 0 && m.Match(place, atomAt, 2) {
			for _, c := range later { // the object may be a value just read
				m.Unify(c.variable, m.Attach(c.value))
			}
			later = later[:0]
		}
		o, index := p.read(step)
		if o == nil {
			continue
		}
		if s := o.slots[index]; s.record == nil {
			m.Unify(m.Arg(step, 1), s.atomic)
		} else {
			later = append(later, copyLater{m.Arg(step, 1), s.record})
		}
		if r.Hints {
			seen = append(seen, o.reading(index))
		}
	}
	if p.letGo(); hold {
		p.holding = 2
		r.holders++
	} else if len(seen) > 0 {
		r.emit(Read, p, term.List(seen...))
	}
	return later
}

// read finds the variable of a get. If what stands before @ is no object, the term is its own value.
func (p *Process) read(step machine.Cell) (*Object, int) {
	m := p.machine
	if !m.Match(step, atomGet, 2) {
		m.DomainError("step", step)
	}
	o, index := p.place(m.Arg(step, 0))
	if o == nil {
		m.Unify(m.Arg(step, 1), m.Arg(step, 0))
		return nil, 0
	}
	p.run.touch(o.id, firstSlot+index, false)
	return o, index
}

// update runs steps that end in an assignment. It reports false if they must wait.
func (p *Process) update(steps machine.Cell) bool {
	m, r := p.machine, p.run
	r.mu.Lock()
	defer r.mu.Unlock()
	if !p.mayAssign() {
		return false
	}
	for step, rest, ok := m.ListCell(steps); ok; step, rest, ok = m.ListCell(rest) {
		switch name, arity := m.Functor(step); {
		case name == atomEval && arity == 3:
			m.Unify(m.Arg(step, 2), m.Simplify(m.Arg(step, 0), m.Arg(step, 1)))
		case name == atomEval && arity == 4:
			m.Unify(m.Arg(step, 3), m.Simplify(m.Arg(step, 0), m.Arg(step, 1), m.Arg(step, 2)))
		case (name == atomPut || name == atomInit) && arity == 2:
			o, index := p.place(m.Arg(step, 0))
			if o == nil {
				p.party(m.Arg(m.Arg(step, 0), 0))
				m.TypeError("object", m.Arg(m.Arg(step, 0), 0))
			}
			o.put(index, slotOf(m, m.Arg(step, 1)), p, name == atomPut)
		default:
			if o, index := p.read(step); o != nil {
				m.Unify(m.Arg(step, 1), o.slots[index].cell(m))
			}
		}
	}
	return true
}

// mayAssign reports false if the process must wait for a write that has read the store, or is cancelled.
func (p *Process) mayAssign() bool {
	p.letGo()
	return p.run.holders == 0 && !p.run.mesh.isPinnedAgainst(p) && (!p.cancelled || p.closing)
}

func (o *Object) get(index int) slot {
	o.run.touch(o.id, firstSlot+index, false)
	o.grow()
	return o.slots[index]
}

// reading returns what the hint for a read says about one variable.
func (o *Object) reading(index int) term.Term {
	return term.New("=", term.New("@", partyTerm(o), o.class.Variables[index]), o.slots[index].term(o.run))
}

func (o *Object) readings() term.Term {
	all := make([]term.Term, len(o.slots))
	for i := range all {
		all[i] = o.reading(i)
	}
	return term.List(all...)
}

func (o *Object) put(index int, value slot, by Party, isEvent bool) {
	r := o.run
	r.touch(o.id, firstSlot+index, true)
	o.grow()
	o.slots[index] = value
	if r.watched && isEvent {
		r.emit(Assigned, by, partyTerm(o), o.class.Variables[index], value.term(r))
	} else if r.Hints && o.instance == 0 && r.hasCreated() { // until then nobody else could look, and the rules have no step for it
		r.emit(Initialised, by, partyTerm(o), o.class.Variables[index])
	}
}

// letGo allows others to assign again.
func (p *Process) letGo() {
	if p.holding > 0 {
		p.holding = 0
		p.run.holders--
	}
}

// holdLess ends a hold whose text went elsewhere, or was never written.
func (p *Process) holdLess(status machine.Status) {
	if status == machine.Preempted && p.holding > 1 {
		p.holding--
	} else {
		p.letGo()
	}
}
