package traces

// Two sets are compared by a breadth-first search of the pairs of nodes that one
// prefix leads to. Nothing is listed: the cost is that of the pairs met.

import "slices"

// Difference is a trace that only one of two sets has.
type Difference struct {
	Trace  Trace
	InLeft bool // whether it is the first set that has it
	Shared int  // how many of its labels the other set can follow
}

// Diff returns a shortest trace that only one of the sets has, at the smaller of
// their depths, or nil if they are equal there.
func Diff(left, right *Set) *Difference {
	d, other := Missing(left, right), Missing(right, left)
	if other != nil && (d == nil || len(other.Trace.Labels) < len(d.Trace.Labels)) {
		other.InLeft = false
		return other
	}
	return d
}

// Missing returns a shortest trace of left that right lacks, at the smaller of
// their depths, or nil if left is included in right there.
func Missing(left, right *Set) *Difference {
	left, right = left.Truncate(right.depth), right.Truncate(left.depth)
	t, ok := left.shortest(right, 0, func(End) bool { return true })
	if !ok {
		return nil
	}
	d := &Difference{Trace: t, InLeft: true}
	for n := uint32(0); d.Shared < len(t.Labels); d.Shared++ {
		if n = right.follow(n, t.Labels[d.Shared]); n == absent {
			break
		}
	}
	return d
}

// Shortest returns a shortest trace whose end is wanted.
func (s *Set) Shortest(wanted func(End) bool) (Trace, bool) { return s.shortest(s, absent, wanted) }

// shortest finds a trace with a wanted end that other, from its node root, lacks.
func (s *Set) shortest(other *Set, root uint32, wanted func(End) bool) (Trace, bool) {
	if s.depth < 0 {
		return Trace{}, false
	}
	type pair struct{ mine, theirs uint32 }
	type visit struct {
		pair
		parent, label, length uint32
	}
	queue := []visit{{pair: pair{0, root}}}
	seen := map[pair]struct{}{{0, root}: {}}
	labelsTo := func(v visit) []string {
		labels := make([]string, v.length)
		for ; v.length > 0; v = queue[v.parent] {
			labels[v.length-1] = s.labels[v.label]
		}
		return labels
	}
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		length := int(v.length)
		for _, end := range s.endsAt(v.mine, length) {
			if wanted(end) && (v.theirs == absent || !slices.Contains(other.endsAt(v.theirs, length), end)) {
				return Trace{labelsTo(v), end}, true
			}
		}
		if length == s.depth {
			continue
		}
		for _, e := range s.edgesOf(v.mine) {
			next := pair{e.to, other.follow(v.theirs, s.labels[e.label])}
			if _, ok := seen[next]; !ok {
				seen[next] = struct{}{}
				queue = append(queue, visit{next, uint32(i), e.label, v.length + 1})
			}
		}
	}
	// The search meets each pair once, by its shortest way, and so misses the
	// traces that take a longer way to the depth.
	if wanted(Bound) {
		dead := map[[2]int]bool{}
		for _, v := range queue {
			if v.theirs == absent {
				if rest, ok := s.toBound(v.mine, int(v.length), dead); ok {
					slices.Reverse(rest)
					return Trace{append(labelsTo(v), rest...), Bound}, true
				}
			}
		}
	}
	return Trace{}, false
}

// toBound returns, last first, labels that lead from node n to the depth and can go on.
func (s *Set) toBound(n uint32, length int, dead map[[2]int]bool) ([]string, bool) {
	if length == s.depth {
		return nil, s.nodes[n].goesOn
	}
	if key := [2]int{int(n), length}; !dead[key] {
		for _, e := range s.edgesOf(n) {
			if rest, ok := s.toBound(e.to, length+1, dead); ok {
				return append(rest, s.labels[e.label]), true
			}
		}
		dead[key] = true
	}
	return nil, false
}
