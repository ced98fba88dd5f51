package machine

import (
	"math"
	"sync/atomic"
)

// source is a clause as it was added. Its record has two roots, the head and the body.
type source struct {
	Record
	shown *Record // what clause/2 sees, if that differs
	code  atomic.Pointer[clauseCode]
}

// clauseCode is a rule compiled for a table: alone, and with a guard that falls back on the cursor.
type clauseCode struct {
	epoch         uint32
	last, guarded *instr // nil if the clause is interpreted
}

const (
	headRoot = 0
	bodyRoot = 1
)

func (s *source) functor() Cell {
	functor, _ := s.cells.open(s.cells[headRoot])
	return functor
}

func (r *Record) headArgs() []Cell {
	_, args := r.cells.open(r.cells[headRoot])
	return args
}

func (r *Record) isFact() bool { return r.cells[bodyRoot] == True }

func (s *source) visible() *Record {
	if s.shown != nil {
		return s.shown
	}
	return &s.Record
}

// argKey returns the index key of an argument of the head. A variable in a
// record is never bound, so there is nothing to dereference.
func (s *source) argKey(i int) Cell { return s.cells.key(s.headArgs()[i]) }

// clauseOverhead is about what a clause takes besides its record.
const clauseOverhead = 200

func (s *source) size() int64 { return s.Size() + clauseOverhead }

// clause is a source in one table. A call that started at generation g sees it
// if order <= g < died: this is the logical update view.
type clause struct {
	*source
	order int64 // the generation that added it, negated if it was added at the front
	died  int64
}

const alive = math.MaxInt64

// link is a place in a chain. Links are never taken out of the middle, so a call in
// progress is not disturbed: a table with many dead clauses makes new chains instead.
type link struct {
	clause *clause
	next   *link
}

type chain struct {
	first, last *link
	length      int
}

func (c *chain) add(cl *clause, atFront bool) {
	l := &link{clause: cl}
	switch c.length++; {
	case c.first == nil:
		c.first, c.last = l, l
	case atFront:
		l.next, c.first = c.first, l
	default:
		c.last.next, c.last = l, l
	}
}

// trim drops dead clauses from the front. A frozen table has none, and is not written.
func (c *chain) trim() {
	for c.first != nil && c.first.clause.died != alive {
		c.first = c.first.next
		c.length--
	}
}

// index sorts clauses by the key of one argument.
type index struct {
	keyed keyMap[chain]
	open  chain // those with a variable there
}

func (x *index) add(cl *clause, arg int, atFront bool) {
	if key := cl.argKey(arg); key == 0 {
		x.open.add(cl, atFront)
	} else {
		x.keyed.insert(key).add(cl, atFront)
	}
}

const (
	indexedArgs = 8 // a table can index on each of this many arguments
	shortChain  = 8 // a chain this short is searched rather than indexed
)

// table is the clauses of a predicate. Either one machine owns it, or it is
// frozen and only gains indexes.
type table struct {
	pred       *Pred
	all        chain
	indexes    [indexedArgs]atomic.Pointer[index]
	generation int64
	live, dead int
	bytes      int64
	frozen     bool
	abolished  bool
}

func newTable(p *Pred, sources []*source) *table {
	t := &table{pred: p}
	for _, s := range sources {
		t.add(s, false)
	}
	return t
}

func (t *table) sources() []*source {
	sources := make([]*source, 0, t.live)
	for l := t.all.first; l != nil; l = l.next {
		if l.clause.died == alive {
			sources = append(sources, l.clause.source)
		}
	}
	return sources
}

func (t *table) clone() *table {
	c := newTable(t.pred, t.sources())
	c.abolished = t.abolished
	return c
}

func (t *table) add(s *source, atFront bool) {
	t.generation++
	t.live++
	t.bytes += s.size()
	cl := &clause{s, t.generation, alive}
	if atFront {
		cl.order = -cl.order
	}
	t.all.add(cl, atFront)
	for arg := range min(t.pred.Arity(), indexedArgs) {
		if x := t.indexes[arg].Load(); x != nil {
			x.add(cl, arg, atFront)
		}
	}
}

func (t *table) erase(cl *clause) {
	t.generation++
	cl.died = t.generation
	t.live--
	t.bytes -= cl.size()
	if t.dead++; t.dead <= t.live+shortChain {
		return
	}
	old := t.all.first
	t.all, t.dead = chain{}, 0
	for ; old != nil; old = old.next {
		if old.clause.died == alive {
			t.all.add(old.clause, false)
		}
	}
	clear(t.indexes[:])
}

func (t *table) index(arg int) *index {
	x := t.indexes[arg].Load()
	if x == nil {
		x = new(index)
		for l := t.all.first; l != nil; l = l.next {
			if l.clause.died == alive {
				x.add(l.clause, arg, false)
			}
		}
		t.indexes[arg].Store(x)
	}
	return x
}

// cursor is a position among the clauses that a call may match: the merge of two chains.
type cursor struct {
	keyed, open *link
	generation  int64
}

// callKeys is the keys of a call's first arguments.
type callKeys struct {
	keys [indexedArgs]Cell
	n    int // up to the last that is not zero
}

func (k *callKeys) read(m *Machine, args []Cell) {
	k.n = 0
	for i, arg := range args[:min(len(args), indexedArgs)] {
		if k.keys[i] = m.heap.key(m.Deref(arg)); k.keys[i] != 0 {
			k.n = i + 1
		}
	}
}

func (k *callKeys) admit(s *source) bool {
	for i, arg := range s.headArgs()[:k.n] {
		if want := k.keys[i]; want != 0 && want != arg && !arg.isVar() && want != s.cells.key(arg) {
			return false
		}
	}
	return true
}

// open returns a cursor on the first clause that the keys admit. It uses the
// first index that leaves few clauses, or else the best.
func (t *table) open(k *callKeys) cursor {
	t.all.trim()
	c, length := cursor{keyed: t.all.first, generation: t.generation}, t.all.length
	for arg := 0; arg < k.n && length > shortChain; arg++ {
		if k.keys[arg] == 0 {
			continue
		}
		x := t.index(arg)
		x.open.trim()
		var keyed chain
		if found := x.keyed.find(k.keys[arg]); found != nil {
			found.trim()
			keyed = *found
		}
		if n := keyed.length + x.open.length; n < length {
			c.keyed, c.open, length = keyed.first, x.open.first, n
		}
	}
	c.keyed, c.open = c.seek(c.keyed, k), c.seek(c.open, k)
	return c
}

func (c *cursor) seek(l *link, k *callKeys) *link {
	for ; l != nil && l.clause.order <= c.generation; l = l.next {
		if l.clause.died > c.generation && k.admit(l.clause.source) {
			return l
		}
	}
	return nil
}

func (c *cursor) done() bool { return c.keyed == nil && c.open == nil }

// take returns the clause at the cursor, and looks ahead for the next.
func (c *cursor) take(k *callKeys) *clause {
	from := &c.keyed
	if c.keyed == nil || c.open != nil && c.open.clause.order < c.keyed.clause.order {
		from = &c.open
	}
	l := *from
	*from = c.seek(l.next, k)
	return l.clause
}
