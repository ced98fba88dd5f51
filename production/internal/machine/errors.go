package machine

import "math"

// thrown is the panic by which a builtin raises an exception; [Machine.Run] recovers it.
type thrown struct{ ball *Record }

// Throw raises ball. Like the error methods below it never returns, and its
// result lets a builtin write "return m.Throw(ball)".
func (m *Machine) Throw(ball Cell) bool { panic(thrown{m.Detach(ball)}) }

// Raise throws error(formal, context(Name/Arity, _)), naming the running builtin.
func (m *Machine) Raise(formal Cell) bool {
	m.raising = true
	context := m.NewVar()
	if p := m.running(); p != nil {
		context = m.Compound(atomContext, m.Indicator(p.functor.name(), p.functor.arity()), context)
	}
	return m.Throw(m.Compound(atomError, formal, context))
}

// raiseFormal raises name(words..., culprits...). The error itself is exempt from the limits.
func (m *Machine) raiseFormal(name string, words []string, culprits ...Cell) bool {
	m.raising = true
	var args []Cell
	for _, word := range words {
		args = append(args, m.program.Atom(word))
	}
	return m.Raise(m.goalTerm(m.program.Atom(name), append(args, culprits...)))
}

// InstantiationError raises instantiation_error.
func (m *Machine) InstantiationError() bool { return m.raiseFormal("instantiation_error", nil) }

// TypeError raises type_error(expected, culprit).
func (m *Machine) TypeError(expected string, culprit Cell) bool {
	return m.raiseFormal("type_error", []string{expected}, culprit)
}

// DomainError raises domain_error(domain, culprit).
func (m *Machine) DomainError(domain string, culprit Cell) bool {
	return m.raiseFormal("domain_error", []string{domain}, culprit)
}

// ExistenceError raises existence_error(kind, culprit).
func (m *Machine) ExistenceError(kind string, culprit Cell) bool {
	return m.raiseFormal("existence_error", []string{kind}, culprit)
}

// PermissionError raises permission_error(action, kind, culprit).
func (m *Machine) PermissionError(action, kind string, culprit Cell) bool {
	return m.raiseFormal("permission_error", []string{action, kind}, culprit)
}

// RepresentationError raises representation_error(limit).
func (m *Machine) RepresentationError(limit string) bool {
	return m.raiseFormal("representation_error", []string{limit})
}

// EvaluationError raises evaluation_error(what).
func (m *Machine) EvaluationError(what string) bool {
	return m.raiseFormal("evaluation_error", []string{what})
}

// ResourceError raises resource_error(resource).
func (m *Machine) ResourceError(resource string) bool {
	return m.raiseFormal("resource_error", []string{resource})
}

// must returns c dereferenced if it is of one of the kinds, and raises the ISO error if not.
func (m *Machine) must(c Cell, kinds kindSet, expected string) Cell {
	if c = m.Deref(c); c.isVar() {
		m.InstantiationError()
	} else if !kinds.has(m.Kind(c)) {
		m.TypeError(expected, c)
	}
	return c
}

func (m *Machine) mustInteger(c Cell) Cell { return m.must(c, 1<<KindInteger, "integer") }

// MustInt returns the value of an integer. One that does not fit is clamped to
// the nearest that does.
func (m *Machine) MustInt(c Cell) int64 {
	n, ok := m.IntValue(c)
	switch {
	case ok:
		return n
	case m.BigValue(m.mustInteger(c)).Sign() < 0:
		return math.MinInt64
	}
	return math.MaxInt64
}

// MustNatural is like [Machine.MustInt] for an integer that is not negative.
func (m *Machine) MustNatural(c Cell) int {
	n := m.MustInt(c)
	if n < 0 {
		m.DomainError("not_less_than_zero", c)
	}
	return int(min(n, math.MaxInt))
}

// MustAtom returns the name of an atom.
func (m *Machine) MustAtom(c Cell) string { return m.Name(m.must(c, 1<<KindAtom, "atom")) }

// MustCallable returns c, dereferenced, if it is an atom or a compound.
func (m *Machine) MustCallable(c Cell) Cell { return m.must(c, callableKinds, "callable") }

// MustList returns the elements of a proper list.
func (m *Machine) MustList(c Cell) []Cell {
	items, tail := m.Items(c)
	if tail.isVar() {
		m.InstantiationError()
	} else if tail != Nil {
		m.TypeError("list", c)
	}
	return items
}

// MustPartialList checks that c is a list, or can become one.
func (m *Machine) MustPartialList(c Cell) {
	if _, tail := m.skipList(c); tail != Nil && !tail.isVar() {
		m.TypeError("list", c)
	}
}
