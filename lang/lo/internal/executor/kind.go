package executor

// The paper infers the types of contexts before the run, by a procedure that it
// does not give. Here a kind is made when a context first has it, and then kept.

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// kind is the type of a context: the symbols that its atoms have, free variables aside.
type kind struct {
	symbols    []*symbol // by id; a context of this kind has one slot for each
	neighbours map[*symbol]*kind
	candidates []candidate
	analysed   bool
}

// candidate is a method whose head is compatible with a kind.
type candidate struct {
	*method
	slots []span // for each atom of the head, where to look for it
}

// span is the slots from first up to, but without, last.
type span struct{ first, last int }

// maxKinds bounds the kinds that are kept, since n symbols have 2ⁿ of them.
const maxKinds = 1 << 14

func (p *Program) kind(symbols []*symbol) *kind {
	var key []byte
	for _, s := range symbols {
		key = binary.AppendUvarint(key, uint64(s.id))
	}
	k := p.kinds[string(key)]
	if k == nil {
		if len(p.kinds) == maxKinds {
			for _, old := range p.kinds {
				clear(old.neighbours)
			}
			clear(p.kinds)
		}
		k = &kind{symbols: symbols, neighbours: map[*symbol]*kind{}}
		p.kinds[string(key)] = k
	}
	return k
}

// slot returns the place that s has among the kind's symbols, or would have.
func (k *kind) slot(s *symbol) (place int, present bool) {
	return slices.BinarySearchFunc(k.symbols, s.id, func(s *symbol, id int) int { return s.id - id })
}

// toggle returns the kind that differs from k in having s, or in lacking it.
func (p *Program) toggle(k *kind, s *symbol) *kind {
	other := k.neighbours[s]
	if other == nil {
		if i, present := k.slot(s); present {
			other = p.kind(slices.Concat(k.symbols[:i], k.symbols[i+1:]))
		} else {
			other = p.kind(slices.Concat(k.symbols[:i], []*symbol{s}, k.symbols[i:]))
		}
		k.neighbours[s] = other
	}
	return other
}

// candidates returns the methods that can match a context of kind k, in the program's order.
func (p *Program) candidates(k *kind) []candidate {
	if !k.analysed {
		methods := slices.Clone(p.anyKind)
		for _, s := range k.symbols {
			methods = append(methods, s.methods...)
		}
		slices.SortFunc(methods, func(a, b *method) int { return cmp.Compare(a.Number, b.Number) })
		for _, m := range methods {
			if c, complete := k.locate(m); complete && (!m.Total || len(m.head) >= len(k.symbols)) {
				k.candidates = append(k.candidates, c)
			}
		}
		k.analysed = true
	}
	return k.candidates
}

// locate finds the slots for a method's head, and reports whether there is one for each atom.
func (k *kind) locate(m *method) (c candidate, complete bool) {
	c, complete = candidate{m, make([]span, len(m.head))}, true
	for i, atom := range m.head {
		if atom.symbol == nil {
			c.slots[i] = span{0, len(k.symbols)}
		} else if place, present := k.slot(atom.symbol); present {
			c.slots[i] = span{place, place + 1}
		} else {
			complete = false
		}
	}
	return c, complete
}
