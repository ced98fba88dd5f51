package cp

import "github.com/dlpsem/dlpsem/kit/logic"

// question asks for the moves of an atom, or for the runs of a guard.
type question struct {
	atom  logic.Term
	guard goal
}

// table remembers the answers to the rules' premises. A question that comes up
// within its own answer has an infinite derivation: it is answered with
// "diverges", and then again with what that gave, until nothing is added.
type table struct {
	known map[question][]move
	open  map[question]*guess
	// oldest is the depth of the outermost guess that the present answer rests on, or 0.
	oldest int
}

type guess struct {
	moves []move
	depth int
	used  bool
}

func (t *table) solve(q question, answer func() []move) []move {
	if moves, ok := t.known[q]; ok {
		return moves
	}
	if g := t.open[q]; g != nil {
		g.used = true
		t.restOn(g.depth)
		return g.moves
	}
	g, outer := &guess{moves: []move{diverges}, depth: len(t.open) + 1}, t.oldest
	t.open[q], t.oldest = g, 0
	defer delete(t.open, q)
	moves := distinct(answer())
	for g.used && len(moves) > len(g.moves) {
		g.moves = moves
		moves = distinct(answer())
	}
	if t.oldest == 0 || t.oldest >= g.depth {
		t.known[q], t.oldest = moves, 0
	}
	t.restOn(outer)
	return moves
}

func (t *table) restOn(depth int) {
	if t.oldest == 0 || depth != 0 && depth < t.oldest {
		t.oldest = depth
	}
}

func distinct(moves []move) (kept []move) {
	seen := map[move]bool{}
	for _, m := range moves {
		if !seen[m] {
			seen[m], kept = true, append(kept, m)
		}
	}
	return kept
}
