// Package simplify translates the goals of DLP into plain Prolog goals.
//
// Simplification is decided from the text, in one pass. Each non-logical
// variable and each arithmetic operator in a goal's arguments becomes a fresh
// variable, which goals placed before it compute. Each special form becomes a
// call of one of the runtime's primitives:
//
//	p(n + 1)      '$get'(0,A), '$simplify'(+,A,1,B), p(B)
//	n := m + 1    '$atomically'([get(1,A), eval(+,A,1,B), put(0,B)])
//	O = new(c(t)) '$new'(c(t), here, O)
//	O!m(t)        '$call'(O, m(t))
//	Q = O!m(t)    '$start'(O, m(t), Q)
//	A & B         '$fork'(A, A', here, Q), B, '$resume'(Q)
//
// accept.go has the translation of accept.
package simplify

import (
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Mode says how much of DLP a text is read as.
type Mode int

// The modes.
const (
	Full      Mode = iota // special forms and simplification
	FormsOnly             // special forms, with their arguments as written
	Prolog                // neither, in a program that has DLP too
	Plain                 // neither, in a program that is all Prolog
)

// Scope is what the names in a text refer to.
type Scope interface {
	// Variable returns the slot of a non-logical variable of the running object.
	Variable(name term.Atom) (slot int, ok bool)
	// Global returns the slot of a global non-logical variable.
	Global(name term.Atom) (slot int, ok bool)
	IsObject(name term.Atom) bool
	IsOption(name term.Atom) bool
	// Defines reports whether the running object has a procedure of its own by this name.
	Defines(name term.Atom, arity int) bool
}

// Translator translates the goals of one clause. Only Scope must be set.
type Translator struct {
	Scope Scope
	Mode  Mode
	// Variables are the clause's, if it was read from a text.
	Variables []syntax.Variable
	// Locate marks a goal with its position.
	Locate func(pos syntax.Pos, goal term.Term) term.Term
	// Warn receives what is legal but probably not meant.
	Warn func(*syntax.Error)
	// Calls receives each procedure that the text calls.
	Calls func(pos syntax.Pos, name term.Atom, arity int)
	// Constructs receives each constructor that the text starts.
	Constructs func(pos syntax.Pos, object term.Atom, arity int)

	temporaries []term.Term
	depth       int
}

// stackDepth is how deep the translation recurses on one goroutine. A stack has
// a limit, and the depth of a term has none.
const stackDepth = 4096

func (t *Translator) descend(translate func(syntax.Node) term.Term, n syntax.Node) term.Term {
	t.depth++
	defer func() { t.depth-- }()
	if t.depth%stackDepth != 0 {
		return translate(n)
	}
	result := make(chan term.Term)
	go func(translate func(syntax.Node) term.Term) { result <- translate(n) }(translate)
	return <-result
}

// Initialiser returns a variable's initial value if that is a constant, and
// otherwise the goal that computes and stores it.
func (t *Translator) Initialiser(place term.Term, value syntax.Node) (constant, goal term.Term) {
	before := len(t.temporaries)
	if goal = t.action(value).store("init", place, value); len(t.temporaries) > before {
		return nil, goal
	}
	return t.action(value).value(value), nil
}

// Goal returns the Prolog goal that does what n does.
func (t *Translator) Goal(n syntax.Node) term.Term { return t.descend(t.goal, n) }

func (t *Translator) goal(n syntax.Node) term.Term {
	name, _, ok := term.Callable(n.Term)
	if !ok {
		return t.variableGoal(n)
	}
	args := n.Args()
	if IsControl(name, len(args)) {
		return t.control(name, args)
	}
	if t.Mode < Prolog && !t.Scope.Defines(name, len(args)) {
		if goal := t.special(n, name, args); goal != nil {
			return goal
		}
	}
	return t.ordinary(n, name, args)
}

// IsControl reports whether name/arity is a control construct, which no object can redefine.
func IsControl(name term.Atom, arity int) bool {
	switch name {
	case ",", ";", "|", "->", "*->":
		return arity == 2
	case "!", "true", "fail":
		return arity == 0
	}
	return false
}

func (t *Translator) control(name term.Atom, args []syntax.Node) term.Term {
	if len(args) == 0 {
		return name
	}
	return term.New(name, t.Goal(args[0]), t.Goal(args[1]))
}

// variableGoal leaves a variable to be translated when it runs, except in plain Prolog.
func (t *Translator) variableGoal(n syntax.Node) term.Term {
	if _, isVar := n.Term.(term.Var); !isVar {
		return n.Term // not callable, as the compiler will say
	}
	if t.Mode == Prolog {
		return t.at(n, term.New("call", Translated(n.Term)))
	}
	return t.at(n, term.New("call", n.Term))
}

// Translated marks a goal that call/1 must not translate again.
func Translated(goal term.Term) term.Term { return term.New("$expanded", goal) }

// ordinary translates a call of a procedure.
func (t *Translator) ordinary(n syntax.Node, name term.Atom, args []syntax.Node) term.Term {
	if t.Calls != nil {
		t.Calls(n.Pos, name, len(args))
	}
	if len(args) == 0 {
		return t.at(n, name)
	}
	if t.Mode == Plain {
		return t.at(n, n.Term)
	}
	key := indicator{name, len(args)}
	if t.Scope.Defines(name, len(args)) {
		key = indicator{}
	}
	a := t.action(n)
	a.leaveArithmetic = evaluating[key]
	a.holdsStore = writing[key]
	terms := make([]term.Term, len(args))
	for i, arg := range args {
		if goalArguments[key]&(1<<i) != 0 {
			terms[i] = t.goalArgument(arg, grouping[key])
		} else if i == 0 && isLambda(arg.Term, addedArguments(key)) {
			terms[i] = term.New(">>", arg.Arg(0).Term, t.goalArgument(arg.Arg(1), false))
		} else {
			terms[i] = a.value(arg)
		}
	}
	if key == (indicator{"assertion", 1}) { // its error shows the goal, as it is written
		return a.then(term.New("$assertion", args[0].Term, terms[0]))
	}
	return a.then(term.New(name, terms...))
}

// isLambda reports whether t is Parameters>>Body with this many parameters, so that Body is a whole goal.
func isLambda(t term.Term, parameters int) bool {
	parts, ok := term.Match(t, ">>", 2)
	if !ok || parameters == 0 {
		return false
	}
	list := parts[0]
	if withFree, ok := term.Match(list, "/", 2); ok {
		list = withFree[1]
	}
	items, tail := term.Items(list)
	return tail == term.Nil && len(items) == parameters
}

// goalArgument translates an argument that a meta-predicate calls. If that
// predicate groups its answers by the goal's free variables, those that the
// translation adds must not count.
func (t *Translator) goalArgument(n syntax.Node, groups bool) term.Term {
	if parts, ok := n.Match("^", 2); ok && groups {
		return term.New("^", parts[0].Term, t.goalArgument(parts[1], groups))
	}
	if _, _, ok := term.Callable(n.Term); !ok && (t.Mode != Prolog || groups) || WillRaise(n) {
		return n.Term
	}
	if _, isVar := n.Term.(term.Var); isVar {
		return Translated(n.Term)
	}
	before := len(t.temporaries)
	goal := Translated(t.Goal(n))
	if added := t.temporaries[before:]; groups && len(added) > 0 {
		return term.New("^", term.List(added...), goal)
	}
	return goal
}

// special translates a special form. It returns nil for any other goal.
func (t *Translator) special(n syntax.Node, name term.Atom, args []syntax.Node) term.Term {
	a := t.action(n)
	switch (indicator{name, len(args)}) {
	case indicator{":=", 2}:
		return a.assign(args[0], args[1])
	case indicator{"=", 2}, indicator{"::", 2}:
		return t.equation(n, args[0], args[1])
	case indicator{"new", 1}:
		return a.then(a.create(args[0], t.fresh()))
	case indicator{"!", 2}:
		return t.send(n, args[0], args[1])
	case indicator{"?", 2}:
		return a.then(term.New("$receive", a.receiver(args[0]), a.value(args[1])))
	case indicator{"?", 1}:
		return a.then(term.New("$resume", a.receiver(args[0])))
	case indicator{"&", 2}:
		return t.parallel(n, args[0], args[1])
	case indicator{"@", 2}:
		shown, run := a.ownGoal(args[0])
		return a.then(term.New("$spawn", shown, run, a.value(args[1])))
	}
	if name == "accept" && len(args) > 0 {
		return t.accept(n, args)
	}
	return nil
}

// equation translates X = new(C), Q = O!G and plain unification.
func (t *Translator) equation(n, left, right syntax.Node) term.Term {
	a := t.action(n)
	if spec, ok := right.Match("new", 1); ok {
		return a.then(a.create(spec[0], a.value(left)))
	}
	if call, ok := right.Match("!", 2); ok {
		if call[0].Term == self {
			return a.then(a.fork(call[1], a.value(left)))
		}
		return a.then(term.New("$start", a.receiver(call[0]), a.message(call[1]), a.value(left)))
	}
	return a.then(term.New("=", a.value(left), a.value(right)))
}

// send translates R!M. Only at run time is R known to be a channel, for which
// M is a value, or an object, for which its name is a method's.
func (t *Translator) send(n, receiver, message syntax.Node) term.Term {
	if receiver.Term == self {
		return t.opaque(message)
	}
	a := t.action(n)
	if !a.changesOutermost(message) {
		return a.then(term.New("$call", a.receiver(receiver), a.message(message)))
	}
	output, call := t.action(n), t.action(n)
	target := a.receiver(receiver)
	return a.then(ifThenElse(term.New("$is_channel", target),
		output.then(term.New("$call", target, output.value(message))),
		call.then(term.New("$call", target, call.message(message)))))
}

// parallel translates A & B as Q = self!A, B, Q?.
func (t *Translator) parallel(n, left, right syntax.Node) term.Term {
	a, process := t.action(n), t.fresh()
	return conjunction(a.then(a.fork(left, process)), t.opaque(right), t.at(n, term.New("$resume", process)))
}

// opaque translates a goal whose cuts must not reach the clause.
func (t *Translator) opaque(n syntax.Node) term.Term {
	if WillRaise(n) {
		return term.New("call", n.Term)
	} else if cuts(n.Term) {
		return term.New("call", Translated(t.Goal(n)))
	}
	return t.Goal(n)
}

// WillRaise reports whether n was made at run time, and has a part that is no goal.
// It is then left untranslated, so that the error shows it as the program made it.
func WillRaise(n syntax.Node) bool {
	for pending := []term.Term{n.Term}; len(pending) > 0 && !n.Pos.IsValid(); {
		goal := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		name, args, callable := term.Callable(goal)
		if _, isVar := goal.(term.Var); !callable && !isVar {
			return true
		} else if IsControl(name, len(args)) {
			pending = append(pending, args...)
		}
	}
	return false
}

func cuts(goal term.Term) bool {
	name, args, _ := term.Callable(goal)
	if len(args) == 2 && IsControl(name, 2) {
		return cuts(args[0]) || cuts(args[1])
	}
	return name == "!" && len(args) == 0
}

// IsPlain reports whether a goal of this name needs no translation once its
// arguments are simplified: it is no special form, and none of them is a goal.
func IsPlain(scope Scope, name term.Atom, arity int) bool {
	key := indicator{name, arity}
	plain := !IsControl(name, arity) && !specialForms[key] && goalArguments[key] == 0 && name != "accept"
	return plain || scope.Defines(name, arity)
}

func (t *Translator) fresh() term.Term {
	v := term.Var{Name: "$", ID: len(t.temporaries)}
	t.temporaries = append(t.temporaries, v)
	return v
}

func (t *Translator) at(n syntax.Node, goal term.Term) term.Term {
	if t.Locate == nil || !n.Pos.IsValid() {
		return goal
	}
	return t.Locate(n.Pos, goal)
}

func (t *Translator) warn(n syntax.Node, format string, args ...any) {
	if t.Warn != nil {
		t.Warn(n.Pos.Warnf(format, args...))
	}
}

func conjunction(goals ...term.Term) term.Term {
	all := goals[len(goals)-1]
	for i := len(goals) - 2; i >= 0; i-- {
		all = term.New(",", goals[i], all)
	}
	return all
}

func ifThenElse(condition, then, otherwise term.Term) term.Term {
	return term.New(";", term.New("->", condition, then), otherwise)
}
