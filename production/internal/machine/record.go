package machine

import "slices"

// Record is a term detached from any machine. It does not change once made, and
// may be attached by any machine of the same program, on any goroutine.
type Record struct {
	cells   store // the roots, then a heap in miniature
	externs []Handle
	shared  bool // some compound is reached twice, so the term may be cyclic
}

// forwarded marks a heap variable, while a copy is made, with its place in the copy.
const forwarded = 1<<63 | tagHeader

// Detach returns a copy of c that is independent of the machine.
func (m *Machine) Detach(c Cell) *Record {
	fresh := m.borrow()
	draft := Record{cells: m.w.cells[:0]}
	m.copyOut(&draft, c)
	m.w.cells = draft.cells
	r := draft.clone()
	m.release(fresh)
	return r
}

// smallRecord has its cells in the same allocation. Most messages between objects fit.
type smallRecord struct {
	Record
	storage [5]Cell
}

func (r *Record) clone() *Record {
	if len(r.cells) > len(smallRecord{}.storage) {
		return &Record{slices.Clone(r.cells), r.externs, r.shared}
	}
	small := new(smallRecord)
	n := copy(small.storage[:], r.cells)
	small.cells, small.externs, small.shared = small.storage[:n:n], r.externs, r.shared
	return &small.Record
}

// DetachInto is like [Machine.Detach], and reuses the storage of r.
func (m *Machine) DetachInto(r *Record, c Cell) {
	r.cells, r.externs = r.cells[:0], r.externs[:0]
	fresh := m.borrow()
	m.copyOut(r, c)
	m.release(fresh)
}

// detach fills r with a copy of the roots, in storage of just the right size.
func (m *Machine) detach(r *Record, roots ...Cell) {
	fresh := m.borrow()
	r.cells = m.w.cells[:0]
	m.copyOut(r, roots...)
	m.w.cells, r.cells = r.cells, slices.Clone(r.cells)
	m.release(fresh)
}

// copyOut appends the roots and all that they reach to r. A copy larger than
// the heap shows sharing or a cycle, and is made again with a memory of compounds.
func (m *Machine) copyOut(r *Record, roots ...Cell) {
	start, externs := len(r.cells), len(r.externs)
	r.cells = append(r.cells, roots...)
	if r.shared = !m.copyBreadthFirst(r, start, nil); r.shared {
		r.cells, r.externs = append(r.cells[:start], roots...), r.externs[:externs]
		m.copyBreadthFirst(r, start, map[Cell]Cell{})
	}
}

// copyBreadthFirst is Cheney's algorithm, with r.cells from start as the queue.
func (m *Machine) copyBreadthFirst(r *Record, start int, copies map[Cell]Cell) (complete bool) {
	w := m.workspace()
	out, marked := r.cells, w.marked[:0]
	budget := len(out) + m.treeBudget()
	i := start
	for ; i < len(out) && (len(out) <= budget || copies != nil); i++ {
		c := m.Deref(out[i])
		switch c.tag() {
		case tagRef:
			*m.at(c) = indexed(i, forwarded)
			marked = append(marked, c)
			c = indexed(i, tagRef)
		case tagHeader:
			if c&forwarded == forwarded {
				c &^= forwarded
			}
		case tagExtern:
			r.externs = append(r.externs, m.externs[c.index()].value)
			c = indexed(len(r.externs)-1, tagExtern)
		case tagStruct, tagList, tagFloat:
			source := c
			c = indexed(len(out), c.tag())
			if copies != nil {
				if earlier, ok := copies[source]; ok {
					c = earlier
					break
				}
				copies[source] = c
			}
			if from := source.index(); source.tag() == tagStruct {
				out = append(out, m.heap[from:from+1+m.heap[from].arity()]...)
			} else {
				out = append(out, m.heap[from], m.heap[from+1])
			}
		}
		out[i] = c
	}
	for _, v := range marked {
		*m.at(v) = v
	}
	r.cells, w.marked = out, marked
	return i == len(out)
}

// Attach returns a copy of the recorded term, with new variables.
func (m *Machine) Attach(r *Record) Cell {
	if c, ok := r.Atomic(); ok {
		return c
	}
	return *m.at(m.copyIn(r))
}

// copyIn moves a copy of r to the heap and returns the address of its first root.
func (m *Machine) copyIn(r *Record) Cell {
	externs := indexed(len(m.externs), 0)
	for _, h := range r.externs {
		m.Opaque(h)
	}
	base := m.alloc(len(r.cells))
	to := m.heap[base.index():][:len(r.cells)]
	for i, c := range r.cells {
		if c.isPointer() {
			c += base
		} else if c.tag() == tagExtern {
			c += externs
		}
		to[i] = c
	}
	return base
}

// Copy returns a copy of c with new variables.
func (m *Machine) Copy(c Cell) Cell {
	if c = m.Deref(c); !c.isVar() && !c.isCompound() {
		return c
	}
	w := m.workspace()
	r := Record{cells: w.cells[:0]}
	m.copyOut(&r, c)
	w.cells = r.cells
	return m.Attach(&r)
}

// Atomic returns the recorded term if it is an atom or a small integer.
func (r *Record) Atomic() (c Cell, ok bool) { return r.cells[0], r.cells[0].isImmediate() }

// Functor returns the name and arity of a recorded atom or compound, and a zero
// name for any other term.
func (r *Record) Functor() (name Cell, arity int) {
	functor, args := r.cells.open(r.cells[0])
	if functor == 0 {
		return 0, 0
	}
	return functor.name(), len(args)
}

// Size returns the bytes that the record's term takes.
func (r *Record) Size() int64 {
	size := int64(len(r.cells)) * cellSize
	for _, h := range r.externs {
		size += externSize(h)
	}
	return size
}
