// Package kit is where a language is put together. A [Language] is all that the
// commands and the properties need: a way to load programs, and a generator. A
// [Calculus] makes one from syntax, rules and equations in the thesis's style,
// usually by extending a calculus under lang/.
package kit

import (
	"context"
	"io"
	"strings"

	"github.com/dlpsem/dlpsem/densem"
	"github.com/dlpsem/dlpsem/kit/gen"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

// Language is a language with one or more readings.
type Language struct {
	Name      string // as in "L2"
	Extension string // of its files, as in ".l2"
	Summary   string // one line
	// Load reads a program. Its error says where the faults are.
	Load      func(*syntax.Source, Options) (*Program, error)
	Grammar   gen.Grammar
	Rules     []Formula
	Equations []Formula
}

// Formula is a transition rule or a denotational equation, as it is printed.
type Formula struct {
	Name     string
	Section  string // where it comes from
	Text     string // in the thesis's notation; it may have several lines
	Equation bool   // it is an equation, and not a rule
}

// Options are the choices made when a program is loaded.
type Options struct {
	// Printed asks for the rules as their source prints them, faults included.
	Printed bool
	// Fired, if set, hears of each rule and equation as it is used. Results are
	// memoised, so it counts distinct uses.
	Fired func(Formula)
	// OccursCheck, if set, hears when the occurs check makes a unification fail. The engine has none.
	OccursCheck func()
	// Goal, if set, replaces the file's goals, in DLP and in a language that has [Program.Run].
	Goal *syntax.Source
}

// Program is a loaded program. It is for one goroutine at a time.
type Program struct {
	Language string // the language whose rules apply, which for a translated program is not that of its file
	Warnings syntax.ErrorList
	// Text returns the program in that language.
	Text func() string
	// System returns the transition system. In views other than the steps, it may
	// have a step more, for each answer to the main goal.
	System func(traces.View) *opsem.System
	// Readings are the semantics that must agree. The first is the operational one.
	Readings []Reading
	// Meaning, if set, returns what the equivalence proof needs, over a domain of its own.
	Meaning func() Meaning
	// Run, if set, executes the program once, and reports whether every goal had
	// an answer. Its error is a [*Deadlock], the context's cause, a limit that
	// wraps logic.ErrTooLarge, or an error of the program.
	Run func(context.Context, Console) (bool, error)
	// IsException, if set, tells which errors are uncaught exceptions, whose effect the
	// language defines. An engine must agree on the runs that have them, but for the wording.
	IsException func(message string) bool
	// Document says that Run's output is one document, such as a picture, to which nothing may be added.
	Document bool
}

// Console is what one run is connected to.
type Console struct {
	Input  io.Reader // nil for none
	Output io.Writer
	// Answer hears of each answer, as in "X = 1" or "true".
	Answer func(text string)
	// Warn, if set, hears why a goal has no answer.
	Warn func(error)
	// Seed, if set, picks one of the schedules at random.
	Seed *uint64
}

// Deadlock is the error of a run in which nothing can move before the goal has ended.
type Deadlock struct {
	Waiting []string // who waits for what
}

func (d *Deadlock) Error() string {
	return strings.Join(append([]string{"deadlock: nothing can move"}, d.Waiting...), "\n  ")
}

// The names of the usual readings.
const (
	Operational  = "operational"
	Denotational = "denotational"
)

// Reading is one semantics of a program.
type Reading struct {
	Name string
	// Views are those that it can give; nil means all.
	Views []traces.View
	// Automaton returns the program's behaviour.
	Automaton func(context.Context, Query) (traces.Automaton, error)
}

// Query says what is asked of a [Reading].
type Query struct {
	View traces.View
	// Depth is the most labels that will be followed, or [traces.Unbounded].
	// Only a reading that cannot unfold on demand needs it.
	Depth int
	// Unreduced turns partial-order reduction off.
	Unreduced bool
}

// OperationalReading returns the reading that a transition system gives. Its
// automaton is an [*opsem.Space].
func OperationalReading(system func(traces.View) *opsem.System) Reading {
	return Reading{Name: Operational, Automaton: func(_ context.Context, q Query) (traces.Automaton, error) {
		return system(q.View).Space(opsem.Options{View: q.View, Reduce: q.reduces()}), nil
	}}
}

// reduces reports whether there is anything to gain: the steps view hides no label.
func (q Query) reduces() bool { return !q.Unreduced && q.View != traces.Steps }

// Meaning maps configurations to processes, as the equivalence proofs do.
type Meaning struct {
	Domain *densem.Domain
	// C gives the meaning of one process of a configuration.
	C func(opsem.Process) densem.Process
	// Observer says how the domain's processes are projected, but for the view.
	Observer densem.Observer
}

// G returns the meaning of a configuration's processes: the merge of theirs.
func (m Meaning) G(c opsem.Configuration) (ρ densem.Process) {
	for _, p := range c.Processes {
		ρ = m.Domain.Merge(ρ, m.C(p))
	}
	return ρ
}

// Project returns π ρ σ in the steps view, for the σ of a configuration.
func (m Meaning) Project(ρ densem.Process, c opsem.Configuration) traces.Automaton {
	return m.Domain.Project(ρ, c.Entries, m.Observer)
}
