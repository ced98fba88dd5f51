package machine

import (
	"math/bits"
	"slices"
)

// The collector marks cells in a bitmap and slides them down, so their order,
// and with it the age of variables, is kept. A cell's new place is the number
// of marks before it. The cost is linear in what lives, plus a bit for each
// cell that does not.

type bitmap []uint64

func (b bitmap) has(i int) bool { return b[i>>6]>>(i&63)&1 != 0 }

// add sets bit i and reports whether it was clear.
func (b bitmap) add(i int) bool {
	word, bit := &b[i>>6], uint64(1)<<(i&63)
	if *word&bit != 0 {
		return false
	}
	*word |= bit
	return true
}

// each calls visit for the set bits, in order.
func (b bitmap) each(visit func(int)) {
	for i, word := range b {
		for ; word != 0; word &= word - 1 {
			visit(i<<6 + bits.TrailingZeros64(word))
		}
	}
}

// ranking is a bitmap with the count of bits before each word.
type ranking struct {
	bitmap
	before []int
}

func (r *ranking) count() {
	n := 0
	for i, word := range r.bitmap {
		r.before[i] = n
		n += bits.OnesCount64(word)
	}
}

func (r *ranking) rank(i int) int {
	return r.before[i>>6] + bits.OnesCount64(r.bitmap[i>>6]&(1<<(i&63)-1))
}

type collector struct {
	*Machine
	cells, values ranking // of the heap and the externs
	slots, frames bitmap  // of the stack: the live cells, and the frames whose callers are marked
	pending       []Cell
}

// collect frees what cannot be reached from the stack, the choice points and the kept terms.
func (m *Machine) collect() {
	m.collectSoon = false
	if len(m.heap) == 0 {
		m.resizeHeap(1)
	}
	top := 0
	if m.cp != nil {
		top = m.stackTop()
	}
	w := m.w
	heapWords, externWords, stackWords := m.h.index()/64+1, len(m.externs)/64+1, top/64+1
	ranked := heapWords + externWords
	w.bits = append(w.bits[:0], make([]uint64, ranked+2*stackWords)...)
	w.ranks = slices.Grow(w.ranks[:0], ranked)[:ranked]
	c := collector{
		Machine: m,
		cells:   ranking{w.bits[:heapWords], w.ranks[:heapWords]},
		values:  ranking{w.bits[heapWords:ranked], w.ranks[heapWords:]},
		slots:   w.bits[ranked : ranked+stackWords],
		frames:  w.bits[ranked+stackWords:],
		pending: w.marked[:0],
	}
	c.markRoots()
	c.cells.count()
	c.values.count()
	c.compactTrail()
	c.compact()
	w.marked = c.pending
}

func (c *collector) markRoots() {
	c.cells.add(0) // the address that no term has
	c.mark(c.goal)
	c.mark(c.root)
	for _, root := range c.kept {
		c.mark(root)
	}
	c.markFrames(c.cp, c.e)
	for i := range c.choices {
		ch := &c.choices[i]
		for slot := ch.args; slot < ch.args+ch.n; slot++ {
			c.markSlot(slot)
		}
		c.markFrames(ch.cp, ch.e)
	}
}

func (c *collector) markFrames(cp *instr, e int) {
	for ; e > 0; cp, e = c.returns[e>>1], c.stack[e].previousFrame() {
		if cp.site.whole {
			for slot := e + 1; slot < e+c.stack[e].frameSize(); slot++ {
				c.markSlot(slot)
			}
		}
		for _, y := range cp.site.live {
			c.markSlot(e + 1 + int(y))
		}
		if !c.frames.add(e) {
			return
		}
	}
}

func (c *collector) markSlot(slot int) {
	if c.slots.add(slot) {
		c.mark(c.stack[slot])
	}
}

func (c *collector) mark(term Cell) {
	heap, marks, pending := c.heap, c.cells.bitmap, c.pending
	for {
		i, n := term.index(), 0
		switch term.tag() {
		case tagRef:
			n = 1
		case tagList, tagFloat:
			n = 2
		case tagStruct:
			if marks.add(i) {
				i, n = i+1, heap[i].arity()
			}
		case tagExtern:
			if c.values.add(i) {
				pending = append(pending, c.externs[i].attached)
			}
		}
		// The last argument is pushed first, so that a list needs no stack.
		for j := i + n - 1; j >= i; j-- {
			if marks.add(j) && !heap[j].isImmediate() {
				pending = append(pending, heap[j])
			}
		}
		if len(pending) == 0 {
			c.pending = pending
			return
		}
		term, pending = pending[len(pending)-1], pending[:len(pending)-1]
	}
}

func (c *collector) moved(term Cell) Cell {
	if term.isPointer() {
		return indexed(c.cells.rank(term.index()), term.tag())
	}
	if term.tag() == tagExtern {
		return indexed(c.values.rank(term.index()), tagExtern)
	}
	return term
}

// compactTrail keeps the entries for live variables that are older than the choice point they would be undone for.
func (c *collector) compactTrail() {
	kept := 0
	for i := range c.choices {
		ch, end := &c.choices[i], len(c.trail)
		if i+1 < len(c.choices) {
			end = c.choices[i+1].trail
		}
		entries := c.trail[ch.trail:end]
		ch.trail = kept
		for _, v := range entries {
			if v < ch.h && c.cells.has(v.index()) {
				c.trail[kept] = c.moved(v)
				kept++
			}
		}
		ch.h = c.moved(ch.h)
	}
	c.trail = c.trail[:kept]
	c.keepChoices(len(c.choices))
}

func (c *collector) compact() {
	heap, next := c.heap, 0
	for i, word := range c.cells.bitmap {
		for ; word != 0; word &= word - 1 {
			term := heap[i<<6+bits.TrailingZeros64(word)]
			if term.isPointer() {
				term = indexed(c.cells.rank(term.index()), term.tag())
			} else if term.tag() == tagExtern {
				term = c.moved(term)
			}
			heap[next] = term
			next++
		}
	}
	c.h = indexed(next, 0)

	c.slots.each(func(slot int) { c.stack[slot] = c.moved(c.stack[slot]) })
	c.goal, c.root = c.moved(c.goal), c.moved(c.root)
	for i, root := range c.kept {
		c.kept[i] = c.moved(root)
	}

	externs := c.externs[:0]
	c.externBytes = 0
	c.values.each(func(i int) {
		e := c.externs[i]
		externs = append(externs, extern{e.value, c.moved(e.attached)})
		c.externBytes += externSize(e.value)
	})
	clear(c.externs[len(externs):])
	c.externs = externs

	// Choice points that are gone may still refer to Go values.
	stale := c.choices[len(c.choices):cap(c.choices)]
	for i := 0; i < len(stale) && stale[i].alt != nil; i++ {
		stale[i] = choice{}
	}
}
