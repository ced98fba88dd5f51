package machine

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"
)

// table is the clauses of a predicate. Either one machine owns it, or it is
// frozen and only gains indexes.
type table struct {
	*edition
	pred      *Pred
	stamps    int64
	live      int
	bytes     int64
	frozen    bool
	abolished bool
}

// edition holds clauses in flat arrays, so that adding a fact allocates nothing
// and Go's collector has nothing to scan. Clauses are only appended and marked
// dead, which leaves calls in progress undisturbed: this is the logical update
// view. When half are dead the table moves to a new edition.
type edition struct {
	clauses []clause // from 1, in the order of adding
	facts   store    // the records of plain facts, end to end
	others  []*source
	deaths  uint32
	all     index // with every clause open
	indexes [len(keyLengths)][indexedArgs]atomic.Pointer[index]
}

type clause struct {
	stamp    int64  // when it was added; negated if at the front, so it gives the clauses' order
	at, size uint32 // in facts; or with size 0, in others
	died     uint32 // the number of its death
}

const (
	alive       = math.MaxUint32
	indexedArgs = 8  // a table can index on each of this many arguments
	shortChain  = 8  // a chain this short is searched rather than indexed
	keySample   = 64 // if this many clauses have mostly different keys, the rest are expected to
	spareDeaths = 64 // so that a small table does not move at every change
	// clauseOverhead is about what a clause takes besides its record, with an index.
	clauseOverhead = 96
)

// chain is a list of clauses, linked by the next of its index.
type chain struct{ first, last, length int32 }

// index sorts clauses by the key of one argument.
type index struct {
	keyed keyMap[chain]
	open  chain // those with a variable there
	next  []int32
	skip  []int32 // from a dead clause to the end of its run, for calls that see none of the dead
}

func (x *index) link(key Cell, n int32, atFront bool) {
	c := &x.open
	if key != 0 {
		c = x.keyed.insert(key)
	}
	switch c.length++; {
	case c.first == 0:
		c.first, c.last = n, n
	case atFront:
		x.next[n], c.first = c.first, n
	default:
		x.next[c.last], c.last = n, n
	}
}

// trim drops dead clauses from the front of c. A frozen table has none, and is not written.
func (e *edition) trim(x *index, c *chain) {
	for c.first != 0 && e.clauses[c.first].died != alive {
		c.first = x.next[c.first]
		c.length--
	}
}

// cells returns the record of a clause, which has externs only if it has a source.
func (e *edition) cells(cl *clause) store {
	if cl.size == 0 {
		return e.others[cl.at].cells
	}
	return e.facts[cl.at : cl.at+cl.size : cl.at+cl.size]
}

// source returns nil for a plain fact.
func (e *edition) source(cl *clause) *source {
	if cl.size == 0 {
		return e.others[cl.at]
	}
	return nil
}

func (e *edition) bytesOf(cl *clause) int64 {
	if s := e.source(cl); s != nil {
		return s.Size() + 2*clauseOverhead
	}
	return int64(cl.size)*cellSize + clauseOverhead
}

// append adds a clause, given by its source or else by the cells of a plain fact.
func (e *edition) append(stamp int64, cells store, s *source) *clause {
	cl := clause{stamp: stamp, died: alive}
	if s == nil && len(e.facts)+len(cells) > math.MaxInt32 {
		s = &source{Record: Record{cells: slices.Clone(cells)}}
	}
	if s == nil {
		cl.at, cl.size = uint32(len(e.facts)), uint32(len(cells))
		e.facts = append(roomFor(e.facts, len(cells)), cells...)
	} else {
		cl.at, e.others = uint32(len(e.others)), append(e.others, s)
	}
	n := int32(len(e.clauses))
	e.clauses, e.all.next = append(roomFor(e.clauses, 1), cl), append(roomFor(e.all.next, 1), 0)
	e.all.link(0, n, stamp < 0)
	args := cells.headArgs()
	for i, arg := range args[:min(len(args), indexedArgs)] {
		for level := range e.indexes {
			if x := e.indexes[level][i].Load(); x != nil {
				x.next = append(roomFor(x.next, 1), 0)
				x.link(cells.prefixKey(arg, level), n, stamp < 0)
			}
		}
	}
	return &e.clauses[n]
}

