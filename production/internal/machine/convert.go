package machine

import (
	"math/big"

	"github.com/dlpsem/dlpsem/term"
)

// RefResolver may be implemented by a machine's Host, to find the value that a
// [term.Ref] names. Resolve returns nil if there is none.
type RefResolver interface{ Resolve(term.Ref) Handle }

// unresolved is a reference that names nothing known.
type unresolved term.Ref

func (u unresolved) Term() term.Term { return term.Ref(u) }

// Record returns t as a record.
func (p *Program) Record(t term.Term) *Record {
	r := new(Record)
	r.encode(p.Atom, nil, t)
	return r
}

// FromTerm returns t as a cell. If vars is not nil, it gives the cells of
// variables met before, and receives the new ones.
func (m *Machine) FromTerm(t term.Term, vars map[term.Var]Cell) Cell {
	w := m.workspace()
	resolver, _ := m.Host.(RefResolver)
	r := Record{cells: w.cells[:0]}
	places := r.encode(m.Atom, resolver, t)
	w.cells = r.cells
	base := m.copyIn(&r)
	if vars != nil {
		for v, place := range places {
			if known, ok := vars[v]; ok {
				*m.at(base + place) = known
			} else {
				vars[v] = base + place
			}
		}
	}
	return m.Deref(*m.at(base))
}

// treeCells is the size past which encode looks for shared compounds, so that a
// term that doubles at each level is not unfolded.
const treeCells = 1 << 16

// encode fills the empty record with the roots, and returns the places of their
// variables. It goes from left to right, so that the first variable is the oldest.
func (r *Record) encode(atom func(string) Cell, resolver RefResolver, roots ...term.Term) map[term.Var]Cell {
	type run struct {
		terms []term.Term
		place int
	}
	var (
		vars    map[term.Var]Cell
		copies  map[*term.Compound]Cell
		pending = append(make([]run, 0, 16), run{roots, 0})
	)
	extend := func(n int) int {
		r.cells = append(r.cells, make([]Cell, n)...)
		return len(r.cells) - n
	}
	opaque := func(h Handle) Cell {
		r.externs = append(r.externs, h)
		return indexed(len(r.externs)-1, tagExtern)
	}
	extend(len(roots))
	for len(pending) > 0 {
		top := &pending[len(pending)-1]
		next, place := top.terms[0], top.place
		if top.terms, top.place = top.terms[1:], place+1; len(top.terms) == 0 {
			pending = pending[:len(pending)-1]
		}
		var c Cell
		switch t := next.(type) {
		case term.Atom:
			c = atom(string(t))
		case term.Int:
			if c = small(int64(t)); !fitsSmall(int64(t)) {
				c = opaque(bigInteger{big.NewInt(int64(t))})
			}
		case term.BigInt:
			if c = small(t.Int64()); !t.IsInt64() || !fitsSmall(t.Int64()) {
				c = opaque(bigInteger{t.Int})
			}
		case term.Float:
			at := extend(2)
			r.cells[at], r.cells[at+1] = splitFloat(float64(t))
			c = indexed(at, tagFloat)
		case term.Ref:
			var h Handle
			if resolver != nil {
				h = resolver.Resolve(t)
			}
			if h == nil {
				h = unresolved(t)
			}
			c = opaque(h)
		case term.Var:
			var seen bool
			if c, seen = vars[t]; !seen {
				if vars == nil {
					vars = map[term.Var]Cell{}
				}
				c = indexed(place, tagRef)
				vars[t] = c
			}
		case *term.Compound:
			if c = copies[t]; c != 0 {
				r.shared = true
				break
			}
			var args int
			if functor := header(atom(string(t.Functor)), len(t.Args)); functor == listHeader {
				args = extend(2)
				c = indexed(args, tagList)
			} else {
				args = extend(1+len(t.Args)) + 1
				r.cells[args-1], c = functor, indexed(args-1, tagStruct)
			}
			if len(t.Args) > 0 {
				pending = append(pending, run{t.Args, args})
			}
			if len(r.cells) > treeCells && branches(t) {
				if copies == nil {
					copies = map[*term.Compound]Cell{}
				}
				copies[t] = c
			}
		default:
			c = Nil // a nil Term
		}
		r.cells[place] = c
	}
	return vars
}

// branches reports whether two or more of t's arguments are compounds.
func branches(t *term.Compound) bool {
	n := 0
	for _, arg := range t.Args {
		if _, ok := arg.(*term.Compound); ok {
			n++
		}
	}
	return n > 1
}

// ToTerm returns c as a term. A variable's ID is its place in the heap. Where a
// cyclic term would repeat, it has the atom '...'.
func (m *Machine) ToTerm(c Cell) term.Term {
	d := decoder{m.program, m.heap, func(i int) Handle { return m.externs[i].value }}
	if !m.isTree(c) {
		return d.decode(c, map[Cell]term.Term{})
	}
	return d.decode(c, nil)
}

// Term returns the recorded term, as [Machine.ToTerm] would.
func (p *Program) Term(r *Record) term.Term {
	d := decoder{p, r.cells, func(i int) Handle { return r.externs[i] }}
	if r.shared {
		return d.decode(r.cells[0], map[Cell]term.Term{})
	}
	return d.decode(r.cells[0], nil)
}

type decoder struct {
	program *Program
	cells   store
	extern  func(int) Handle
}

// decode converts root. If done is not nil, it holds the compounds converted so
// far, and the mark of a cycle for those still being converted.
func (d decoder) decode(root Cell, done map[Cell]term.Term) (result term.Term) {
	type visit struct {
		source Cell
		target *term.Compound
		next   int
	}
	path := make([]visit, 0, 16)
	for c, into := root, &result; ; {
		c = d.cells.deref(c)
		if !c.isCompound() {
			*into = d.leaf(c)
		} else if *into = done[c]; *into == nil {
			functor, args := d.cells.open(c)
			t := term.New(term.Atom(d.program.Name(functor.name())), make([]term.Term, len(args))...)
			*into, path = t, append(path, visit{c, t, 0})
			if done != nil {
				done[c] = term.Atom("...")
			}
		}
		for ; len(path) > 0; path = path[:len(path)-1] {
			top := path[len(path)-1]
			if top.next < len(top.target.Args) {
				break
			}
			if done != nil {
				done[top.source] = top.target
			}
		}
		if len(path) == 0 {
			return result
		}
		top := &path[len(path)-1]
		_, args := d.cells.open(top.source)
		c, into = args[top.next], &top.target.Args[top.next]
		if top.next++; top.next == len(args) && done == nil {
			path = path[:len(path)-1]
		}
	}
}

func (d decoder) leaf(c Cell) term.Term {
	switch c.tag() {
	case tagInt:
		return term.Int(c.small())
	case tagAtom:
		return term.Atom(d.program.Name(c))
	case tagFloat:
		return term.Float(d.cells.float(c))
	case tagExtern:
		return d.extern(c.index()).Term()
	}
	return term.Var{ID: c.index()}
}
