package runlog

// A hint says when a hidden step was taken, or with whom.

import (
	"slices"

	"github.com/dlpsem/dlpsem/traces"
)

// heed takes the hidden step that a hint announces, if the rules have it.
func (f follower) heed(hint string) {
	switch process, kind, arguments := parts(hint); kind {
	case "cancelled":
		f.cancel(process)
	case "take":
		f.taker[arguments] = process
	case "examine":
		f.passOffered(process)
		if !f.takeNoted(hint, kind) {
			*f.offered = append(*f.offered, arguments)
		}
	case "read", "mismatch", "pass", "initialise":
		f.takeNoted(hint, kind)
	} // the other steps can wait until they are needed
}

// passOffered queues the calls on offer to others, which came before the one that an acceptor now turns to.
func (f follower) passOffered(acceptor string) {
	for _, caller := range *f.offered {
		if a, b := f.named[acceptor], f.named[caller]; a != nil && b != nil && a != b {
			f.takeKind(f.together(a, b, false), "pass")
		}
	}
}

// takeKind takes the first of the moves whose note is of a kind, and reports whether there is one.
func (f follower) takeKind(moves []move, kind string) bool {
	for _, m := range moves {
		if _, noted, _ := parts(traces.Text(m.Label, traces.Messages)); noted == kind {
			f.take(m)
			return true
		}
	}
	return false
}

// takeNoted takes the step of a hint, after those that it needs, and reports whether the rules have it.
func (f follower) takeNoted(hint, kind string) bool {
	for detours := 0; detours < maxDetour && f.ctx.Err() == nil; {
		self, others := f.concerned(hint)
		if self == nil {
			return false
		}
		needed := append([]*actor{self}, others...)
		if f.hurry(needed) {
			continue
		}
		moves := f.alone(self)
		if others != nil {
			moves = f.together(self, others[0], false)
		}
		if f.takeKind(moves, kind) {
			return true
		}
		// If an event is next, the rules have no step for this hint.
		isEvent := func(m move) bool { return m.event != "" }
		if detours++; slices.ContainsFunc(moves, isEvent) || !f.nearHidden(needed, detours) {
			return false
		}
	}
	return false
}

// cancel lets those who name a process take hidden steps, until it has ended.
func (f follower) cancel(process string) {
	for detours := 0; detours < maxDetour && f.ctx.Err() == nil && f.named[process] != nil; detours++ {
		victim, moved := f.named[process], false
		for _, a := range inOrder(f.awaiting[process]) {
			if moved = a != victim && f.takeFirst(slices.Values(f.together(a, victim, false)), ""); moved {
				break
			}
		}
		if !moved && !f.nearHidden(inOrder(f.awaiting[process]), detours) {
			return
		}
	}
}
