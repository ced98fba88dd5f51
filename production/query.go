package production

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/dlpsem/dlpsem/production/internal/load"
	"github.com/dlpsem/dlpsem/production/internal/objects"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Goal is a goal for the main process, which belongs to the object user.
type Goal struct {
	directive load.Directive
	arguments []argument
}

// argument is the value that a variable of a goal starts with.
type argument struct {
	variable term.Var
	value    term.Term
}

// Bind returns the goal with a value for its variable of that name, if it has one.
// The value is data, as the arguments of [Engine.ParseGoal] are.
func (g Goal) Bind(name string, value term.Term) Goal {
	for _, v := range g.directive.Variables {
		if v.Var.Name == name {
			g.arguments = append(slices.Clip(g.arguments), argument{v.Var, value})
		}
	}
	return g
}

// Pos returns where the goal is written.
func (g Goal) Pos() syntax.Pos { return g.directive.Pos }

// String returns the goal as text.
func (g Goal) String() string {
	if g.directive.Term == nil {
		return ""
	}
	return syntax.DLP().Write(g.directive.Term, syntax.WriteOptions{Quoted: true, Spacing: true, SpaceOps: true})
}

// Goals returns the goals of the .dlp files that have been loaded.
func (e *Engine) Goals() (goals []Goal) {
	for _, d := range e.loader.Goals() {
		goals = append(goals, Goal{directive: d})
	}
	return goals
}

// ParseGoal reads a goal, as DLP if a .dlp file has been loaded and otherwise as
// Prolog. Each ? that stands as a term takes the next argument, converted by
// [ToTerm]. An argument is data: it is never read as text, or simplified.
func (e *Engine) ParseGoal(text string, args ...any) (Goal, error) {
	clause, err := syntax.ParseTerm(&syntax.Source{Name: "goal", Text: text}, e.run.Library.Dialect())
	if err != nil {
		return Goal{}, err
	}
	if inner, ok := clause.Directive(); ok {
		clause = inner
	}
	goal := Goal{directive: load.Directive{Clause: clause, Object: objects.User}}
	for i, arg := range args {
		value, err := ToTerm(arg)
		if err != nil {
			return Goal{}, err
		}
		goal.arguments = append(goal.arguments, argument{placeholder(i), value})
	}
	if len(args) == 0 {
		return goal, nil
	}
	places := 0
	goal.directive.Node = load.Rewrite(clause.Node, func(leaf term.Term) term.Term {
		if leaf != term.Atom("?") {
			return leaf
		}
		places++
		return placeholder(places - 1)
	})
	if places != len(args) {
		return Goal{}, clause.Pos.Errorf("the goal has places for %d arguments, and was given %d", places, len(args))
	}
	return goal, nil
}

func placeholder(i int) term.Var { return term.Var{Name: "?", ID: i} }

// translate returns what the main process runs for a goal.
func (e *Engine) translate(g Goal, warn bool) objects.Goal {
	goal := e.loader.Translate(g.directive, warn)
	for _, a := range g.arguments {
		value := term.Substitute(a.value, func(v term.Var) term.Term { return term.Var{Name: "?" + v.Name + "?", ID: v.ID} })
		goal.Term = term.New(",", term.New("$given", a.variable, value), goal.Term)
	}
	return goal
}

// Query is [Engine.ParseGoal] and then [Engine.Solve].
func (e *Engine) Query(ctx context.Context, text string, args ...any) iter.Seq2[Answer, error] {
	goal, err := e.ParseGoal(text, args...)
	if err != nil {
		return func(yield func(Answer, error) bool) { yield(Answer{}, err) }
	}
	return e.Solve(ctx, goal)
}

// Solve yields the answers of a goal, each computed when the loop asks for it.
// Leaving the loop cuts the goal. An error comes last, and is an [*Exception], a
// [*Deadlock], a [*Halt], [ErrInferenceLimit], or the cause that ended ctx.
// After any but a Halt, the engine can take another goal.
func (e *Engine) Solve(ctx context.Context, goal Goal) iter.Seq2[Answer, error] {
	return func(yield func(Answer, error) bool) {
		wanted := true
		err := e.exclusively(func() error {
			if goal.directive.Term == nil {
				return errors.New("the goal is empty: get one from ParseGoal or Goals")
			}
			translated := e.translate(goal, true)
			return solve(ctx, e.run, translated, func(s *objects.Solution) bool {
				wanted = yield(answerOf(e.run, translated, s), nil)
				return wanted
			})
		})
		if err != nil && wanted {
			yield(Answer{}, err)
		}
	}
}

// solve passes a goal's solutions to each, until that returns false.
func solve(ctx context.Context, run *objects.Run, goal objects.Goal, each func(*objects.Solution) bool) error {
	run.Start(goal)
	defer run.Cut(ctx)
	for {
		solution, err := run.Next(ctx)
		if err == objects.ErrDeadlock {
			return deadlockOf(run.Waits())
		}
		if solution == nil || !each(solution) || !solution.More {
			return err
		}
	}
}

func answerOf(run *objects.Run, goal objects.Goal, s *objects.Solution) Answer {
	a := Answer{More: s.More, dialect: run.Library.Dialect(), Bindings: make([]Binding, len(s.Values))}
	for i, value := range s.Values {
		a.Bindings[i] = Binding{goal.Names[i], value}
	}
	return a
}

// Wait lets the objects run until nothing can move. It warns of processes that
// are then stuck in a call or an output.
func (e *Engine) Wait(ctx context.Context) error {
	return e.exclusively(func() error {
		if err := e.run.Wait(ctx); err != nil {
			return err
		}
		if waits := e.run.Waits(); len(waits) > 0 {
			e.warn(fmt.Errorf("warning: the program has ended with processes that are stuck%s", deadlockOf(waits).explanation()))
		}
		return nil
	})
}

// Run runs the program as dlpsem run --quiet does: each of its goals through
// all its answers, and then [Engine.Wait]. It stops at the first error.
func (e *Engine) Run(ctx context.Context) error {
	for _, goal := range e.Goals() {
		for _, err := range e.Solve(ctx, goal) {
			if err != nil {
				return err
			}
		}
	}
	return e.Wait(ctx)
}
