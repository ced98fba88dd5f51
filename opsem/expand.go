package opsem

// Partial-order reduction. A private step commutes with every step of the other
// processes, and nothing can disable it, so if it is hidden it may as well come
// at once. Such steps are fused onto the step before them, up to a bound. Every
// stored configuration is expanded in full, so a process that loops privately
// cannot make the others be ignored.

import (
	"slices"

	"github.com/dlpsem/dlpsem/internal/intern"
)

// maxFused bounds the hidden steps fused onto one step.
const maxFused = 500

// worker computes successors. A frozen one only reads the space, so that many
// can run together; it notes when that was not enough.
type worker struct {
	*Space
	frozen, missed bool
	current        []uint32 // the processes of the configuration being made
	σ              intern.Snapshot
	pending        []uint32 // processes that may have forced moves
	vector         []uint32
	taken          func(*move) // hears of every move, if set
	unrenamed      bool
	renaming       renaming
}

// miss reports whether the worker has to give up because it may not add to the space.
func (w *worker) miss() bool {
	w.missed = w.frozen
	return w.frozen
}

// begin returns the vector of c after its forced moves. It is valid until the worker's next use.
func (w *worker) begin(c Configuration) []uint32 {
	w.load(c)
	w.pending = append(w.pending[:0], w.current...)
	return w.settle()
}

// load makes c the configuration being made.
func (w *worker) load(c Configuration) {
	w.current, w.σ = w.current[:0], w.σ[:0]
	for _, p := range c.Processes {
		if id, alive := w.number(p); alive {
			w.current = append(w.current, id)
		}
	}
	writes, _ := w.states.Writes(c.Entries)
	w.σ = w.states.Apply(w.σ, writes...)
}

// expand calls visit for each successor of a vector, and returns their number.
func (w *worker) expand(vector []uint32, visit func(m *move, to []uint32)) (count int) {
	processes, σ := split(vector)
	if _, failed := w.states.Fault(σ); failed {
		return 0
	}
	follow := func(found *moves, i, j int) {
		for k := range found.list {
			w.current, w.σ, w.pending = append(w.current[:0], processes...), append(w.σ[:0], σ...), w.pending[:0]
			w.take(&found.list[k], i, j)
			visit(&found.list[k], w.settle())
			count++
		}
	}
	for i, p := range processes {
		if i > 0 && processes[i-1] == p {
			continue
		}
		follow(w.alone(&w.rules, p, σ), i, -1)
		first := w.processes[p].under[ordinary].first
		if first == 0 {
			continue
		}
		for j, q := range processes {
			repeated := j > 0 && j-1 != i && processes[j-1] == q
			if j != i && !repeated && first&w.processes[q].under[ordinary].second != 0 {
				follow(w.jointly(&w.rules, p, q, σ), i, j)
			}
		}
	}
	return count
}

// take applies a move of the processes at places i and j; j is -1 if there is only one.
func (w *worker) take(m *move, i, j int) {
	for _, place := range [2]int{max(i, j), min(i, j)} {
		if place >= 0 {
			last := len(w.current) - 1
			w.current[place], w.current = w.current[last], w.current[:last]
		}
	}
	for _, p := range m.processes {
		w.current, w.pending = append(w.current, p), append(w.pending, p)
	}
	if len(m.writes) > 0 {
		w.σ = w.states.Apply(w.σ, m.writes...)
	}
	if m.grows {
		w.noticeReuse(m, w.current)
	}
	if w.taken != nil {
		w.taken(m)
	}
}

// settle takes the forced moves, and returns the vector of the result.
func (w *worker) settle() []uint32 {
	if _, failed := w.states.Fault(w.σ); !failed {
		w.force(&w.rules)
		if w.reduction != nil {
			w.pending = append(w.pending[:0], w.current...)
			w.force(&w.tidy)
			w.force(&w.rules)
		}
		if w.names != nil && !w.unrenamed && !w.missed {
			w.rename()
		}
		if w.system.Normal != nil && !w.options.Verbatim && !w.miss() {
			w.load(w.system.Normal(w.decode(w.encode())))
		}
	}
	return w.encode()
}

// encode returns the vector of the configuration being made.
func (w *worker) encode() []uint32 {
	w.vector = append(w.vector[:0], uint32(len(w.current)))
	for _, p := range w.current { // an insertion sort, since they are nearly in order
		i := len(w.vector)
		for w.vector = append(w.vector, p); i > 1 && w.vector[i-1] > p; i-- {
			w.vector[i] = w.vector[i-1]
		}
		w.vector[i] = p
	}
	w.vector = append(w.vector, w.σ...)
	return w.vector
}

func (w *worker) force(set *ruleSet) {
	for fused := 0; len(w.pending) > 0; {
		p := w.pending[len(w.pending)-1]
		w.pending = w.pending[:len(w.pending)-1]
		i := len(w.current) - 1
		for i >= 0 && w.current[i] != p {
			i--
		}
		if i < 0 {
			continue
		}
		found, j := w.alone(set, p, w.σ), -1
		if !found.forced && w.options.Reduce {
			found, i, j = w.forcedPair(set, i)
		}
		if !found.forced {
			continue
		}
		if found.list[0].label != nil {
			if fused++; fused > maxFused {
				continue
			}
		}
		w.take(&found.list[0], i, j)
	}
}

// forcedPair looks for a forced move of the process at place i with any other.
func (w *worker) forcedPair(set *ruleSet, i int) (found *moves, first, second int) {
	mine := &w.processes[w.current[i]].under[set.index]
	if mine.first|mine.second != 0 {
		for j, q := range slices.All(w.current) {
			theirs := &w.processes[q].under[set.index]
			if j != i && mine.first&theirs.second != 0 {
				if found := w.jointly(set, w.current[i], q, w.σ); found.forced {
					return found, i, j
				}
			}
			if j != i && mine.second&theirs.first != 0 {
				if found := w.jointly(set, q, w.current[i], w.σ); found.forced {
					return found, j, i
				}
			}
		}
	}
	return noMoves, 0, 0
}
