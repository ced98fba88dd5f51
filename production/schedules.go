package production

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"strings"

	"github.com/dlpsem/dlpsem/production/internal/library"
	"github.com/dlpsem/dlpsem/production/internal/objects"
	"github.com/dlpsem/dlpsem/production/internal/schedule"
)

// DefaultSteps is the limit of steps in one schedule, unless a [Search] sets another.
const DefaultSteps = 5000

// Search says which schedules to take.
type Search struct {
	// Events makes the order of all events matter. Otherwise the search keeps only
	// outcomes apart: the answers, the output and the end. That needs far fewer schedules.
	Events bool
	// Depth, if positive, ends a schedule after this many events. It implies Events.
	Depth int
	// Steps ends a schedule that takes more. A step is one choice of the scheduler:
	// an interaction, or about two thousand inferences without one.
	Steps int
	// Unreduced takes every order of the steps, even of those that commute.
	Unreduced bool
}

// Schedule is one run of a program.
type Schedule struct {
	Events  []Event  // with hints, if the engine's options ask for them
	Answers []string // as [Answer.String] writes them
	Output  string
	End     End
	Err     error // for Deadlocked, Raised and Halted, joined with the first exception that ended a constructor
	Choices []int // for [Options.Replay]
}

// End says how a schedule ended.
type End string

// The ends. After StepLimit, a search may have missed some behaviour.
const (
	Done       End = "done"       // nothing can move, and all goals have finished
	Deadlocked End = "deadlock"   // nothing can move, and a goal has not
	Bound      End = "bound"      // there would be more than Depth events
	StepLimit  End = "step limit" // or the engine's limit of inferences
	Raised     End = "exception"  // a goal did not catch one
	Halted     End = "halt"
)

// Schedules runs the loaded program from its start as [Engine.Run] would, once
// for every order of steps that can make a difference. So it yields every trace of
// events, or every outcome, that the engine can have, some more than once.
// The runs have no input and no files, and leave the engine's own objects alone.
// An error comes last, and is the cause that ended ctx.
func (e *Engine) Schedules(ctx context.Context, search Search) iter.Seq2[Schedule, error] {
	return func(yield func(Schedule, error) bool) {
		err := e.exclusively(func() error {
			x := explorer{Engine: e, scheduler: schedule.Search{Unreduced: search.Unreduced}}
			x.control = objects.Control{
				Scheduler: &x.scheduler, Ordered: search.Events || search.Depth > 0,
				Events: search.Depth, Steps: cmp.Or(max(search.Steps, 0), DefaultSteps),
			}
			for _, goal := range e.Goals() {
				x.goals = append(x.goals, e.translate(goal, false))
			}
			for more := true; more; more = x.scheduler.Next() {
				s, err := x.schedule(ctx)
				if err != objects.ErrAbandoned && (err != nil || !yield(s, nil)) {
					return err
				}
			}
			return nil
		})
		if err != nil {
			yield(Schedule{}, err)
		}
	}
}

type explorer struct {
	*Engine
	scheduler schedule.Search
	control   objects.Control
	goals     []objects.Goal
	previous  *objects.Run
}

// schedule makes one run.
func (x *explorer) schedule(ctx context.Context) (s Schedule, err error) {
	var output strings.Builder
	config := x.config()
	config.Control, config.Port, config.Inspectable = &x.control, func(objects.Port) {}, false
	config.Library = x.run.Library.Fork(library.Config{LocalNames: true, Seed: new(uint64)})
	config.Observe = observer(func(e Event) { s.Events = append(s.Events, e) })
	config.Warn = func(fault error) { s.Err = cmp.Or(s.Err, public(fault)) }
	config.Write = func(text string) error {
		output.WriteString(text)
		return nil
	}
	run := objects.NewRun(x.loader.Program, config)
	run.Inherit(x.previous)
	x.previous = run
	err = x.runGoals(ctx, run, &s)
	_ = run.Close() // it has no files
	s.Output, s.Choices = output.String(), x.scheduler.Choices()
	return s, s.end(public(err))
}

func (x *explorer) runGoals(ctx context.Context, run *objects.Run, s *Schedule) error {
	if err := initialise(ctx, run, x.loader.Setup().Apply(run)); err != nil {
		return err
	}
	for _, goal := range x.goals {
		err := solve(ctx, run, goal, func(solution *objects.Solution) bool {
			s.Answers = append(s.Answers, answerOf(run, goal, solution).String())
			return true
		})
		if err != nil {
			return err
		}
	}
	return run.Wait(ctx)
}

// end records how a run ended, and returns the error if it is not one of the ways.
func (s *Schedule) end(err error) error {
	switch err.(type) {
	case nil:
		s.End = Done
	case *Deadlock:
		s.End = Deadlocked
	case *Halt:
		s.End = Halted
	case *Exception:
		s.End = Raised
	default:
		if errors.Is(err, objects.ErrBound) {
			s.End, err = Bound, nil
		} else if errors.Is(err, objects.ErrStepLimit) || errors.Is(err, ErrInferenceLimit) {
			s.End, s.Err = StepLimit, nil
			return nil
		} else {
			return err
		}
	}
	if err != nil && s.Err != nil {
		err = errors.Join(err, s.Err)
	}
	s.Err = cmp.Or(err, s.Err)
	return nil
}
