package traces

import (
	"iter"
	"slices"
	"strings"
)

// Diverge ends a trace after which a run can come to a state where it goes on
// for ever, and nothing more is observed whatever the schedule. A hidden cycle
// that can be left adds no trace: scheduling is taken to be fair.
const Diverge End = "diverge"

// Trace is what is observed of one run.
type Trace struct {
	Labels []string `json:"labels"`
	End    End      `json:"end"`
}

// String writes the trace on one line, as in "a · b | done".
func (t Trace) String() string {
	return strings.TrimPrefix(strings.Join(t.Labels, " · ")+" | "+string(t.End), " ")
}

// Set is a trace set at some depth N: every maximal trace of at most N labels,
// and every prefix of N labels that can go on, with the end [Bound]. It is a
// deterministic graph, perhaps with cycles, and never changes once built.
type Set struct {
	depth   int
	nodes   []node // nodes[0] is the root
	edges   []edge
	labels  []string
	endSets [][]End // each sorted; endSets[0] is empty
}

type node struct {
	from, to uint32 // its edges, sorted by label; none if it is met only at the depth
	ends     uint32
	goesOn   bool
}

type edge struct{ label, to uint32 }

func (s *Set) edgesOf(n uint32) []edge { return s.edges[s.nodes[n].from:s.nodes[n].to] }

// endsAt returns the sorted ends of the traces that reach node n with length labels.
func (s *Set) endsAt(n uint32, length int) []End {
	ends := s.endSets[s.nodes[n].ends]
	if length == s.depth && s.nodes[n].goesOn {
		return append([]End{Bound}, ends...)
	}
	return ends
}

func (s *Set) endSet(ends []End) uint32 {
	slices.Sort(ends)
	id := slices.IndexFunc(s.endSets, func(known []End) bool { return slices.Equal(known, ends) })
	if id < 0 {
		id, s.endSets = len(s.endSets), append(s.endSets, ends)
	}
	return uint32(id)
}

// Depth is the depth to which the set is complete. It is -1, and the set empty,
// if [Build] was cut short before it knew what can happen first.
func (s *Set) Depth() int { return s.depth }

// Truncate returns the set at a smaller depth, or s if it is no deeper than that.
func (s *Set) Truncate(depth int) *Set {
	t := *s
	t.depth = min(depth, s.depth)
	return &t
}

// All lists the traces lazily, sorted by their labels and then their ends.
func (s *Set) All() iter.Seq[Trace] {
	return func(yield func(Trace) bool) {
		var walk func(n uint32, labels []string) bool
		walk = func(n uint32, labels []string) bool {
			for _, end := range s.endsAt(n, len(labels)) {
				if !yield(Trace{append([]string{}, labels...), end}) {
					return false
				}
			}
			if len(labels) < s.depth {
				labels = append(labels, "")
				for _, e := range s.edgesOf(n) {
					if labels[len(labels)-1] = s.labels[e.label]; !walk(e.to, labels) {
						return false
					}
				}
			}
			return true
		}
		if s.depth >= 0 {
			walk(0, nil)
		}
	}
}

// After says what can follow a prefix: the next labels, and the ends of the
// traces that stop there. Both are empty if no trace starts with the prefix.
func (s *Set) After(prefix []string) (labels []string, ends []End) {
	if len(prefix) > s.depth {
		return nil, nil
	}
	n := uint32(0)
	for _, label := range prefix {
		if n = s.follow(n, label); n == absent {
			return nil, nil
		}
	}
	if len(prefix) < s.depth {
		for _, e := range s.edgesOf(n) {
			labels = append(labels, s.labels[e.label])
		}
	}
	return labels, slices.Clone(s.endsAt(n, len(prefix)))
}

// Contains says whether t is one of the traces.
func (s *Set) Contains(t Trace) bool {
	_, ends := s.After(t.Labels)
	return slices.Contains(ends, t.End)
}

// absent stands for the node that a prefix of no trace leads to.
const absent = ^uint32(0)

func (s *Set) follow(n uint32, label string) uint32 {
	if n == absent {
		return absent
	}
	edges := s.edgesOf(n)
	i, ok := slices.BinarySearchFunc(edges, label, func(e edge, label string) int {
		return strings.Compare(s.labels[e.label], label)
	})
	if !ok {
		return absent
	}
	return edges[i].to
}
