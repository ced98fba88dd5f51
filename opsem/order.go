package opsem

// The parts of a configuration are ordered by colour refinement, as in tests of
// graph isomorphism. A part starts with its shape as its colour; a name takes its
// colour from the parts that mention it, and they theirs from their names, until
// no more are told apart. Of parts that are then alike, one is singled out, and
// refinement goes on. That gives one order for all renamings, unless parts look
// alike without being symmetric; the cost is then a duplicate, never a confusion.

import (
	"cmp"
	"slices"
)

// maxRounds bounds the refinements for one configuration. Each is linear in its size.
const maxRounds = 64

type coloured struct {
	*part
	colour uint64
}

type ordering struct {
	parts   []coloured
	colours []uint64 // by name
}

func mix(a, b uint64) uint64 {
	h := (a ^ b*0x9e3779b97f4a7c15) * 0xbf58476d1ce4e5b9
	return h ^ h>>31
}

// sort returns the parts in order. The result is valid until the next call.
func (o *ordering) sort(parts []*part, names []*name) []coloured {
	o.colours = append(o.colours, make([]uint64, len(names)-len(o.colours))...)
	o.parts = o.parts[:0]
	for _, p := range parts {
		o.parts = append(o.parts, coloured{p, mix(0, uint64(p.shape))})
	}
	before, _ := o.rank()
	for round := 0; before > 0 && round < maxRounds; round++ {
		o.refine(names)
		ties, first := o.rank()
		if ties == before {
			o.parts[first].colour++
			ties, _ = o.rank()
		}
		before = ties
	}
	return o.parts
}

// rank sorts by colour. It counts the parts that tie with a different one, and gives the first.
func (o *ordering) rank() (ties, first int) {
	slices.SortFunc(o.parts, func(a, b coloured) int { return cmp.Or(cmp.Compare(a.colour, b.colour), cmp.Compare(a.id, b.id)) })
	for i := len(o.parts) - 2; i >= 0; i-- {
		if a, b := o.parts[i], o.parts[i+1]; a.colour == b.colour && a.part != b.part {
			ties, first = ties+1, i
		}
	}
	return ties, first
}

func (o *ordering) refine(names []*name) {
	for _, p := range o.parts {
		for _, n := range p.names {
			o.colours[n], o.colours[names[n].object] = 0, 0
		}
	}
	for _, p := range o.parts {
		for place, n := range p.names {
			seen := mix(p.colour, uint64(place+1))
			o.colours[n] += seen
			o.colours[names[n].object] += mix(seen, 1)
		}
	}
	for i := range o.parts {
		p := &o.parts[i]
		for _, n := range p.names {
			p.colour = mix(mix(p.colour, o.colours[n]), o.colours[names[n].object])
		}
	}
}
