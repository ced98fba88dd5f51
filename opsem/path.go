package opsem

import (
	"errors"
	"slices"

	"github.com/dlpsem/dlpsem/internal/intern"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/traces"
)

// Move is one labelled step of a path.
type Move struct {
	Rule  *Rule
	Label traces.Label
}

// Path returns the labelled steps of a run from the start to a configuration that
// [Space.Explore] met, and the configuration in which that run ends. Without
// reduction the run is a shortest one. With it, the run has the fewest edges of
// the reduced graph, includes the steps fused onto them, and has the names that
// the rules really give.
func (s *Space) Path(to traces.State) (path []Move, last Configuration, err error) {
	defer logic.CatchLimit(&err)
	r := retracing{worker: worker{Space: s, unrenamed: true}}
	for id := to; id != 0; id = s.parents[id] {
		r.wanted = append(r.wanted, r.outline(s.configurations.At(uint32(id))))
	}
	slices.Reverse(r.wanted)
	r.final = s.worker.expand(s.configurations.At(uint32(to)), func(*move, []uint32) {}) == 0
	r.taken = func(m *move) {
		if m.label != nil {
			r.moves = append(r.moves, Move{m.rule, m.label})
		}
	}
	start := slices.Clone(r.begin(s.system.Start))
	path, end := r.follow(start, r.moves, 0)
	if end == nil {
		return nil, last, errors.New("no run has the steps of the reduced graph: the language's reduction is unsound")
	}
	return path, s.decode(end), nil
}

// retracing finds a real run along a path whose configurations were renamed.
type retracing struct {
	worker
	wanted [][]uint32 // the outline of each configuration after the start
	final  bool       // nothing can move in the last one
	moves  []Move
	tried  intern.Vectors
}

// outline returns what renaming leaves the same in a configuration.
func (r *retracing) outline(vector []uint32) []uint32 {
	if r.names == nil {
		return vector
	}
	w := worker{Space: r.Space}
	w.survey(split(vector))
	var shapes []uint32
	for _, p := range w.renaming.parts {
		shapes = append(shapes, uint32(p.shape))
	}
	slices.Sort(shapes)
	return shapes
}

func (r *retracing) follow(vector []uint32, path []Move, depth int) (whole []Move, end []uint32) {
	type successor struct {
		vector []uint32
		moves  []Move
	}
	var next []successor
	r.moves = nil
	count := r.expand(vector, func(_ *move, to []uint32) {
		if depth < len(r.wanted) && slices.Equal(r.outline(to), r.wanted[depth]) {
			next = append(next, successor{slices.Clone(to), r.moves})
		}
		r.moves = nil
	})
	if depth == len(r.wanted) && (count == 0) == r.final {
		return path, vector
	}
	for _, n := range next {
		key := append(slices.Clip(n.vector), uint32(depth))
		if _, isNew := r.tried.Add(key, intern.Hash(key)); isNew {
			if whole, end = r.follow(n.vector, append(path, n.moves...), depth+1); end != nil {
				return whole, end
			}
		}
	}
	return nil, nil
}
