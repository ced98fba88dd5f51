// Package schedule decides what happens next in a controlled run: at random
// from a seed, as in an earlier run, or in every way that can make a difference.
package schedule

import "math/rand/v2"

// Task identifies something that can be done next. Runs that begin with the same
// steps give the same numbers to the tasks that those steps make possible.
type Task int

// Resource identifies something that processes share, in the same way.
type Resource int64

// Access is one use of a resource by a step.
type Access struct {
	Resource Resource
	Write    bool
}

// Step describes what a task did.
type Step struct {
	After    []int    // earlier steps, counted from 0, without which this one could not be taken
	Accesses []Access // what it read and wrote
	Global   bool     // it commutes with no other step
	Final    bool     // it ended the run, or left other tasks with nothing to do
}

// Stop is the choice that abandons a run.
const Stop = -1

// Scheduler controls a run. A task stays on offer until it is chosen.
type Scheduler interface {
	// Choose returns an index into enabled, which is never empty, or [Stop].
	Choose(enabled []Task) int
	// Took reports the chosen step. The slices are valid only during the call.
	Took(Step)
}

// picker is a scheduler that needs only the number of tasks, when there are several.
type picker func(n int) int

func (picker) Took(Step) {}

func (pick picker) Choose(enabled []Task) int {
	if len(enabled) == 1 {
		return 0
	}
	return pick(len(enabled))
}

// Seeded returns a scheduler that picks at random, the same on every machine for one seed.
func Seeded(seed uint64) Scheduler {
	source := rand.NewPCG(seed, 0x9e3779b97f4a7c15)
	return picker(func(n int) int { return int((source.Uint64() >> 32) * uint64(n) >> 32) })
}

// Replay returns a scheduler that follows [Search.Choices]. Any numbers will do:
// each is taken modulo the number of tasks, and after the last the oldest task is picked.
func Replay(choices []int) Scheduler {
	return picker(func(n int) (i int) {
		if len(choices) > 0 {
			i, choices = int(uint(choices[0])%uint(n)), choices[1:]
		}
		return i
	})
}

// conflicts reports whether the order of two steps can matter.
func (s *Step) conflicts(other *Step) bool {
	if s.Global || other.Global {
		return true
	}
	for _, a := range s.Accesses {
		for _, b := range other.Accesses {
			if a.Resource == b.Resource && (a.Write || b.Write) {
				return true
			}
		}
	}
	return false
}
