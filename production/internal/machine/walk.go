package machine

// eachVariable calls visit for the unbound variables of c, from left to right
// and perhaps more than once each, until it returns false.
func (m *Machine) eachVariable(c Cell, visit func(Cell) bool) bool {
	for w := m.walkPairs(); ; c, _ = w.next(m) {
		if c = m.Deref(c); c.isCompound() {
			w.enter(m, c, c)
		} else if c.isVar() && !visit(c) {
			return false
		}
		if len(w.pending) == 0 {
			return true
		}
	}
}

// Ground reports whether c has no unbound variable.
func (m *Machine) Ground(c Cell) bool {
	return m.eachVariable(c, func(Cell) bool { return false })
}

// Variables returns the unbound variables of c, in order of first appearance.
func (m *Machine) Variables(c Cell) (vars []Cell) {
	m.eachVariable(c, func(v Cell) bool {
		vars = append(vars, v)
		*m.at(v) = Nil // so that it is met only once
		return true
	})
	for _, v := range vars {
		*m.at(v) = v
	}
	return vars
}

// isTree reports whether c, written out, is no larger than the heap. If so it has no cycle.
func (m *Machine) isTree(c Cell) bool {
	if c = m.Deref(c); !c.isCompound() {
		return true
	}
	for w := m.walkPairs(); w.budget >= 0; c, _ = w.next(m) {
		if c = m.Deref(c); c.isCompound() {
			w.enter(m, c, c)
		}
		if len(w.pending) == 0 {
			return w.budget >= 0
		}
	}
	return false
}

// Acyclic reports whether c is a finite term.
func (m *Machine) Acyclic(c Cell) bool {
	if m.isTree(c) {
		return true
	}
	type visit struct {
		compound Cell
		rest     []Cell
	}
	onPath := map[Cell]bool{} // false once a compound is finished
	for path := []visit{{0, []Cell{c}}}; len(path) > 0; {
		top := &path[len(path)-1]
		if len(top.rest) == 0 {
			onPath[top.compound], path = false, path[:len(path)-1]
			continue
		}
		c, top.rest = m.Deref(top.rest[0]), top.rest[1:]
		if active, seen := onPath[c]; active {
			return false
		} else if c.isCompound() && !seen {
			_, args := m.heap.open(c)
			onPath[c], path = true, append(path, visit{c, args})
		}
	}
	return true
}

// unifyWithOccursCheck unifies two terms unless that makes a cycle.
func (m *Machine) unifyWithOccursCheck(a, b Cell) bool {
	hb, trail := m.hb, len(m.trail)
	m.hb = m.h
	ok := m.Unify(a, b)
	m.hb = hb
	if !ok || m.Acyclic(a) {
		return ok
	}
	// The terms may have been cyclic already: only a variable inside its own value counts.
	for _, v := range m.trail[trail:] {
		value := *m.at(v)
		*m.at(v) = v
		ok = ok && m.eachVariable(value, func(inner Cell) bool { return inner != v })
		*m.at(v) = value
	}
	return ok
}

// subsumes reports whether specific is an instance of general.
func (m *Machine) subsumes(general, specific Cell) bool {
	before := m.List(m.Variables(specific)...)
	return m.tentatively(func() bool {
		return m.Unify(general, specific) && m.Compare(before, m.List(m.Variables(before)...)) == 0
	})
}
