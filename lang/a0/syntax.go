package a0

import (
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
	"github.com/dlpsem/dlpsem/traces"
)

// Action is an action a, which has no meaning but its label.
type Action struct{ Name string }

// Call is a procedure variable p.
type Call struct{ Name string }

// Seq is g1; g2.
type Seq struct{ Left, Right calculus.Goal }

// Choice is g1 + g2.
type Choice struct{ Left, Right calculus.Goal }

func (a Action) String() string { return logic.Atom(a.Name).Operand() }
func (p Call) String() string   { return logic.Atom(p.Name).Operand() }
func (g Seq) String() string {
	return calculus.Bracket(g.Left, 999) + "; " + calculus.Bracket(g.Right, 1000)
}
func (g Choice) String() string { return calculus.Bracket(g.Left, 1099) + " + " + g.Right.String() }

// Priority implements [calculus.Infix].
func (Seq) Priority() int { return 1000 }

// Priority implements [calculus.Infix].
func (Choice) Priority() int { return 1100 }

// Map implements [calculus.Mapper].
func (g Seq) Map(m calculus.Mapping) calculus.Goal { return Seq{m.Goal(g.Left), m.Goal(g.Right)} }

// Map implements [calculus.Mapper].
func (g Choice) Map(m calculus.Mapping) calculus.Goal { return Choice{m.Goal(g.Left), m.Goal(g.Right)} }

// Body returns the g of p ← g.
func (p Call) Body(program *calculus.Program, _ calculus.Name, σ state.State) (calculus.Goal, state.State) {
	return program.Object(calculus.Main).Procedure(p.Name, 0).Body, σ
}

// By returns the label of the action when process α performs it.
func (a Action) By(α calculus.Name) traces.Label { return performed{a, α} }

type performed struct {
	Action
	α calculus.Name
}

func (l performed) In(view traces.View) string {
	switch view {
	case traces.Outcomes:
		return ""
	case traces.Messages:
		return l.α.Quoted() + ": " + l.String()
	}
	return l.String()
}

var concreteSyntax = calculus.Syntax{
	Operators: []syntax.Op{{Priority: 1100, Type: "xfy", Name: "+"}},
	Forms: []calculus.Form{
		{Name: "Action", Read: func(_ *calculus.Scope, n syntax.Node) calculus.Goal {
			if name, ok := n.Term.(term.Atom); ok && name != term.Nil {
				return Action{string(name)}
			}
			return nil
		}},
		{Name: "Rec", Read: func(s *calculus.Scope, n syntax.Node) calculus.Goal {
			if name, ok := calculus.Word(n); ok && s.Object.Procedure(name, 0) != nil {
				return Call{name}
			}
			return nil
		}},
		calculus.Joined("Seq", ";", func(left, right calculus.Goal) Seq { return Seq{left, right} }),
		calculus.Joined("Choice", "+", func(left, right calculus.Goal) Choice { return Choice{left, right} }),
	},
}
