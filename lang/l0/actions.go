package l0

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

// Unify is t1 = t2.
type Unify struct {
	Left, Right logic.Term
	Pos         syntax.Pos
}

// Test is t1 == t2, t1 \== t2, or a comparison of numbers.
type Test struct {
	Operator    string
	Left, Right logic.Term
	Pos         syntax.Pos
}

// Assign is v := t.
type Assign struct {
	Variable string
	Value    logic.Term
	Pos      syntax.Pos
}

// Undo is u(t).
type Undo struct {
	Term  logic.Term
	Saved logic.Subst // θ when the action was put in place, under the corrected rules
}

// Write is write(t).
type Write struct {
	Term logic.Term
	Pos  syntax.Pos
}

// Fail is the action fail.
type Fail struct{}

// solution reports an answer to a goal of the program. It has no syntax.
type solution struct {
	bindings logic.Term // ['X' = X, ...]
}

func newSolution(variables []logic.Term) solution {
	var pairs []logic.Term
	for _, v := range variables {
		pairs = append(pairs, logic.New("=", logic.Atom(v.Functor()), v))
	}
	return solution{logic.List(pairs...)}
}

func (a Unify) String() string  { return a.Left.Operand() + " = " + a.Right.Operand() }
func (a Test) String() string   { return a.Left.Operand() + " " + a.Operator + " " + a.Right.Operand() }
func (a Assign) String() string { return logic.Atom(a.Variable).Operand() + " := " + a.Value.Operand() }
func (a Undo) String() string   { return calculus.CallText("u", a.Term) }
func (a Write) String() string  { return calculus.CallText("write", a.Term) }
func (Fail) String() string     { return "fail" }
func (solution) String() string { return "solution" }

// Map implements [calculus.Mapper].
func (a Unify) Map(m calculus.Mapping) calculus.Goal {
	return Unify{m.Term(a.Left), m.Term(a.Right), a.Pos}
}

// Map implements [calculus.Mapper].
func (a Test) Map(m calculus.Mapping) calculus.Goal {
	return Test{a.Operator, m.Term(a.Left), m.Term(a.Right), a.Pos}
}

// Map implements [calculus.Mapper].
func (a Assign) Map(m calculus.Mapping) calculus.Goal {
	return Assign{a.Variable, m.Term(a.Value), a.Pos}
}

// Map implements [calculus.Mapper].
func (a Undo) Map(m calculus.Mapping) calculus.Goal { return Undo{m.Term(a.Term), a.Saved.Map(m.Term)} }

// Map implements [calculus.Mapper].
func (a Write) Map(m calculus.Mapping) calculus.Goal { return Write{m.Term(a.Term), a.Pos} }

func (a solution) Map(m calculus.Mapping) calculus.Goal { return solution{m.Term(a.bindings)} }

// Effect is σ(t1 = t2)(α).
func (a Unify) Effect(p *calculus.Program, α calculus.Name, σ state.State) calculus.Effect {
	c := In(p, α, σ)
	return c.Tested(a, σ, c.Unify(c.Evaluate(a.Left, a.Pos), c.Evaluate(a.Right, a.Pos)), a.Left, a.Right)
}

// Effect is σ(t1 op t2)(α). An order test on anything but numbers is an error of the program.
func (a Test) Effect(p *calculus.Program, α calculus.Name, σ state.State) calculus.Effect {
	c := In(p, α, σ)
	x, y := c.Evaluate(a.Left, a.Pos), c.Evaluate(a.Right, a.Pos)
	holds := (x == y) == (a.Operator == "==")
	if orders, ok := comparisons[a.Operator]; ok {
		goal := logic.New(a.Operator, x, y)
		for _, operand := range goal.Args() {
			if !operand.IsNumber() {
				c.Fail(notANumber(operand), a.Pos, "%v compares what is not a number", goal.Canonical())
			}
		}
		c.Blame(goal)
		holds = c.Failed() || slices.Contains(orders, logic.CompareNumbers(x, y))
	}
	return c.Tested(a, σ, holds, a.Left, a.Right)
}

// comparisons gives the orders in which each test holds.
var comparisons = map[string][]int{"<": {-1}, "=<": {-1, 0}, ">=": {0, 1}, ">": {1}}

