package machine

import (
	"math"
	"math/big"

	"github.com/dlpsem/dlpsem/term"
)

// Handle is a Go value inside a term, such as an object or a stream. It must be
// comparable, and equals only itself. Term says how it is shown and ordered.
type Handle interface{ Term() term.Term }

// bigInteger is an integer outside the small range. It is never changed.
type bigInteger struct{ *big.Int }

func (b bigInteger) Term() term.Term { return term.Integer(b.Int) }

// extern is a value that Go manages. The collector drops it when no term refers to it.
type extern struct {
	value    Handle
	attached Cell
}

// Deref follows bindings to a term that is not a bound variable.
func (m *Machine) Deref(c Cell) Cell {
	if c&tagMask == tagRef { // apart from the loop, so that the usual case takes no jump
		for {
			ref := c
			if c = *m.word(ref, 0); c&tagMask != tagRef || c == ref {
				break
			}
		}
	}
	return c
}

// Kind returns the type of a term.
func (m *Machine) Kind(c Cell) Kind {
	if c = m.Deref(c); c.tag() == tagExtern {
		if _, ok := m.externs[c.index()].value.(bigInteger); ok {
			return KindInteger
		}
	}
	return kindOfTag(c.tag())
}

// kindOfTag takes a big integer for an opaque term.
func kindOfTag(tag Cell) Kind {
	const kinds = Cell(KindVar)<<(8*tagRef) | Cell(KindCompound)<<(8*tagStruct) | Cell(KindCompound)<<(8*tagList) |
		Cell(KindFloat)<<(8*tagFloat) | Cell(KindInteger)<<(8*tagInt) | Cell(KindAtom)<<(8*tagAtom) | Cell(KindOpaque)<<(8*tagExtern)
	return Kind(kinds >> (8 * tag))
}

// alloc returns the address of n new heap cells, which the caller must fill.
func (m *Machine) alloc(n int) Cell { return m.allocBytes(Cell(n) * cellSize) }

// allocBytes is just small enough for Go to inline.
func (m *Machine) allocBytes(size Cell) (h Cell) {
	h = m.h
	if m.h += size; m.h > m.heapEnd {
		m.growHeap(h)
	}
	return
}

// NewVar returns an unbound variable.
func (m *Machine) NewVar() Cell {
	v := m.alloc(1)
	*m.at(v) = v
	return v
}

// Int returns the integer n.
func (m *Machine) Int(n int64) Cell {
	if fitsSmall(n) {
		return small(n)
	}
	return m.BigInt(big.NewInt(n))
}

// BigInt returns the integer n, which the caller must not change afterwards.
func (m *Machine) BigInt(n *big.Int) Cell {
	if n.IsInt64() && fitsSmall(n.Int64()) {
		return small(n.Int64())
	}
	return m.Opaque(bigInteger{n})
}

// Float returns the floating-point number f.
func (m *Machine) Float(f float64) Cell {
	h := m.alloc(2)
	*m.word(h, 0), *m.word(h, 1) = splitFloat(f)
	return h | tagFloat
}

func splitFloat(f float64) (high, low Cell) { return splitBits(math.Float64bits(f)) }

func splitBits(bits uint64) (high, low Cell) {
	return small(int64(bits >> 32)), small(int64(uint32(bits)))
}

func (s store) float(c Cell) float64 {
	return math.Float64frombits(uint64(s[c.index()].small())<<32 | uint64(s[c.index()+1].small()))
}

// Opaque returns an atomic term that holds h.
func (m *Machine) Opaque(h Handle) Cell { return m.OpaqueWith(h, 0) }

// OpaqueWith is like [Machine.Opaque], and keeps a term alive beside h. Only
// [Machine.Handle] sees that term, and a detached copy is without it.
func (m *Machine) OpaqueWith(h Handle, attached Cell) Cell {
	m.externs = append(m.externs, extern{h, attached})
	m.chargeExtern(h)
	return indexed(len(m.externs)-1, tagExtern)
}

// Handle returns what an opaque term holds, or nil for any other term.
func (m *Machine) Handle(c Cell) (h Handle, attached Cell) {
	if c = m.Deref(c); m.Kind(c) != KindOpaque {
		return nil, 0
	}
	e := m.externs[c.index()]
	return e.value, e.attached
}

