package runs

import (
	"context"
	"errors"
	"slices"

	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/traces"
)

// Run is a derivation from a system's start. It always stands where no silent
// step is forced.
type Run struct {
	System *opsem.System
	Steps  []opsem.Transition
	// Next holds the steps that can be taken now.
	Next    []opsem.Transition
	choices []choice
}

// A choice is a step that was not forced.
type choice struct{ place, index int } // in Steps, and in Next as it then was

const maxForced = 100_000

var errSilent = errors.New("the silent steps do not come to an end")

// Start returns the run that has made no choice yet.
func Start(system *opsem.System) (*Run, error) {
	r := &Run{System: system}
	return r, r.settle()
}

// Here returns the last configuration.
func (r *Run) Here() opsem.Configuration {
	if len(r.Steps) == 0 {
		return r.System.Start
	}
	return r.Steps[len(r.Steps)-1].To
}

// Len returns the number of steps that were not forced.
func (r *Run) Len() int { return len(r.choices) }

func (r *Run) settle() (err error) {
	for range maxForced {
		r.Next, err = r.System.Transitions(r.Here())
		i := slices.IndexFunc(r.Next, func(t opsem.Transition) bool { return t.Forced })
		if i < 0 {
			return err
		}
		r.Steps = append(r.Steps, r.Next[i])
	}
	return errSilent
}

// Take takes Next[i]. After an error the run is as it was.
func (r *Run) Take(i int) error {
	before := *r
	r.choices = append(r.choices, choice{len(r.Steps), i})
	r.Steps = append(r.Steps, r.Next[i])
	err := r.settle()
	if err != nil {
		*r = before
	}
	return err
}

// Rewind goes back to where Len was n.
func (r *Run) Rewind(n int) error {
	if n < len(r.choices) {
		r.Steps, r.choices = r.Steps[:r.choices[n].place], r.choices[:n]
	}
	return r.settle()
}

// Trace returns what a view shows of the run.
func (r *Run) Trace(view traces.View) traces.Trace {
	t := traces.Trace{Labels: Observe(r.Steps, func(t opsem.Transition) traces.Label { return t.Label }, view), End: traces.Bound}
	if len(r.Next) == 0 {
		t.End = r.System.End(r.Here())
	}
	return t
}

// Follow goes on with a run that has the trace t in a view.
func (r *Run) Follow(ctx context.Context, view traces.View, t traces.Trace) error {
	space := r.Rest().Space(opsem.Options{View: view, Verbatim: true})
	edges, err := Retrace(ctx, space, view, t)
	for _, e := range edges {
		i := slices.IndexFunc(r.Next, func(t opsem.Transition) bool {
			if t.Rule != e.Rule || traces.Text(t.Label, view) != traces.Text(e.Label, view) {
				return false
			}
			to, err := space.Add(t.To)
			return err == nil && to == e.To
		})
		if i < 0 {
			return ErrNoRun
		}
		if err := r.Take(i); err != nil {
			return err
		}
	}
	return err
}

// Rest returns the system that starts where the run stands.
func (r *Run) Rest() *opsem.System {
	rest := *r.System
	rest.Start = r.Here()
	return &rest
}
