package machine

import (
	"math/bits"
	"slices"
)

// A static predicate with few clauses becomes a tree of switches on the keys of
// its arguments. Each leaf is a chain of the clauses that may still match,
// compiled for what the switches have found. Other predicates run from a table.

const (
	maxSwitchedClauses = 64
	switchedArgs       = 4
	maxNestedSwitches  = 2
	// copiesPerClause bounds the code: past it, the predicate runs from its table.
	copiesPerClause = 16
)

// clauseSet has a bit for each clause of a predicate.
type clauseSet uint64

type chainKey struct {
	clauses clauseSet
	known   knownKeys
}

type indexer struct {
	clauses []*parsedClause
	arity   int
	chains  map[chainKey]*instr
}

// compilePredicate returns the entry of a static predicate, or nil if it must run from its table.
func compilePredicate(p *Pred, sources []*source) (entry *instr) {
	if len(sources) > maxSwitchedClauses {
		return nil
	}
	x := indexer{arity: p.Arity(), chains: map[chainKey]*instr{}}
	for _, s := range sources {
		c := parseClause(p, s)
		if c == nil {
			return nil
		}
		x.clauses = append(x.clauses, c)
	}
	defer abandonIfTooLarge(&entry)
	return x.dispatch(1<<len(sources)-1, 0, knownKeys{}, 0)
}

// compileClause returns code for one clause, or nil if it must be interpreted.
func compileClause(p *Pred, s *source, alt *instr) *instr {
	if c := parseClause(p, s); c != nil {
		return c.compile(alt, knownKeys{})
	}
	return nil
}

// dispatch switches on the first argument, from arg on, that tells some of the clauses apart.
func (x *indexer) dispatch(set clauseSet, arg int, known knownKeys, depth int) *instr {
	for ; arg < min(x.arity, switchedArgs) && depth < maxNestedSwitches && set&(set-1) != 0; arg++ {
		byKey := map[Cell]clauseSet{}
		for rest := set; rest != 0; rest &= rest - 1 {
			byKey[x.first(rest).argKey(arg)] |= rest & -rest
		}
		if len(byKey) == 1 {
			continue
		}
		open := byKey[0]
		delete(byKey, 0)
		otherwise := x.dispatch(open, arg+1, known, depth+1)
		i := &instr{op: opSwitch, a: uint8(arg), jump: x.dispatch(set, arg+1, known, depth), other: otherwise}
		var cases []switchCase
		for key, matching := range byKey {
			known[arg] = key
			if target := x.dispatch(matching|open, arg+1, known, depth+1); key == listHeader {
				i.other = target
			} else {
				cases = append(cases, switchCase{key, target})
			}
		}
		i.site = &site{cases: newSwitchTable(cases, otherwise)}
		return i
	}
	return x.chain(set, known)
}

func (x *indexer) first(set clauseSet) *parsedClause {
	return x.clauses[bits.TrailingZeros64(uint64(set))]
}

// chain tries the clauses in order.
func (x *indexer) chain(set clauseSet, known knownKeys) *instr {
	if set == 0 {
		return &failInstr
	}
	// A key that none of the clauses has is of no use, and would keep chains from being shared.
	var useful knownKeys
	for rest := set; rest != 0; rest &= rest - 1 {
		for arg, key := range known {
			if key != 0 && x.first(rest).argKey(arg) == key {
				useful[arg] = key
			}
		}
	}
	code := x.chains[chainKey{set, useful}]
	if code == nil {
		var alt *instr
		if rest := set & (set - 1); rest != 0 {
			alt = x.chain(rest, useful)
		}
		if code = x.first(set).compile(alt, useful); code == nil || len(x.chains) > copiesPerClause*len(x.clauses) {
			panic(tooLarge{})
		}
		x.chains[chainKey{set, useful}] = code
	}
	return code
}

// switchTable is a perfect hash table, so that finding a case takes no search.
type switchTable struct {
	multiplier Cell
	shift      uint8
	cases      []switchCase
	otherwise  *instr
}

type switchCase struct {
	key    Cell
	target *instr
}

func (t *switchTable) place(key Cell) *switchCase { return &t.cases[key*t.multiplier>>(t.shift&63)] }

func (t *switchTable) target(key Cell) *instr {
	if c := t.place(key); c.key == key {
		return c.target
	}
	return t.otherwise
}

// newSwitchTable tries multipliers until no keys collide, in a table that doubles now and then.
func newSwitchTable(cases []switchCase, otherwise *instr) switchTable {
	const triesPerSize = 16
	t := switchTable{multiplier: goldenRatio, otherwise: otherwise}
	for width := bits.Len(uint(len(cases))) + 1; ; width++ {
		t.cases, t.shift = make([]switchCase, 1<<width), uint8(64-width)
		for range triesPerSize {
			t.multiplier *= goldenRatio
			clear(t.cases)
			for _, c := range cases {
				*t.place(c.key) = c
			}
			if !slices.ContainsFunc(cases, func(c switchCase) bool { return t.place(c.key).key != c.key }) {
				return t
			}
		}
	}
}
