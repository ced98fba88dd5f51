package machine

import (
	"cmp"
	"math"
	"strings"

	"github.com/dlpsem/dlpsem/term"
)

// treeBudget bounds the cells that a walk over one term visits unless it visits
// some twice. A walk that exceeds it starts to remember compounds, so cycles and
// sharing cost nothing until they are there.
func (m *Machine) treeBudget() int { return m.h.index() + 256 }

// bind gives the unbound variable v a value.
func (m *Machine) bind(v, value Cell) {
	*m.word(v, 0) = value
	if v < m.hb {
		m.trail = append(m.trail, v)
	}
}

// undo unbinds the variables trailed since the trail had this length.
func (m *Machine) undo(length int) {
	for _, v := range m.trail[length:] {
		*m.word(v, 0) = v
	}
	m.trail = m.trail[:length]
}

// argumentRun is the arguments of two compounds that are still to be visited.
type argumentRun struct {
	a, b Cell // addresses
	n    int
}

// pairWalk visits two terms side by side, depth first and from left to right.
type pairWalk struct {
	pending []argumentRun
	budget  int
	entered map[[2]Cell]struct{}
}

// enter schedules the arguments of two compounds with the same functor, unless
// this pair is known to have been entered before.
func (w *pairWalk) enter(m *Machine, a, b Cell) {
	if run := m.argumentRun(a, b); w.admits(a, b, run.n) && run.n > 0 {
		w.pending = append(w.pending, run)
	}
}

func (m *Machine) argumentRun(a, b Cell) argumentRun {
	if a.tag() == tagList {
		return argumentRun{a - tagList, b - tagList, 2}
	}
	return argumentRun{a - tagStruct + cellSize, b - tagStruct + cellSize, m.at(a).arity()}
}

func (w *pairWalk) admits(a, b Cell, arity int) bool {
	w.budget -= arity
	return w.budget >= 0 || w.firstVisit(a, b)
}

func (w *pairWalk) firstVisit(a, b Cell) bool {
	if w.entered == nil {
		w.entered = map[[2]Cell]struct{}{}
	}
	before := len(w.entered)
	w.entered[[2]Cell{a, b}] = struct{}{}
	return len(w.entered) > before
}

// next returns the next pair of arguments, not yet dereferenced.
func (w *pairWalk) next(m *Machine) (a, b Cell) {
	top := &w.pending[len(w.pending)-1]
	a, b = *m.word(top.a, 0), *m.word(top.b, 0)
	top.a += cellSize
	top.b += cellSize
	if top.n--; top.n == 0 {
		w.pending = w.pending[:len(w.pending)-1]
	}
	return a, b
}

func (m *Machine) walkPairs() *pairWalk {
	w := &m.workspace().pairs
	w.pending, w.budget, w.entered = w.pending[:0], m.treeBudget(), nil
	return w
}

// sameFunctor reports whether a and b, dereferenced, are compounds with one name and arity.
func (m *Machine) sameFunctor(a, b Cell) bool {
	return a.tag() == b.tag() && (a.tag() == tagList || a.tag() == tagStruct && *m.at(a) == *m.at(b))
}

// Unify unifies two terms, without the occurs check. After a failure, bindings
// remain until the machine backtracks.
func (m *Machine) Unify(a, b Cell) bool {
	var (
		w   *pairWalk
		run argumentRun // the innermost, which is kept out of w for speed
	)
	for {
		if a != b {
			switch a, b = m.Deref(a), m.Deref(b); {
			case a.isVar() && (a > b || !b.isVar()): // the younger is bound to the older
				m.bind(a, b)
			case a == b:
			case b.isVar():
				m.bind(b, a)
			case a.isImmediate():
				return false
			case m.sameFunctor(a, b):
				if w == nil {
					w = m.walkPairs()
				}
				if inner := m.argumentRun(a, b); w.admits(a, b, inner.n) {
					if run.n > 0 {
						w.pending = append(w.pending, run)
					}
					run = inner
				}
			case !m.equalBoxes(a, b):
				return false
			}
		}
		if run.n == 0 {
			if w == nil || len(w.pending) == 0 {
				return true
			}
			last := len(w.pending) - 1
			run, w.pending = w.pending[last], w.pending[:last]
		}
		a, b = *m.word(run.a, 0), *m.word(run.b, 0)
		run = argumentRun{run.a + cellSize, run.b + cellSize, run.n - 1}
	}
}

