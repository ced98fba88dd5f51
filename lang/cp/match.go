package cp

// How the executor tries a head, a built-in atom, and a guard of built-in atoms.

import (
	"cmp"
	"math"
	"slices"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/term"
)

// invocation is an atom of a guard or a body.
type invocation struct {
	*template
	*procedure            // nil for a built-in atom
	site       logic.Term // of an arithmetic atom
	compares   bool
}

type procedure struct{ clauses []*compiled }

type compiled struct {
	head        *template
	guard, body []*invocation
	commit      commit
	deep        bool // the guard is not all built in
	slots       int
}

// task is an instance of an invocation.
type task struct {
	*invocation
	atom *cell
}

func (m *machine) newTask(call *invocation, slots []*cell) task {
	return task{call, m.build(call.template, slots)}
}

func (m *machine) compile(c clause) *compiled {
	slots := map[logic.Term]int{}
	invoke := func(atom logic.Term) *invocation {
		made := &invocation{template: newTemplate(unplaced(atom), slots)}
		if p := predicateOf(atom); isArithmetic(p) {
			made.site, made.compares = atom.Arg(0), p.name != "is"
		} else if !isBuiltin(p) {
			made.procedure = m.procedure(p)
		}
		return made
	}
	made := &compiled{head: newTemplate(c.head, slots), guard: mapped(c.guard, invoke), body: mapped(c.body, invoke), commit: c.commit}
	made.slots = len(slots)
	made.deep = slices.ContainsFunc(made.guard, func(i *invocation) bool { return i.procedure != nil })
	return made
}

func (m *machine) procedure(p predicate) *procedure {
	if m.procedures[p] == nil {
		m.procedures[p] = &procedure{}
	}
	return m.procedures[p]
}

// matching is an annotated part of a head, and the variable that it has met.
type matching struct {
	*template
	with *cell
}

// head unifies a head and an atom. On suspension it adds to m.wanted.
func (m *machine) head(head *template, atom *cell, slots []*cell) result {
	m.unmatched = m.unmatched[:0]
	if !m.matchArguments(head, atom, slots) {
		return failure
	}
	for len(m.unmatched) > 0 {
		i := slices.IndexFunc(m.unmatched, func(u matching) bool { return u.with.deref().root != nil })
		if i < 0 {
			for _, u := range m.unmatched {
				m.wanted = append(m.wanted, u.with.deref())
			}
			return suspension
		}
		next := m.unmatched[i]
		if m.unmatched = slices.Delete(m.unmatched, i, i+1); !m.match(next.template, next.with.deref(), slots) {
			return failure
		}
	}
	return success
}

func (m *machine) matchArguments(t *template, c *cell, slots []*cell) bool {
	for i, part := range t.parts {
		if !m.match(part, c.args[i].deref(), slots) {
			return false
		}
	}
	return true
}

func (m *machine) match(t *template, c *cell, slots []*cell) bool {
	switch {
	case t.annotated && c.root == nil:
		m.unmatched = append(m.unmatched, matching{t, c})
		return true
	case t.cell == nil && slots[t.slot] == nil:
		slots[t.slot] = c
		return true
	case t.cell == nil || c.root == nil:
		return m.unify(m.build(t, slots), c)
	}
	return sameRoot(t.cell, c) && m.matchArguments(t, c, slots)
}

// flatGuard does built-in atoms, in any order that lets them go on.
func (m *machine) flatGuard(guard []*invocation, slots []*cell) result {
	for wanted := len(m.wanted); len(guard) > 0; {
		var suspended []*invocation
		m.wanted = m.wanted[:wanted]
		for _, test := range guard {
			switch m.test(test, slots) {
			case failure:
				m.wanted = m.wanted[:wanted]
				return failure
			case suspension:
				suspended = append(suspended, test)
			}
		}
		if len(suspended) == len(guard) {
			return suspension
		}
		guard = suspended
	}
	return success
}