// roomFor makes room for n more elements by doubling, where append would add only a quarter.
func roomFor[S ~[]E, E any](s S, n int) S {
	if len(s)+n > cap(s) {
		return append(make(S, 0, 2*len(s)+n), s...)
	}
	return s
}

func newEdition(clauses, cells int) *edition {
	return &edition{
		clauses: make([]clause, 1, clauses+1),
		facts:   make(store, 0, cells),
		all:     index{next: make([]int32, 1, clauses+1)},
	}
}

// survivors returns a new edition with the live clauses.
func (e *edition) survivors() *edition {
	// A small table keeps its size, as it will soon be filled again.
	share := 1 + min(int(e.deaths)/(4*spareDeaths), 1)
	next := newEdition(len(e.clauses)/share, len(e.facts)/share)
	for i := 1; i < len(e.clauses); i++ {
		if cl := &e.clauses[i]; cl.died == alive {
			next.append(cl.stamp, e.cells(cl), e.source(cl))
		}
	}
	return next
}

func newTable(p *Pred, sources []*source) *table {
	t := &table{pred: p, edition: newEdition(len(sources), 0)}
	for _, s := range sources {
		if s.isPlainFact() && s.shown == nil {
			t.add(s.cells, nil, false)
		} else {
			t.add(s.cells, s, false)
		}
	}
	return t
}

func (r *Record) isPlainFact() bool { return r.isFact() && len(r.externs) == 0 && !r.shared }

// sources returns the live clauses in order.
func (t *table) sources() []*source {
	sources := make([]*source, 0, t.live)
	for n := t.all.open.first; n != 0; n = t.all.next[n] {
		if cl := &t.clauses[n]; cl.died == alive {
			s := t.source(cl)
			if s == nil {
				s = &source{Record: Record{cells: t.cells(cl)}}
			}
			sources = append(sources, s)
		}
	}
	return sources
}

func (t *table) clone(frozen bool) *table {
	c := *t
	c.edition, c.frozen = t.survivors(), frozen
	return &c
}

// add returns the bytes that the clause takes.
func (t *table) add(cells store, s *source, atFront bool) int64 {
	t.stamps++
	stamp := t.stamps
	if atFront {
		stamp = -stamp
	}
	bytes := t.bytesOf(t.append(stamp, cells, s))
	t.live++
	t.bytes += bytes
	return bytes
}

// erase takes out clause n of an edition that the table has or once had, and returns the bytes freed.
func (t *table) erase(from *edition, n int32) int64 {
	cl := &from.clauses[n]
	if from != t.edition {
		age := func(stamp int64) int64 { return max(stamp, -stamp) }
		i, found := slices.BinarySearchFunc(t.clauses, age(cl.stamp), func(c clause, want int64) int { return cmp.Compare(age(c.stamp), want) })
		if !found {
			return 0
		}
		cl = &t.clauses[i]
	}
	if cl.died != alive {
		return 0
	}
	bytes := t.bytesOf(cl)
	t.deaths++
	cl.died = t.deaths
	t.live--
	t.bytes -= bytes
	if int(t.deaths) > t.live+spareDeaths {
		t.edition = t.survivors()
	}
	return bytes
}

func (e *edition) index(level, arg int) *index {
	if x := e.indexes[level][arg].Load(); x != nil {
		return x
	}
	x := &index{next: make([]int32, len(e.clauses), cap(e.clauses))}
	linked := 0
	for n := e.all.open.first; n != 0; n = e.all.next[n] {
		if cl := &e.clauses[n]; cl.died == alive {
			cells := e.cells(cl)
			x.link(cells.prefixKey(cells.headArgs()[arg], level), n, false)
			if linked++; linked == keySample && x.keyed.count > keySample*3/4 {
				x.keyed.reserve(len(e.clauses) - int(e.deaths))
			}
		}
	}
	e.indexes[level][arg].Store(x)
	return x
}

// visible returns clause n as clause/2 sees it.
func (e *edition) visible(n int32) Record {
	cl := &e.clauses[n]
	switch s := e.source(cl); {
	case s == nil:
		return Record{cells: e.cells(cl)}
	case s.shown != nil:
		return *s.shown
	default:
		return s.Record
	}
}
