// Package calculus is the syntax that a calculus's rules and equations share:
// goals, programs, labels, and a reader that a language extends with its own forms.
package calculus

import (
	"fmt"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/term"
	"github.com/dlpsem/dlpsem/traces"
)

// Goal is a goal g of some calculus. It must be comparable with ==, and its
// String must read back as the same goal. One that holds terms or goals must
// also be a [Mapper].
type Goal interface{ fmt.Stringer }

// Mapping says what becomes of the terms and the goals directly within a goal.
type Mapping struct {
	Term func(logic.Term) logic.Term
	Goal func(Goal) Goal
}

// Mapper is a goal with parts. Substitution and renaming reach them through Map.
type Mapper interface {
	Goal
	Map(Mapping) Goal
}

// Rewrite applies onTerm to every term in g, and then onGoal, if it is not nil,
// to every goal from the inside out.
func Rewrite(g Goal, onTerm func(logic.Term) logic.Term, onGoal func(Goal) Goal) Goal {
	m := Mapping{Term: onTerm}
	m.Goal = func(g Goal) Goal {
		if whole, ok := g.(Mapper); ok {
			g = whole.Map(m)
		}
		if onGoal != nil {
			g = onGoal(g)
		}
		return g
	}
	return m.Goal(g)
}

// Infix is a goal that is written with an operator of priority 1000 or more.
type Infix interface {
	Goal
	Priority() int
}

// Bracket returns the text of g, in brackets if its priority is above the given one.
func Bracket(g Goal, priority int) string {
	if infix, ok := g.(Infix); ok && infix.Priority() > priority {
		return "(" + g.String() + ")"
	}
	return g.String()
}

// Name names a process or an object: an atom, or a [term.Ref].
type Name = logic.Term

// Main names the initial process and its object.
const Main = "main"

// User is DLP's name for the object [Main]. Its further processes are user#0.k.
const User = "user"

// ObjectOf is obj(α), the object to which a process refers.
func ObjectOf(α Name) Name {
	if ref, ok := α.Ref(); ok && ref.Class == User && ref.Instance == 0 {
		return logic.Atom(Main)
	} else if ok && ref.Process != 0 {
		return logic.Name(term.Ref{Class: ref.Class, Instance: ref.Instance})
	}
	return α
}

// ClassOf returns the name under which α's object is declared.
func ClassOf(α Name) string {
	if ref, ok := α.Ref(); ok {
		return string(ref.Class)
	}
	return α.Functor()
}

// Effect is the result of the effect function σ(a)(α).
type Effect struct {
	Defined bool         // false if the action fails
	Label   traces.Label // nil if it fails silently
	State   state.State
}

// Action is a goal that takes one step, which succeeds or fails.
type Action interface {
	Goal
	Effect(p *Program, α Name, σ state.State) Effect
}

// Call is a goal that is replaced by the body of a procedure.
type Call interface {
	Goal
	Body(p *Program, α Name, σ state.State) (Goal, state.State)
}

// Birth is the result of a [Creation]: process Name is to evaluate Goal.
type Birth struct {
	Name  Name
	Goal  Goal
	Label traces.Label
	State state.State
}

// Creation is a goal that starts an object.
type Creation interface {
	Goal
	Create(p *Program, α Name, σ state.State) Birth
}

// Patience says how a process that waits at a goal is judged when a run has ended.
type Patience int

// The kinds of patience.
const (
	Stuck    Patience = iota // it has work left undone
	Idle                     // it only waits to serve others
	Summoned                 // it is idle, and only a process that knows its name can move it
	Serving                  // it is idle, and only a process that knows its object can move it
)

// Final is a goal at which a process stays, and which says how the run ends once
// nothing else can move. Of several such ends, the least text holds.
type Final interface {
	Goal
	End() traces.End
}

// Patient is a goal at which waiting for ever is no fault. At others it is [Stuck].
type Patient interface {
	Goal
	Patience() Patience
}