// test does a built-in atom of a guard. A comparison of small integers builds nothing.
func (m *machine) test(call *invocation, slots []*cell) result {
	if call.compares {
		x, okX := call.parts[0].small(slots)
		if y, okY := call.parts[1].small(slots); okX && okY {
			return outcome(holds(string(call.root.(term.Atom)), cmp.Compare(x, y)))
		}
	}
	return m.primitive(m.newTask(call, slots))
}

// primitive does a built-in atom. On suspension it adds to m.wanted.
func (m *machine) primitive(t task) result {
	if len(t.atom.args) == 0 {
		return failure
	}
	name, left, right := string(t.atom.root.(term.Atom)), t.atom.args[0], t.atom.args[1]
	switch name {
	case "=":
		return outcome(m.unify(left, right))
	case `\=`:
		return m.differ(left, right)
	}
	if y, ok := small(right, smallDepth); ok && name == "is" {
		return outcome(m.unify(left, &cell{root: term.Int(y), ground: true}))
	} else if ok {
		if x, ok := small(left, smallDepth); ok {
			return outcome(holds(name, cmp.Compare(x, y)))
		}
	}
	return m.arithmetic(t.site, name, left, right)
}

func (m *machine) differ(a, b *cell) result {
	mark, wanted := len(m.trail), len(m.wanted)
	defer m.undo(mark)
	if !m.unify(a, b) {
		return success
	}
	if m.wantBound(mark, math.MaxUint64); len(m.wanted) > wanted {
		return suspension
	}
	return failure
}

// wantBound adds to m.wanted the variables in what was bound since mark and born
// before a time. Those bindings are about to be undone, and may come out otherwise later.
func (m *machine) wantBound(mark int, before uint64) {
	for _, was := range m.trail[mark:] {
		if was.bound && was.cell.born < before {
			m.wanted = m.variables(append(m.wanted, was.cell), was.cell)
		}
	}
}

// arithmetic is the general case, which the rules' own function computes.
func (m *machine) arithmetic(site logic.Term, name string, left, right *cell) result {
	wanted := len(m.wanted)
	if m.wanted = m.variables(m.wanted, right); name != "is" {
		m.wanted = m.variables(m.wanted, left)
	}
	if len(m.wanted) > wanted {
		return suspension
	}
	operand := func(c *cell) logic.Term { return logic.From(m.plain(c, nil, logic.MaxSize)) }
	first := logic.Var("Result")
	if name != "is" {
		first = operand(left)
	}
	θ, result, err := m.builtin(logic.Subst{}, logic.New(placed, site, logic.New(name, first, operand(right))))
	if err != nil {
		panic(stop{err})
	}
	if name == "is" {
		return outcome(m.unify(left, &cell{root: θ.Apply(first).Root(), ground: true}))
	}
	return result
}

const smallDepth = 8

// small evaluates a shallow expression that is sure to fit a word.
func small(t *cell, depth int) (int64, bool) {
	if t = t.deref(); len(t.args) != 2 || depth == 0 {
		n, ok := t.root.(term.Int)
		return int64(n), ok
	}
	x, okX := small(t.args[0], depth-1)
	y, okY := small(t.args[1], depth-1)
	return operate(t.root.(term.Atom), x, y, okX && okY)
}

func (t *template) small(slots []*cell) (int64, bool) {
	switch {
	case t.cell == nil && slots[t.slot] != nil:
		return small(slots[t.slot], smallDepth)
	case t.cell == nil:
		return 0, false
	case len(t.parts) != 2:
		return small(t.cell, 0)
	}
	x, okX := t.parts[0].small(slots)
	y, okY := t.parts[1].small(slots)
	return operate(t.root.(term.Atom), x, y, okX && okY)
}

func operate(operator term.Atom, x, y int64, known bool) (int64, bool) {
	within := func(bound int64) bool { return -bound < min(x, y) && max(x, y) < bound }
	switch {
	case !known || !within(math.MaxInt64/2):
	case operator == "+":
		return x + y, true
	case operator == "-":
		return x - y, true
	case operator == "*" && within(math.MaxInt32):
		return x * y, true
	case operator == "//" && y > 0:
		return x / y, true
	case operator == "mod" && x >= 0 && y > 0:
		return x % y, true
	}
	return 0, false
}
