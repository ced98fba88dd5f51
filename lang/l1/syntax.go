package l1

import (
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

var concreteSyntax = calculus.Syntax{
	Declarations: []calculus.Declaration{{Keyword: "object", Read: readObject}},
	Forms: []calculus.Form{
		calculus.Shaped("New", "new", 1, func(s *calculus.Scope, n syntax.Node) calculus.Goal {
			return ReadNew(s, logic.Term{}, n.Arg(0))
		}),
		calculus.Shaped("Chann", "::", 2, func(s *calculus.Scope, n syntax.Node) calculus.Goal {
			if created, ok := n.Arg(1).Match("new", 1); ok && created[0].Term == term.Channel {
				return NewChannel{s.Term(n.Arg(0)), n.Pos}
			}
			return nil
		}),
		calculus.Shaped("Output", "!", 2, func(s *calculus.Scope, n syntax.Node) calculus.Goal {
			return Output{s.Term(n.Arg(0)), s.Term(n.Arg(1)), n.Pos}
		}),
		calculus.Shaped("Input", "?", 2, func(s *calculus.Scope, n syntax.Node) calculus.Goal {
			return Input{s.Term(n.Arg(0)), s.Term(n.Arg(1)), n.Pos}
		}),
	},
}
