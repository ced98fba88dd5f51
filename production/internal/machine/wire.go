package machine

// Records on their way to another program. A record is written breadth first,
// one token for each cell, so cycles, sharing and the age of variables survive.
// The reader lays out the cells itself: no bytes can make it build a bad record.

import (
	"math"
	"math/big"
	"slices"

	"github.com/dlpsem/dlpsem/production/internal/wire"
	"github.com/dlpsem/dlpsem/term"
)

const (
	tokenVar      = iota
	tokenAgain         // the same as an earlier cell
	tokenAtom          // its name
	tokenInt           // its value
	tokenBig           // its sign and magnitude
	tokenFloat         // its bits
	tokenList          // two cells join the queue
	tokenStruct        // a name and an arity, and so many cells join the queue
	tokenLike          // likewise, with the functor of an earlier cell
	tokenRef           // a reference that names nothing
	tokenHandle        // whatever Handles makes of it
	tokenKinds         // how many there are
	repeatedNames = 32 // a record with more cells than this gives each name once
)

// Handles writes and reads the opaque values in a record.
type Handles interface {
	WriteHandle(*wire.Writer, Handle)
	ReadHandle(*wire.Reader) Handle
}

// WriteRecord writes a record for [Program.ReadRecord].
func (p *Program) WriteRecord(w *wire.Writer, r *Record, handles Handles) {
	p.writeRoots(w, r, 1, handles)
}

func (p *Program) writeRoots(w *wire.Writer, r *Record, roots int, handles Handles) {
	const noToken = tagHeader
	queue := append(make([]Cell, 0, max(len(r.cells), repeatedNames)), r.cells[:roots]...)
	places, large := map[Cell]int{}, len(r.cells) > repeatedNames
	repeats := func(key Cell, place, token int) bool {
		first, seen := places[key]
		if seen {
			w.Len(token)
			w.Len(first)
		} else {
			places[key] = place
		}
		return seen
	}
	for i := 0; i < len(queue); i++ {
		if queue[i] == noToken {
			continue
		}
		c := r.cells.deref(queue[i])
		if (c.isVar() || r.shared && c.isCompound() || large && c.tag() == tagAtom) && repeats(c, i, tokenAgain) {
			continue
		}
		switch c.tag() {
		case tagRef:
			w.Len(tokenVar)
		case tagAtom:
			w.Len(tokenAtom)
			w.Text(p.Name(c))
		case tagInt:
			w.Len(tokenInt)
			w.Int(c.small())
		case tagFloat:
			w.Len(tokenFloat)
			w.Uint(math.Float64bits(r.cells.float(c)))
			queue = append(queue, noToken, noToken)
		case tagExtern:
			writeExtern(w, r.externs[c.index()], handles)
		case tagList:
			w.Len(tokenList)
			queue = append(queue, r.cells[c.index():][:2]...)
		default:
			functor, args := r.cells.open(c)
			if !large || !repeats(functor, i, tokenLike) {
				w.Len(tokenStruct)
				p.writeFunctor(w, functor)
			}
			queue = append(append(queue, noToken), args...)
		}
	}
}

func (p *Program) writeFunctor(w *wire.Writer, functor Cell) {
	w.Text(p.Name(functor.name()))
	w.Len(functor.arity())
}

func (p *Program) readFunctor(in *wire.Reader, maxArity int) Cell {
	return header(p.Atom(in.Text()), in.Below(maxArity+1))
}

func writeExtern(w *wire.Writer, h Handle, handles Handles) {
	switch h := h.(type) {
	case bigInteger:
		w.Len(tokenBig)
		w.Bool(h.Sign() < 0)
		w.Text(string(h.Bytes()))
	case unresolved:
		w.Len(tokenRef)
		WriteRef(w, term.Ref(h))
	default:
		w.Len(tokenHandle)
		handles.WriteHandle(w, h)
	}
}

// WriteRef writes a name for [ReadRef].
func WriteRef(w *wire.Writer, name term.Ref) {
	w.Text(string(name.Class))
	w.Int(int64(name.Instance))
	w.Int(int64(name.Process))
}

// ReadRef reads a name.
func ReadRef(in *wire.Reader) term.Ref {
	return term.Ref{Class: term.Atom(in.Text()), Instance: int(in.Int()), Process: int(in.Int())}
}

