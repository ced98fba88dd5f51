package machine

import (
	"cmp"
	"slices"
)

var functorPair = header(atomMinus, 2)

func defineLists(mod *Module) {
	mod.DefineControl("length", 2, length)
	whole := func(_ *Machine, item Cell) Cell { return item }
	mod.define("msort", 2, func(m *Machine, a []Cell) bool { return m.sort(a[0], a[1], whole, 1, false) })
	mod.define("sort", 2, func(m *Machine, a []Cell) bool { return m.sort(a[0], a[1], whole, 1, true) })
	mod.define("keysort", 2, func(m *Machine, a []Cell) bool { return m.sort(a[0], a[1], pairKey, 1, false) })
	mod.define("sort", 4, sortOn)
}

func length(m *Machine, args []Cell) bool {
	n, tail := m.skipList(args[0])
	if !args[1].isVar() {
		m.mustInteger(args[1])
	}
	switch {
	case tail == Nil:
		return m.Unify(args[1], SmallInt(n))
	case !tail.isVar():
		return m.TypeError("list", args[0])
	case tail == args[1]:
		return m.ResourceError("finite_memory")
	case args[1].isVar():
		return longer(0).Redo(m, args)
	}
	want := m.MustNatural(args[1])
	return want >= n && m.Unify(tail, m.variableList(want-n))
}

// longer is how many elements length/2 adds next to a partial list.
type longer int

func (extra longer) Redo(m *Machine, args []Cell) bool {
	m.pushRedo(extra + 1)
	n, tail := m.skipList(args[0])
	return m.Unify(tail, m.variableList(int(extra))) && m.Unify(args[1], SmallInt(n+int(extra)))
}

func (m *Machine) variableList(n int) Cell {
	if n == 0 {
		return Nil
	}
	m.Reserve(min(int64(n), maxSmall/cellSize) * 2 * cellSize)
	h := m.alloc(2 * n)
	for at := h; at < m.h; at += 2 * cellSize {
		*m.word(at, 0), *m.word(at, 1) = at, at+2*cellSize|tagList
	}
	*m.at(m.h - cellSize) = Nil
	return h | tagList
}

func pairKey(m *Machine, item Cell) Cell {
	if item.isVar() {
		m.InstantiationError()
	} else if m.heap.key(item) != functorPair {
		m.TypeError("pair", item)
	}
	return m.Deref(*m.word(item.address(), 1))
}

func sortOn(m *Machine, args []Cell) bool {
	position, order := m.MustNatural(args[0]), m.MustAtom(args[1])
	kind := slices.Index([]string{"@<", "@=<", "@>", "@>="}, order)
	if kind < 0 {
		m.DomainError("order", args[1])
	}
	key := func(m *Machine, item Cell) Cell {
		if position == 0 {
			return item
		}
		c := m.nthArgument(args[0], item)
		if c == 0 {
			m.raiseFormal("existence_error", []string{"argument"}, args[0], item)
		}
		return m.Deref(c)
	}
	return m.sort(args[2], args[3], key, 1-kind/2*2, kind%2 == 0)
}

type sortItem struct{ key, item Cell }

// sort is stable. The direction is 1 or -1; if unique, only the first item with each key stays.
func (m *Machine) sort(list, result Cell, key func(*Machine, Cell) Cell, direction int, unique bool) bool {
	cells := m.MustList(list)
	m.MustPartialList(result)
	items := make([]sortItem, 2*len(cells))
	items, spare := items[:len(cells)], items[len(cells):]
	for i, c := range cells {
		items[i] = sortItem{key(m, c), c}
	}
	items = m.mergeSort(items, spare, direction)
	cells = cells[:0]
	for i, it := range items {
		if !unique || i == 0 || m.order(items[i-1].key, it.key) != 0 {
			cells = append(cells, it.item)
		}
	}
	return m.Unify(result, m.List(cells...))
}

// order is Compare for dereferenced terms, with the commonest case first.
func (m *Machine) order(a, b Cell) int {
	if bothSmall(a, b) {
		return cmp.Compare(int64(a), int64(b))
	}
	return m.Compare(a, b)
}

// mergeSort merges ever longer runs between two slices, and returns the one with
// the result. The standard library's stable sort works in place, and is far slower.
func (m *Machine) mergeSort(from, to []sortItem, direction int) []sortItem {
	for width, n := 1, len(from); width < n; width, from, to = 2*width, to, from {
		for low := 0; low < n; low += 2 * width {
			middle, high := min(low+width, n), min(low+2*width, n)
			i, j, k := low, middle, low
			for ; i < middle && j < high; k++ {
				if m.order(from[i].key, from[j].key)*direction <= 0 {
					to[k], i = from[i], i+1
				} else {
					to[k], j = from[j], j+1
				}
			}
			k += copy(to[k:], from[i:middle])
			copy(to[k:], from[j:high])
		}
	}
	return from
}
