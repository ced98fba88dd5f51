// Package runs finds the run of a transition system behind a trace, and shows it
// as a derivation, with the silent steps that exploration leaves out.
package runs

import (
	"context"
	"errors"
	"slices"

	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/traces"
)

// ErrNoRun says that the rules do not allow a trace.
var ErrNoRun = errors.New("the rules allow no run with this trace")

// Retrace returns the edges of a run that has the trace t in a view, with any end
// if t has none. It searches from the longest matched prefix, and breadth
// first among hidden steps.
func Retrace(ctx context.Context, space *opsem.Space, view traces.View, t traces.Trace) ([]opsem.Edge, error) {
	type place struct {
		state   traces.State
		matched int
	}
	type arrival struct {
		from place
		edge opsem.Edge
	}
	start, err := space.Start()
	if err != nil {
		return nil, err
	}
	first := place{start, 0}
	came := map[place]arrival{first: {}}
	queues := make([][]place, len(t.Labels)+1)
	queues[0] = []place{first}
	for n := 0; n >= 0; {
		if len(queues[n]) == 0 {
			n--
			continue
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		here := queues[n][0]
		queues[n] = queues[n][1:]
		edges, end, err := space.Edges(here.state)
		if err != nil {
			return nil, err
		}
		if n == len(t.Labels) && (t.End == "" || end == t.End || t.End == traces.Diverge || t.End == traces.Bound && end == "") {
			var run []opsem.Edge
			for ; here != first; here = came[here].from {
				run = append(run, came[here].edge)
			}
			slices.Reverse(run)
			return run, nil
		}
		for _, e := range edges {
			next := place{e.To, here.matched}
			if label := traces.Text(e.Label, view); label != "" {
				if next.matched == len(t.Labels) || label != t.Labels[next.matched] {
					continue
				}
				next.matched++
			}
			if _, seen := came[next]; !seen {
				came[next] = arrival{here, e}
				queues[next.matched] = append(queues[next.matched], next)
				n = max(n, next.matched)
			}
		}
	}
	return nil, ErrNoRun
}

// Observe returns the labels of some steps that a view shows.
func Observe[S any](steps []S, label func(S) traces.Label, view traces.View) []string {
	labels := []string{}
	for _, s := range steps {
		if text := traces.Text(label(s), view); text != "" {
			labels = append(labels, text)
		}
	}
	return labels
}
