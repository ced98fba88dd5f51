package simplify

import (
	"slices"

	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// action collects what must be computed before one goal can run.
type action struct {
	*Translator
	source          syntax.Node
	leaveArithmetic bool // the goal evaluates its arguments itself
	holdsStore      bool // nobody may assign between the reads and the goal

	first       []term.Term // creations, and whatever else is no part of the atomic step
	reads       []read
	evaluations [][]term.Term // an operator, its operands and the variable for its value
}

// read gets the value of a place, which is a slot of the running object,
// global(Slot) or Object@Name.
type read struct{ place, value term.Term }

func (t *Translator) action(n syntax.Node) *action { return &action{Translator: t, source: n} }

// then returns the goal preceded by all that the action has collected.
func (a *action) then(goal term.Term) term.Term {
	goals := a.first
	if len(a.reads) > 0 {
		goals = append(goals, a.at(a.source, a.reading()))
	}
	for _, e := range a.evaluations {
		goals = append(goals, a.at(a.source, term.New("$simplify", e...)))
	}
	return conjunction(append(goals, a.at(a.source, goal))...)
}

func (a *action) reading() term.Term {
	switch {
	case a.holdsStore:
		return term.New("$holding", term.List(a.readSteps()...))
	case len(a.reads) == 1 && isOwn(a.reads[0].place):
		return term.New("$get", a.reads[0].place, a.reads[0].value)
	}
	return term.New("$atomically", term.List(a.readSteps()...))
}

func isOwn(place term.Term) bool {
	_, isSlot := place.(term.Int)
	return isSlot
}

// change returns the goal for place := place Op X, or nil if the assignment is another.
func (a *action) change(place, value term.Term) term.Term {
	if len(a.reads) != 1 || a.reads[0].place != place || len(a.evaluations) != 1 {
		return nil
	}
	old, e := a.reads[0].value, a.evaluations[0]
	if len(e) != 4 || e[1] != old || e[2] == old || e[3] != value {
		return nil
	}
	a.reads, a.evaluations = nil, nil
	return a.then(term.New("$change", place, e[0], e[2]))
}

func (a *action) readSteps() (steps []term.Term) {
	for _, r := range a.reads {
		steps = append(steps, term.New("get", r.place, r.value))
	}
	return steps
}

// assign translates target := source into one atomic step.
func (a *action) assign(target, source syntax.Node) term.Term {
	if name, ok := wrapped(target, "option"); ok && a.Scope.IsOption(name) {
		return a.then(term.New("$set_option", name, a.value(source)))
	}
	return a.store("put", a.target(target), source)
}

func (a *action) store(step term.Atom, place term.Term, source syntax.Node) term.Term {
	var value term.Term
	if spec, ok := source.Match("new", 1); ok {
		value = a.created(spec[0])
	} else {
		value = a.value(source)
	}
	if step == "put" && isOwn(place) {
		if len(a.reads) == 0 {
			return a.then(term.New("$put", place, value))
		}
		if goal := a.change(place, value); goal != nil {
			return goal
		}
	}
	steps := a.readSteps()
	for _, e := range a.evaluations {
		steps = append(steps, term.New("eval", e...))
	}
	a.reads, a.evaluations = nil, nil
	return a.then(term.New("$atomically", term.List(append(steps, term.New(step, place, value))...)))
}

// target returns the place that n names on the left of :=.
func (a *action) target(n syntax.Node) term.Term {
	if place := a.declaredPlace(n); place != nil {
		return place
	}
	if parts, ok := n.Match("@", 2); ok {
		return term.New("@", a.receiver(parts[0]), parts[1].Term)
	}
	if _, isVar := n.Term.(term.Var); !isVar {
		a.warn(n, "%s is not a declared non-logical variable", syntax.DLP().Quoted(n.Term))
	}
	return term.New("@", self, n.Term)
}

// declaredPlace returns the place of v, val(v) or global(v), or nil.
func (a *action) declaredPlace(n syntax.Node) term.Term {
	if name, ok := wrapped(n, "global"); ok {
		if slot, ok := a.Scope.Global(name); ok {
			return term.New("global", term.Int(slot))
		}
	}
	name, ok := n.Term.(term.Atom)
	if !ok {
		name, ok = wrapped(n, "val")
	}
	if !ok {
		return nil
	}
	slot, ok := a.Scope.Variable(name)
	if !ok {
		return nil
	}
	return term.Int(slot)
}

// wrapped matches functor(name).
func wrapped(n syntax.Node, functor term.Atom) (name term.Atom, ok bool) {
	if args, ok := term.Match(n.Term, functor, 1); ok {
		name, ok = args[0].(term.Atom)
		return name, ok
	}
	return "", false
}

// value returns a term that is n's value once the action's goals have run.
func (a *action) value(n syntax.Node) term.Term {
	if a.Mode != Full {
		return n.Term
	}
	if place := a.declaredPlace(n); place != nil {
		return a.read(place)
	}
	c, ok := n.Term.(*term.Compound)
	if !ok {
		return n.Term
	}
	if value := a.specialValue(n, c); value != nil {
		return value
	}
	if a.isArithmetic(n) {
		return a.arithmetic(n)
	}
	return a.message(n)
}

// specialValue translates the compounds that stand for something else, or returns nil.
func (a *action) specialValue(n syntax.Node, c *term.Compound) term.Term {
	switch (indicator{c.Functor, len(c.Args)}) {
	case indicator{"quote", 1}:
		return c.Args[0]
	case indicator{"obj", 1}:
		return a.object(c.Args[0])
	case indicator{"option", 1}:
		if name, ok := c.Args[0].(term.Atom); ok && a.Scope.IsOption(name) {
			return a.computed("$option", name)
		}
	case indicator{"new", 1}:
		if a.namesCreatable(n.Arg(0)) {
			return a.created(n.Arg(0))
		}
	case indicator{"@", 2}:
		return a.field(n.Arg(0), n.Arg(1))
	}
	return nil
}

func (a *action) object(name term.Term) term.Term {
	if name == self {
		return a.computed("$self")
	}
	if atom, ok := name.(term.Atom); ok && a.Scope.IsObject(atom) {
		return atom
	}
	return nil
}

// field translates O@name. What cannot be an object on the left leaves it a term.
func (a *action) field(left, right syntax.Node) term.Term {
	switch right.Term.(type) {
	case term.Atom, term.Var:
	default:
		return nil
	}
	object := a.value(left)
	_, mayBeObject := object.(term.Var)
	if name, ok := object.(term.Atom); ok {
		mayBeObject = name == self || a.Scope.IsObject(name)
	}
	place := term.New("@", object, right.Term)
	if !mayBeObject {
		return place
	}
	return a.read(place)
}

// read returns the variable for a place's value: one for all its mentions in a goal.
func (a *action) read(place term.Term) term.Term {
	if i := slices.IndexFunc(a.reads, func(r read) bool { return term.Equal(r.place, place) }); i >= 0 {
		return a.reads[i].value
	}
	a.reads = append(a.reads, read{place, a.fresh()})
	return a.reads[len(a.reads)-1].value
}

// computed returns the variable that a primitive binds as its last argument.
func (a *action) computed(primitive term.Atom, args ...term.Term) term.Term {
	value := a.fresh()
	a.first = append(a.first, term.New(primitive, append(args, value)...))
	return value
}

func (a *action) isArithmetic(n syntax.Node) bool {
	name, args, _ := term.Callable(n.Term)
	return !a.leaveArithmetic && operators[indicator{name, len(args)}]
}

// arithmetic returns the value of an operator. If an operand can be no number, it is the term itself.
func (a *action) arithmetic(n syntax.Node) term.Term {
	expression := a.message(n).(*term.Compound)
	for _, operand := range expression.Args {
		if _, _, symbolic := term.Callable(operand); symbolic {
			return expression
		}
	}
	if expression.Functor == "//" {
		a.warn(n, "outside is/2 and comparisons, // is the remainder: write mod for that, or div for the quotient")
	}
	value := a.fresh()
	a.evaluations = append(a.evaluations, slices.Concat([]term.Term{expression.Functor}, expression.Args, []term.Term{value}))
	return value
}

// message simplifies the arguments of n, and leaves its name alone.
func (a *action) message(n syntax.Node) term.Term {
	c, ok := n.Term.(*term.Compound)
	if !ok || a.Mode != Full {
		return n.Term
	}
	args := make([]term.Term, len(c.Args))
	for i := range args {
		if args[i] = c.Args[i]; i > 0 || c.Functor != ":=" || len(args) != 2 { // the variable that := assigns is left alone
			args[i] = a.descend(a.value, n.Arg(i))
		}
	}
	return term.New(c.Functor, args...)
}

// changesOutermost reports whether n as a value is more than n as a message.
func (a *action) changesOutermost(n syntax.Node) bool {
	name, args, _ := term.Callable(n.Term)
	return a.Mode == Full && (valueForms[indicator{name, len(args)}] || a.declaredPlace(n) != nil || a.isArithmetic(n))
}

// receiver returns the value of what stands before !, ? or @.
func (a *action) receiver(n syntax.Node) term.Term {
	if spec, ok := n.Match("new", 1); ok {
		return a.created(spec[0])
	}
	return a.value(n)
}

// create returns the goal that binds result to a new object, channel or copy of this process.
func (a *action) create(spec syntax.Node, result term.Term) term.Term {
	var node term.Term = here
	if parts, ok := spec.Match("@", 2); ok {
		spec, node = parts[0], a.value(parts[1])
	}
	if _, isAtom := spec.Term.(term.Atom); isAtom && !a.namesCreatable(spec) && a.declaredPlace(spec) != nil {
		return term.New("$new", a.value(spec), node, result)
	}
	if name, _, ok := term.Callable(spec.Term); ok && !a.namesCreatable(spec) {
		a.warn(spec, "there is no object %s", syntax.DLP().Quoted(name))
	} else if c, active := spec.Term.(*term.Compound); active && a.Constructs != nil && a.Scope.IsObject(name) {
		a.Constructs(spec.Pos, name, len(c.Args))
	}
	return term.New("$new", a.message(spec), node, result)
}

// created returns the variable for something created ahead of the action's own step.
func (a *action) created(spec syntax.Node) term.Term {
	creation, value := a.action(spec), a.fresh()
	a.first = append(a.first, creation.then(creation.create(spec, value)))
	return value
}

func (a *action) namesCreatable(spec syntax.Node) bool {
	if parts, ok := spec.Match("@", 2); ok {
		spec = parts[0]
	}
	name, _, ok := term.Callable(spec.Term)
	return ok && (name == term.Channel || name == "this" || name == self || a.Scope.IsObject(name))
}

// fork returns the goal that starts a process for n on the running object.
func (a *action) fork(n syntax.Node, process term.Term) term.Term {
	var node term.Term = here
	if parts, ok := n.Match("@", 2); ok {
		n, node = parts[0], a.value(parts[1])
	}
	shown, run := a.ownGoal(n)
	return term.New("$fork", shown, run, node, process)
}

// ownGoal prepares a goal for another process of the running object. It
// returns the goal as events show it, and what to run for it: [] for the same.
func (a *action) ownGoal(n syntax.Node) (shown, run term.Term) {
	name, args, ok := term.Callable(n.Term)
	key := indicator{name, len(args)}
	if ok && IsPlain(a.Scope, name, len(args)) && !evaluating[key] {
		if a.Calls != nil {
			a.Calls(n.Pos, name, len(args))
		}
		return a.message(n), term.Nil
	}
	return n.Term, a.Goal(n)
}