func notANumber(t logic.Term) logic.Term {
	if !t.IsGround() {
		return logic.Atom("instantiation_error")
	}
	return logic.New("type_error", logic.Atom("evaluable"), logic.New("/", logic.Atom(t.Functor()), logic.Int(t.Arity())))
}

// Tested returns the effect of an action on the terms, which began in σ and holds
// or not. A failure that depends on the store is a * step, except under the
// printed rules: see the second correction.
func (c *Context) Tested(a calculus.Goal, σ state.State, holds bool, terms ...logic.Term) calculus.Effect {
	label := calculus.Label{}
	reads := slices.ContainsFunc(terms, logic.Term.MentionsStore)
	if reads {
		label = calculus.Note(c.Alpha, "read", calculus.ObjectOf(c.Alpha))
	}
	switch {
	case holds || c.Failed():
		return c.Did(a, label)
	case reads && !c.Program.Printed:
		return calculus.Effect{Label: label, State: σ}
	}
	return calculus.Effect{State: σ}
}

// Did returns the effect of an action that succeeds, with the event that it is, if any.
func (c *Context) Did(a calculus.Goal, event calculus.Label) calculus.Effect {
	event = c.Unless(event)
	event.Step = a
	return calculus.Effect{Defined: true, Label: event, State: c.State}
}

// Unless returns the label of an event, or * if an error of the program kept it from happening.
func (c *Context) Unless(event calculus.Label) calculus.Label {
	if c.Failed() {
		return calculus.Label{}
	}
	return event
}

// Effect is σ(v := t)(α).
func (a Assign) Effect(p *calculus.Program, α calculus.Name, σ state.State) calculus.Effect {
	c := In(p, α, σ)
	value := c.Evaluate(a.Value, a.Pos)
	if !c.Failed() {
		c.Store(a.Variable, value)
	}
	return c.Did(a, calculus.Event(α, "assign", calculus.ObjectOf(α), logic.Atom(a.Variable), value))
}

// Effect is σ(u(t))(α). As printed it loses answers: see the first correction.
func (a Undo) Effect(p *calculus.Program, α calculus.Name, σ state.State) calculus.Effect {
	c := In(p, α, σ)
	if p.Printed {
		c.Unbind(a.Term.Variables()...)
	} else {
		c.SetTheta(a.Saved)
	}
	return c.Did(a, calculus.Label{})
}

// Effect is σ(write(t))(α). Its label shows the value written.
func (a Write) Effect(p *calculus.Program, α calculus.Name, σ state.State) calculus.Effect {
	c := In(p, α, σ)
	value := c.Evaluate(a.Term, a.Pos).Canonical()
	text := value.Write(syntax.WriteOptions{NumberVars: true})
	if text == "" { // nothing shows, so it is no event
		return c.Did(written{value}, calculus.Label{})
	}
	event := calculus.Event(α, "write", logic.Atom(text))
	event.Outcome = traces.Output(text)
	return c.Did(written{value}, event)
}

type written struct{ value logic.Term }

func (w written) String() string { return logic.New("write", w.value).Quoted() }

// Effect is never defined.
func (Fail) Effect(_ *calculus.Program, _ calculus.Name, σ state.State) calculus.Effect {
	return calculus.Effect{State: σ}
}

func (a solution) Effect(p *calculus.Program, α calculus.Name, σ state.State) calculus.Effect {
	c := In(p, α, σ)
	bindings := c.Instantiate(a.bindings)
	event := calculus.Event(α, "solution", bindings)
	event.Outcome = traces.Answer(answerText(bindings))
	return c.Did(a, event)
}

// answerText writes the list ['X' = T, ...] of a solution event as an outcome
// has it: X = T, ..., or true.
func answerText(bindings logic.Term) string {
	var parts []string
	for list := bindings.Canonical(); list.Arity() == 2; list = list.Arg(1) {
		pair := list.Arg(0)
		parts = append(parts, pair.Arg(0).Functor()+" = "+pair.Arg(1).Write(syntax.WriteOptions{Quoted: true, Priority: 699}))
	}
	return cmp.Or(strings.Join(parts, ", "), "true")
}
