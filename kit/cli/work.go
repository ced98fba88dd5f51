package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/dlpsem/dlpsem/internal/limit"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/traces"
)

// limits are the flags that bound a command's work.
type limits struct {
	limit.Budget
	states uint
}

func addLimits(cmd *cobra.Command) *limits {
	l := &limits{Budget: limit.Budget{Memory: 3 << 29}}
	cmd.Flags().DurationVar(&l.Time, "timeout", time.Minute, "stop after this long; 0 for never")
	cmd.Flags().UintVar(&l.states, "max-states", 10_000_000, "stop at this many states; 0 for no limit")
	cmd.Flags().Var(&l.Memory, "max-memory", "stop at this much live heap; 0 for no limit")
	return l
}

// work is a piece of work under the limits.
type work struct {
	ctx      context.Context
	states   int
	progress *progress
}

// start begins a piece of work. Call done before printing its results.
func (l *limits) start(cmd *cobra.Command) (w work, done func()) {
	ctx, stop := limit.Watch(cmd.Context(), l.Budget)
	w = work{ctx, int(l.states), newProgress(cmd.ErrOrStderr())}
	return w, func() {
		stop()
		w.progress.clear()
	}
}

// extra begins work on the results, for which there is a little time even when
// the main work has used up all of its own.
func (l *limits) extra(cmd *cobra.Command, cut error) (w work, done func()) {
	rest := *l
	if rest.Memory *= 2; cut != nil {
		rest.Time = 5 * time.Second
	}
	return rest.start(cmd)
}

// With no depth given, these are tried in turn until every run has ended. All
// but the first get only a small share of the limits.
var deeper = []int{4, 8, 12, 16, 24, 32, 48, 64, 100, 200}

const (
	deeperStates = 100_000
	deeperTime   = 4 * time.Second
)

// modest returns the same work with a small share of the states. Its result goes through enough.
func (w work) modest(states int) work {
	if w.states == 0 || w.states > states {
		w.states = states
	}
	return w
}

// briefly returns the share of the work that may go to looking deeper than was asked.
func (w work) briefly() (part work, cancel context.CancelFunc) {
	part = w.modest(deeperStates)
	part.ctx, cancel = context.WithTimeout(w.ctx, deeperTime)
	return part, cancel
}

// enough says whether err is only the end of the share that was given to part.
func (w work) enough(part work, err error) bool {
	return err != nil && part.ctx.Err() != nil && w.ctx.Err() == nil || errors.Is(err, traces.ErrStateLimit) && part.states != w.states
}

func (w work) limits(r kit.Reading) traces.Limits {
	return traces.Limits{States: w.states, Progress: func(states int) { w.progress.show(r.Name, states) }}
}

// unstarted stands for an automaton that could not be made.
type unstarted struct {
	traces.Automaton
	err error
}

func (u unstarted) Start() (traces.State, error) { return 0, u.err }

// observe gives use the automaton of one reading of p.
func (w work) observe(p *program, r kit.Reading, q kit.Query, use func(traces.Automaton)) {
	a, err := r.Automaton(w.ctx, q)
	if err != nil {
		a = unstarted{err: err}
	}
	use(a)
	w.progress.clear()
	p.warn(a)
}

func (w work) traces(p *program, r kit.Reading, q kit.Query) (set *traces.Set, err error) {
	w.observe(p, r, q, func(a traces.Automaton) { set, err = traces.Build(w.ctx, a, q.Depth, w.limits(r)) })
	return set, err
}

func (w work) outcomes(p *program, r kit.Reading, q kit.Query) (set traces.OutcomeSet, err error) {
	w.observe(p, r, q, func(a traces.Automaton) { set, err = traces.BuildOutcomes(w.ctx, a, q.Depth, w.limits(r)) })
	return set, err
}

func (w work) explore(space *opsem.Space, depth int) opsem.Exploration {
	x := space.Explore(w.ctx, opsem.Bounds{Depth: depth, Configurations: w.states, Progress: func(states, depth int) {
		w.progress.show(fmt.Sprint("depth ", depth), states)
	}})
	if x.Cut != nil && w.states > 0 && x.Configurations > w.states {
		x.Cut = fmt.Errorf("%w (%d states)", traces.ErrStateLimit, w.states)
	}
	return x
}

// why says what stopped some work, and which flag lets it go further.
func why(cut error) string {
	for cause, advice := range map[error]string{
		limit.ErrTime:        "--timeout raises it",
		limit.ErrMemory:      "--max-memory raises it",
		traces.ErrStateLimit: "--max-states raises it",
		traces.ErrInfinite:   "--depth bounds them",
	} {
		if errors.Is(cut, cause) {
			return cut.Error() + "; " + advice
		}
	}
	return cut.Error()
}

// depthFlag is a depth that may be left unsaid.
type depthFlag struct {
	n     int
	given bool
}

const maxDepth = 1_000_000

func (d *depthFlag) Type() string { return "N" }

func (d *depthFlag) String() string {
	if !d.given {
		return ""
	}
	return strconv.Itoa(d.n)
}

func (d *depthFlag) Set(text string) (err error) {
	if d.n, err = strconv.Atoi(text); err != nil || d.n < 0 || d.n > maxDepth {
		return fmt.Errorf("want a number from 0 to %d", maxDepth)
	}
	d.given = true
	return nil
}

func (d *depthFlag) or(otherwise int) int {
	if d.given {
		return d.n
	}
	return otherwise
}

// progress keeps one line up to date on a terminal. A nil one shows nothing.
type progress struct {
	terminal    io.Writer
	start, next time.Time
	shown       bool
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func newProgress(w io.Writer) *progress {
	if !isTerminal(w) {
		return nil
	}
	now := time.Now()
	return &progress{terminal: w, start: now, next: now.Add(time.Second / 2)}
}

func (p *progress) show(what string, states int) {
	if p == nil || time.Now().Before(p.next) {
		return
	}
	p.next, p.shown = time.Now().Add(time.Second/5), true
	fmt.Fprintf(p.terminal, "\r%s: %s, %.0f s (Ctrl-C stops)\x1b[K", what, counted(states, "state"), time.Since(p.start).Seconds())
}

func (p *progress) clear() {
	if p != nil && p.shown {
		fmt.Fprint(p.terminal, "\r\x1b[K")
		p.shown = false
	}
}

func (w work) cause() error { return context.Cause(w.ctx) }
