package cli

import (
	"context"
	"slices"
	"time"

	"github.com/dlpsem/dlpsem/kit/cli/internal/runs"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/traces"
)

// way is a kind of end, with a shortest way to it.
type way struct {
	opsem.Ending
	moves []opsem.Move
}

func (w way) trace(view traces.View) traces.Trace {
	return traces.Trace{Labels: runs.Observe(w.moves, func(m opsem.Move) traces.Label { return m.Label }, view), End: w.End}
}

// retellTime is what may be spent on retelling ways.
const retellTime = 3 * time.Second

// retold returns a way from a reduced space as the rules take it, with the
// program's own variable names. If ctx ends first, the way stays as it is.
func (w way) retold(ctx context.Context, system *opsem.System) way {
	run, err := runs.Start(system)
	if err != nil || run.Follow(ctx, traces.Messages, w.trace(traces.Messages)) != nil {
		return w
	}
	w.moves = nil
	for _, t := range run.Steps {
		if t.Label != nil {
			w.moves = append(w.moves, opsem.Move{Rule: t.Rule, Label: t.Label})
		}
	}
	return w
}

// search returns a way to a wanted end, through the reduced space. An exploration
// cannot be told to stop at its first find, so each is larger than the last.
func (w work) search(system *opsem.System, wanted func(opsem.Ending) bool) (_ way, found bool, cut error) {
	for size := 1000; ; size *= 10 {
		part := w.modest(size)
		space := system.Space(opsem.Options{Reduce: true, Blind: true})
		x := part.explore(space, 0)
		if i := slices.IndexFunc(x.Endings, wanted); i >= 0 {
			moves, last, err := space.Path(x.Endings[i].Example)
			x.Endings[i].Waiting = system.Waiters(last)
			return way{x.Endings[i], moves}, err == nil, err
		}
		if !w.enough(part, x.Cut) {
			return way{}, false, x.Cut
		}
	}
}
