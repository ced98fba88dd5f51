package objects

// Goals that are terms when they are called: those that reach call/1 through a
// variable, asserted bodies, and the messages of method calls. Most need no
// translation, and for those nothing is built.

import (
	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/production/internal/simplify"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// expand is the machine's hook. Only call/1 simplifies: the arguments that call/N adds are data.
func expand(m *machine.Machine, goal machine.Cell, added int) machine.Cell {
	p := processOf(m)
	if added > 0 && m.Match(goal, atomSend, 2+added) {
		goal = completeMessage(m, goal, added)
	}
	if added > 0 || p.options()[NoSimplify] != 0 || !p.mayChange(goal) {
		return p.prepare(goal)
	}
	return p.translate(goal, simplify.Full)
}

var atomSend = machine.Known("!")

// completeMessage turns !(O, m, A), which call(O!m, A) makes, into O!m(A).
func completeMessage(m *machine.Machine, goal machine.Cell, added int) machine.Cell {
	message := m.MustCallable(m.Arg(goal, 1))
	name, arity := m.Functor(message)
	args := make([]machine.Cell, 0, arity+added)
	for i := range arity {
		args = append(args, m.Arg(message, i))
	}
	for i := range added {
		args = append(args, m.Arg(goal, 2+i))
	}
	return m.Compound(atomSend, m.Arg(goal, 0), m.Compound(name, args...))
}

// prepare returns what to run for a goal whose arguments are not to be simplified again.
func (p *Process) prepare(goal machine.Cell) machine.Cell {
	m, class := p.machine, p.object.class
	name, arity := m.Functor(goal)
	if !specialNames.has(name) || class.Module.Expand == nil || simplify.IsPlain(class, term.Atom(m.Name(name)), arity) {
		return goal
	}
	return p.translate(goal, simplify.FormsOnly)
}

// mayChange reports whether simplification can find anything to do in a goal.
func (p *Process) mayChange(goal machine.Cell) bool {
	m, class := p.machine, p.object.class
	if !m.Acyclic(goal) {
		return false
	}
	for pending := append(make([]machine.Cell, 0, 16), goal); len(pending) > 0; {
		c := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		switch m.Kind(c) {
		case machine.KindAtom:
			if _, named := class.Variable(term.Atom(m.Name(m.Deref(c)))); named {
				return true
			}
		case machine.KindCompound:
			name, arity := m.Functor(c)
			if valueNames.has(name) || specialNames.has(name) {
				return true
			}
			for i := arity - 1; i >= 0; i-- {
				pending = append(pending, m.Arg(c, i))
			}
		}
	}
	return false
}

func (p *Process) translate(goal machine.Cell, mode simplify.Mode) machine.Cell {
	m := p.machine
	if !m.Acyclic(goal) {
		return goal
	}
	s := skeleton{m: m, cells: map[term.Var]machine.Cell{}, vars: map[machine.Cell]term.Var{}}
	t := simplify.Translator{Scope: p.object.class, Mode: mode}
	n := syntax.Node{Term: s.of(goal)}
	if simplify.WillRaise(n) {
		return goal
	}
	return m.FromTerm(t.Goal(n), s.cells)
}

// skeleton turns a cell into a term in which variables and references are
// placeholders, so that the way back leads to the very same ones.
type skeleton struct {
	m     *machine.Machine
	cells map[term.Var]machine.Cell
	vars  map[machine.Cell]term.Var
}

func (s *skeleton) of(root machine.Cell) (result term.Term) {
	type hole struct {
		cell machine.Cell
		into *term.Term
	}
	m, size := s.m, int64(0)
	for pending := []hole{{m.Deref(root), &result}}; len(pending) > 0; {
		h := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		switch m.Kind(h.cell) {
		case machine.KindVar, machine.KindOpaque:
			*h.into = s.placeholder(h.cell)
		case machine.KindCompound:
			name, arity := m.Functor(h.cell)
			size += bytesPerNode * int64(arity+1)
			m.Reserve(size)
			c := term.New(term.Atom(m.Name(name)), make([]term.Term, arity)...)
			for i := arity - 1; i >= 0; i-- {
				pending = append(pending, hole{m.Arg(h.cell, i), &c.Args[i]})
			}
			*h.into = c
		default:
			*h.into = m.ToTerm(h.cell)
		}
	}
	return result
}

// bytesPerNode is about what translating one argument takes.
const bytesPerNode = 128

func (s *skeleton) placeholder(c machine.Cell) term.Var {
	v, ok := s.vars[c]
	if !ok {
		v = term.Var{ID: len(s.vars)}
		s.vars[c], s.cells[v] = v, c
	}
	return v
}