// ReadRecord reads a record that any program has written.
func (p *Program) ReadRecord(in *wire.Reader, handles Handles) *Record {
	r := new(Record)
	p.readRoots(in, r, 1, handles)
	return r
}

func (p *Program) readRoots(in *wire.Reader, r *Record, roots int, handles Handles) {
	cells, unread := make(store, roots, 8), roots
	block := func(tag Cell, args int, first ...Cell) Cell {
		unread += args
		in.Require(unread <= in.Remaining(), "a term is cut short")
		at := len(cells)
		cells = append(append(roomFor(cells, len(first)+args), first...), make([]Cell, args)...)
		return indexed(at, tag)
	}
	opaque := func(h Handle) Cell {
		r.externs = append(r.externs, h)
		return indexed(len(r.externs)-1, tagExtern)
	}
	for i := 0; i < len(cells); i++ {
		if cells[i] != 0 { // a header, or half a float
			continue
		}
		unread--
		c := indexed(i, tagRef)
		switch in.Below(tokenKinds) {
		case tokenAgain:
			c = cells[in.Below(i)]
			in.Require(c.tag() != tagHeader, "a functor stands as a term")
			r.shared = r.shared || c.isCompound()
		case tokenAtom:
			c = p.Atom(in.Text())
		case tokenInt:
			n := in.Int()
			in.Require(fitsSmall(n), "a small integer is too large")
			c = small(n)
		case tokenBig:
			negative, n := in.Bool(), new(big.Int)
			if n.SetBytes(in.Bytes()); negative {
				n.Neg(n)
			}
			in.Require(!n.IsInt64() || !fitsSmall(n.Int64()), "a large integer is too small")
			c = opaque(bigInteger{n})
		case tokenFloat:
			f := math.Float64frombits(in.Uint())
			in.Require(f-f == 0, "a float is not finite")
			high, low := splitFloat(f)
			c = block(tagFloat, 0, high, low)
		case tokenList:
			c = block(tagList, 2)
		case tokenStruct:
			functor := p.readFunctor(in, MaxArity)
			in.Require(functor != listHeader, "a list is written as a structure")
			c = block(tagStruct, functor.arity(), functor)
		case tokenLike:
			like := cells[in.Below(i)]
			in.Require(like.tag() == tagStruct, "a functor is missing")
			c = block(tagStruct, cells[like.index()].arity(), cells[like.index()])
		case tokenRef:
			c = opaque(unresolved(ReadRef(in)))
		case tokenHandle:
			c = opaque(handles.ReadHandle(in))
		}
		cells[i] = c
	}
	r.cells = slices.Clip(cells)
}

const clauseRoots = 2

// WriteDatabase writes a snapshot for [Module.ReadDatabase].
func (p *Program) WriteDatabase(w *wire.Writer, db *Database, handles Handles) {
	w.Len(len(db.tables))
	for _, t := range db.tables {
		p.writeFunctor(w, t.pred.functor)
		w.Bool(t.abolished)
		sources := t.sources()
		w.Len(len(sources))
		for _, s := range sources {
			if p.writeRoots(w, &s.Record, clauseRoots, handles); w.Bool(s.shown != nil) {
				p.writeRoots(w, s.shown, clauseRoots, handles)
			}
		}
	}
}

// ReadDatabase reads a snapshot, for machines that run in mod.
func (mod *Module) ReadDatabase(in *wire.Reader, handles Handles) *Database {
	p, db := mod.program, new(Database)
	for range in.Len() {
		functor, abolished := p.readFunctor(in, MaxPredArity), in.Bool()
		read := func(r *Record) {
			p.readRoots(in, r, clauseRoots, handles)
			head, _ := r.cells.open(r.cells[headRoot])
			in.Require(head == functor, "a clause is of another predicate")
		}
		var sources []*source
		for range in.Len() {
			s := new(source)
			if read(&s.Record); in.Bool() {
				s.shown = new(Record)
				read(s.shown)
			}
			sources = append(sources, s)
		}
		pred := mod.resolve(functor)
		in.Require(!pred.IsSystem(), "a clause is of a builtin")
		t := newTable(pred, sources)
		t.frozen, t.abolished = true, abolished
		db.tables = append(db.tables, t)
	}
	return db
}