// newCompound returns a compound and its arguments, which the caller must fill
// before it makes another term.
func (m *Machine) newCompound(functor Cell) (Cell, []Cell) {
	if functor == listHeader {
		h := m.alloc(2)
		return h | tagList, m.heap[h.index():][:2]
	}
	h := m.alloc(1 + functor.arity())
	*m.at(h) = functor
	return h | tagStruct, m.heap[h.index()+1:][:functor.arity()]
}

// Compound returns name(args...).
func (m *Machine) Compound(name Cell, args ...Cell) Cell {
	if len(args) > MaxArity {
		m.RepresentationError("max_arity")
	}
	c, slots := m.newCompound(header(m.Deref(name), len(args)))
	copy(slots, args)
	return c
}

// goalTerm returns name(args...), or the atom if there are no arguments.
func (m *Machine) goalTerm(name Cell, args []Cell) Cell {
	if len(args) == 0 {
		return name
	}
	return m.Compound(name, args...)
}

// Cons returns [head|tail].
func (m *Machine) Cons(head, tail Cell) Cell {
	h := m.alloc(2)
	*m.word(h, 0), *m.word(h, 1) = head, tail
	return h | tagList
}

// List returns the list of items.
func (m *Machine) List(items ...Cell) Cell { return m.PartialList(items, Nil) }

// PartialList returns the items followed by tail.
func (m *Machine) PartialList(items []Cell, tail Cell) Cell {
	if len(items) == 0 {
		return tail
	}
	h := m.alloc(2 * len(items))
	cells := m.heap[h.index():][:2*len(items)]
	for i, item := range items {
		cells[2*i], cells[2*i+1] = item, h+indexed(2*i+2, tagList)
	}
	cells[len(cells)-1] = tail
	return h | tagList
}

// IntValue returns the value of an integer that fits in 64 bits.
func (m *Machine) IntValue(c Cell) (n int64, ok bool) {
	if c = m.Deref(c); c.tag() == tagInt {
		return c.small(), true
	}
	if b := m.BigValue(c); b != nil && b.IsInt64() {
		return b.Int64(), true
	}
	return 0, false
}

// BigValue returns the value of any integer, which the caller must not change,
// and nil for other terms.
func (m *Machine) BigValue(c Cell) *big.Int {
	switch c = m.Deref(c); c.tag() {
	case tagInt:
		return big.NewInt(c.small())
	case tagExtern:
		b, _ := m.externs[c.index()].value.(bigInteger)
		return b.Int
	}
	return nil
}

// FloatValue returns the value of a float.
func (m *Machine) FloatValue(c Cell) float64 { return m.heap.float(m.Deref(c)) }

// Functor returns the name and arity of a compound, or any other term itself and 0.
func (m *Machine) Functor(c Cell) (name Cell, arity int) {
	if c = m.Deref(c); !c.isCompound() {
		return c, 0
	}
	functor, args := m.heap.open(c)
	return functor.name(), len(args)
}

// Arg returns argument i of a compound, counting from 0.
func (m *Machine) Arg(c Cell, i int) Cell {
	_, args := m.heap.open(m.Deref(c))
	return m.Deref(args[i])
}

// Match reports whether c is a compound or an atom with this name and arity.
func (m *Machine) Match(c, name Cell, arity int) bool {
	functor, _ := m.heap.open(m.Deref(c))
	return functor == header(name, arity)
}

// ListCell splits [head|tail].
func (m *Machine) ListCell(c Cell) (head, tail Cell, ok bool) {
	if c = m.Deref(c); c.tag() != tagList {
		return 0, 0, false
	}
	return m.Deref(*m.at(c)), m.Deref(*m.at(c + cellSize)), true
}

// skipList counts the leading elements of a list, and returns what follows
// them. It finds a cycle by Brent's method, and the tail is then a list cell.
func (m *Machine) skipList(list Cell) (length int, tail Cell) {
	var landmark Cell
	for list = m.Deref(list); list.tag() == tagList && list != landmark; length++ {
		if length&(length-1) == 0 {
			landmark = list
		}
		list = m.Deref(*m.at(list + cellSize))
	}
	return length, list
}

// Items returns the leading elements of a list and what follows them, which is
// [Nil] for a proper list and a compound for a cyclic one.
func (m *Machine) Items(list Cell) (items []Cell, tail Cell) {
	length, tail := m.skipList(list)
	items = make([]Cell, length)
	for i := range items {
		items[i], list, _ = m.ListCell(list)
	}
	return items, tail
}

// Indicator returns Name/Arity.
func (m *Machine) Indicator(name Cell, arity int) Cell {
	return m.Compound(atomSlash, name, SmallInt(arity))
}
