package main

import (
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/lang/l2"
	"github.com/dlpsem/dlpsem/syntax"
)

// Timed is accept(m1, ..., mn) else g. It accepts a call, or gives up and does g.
type Timed struct {
	Accept l2.Accept
	Else   calculus.Goal
}

func (g Timed) String() string { return g.Accept.String() + " else (" + g.Else.String() + ")" }

// Map lets substitution and renaming reach the goal inside.
func (g Timed) Map(m calculus.Mapping) calculus.Goal { return Timed{g.Accept, m.Goal(g.Else)} }

// timeout is the label of the step in which process α gives up.
func timeout(α calculus.Name) calculus.Label {
	label := calculus.Event(α, "timeout")
	label.Step = label.Event
	return label
}

var concreteSyntax = calculus.Syntax{
	Operators: []syntax.Op{{Priority: 900, Type: "xfx", Name: "else"}},
	Forms: []calculus.Form{
		calculus.Shaped("Timed", "else", 2, func(s *calculus.Scope, n syntax.Node) calculus.Goal {
			accept, ok := s.Goal(n.Arg(0)).(l2.Accept)
			if !ok {
				return s.Errorf(n.Arg(0), "only an accept can time out")
			}
			return Timed{accept, s.Goal(n.Arg(1))}
		}),
	},
}
