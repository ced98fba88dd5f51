package equiv

// Properties of single runs of an engine. They reach programs and depths whose
// trace sets are too large to build.

import (
	"context"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/traces"
)

// Engine is the automaton of a reading that executes a program, once for each
// schedule. A run is cut at the depth of the reading's query, with the end Bound.
type Engine interface {
	traces.Automaton
	// Limit bounds the work of running every schedule, or one. It is called before anything else.
	Limit(steps int)
	// Run gives the events of the schedule that the choices pick.
	Run(ctx context.Context, choices []int) (traces.Trace, error)
	// RunFreely gives the events of a run on real threads.
	RunFreely(ctx context.Context) (traces.Trace, error)
}

const maxEngineSteps = 5000

func sound(ctx context.Context, c *Case) error {
	return c.acceptsRun(ctx, func(e Engine) (traces.Trace, error) { return e.Run(ctx, c.Choices) })
}

func free(ctx context.Context, c *Case) error {
	return c.acceptsRun(ctx, func(e Engine) (traces.Trace, error) { return e.RunFreely(ctx) })
}

func (c *Case) acceptsRun(ctx context.Context, run func(Engine) (traces.Trace, error)) error {
	query := kit.Query{View: traces.Events, Depth: 2 * c.Depth}
	all := sides(c.Program, query.View)
	for i := len(all) - 1; i > 0; i-- {
		a, _ := all[i].reading.Automaton(ctx, query)
		engine, ok := a.(Engine)
		if !ok {
			continue
		}
		engine.Limit(maxEngineSteps)
		trace, err := run(engine)
		if err != nil {
			return err
		}
		rules, err := all[0].reading.Automaton(ctx, query)
		if err != nil {
			return TooLarge
		}
		if trace.End == traces.Bound {
			trace.End = ""
		}
		switch err = c.Accepts(rules, trace.Labels, trace.End); {
		case isFailure(err) && c.cyclic:
			return OccursCheck
		case isFailure(err) && c.faulty:
			return ProgramError
		}
		return err
	}
	return Inapplicable
}
