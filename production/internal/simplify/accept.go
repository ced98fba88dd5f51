package simplify

// An accept that names only methods becomes '$accept'(Methods). Any other
// tries the waiting calls in Prolog, so that a guard can be any goal:
//
//	(   '$candidate'(Methods, Call),
//	    ( '$matches'(Call, Pattern1), ( Guard1 -> true ), '$given'(Run, Goal1) ; ... -> true ),
//	    '$take'(Call, Run)
//	->  true
//	)
//
// In Methods, each(Name) means that one call may be refused and a later call of
// the same method taken. For a bare Name, the first waiting call decides for all.

import (
	"slices"

	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

func (t *Translator) accept(n syntax.Node, expressions []syntax.Node) term.Term {
	var methods []term.Term
	plain := true
	for _, e := range expressions {
		pattern, guard, goal := syntax.SplitAcceptArg(e)
		name, _, ok := term.Callable(pattern.Term)
		if !ok {
			return t.at(n, term.New("$accept_later", n.Term, pattern.Term))
		}
		_, isName := pattern.Term.(term.Atom)
		plain = plain && isName && guard.Term == nil && goal.Term == nil
		if t.decidesByName(n, pattern, guard) {
			methods = append(methods, name)
		} else {
			methods = append(methods, term.New("each", name))
		}
	}
	if plain {
		return t.at(n, term.New("$accept", term.List(methods...)))
	}
	a, call, run := t.action(n), t.fresh(), t.fresh() // the patterns are simplified once, when the accept starts
	var alternatives []term.Term
	for _, e := range expressions {
		alternatives = append(alternatives, a.alternative(e, call, run))
	}
	choice := alternatives[len(alternatives)-1]
	for _, earlier := range slices.Backward(alternatives[:len(alternatives)-1]) {
		choice = term.New(";", earlier, choice)
	}
	candidate := t.at(n, term.New("$candidate", term.List(methods...), call))
	search := conjunction(candidate, term.New("->", choice, term.Atom("true")), t.at(n, term.New("$take", call, run)))
	return a.then(ifThenElse(search, term.Atom("true"), term.Atom("fail")))
}

// alternative returns a goal that succeeds if call fits one accept expression.
func (a *action) alternative(expression syntax.Node, call, run term.Term) term.Term {
	pattern, guard, goal := syntax.SplitAcceptArg(expression)
	goals := []term.Term{a.at(pattern, term.New("$matches", call, a.message(pattern)))}
	if guard.Term != nil {
		goals = append(goals, term.New("->", a.Goal(guard), term.Atom("true")))
	}
	var body term.Term = term.Nil
	if goal.Term != nil {
		body = a.Goal(goal)
	}
	return conjunction(append(goals, term.New("$given", run, body))...)
}

// decidesByName reports whether an accept expression treats all calls of one
// method alike: its arguments are new variables, and its guard is a test that uses none.
func (t *Translator) decidesByName(accept, pattern, guard syntax.Node) bool {
	_, args, _ := term.Callable(pattern.Term)
	var used []term.Var
	if guard.Term != nil {
		if !t.isTest(guard.Term) {
			return false
		}
		used = term.Variables(guard.Term)
	}
	for _, arg := range args {
		v, isVar := arg.(term.Var)
		if !isVar || v.ID >= len(t.Variables) || slices.Contains(used, v) || t.Variables[v.ID].Pos.Offset < accept.Pos.Offset {
			return false
		}
		used = append(used, v)
	}
	return true
}

// isTest reports whether a goal is sure to have no effect but bindings.
func (t *Translator) isTest(goal term.Term) bool {
	for pending := []term.Term{goal}; len(pending) > 0; {
		name, args, _ := term.Callable(pending[len(pending)-1])
		pending = pending[:len(pending)-1]
		switch key := (indicator{name, len(args)}); {
		case IsControl(name, len(args)) || key == indicator{`\+`, 1}:
			pending = append(pending, args...)
		case !evaluating[key] && !comparing[key] || t.Scope.Defines(name, len(args)):
			return false
		}
	}
	for sub := range term.Subterms(goal) {
		if name, _, _ := term.Callable(sub); name == "new" || name == "!" {
			return false
		}
	}
	return true
}
