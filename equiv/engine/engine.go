// Package engine makes the production engine a third reading of DLP programs. It
// stands above both, so that neither the languages nor the engine import the other.
package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/dlpsem/dlpsem/equiv"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
	"github.com/dlpsem/dlpsem/traces"
)

// Name is the name of the reading.
const Name = "engine"

// Add returns the languages, with the engine as one more reading of .dlp files.
// It is left out under the printed rules, which it does not implement.
func Add(languages ...kit.Language) []kit.Language {
	languages = slices.Clone(languages)
	for i, language := range languages {
		if language.Extension != ".dlp" {
			continue
		}
		languages[i].Load = func(source *syntax.Source, options kit.Options) (*kit.Program, error) {
			program, err := language.Load(source, options)
			if err == nil && !options.Printed {
				program.Readings = append(program.Readings, Reading(source))
			}
			return program, err
		}
	}
	return languages
}

// Reading returns the events and the outcomes of all the engine's schedules for a
// program. Its automaton is an [equiv.Engine].
func Reading(source *syntax.Source) kit.Reading {
	return kit.Reading{
		Name:  Name,
		Views: []traces.View{traces.Events, traces.Outcomes},
		Automaton: func(ctx context.Context, q kit.Query) (traces.Automaton, error) {
			return &schedules{ctx: ctx, source: source, query: q}, nil
		},
	}
}

// schedules is the automaton of all runs. They are made when it is started.
type schedules struct {
	traces.Runs
	ctx    context.Context
	source *syntax.Source
	query  kit.Query
	limit  int // 0 for none
}

// Within a limit, a process has little memory, and one schedule a small share of the steps.
const (
	limitedMemory = 1 << 20
	scheduleShare = 25
	bytesPerStep  = 1000
)

var errEndless = errors.New("a schedule does not end")

func (s *schedules) Limit(steps int) { s.limit = steps }

func (s *schedules) load(ctx context.Context, options production.Options) (*production.Engine, error) {
	if s.limit > 0 {
		options.Inferences, options.Memory = int64(s.limit), limitedMemory
	}
	if options.Warn == nil {
		options.Warn = func(error) {} // the translation has given them
	}
	e := production.New(options)
	return e, e.Load(ctx, s.source.Name, []byte(s.source.Text))
}

func (s *schedules) Start() (traces.State, error) {
	e, err := s.load(s.ctx, production.Options{})
	if err != nil {
		return 0, errors.Join(err, e.Close())
	}
	defer e.Close()
	search := production.Search{Unreduced: s.query.Unreduced, Steps: s.limit / scheduleShare}
	if s.query.Depth != traces.Unbounded {
		search.Depth = max(s.query.Depth, 1)
	}
	// The engine counts all events, and the outcomes view only some, so that may need a deeper search.
	for err = s.explore(e, search); err == traces.ErrShortRun; err = s.explore(e, search) {
		search.Depth *= 2
	}
	if err != nil {
		return 0, err
	}
	return s.Runs.Start()
}

func (s *schedules) explore(e *production.Engine, search production.Search) error {
	s.Runs = traces.Runs{}
	work := 0
	for schedule, err := range e.Schedules(s.ctx, search) {
		if err != nil {
			return err
		}
		if work += 1 + len(schedule.Events) + len(schedule.Choices); s.limit > 0 && work > s.limit {
			return equiv.TooLarge
		}
		if s.exhausted(schedule.Err) {
			return equiv.TooLarge
		}
		if schedule.End == production.StepLimit {
			return errEndless
		}
		t := traces.Trace{Labels: s.labels(schedule), End: endOf(schedule.End, schedule.Err)}
		for _, label := range t.Labels { // long ones cost memory as well
			work += len(label) / bytesPerStep
		}
		if t.End == traces.Bound && len(t.Labels) < s.query.Depth {
			return traces.ErrShortRun
		}
		s.Add(t)
	}
	return nil
}

func (s *schedules) labels(schedule production.Schedule) (labels []string) {
	answers := schedule.Answers
	if s.query.View == traces.Outcomes && s.query.Depth == traces.Unbounded { // their order among each other is not kept
		for _, answer := range answers {
			labels = append(labels, traces.Answer(answer))
		}
		return append(labels, traces.Output(schedule.Output))
	}
	for _, event := range schedule.Events {
		if s.query.View == traces.Events {
			labels = append(labels, event.String())
		} else if written, ok := term.Match(event.Term, "write", 1); ok {
			text, _ := written[0].(term.Atom)
			labels = append(labels, traces.Output(string(text)))
		} else if event.Kind == "solution" && len(answers) > 0 {
			labels, answers = append(labels, traces.Answer(answers[0])), answers[1:]
		}
	}
	return labels
}

// exhausted reports whether a run has met the little memory that a limit leaves it.
func (s *schedules) exhausted(err error) bool {
	e, raised := errors.AsType[*production.Exception](err)
	if !raised || s.limit == 0 {
		return false
	}
	parts, isError := term.Match(e.Ball, "error", 2)
	return isError && term.Compare(parts[0], term.New("resource_error", term.Atom("memory"))) == 0
}

func endOf(end production.End, err error) traces.End {
	// A constructor's exception lets the others go on, and makes the end an error.
	switch _, raised := errors.AsType[*production.Exception](err); {
	case end == production.Bound:
		return traces.Bound
	case end == production.Done && !raised:
		return traces.Done
	case end == production.Deadlocked && !raised:
		return traces.Deadlock
	}
	return traces.Fault(fmt.Sprint(err))
}

func (s *schedules) Run(ctx context.Context, choices []int) (traces.Trace, error) {
	return s.once(ctx, production.Options{Replay: append([]int{}, choices...)})
}

func (s *schedules) RunFreely(ctx context.Context) (traces.Trace, error) {
	return s.once(ctx, production.Options{Spread: true})
}

// once makes one run, as dlpsem run does, and stops it at the query's depth.
func (s *schedules) once(ctx context.Context, options production.Options) (traces.Trace, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var mutex sync.Mutex // the two callbacks may run together
	var t traces.Trace
	var exhausted atomic.Bool
	var reported traces.End // a constructor's exception, after which the others go on
	options.Observe = func(event production.Event) {
		mutex.Lock()
		defer mutex.Unlock()
		if t.End == "" && len(t.Labels) == s.query.Depth {
			t.End = traces.Bound
			cancel()
		} else if t.End == "" {
			t.Labels = append(t.Labels, event.String())
		}
	}
	finish := func(end traces.End) {
		mutex.Lock()
		defer mutex.Unlock()
		if t.End == "" && end != traces.Bound {
			t.End = cmp.Or(reported, end)
		} else if t.End == "" {
			t.End = end
		}
	}
	options.Warn = func(warning error) {
		if s.exhausted(warning) {
			exhausted.Store(true)
		}
		if _, raised := errors.AsType[*production.Exception](warning); raised {
			mutex.Lock()
			defer mutex.Unlock()
			reported = traces.Fault(warning.Error())
		}
	}
	e, err := s.load(ctx, options)
	if err == nil {
		err = e.Run(ctx)
	}
	if exhausted.Load() || s.exhausted(err) {
		return traces.Trace{}, errors.Join(equiv.TooLarge, e.Close())
	}
	_, deadlocked := errors.AsType[*production.Deadlock](err)
	switch {
	case err == nil:
		finish(traces.Done)
	case deadlocked:
		finish(traces.Deadlock)
	case errors.Is(err, production.ErrInferenceLimit):
		finish(traces.Bound)
	default:
		finish(traces.Fault(err.Error()))
	}
	return t, e.Close()
}
