// Package equiv tests that the readings of a language agree. It takes any
// [kit.Language] that has a grammar.
//
// A [Property] is a claim about one program. [Run] tries properties on every
// small program and then on random ones, shrinks a failure, and reports which
// rules and equations were used and how many cases were discarded. [Distinguish]
// finds a smallest program on which two languages differ. Package equivtest does
// the same inside a Go test.
package equiv

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

// Property is a claim about every program of a language.
type Property struct {
	Name  string // one word
	Claim string // one line
	// Occasional says that a search without end checks it on only every fourth
	// random program, to leave more time for the properties that are not.
	Occasional bool
	// Check returns nil if the claim holds of the case, a [Discard] if it cannot
	// tell, and otherwise an error that says what is wrong.
	Check func(context.Context, *Case) error
}

// Discard is the reason why a case counts neither for a property nor against it.
type Discard string

func (d Discard) Error() string { return string(d) }

// The usual discards.
const (
	IllFormed    Discard = "ill formed"
	TooLarge     Discard = "past the limits"
	Inapplicable Discard = "nothing to compare"
	// The engine need not follow the rules in these two cases. It raises an exception
	// where a calculus that has none stops at an error, and it has no occurs check.
	ProgramError Discard = "error of the program"
	OccursCheck  Discard = "occurs check"
)

// DefaultDepth is the depth at which steps are compared unless another is asked for.
const DefaultDepth = 16

// The work allowed for one trace set. It is counted and not timed, so that a
// seed gives the same verdicts on any machine.
const (
	maxStates = 1500
	maxUses   = 600 // of rules and equations
)

// Case is what a property is checked on.
type Case struct {
	Language kit.Language
	Text     string
	Program  *kit.Program // Text, loaded
	// Depth bounds traces of steps. Traces of events are half as long.
	Depth int
	// Choices picks one run, for a property that needs one: among n ways to go
	// on, the next choice modulo n is taken, and 0 when none is left.
	Choices []int

	fired func(kit.Formula)
	uses  int // since the present trace set was begun
	// unfinished says that the operational events were past the limits. The outcomes
	// and the unreduced views then nearly always are too, and cost more to find out.
	unfinished bool
	faulty     bool // Accepts has met an error that is no exception
	cyclic     bool // the occurs check has made a unification fail
}

// Load reads the case's text in a language, with its work counted towards the case's limits.
func (c *Case) Load(language kit.Language) (*kit.Program, error) {
	return language.Load(&syntax.Source{Name: "program" + c.Language.Extension, Text: c.Text}, kit.Options{Fired: c.use, OccursCheck: func() { c.cyclic = true }})
}

func (c *Case) use(f kit.Formula) {
	// A trace set stops at maxUses between two steps; this ends a single step that doesn't.
	if c.uses++; c.uses > 2*maxUses {
		panic(TooLarge)
	}
	if c.fired != nil {
		c.fired(f)
	}
}

// check runs a property. A panic is a failure like any other.
func (c *Case) check(ctx context.Context, p Property) (err error) {
	defer func() {
		if r := recover(); r == TooLarge {
			err = TooLarge
		} else if r != nil {
			err = fmt.Errorf("panic: %v\n%s", r, debug.Stack())
		}
	}()
	c.uses, c.faulty, c.cyclic = 0, false, false
	err = p.Check(ctx, c)
	if ctx.Err() != nil {
		return Discard("stopped")
	}
	return err
}

func isFailure(err error) bool {
	var discard Discard
	return err != nil && !errors.As(err, &discard)
}

// DepthIn is the depth at which traces are compared in a view.
func (c *Case) DepthIn(view traces.View) int {
	switch view {
	case traces.Steps:
		return c.Depth
	case traces.Outcomes:
		return traces.Unbounded
	}
	return (c.Depth + 1) / 2
}

// Printed returns the language with its rules and equations as their source prints them.
func Printed(language kit.Language) kit.Language {
	load := language.Load
	language.Load = func(source *syntax.Source, options kit.Options) (*kit.Program, error) {
		options.Printed = true
		return load(source, options)
	}
	return language
}