// equalBoxes reports whether a and b are the same float, big integer or handle.
func (m *Machine) equalBoxes(a, b Cell) bool {
	switch {
	case a.tag() != b.tag():
		return false
	case a.tag() == tagFloat:
		return *m.at(a) == *m.at(b) && *m.at(a + cellSize) == *m.at(b + cellSize)
	case a.tag() != tagExtern:
		return false
	}
	if x, y := m.BigValue(a), m.BigValue(b); x != nil && y != nil {
		return x.Cmp(y) == 0
	}
	return m.externs[a.index()].value == m.externs[b.index()].value
}

// tentatively runs test and then undoes its bindings.
func (m *Machine) tentatively(test func() bool) bool {
	hb, trail := m.hb, len(m.trail)
	m.hb = m.h
	ok := test()
	m.undo(trail)
	m.hb = hb
	return ok
}

// CanUnify reports whether two terms unify, and leaves them as they were.
func (m *Machine) CanUnify(a, b Cell) bool {
	return m.tentatively(func() bool { return m.Unify(a, b) })
}

// Compare returns -1, 0 or +1 by the standard order of terms.
func (m *Machine) Compare(a, b Cell) int {
	var w *pairWalk
	for {
		a, b = m.Deref(a), m.Deref(b)
		switch {
		case a == b:
		case bothSmall(a, b):
			return cmp.Compare(int64(a), int64(b))
		case m.sameFunctor(a, b):
			if w == nil {
				w = m.walkPairs()
			}
			w.enter(m, a, b)
		default:
			if order := m.compareRoots(a, b); order != 0 {
				return order
			}
		}
		if w == nil || len(w.pending) == 0 {
			return 0
		}
		a, b = w.next(m)
	}
}

func (m *Machine) compareRoots(a, b Cell) int {
	kindA, kindB := m.Kind(a), m.Kind(b)
	if numberKinds.has(kindA) && numberKinds.has(kindB) {
		if order := compareNumbers(m.number(a), m.number(b)); order != 0 || kindA != kindB || kindA == KindInteger {
			return cmp.Or(order, cmp.Compare(kindA, kindB))
		}
		return cmp.Compare(math.Copysign(1, m.FloatValue(a)), math.Copysign(1, m.FloatValue(b)))
	}
	if kindA != kindB {
		return cmp.Compare(kindA, kindB)
	}
	switch kindA {
	case KindVar:
		return cmp.Compare(a, b)
	case KindOpaque:
		if m.equalBoxes(a, b) {
			return 0
		}
		return term.Compare(m.externs[a.index()].value.Term(), m.externs[b.index()].value.Term())
	}
	nameA, arityA := m.Functor(a)
	nameB, arityB := m.Functor(b)
	if arityA != arityB {
		return cmp.Compare(arityA, arityB)
	}
	return strings.Compare(m.program.Name(nameA), m.program.Name(nameB))
}

// Variant reports whether two terms are the same but for the names of their variables.
func (m *Machine) Variant(a, b Cell) bool {
	var forward, backward map[Cell]Cell
	for w := m.walkPairs(); ; a, b = w.next(m) {
		a, b = m.Deref(a), m.Deref(b)
		switch {
		case a.isVar() && b.isVar():
			if forward == nil {
				forward, backward = map[Cell]Cell{}, map[Cell]Cell{}
			}
			if forward[a] != b && (forward[a] != 0 || backward[b] != 0) {
				return false
			}
			forward[a], backward[b] = b, a
		case m.sameFunctor(a, b):
			w.enter(m, a, b)
		case a != b && !m.equalBoxes(a, b):
			return false
		}
		if len(w.pending) == 0 {
			return true
		}
	}
}

// kindSet is a set of kinds, which is what a type test asks about.
type kindSet uint8

const (
	numberKinds   kindSet = 1<<KindInteger | 1<<KindFloat
	atomicKinds           = numberKinds | 1<<KindAtom | 1<<KindOpaque
	callableKinds kindSet = 1<<KindAtom | 1<<KindCompound
)

func (s kindSet) has(k Kind) bool { return s>>k&1 != 0 }
