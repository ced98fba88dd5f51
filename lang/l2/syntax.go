package l2

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/lang/b2"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Send is O!m(t).
type Send struct {
	Object logic.Term
	Method logic.Term // the compound m(t)
	Pos    syntax.Pos
}

// Accept is accept(m1, ..., mn). The name any stands for every method.
type Accept struct{ b2.Accept }

// Request is Q?, with Q replaced by its process. It has no syntax.
type Request struct {
	Process calculus.Name
	Call    logic.Term // m(t), as the caller has it
}

// Reply is !t. It has no syntax.
type Reply struct {
	Call logic.Term // m(t), as the callee has it; zero for !δ
}

func (g Send) String() string    { return calculus.Beside(g.Object, "!", g.Method) }
func (g Request) String() string { return g.Process.String() + "?" }

func (g Reply) String() string {
	if g.Call.IsZero() {
		return "!δ"
	}
	return "!" + g.Call.String()
}

// Map implements [calculus.Mapper].
func (g Send) Map(m calculus.Mapping) calculus.Goal {
	return Send{m.Term(g.Object), g.Method.MapArgs(m.Term), g.Pos}
}

// Map implements [calculus.Mapper].
func (g Request) Map(m calculus.Mapping) calculus.Goal {
	return Request{m.Term(g.Process), m.Term(g.Call)}
}

// Map implements [calculus.Mapper].
func (g Reply) Map(m calculus.Mapping) calculus.Goal {
	if g.Call.IsZero() {
		return g
	}
	return Reply{m.Term(g.Call)}
}

// Patience implements [calculus.Patient].
func (Reply) Patience() calculus.Patience { return calculus.Summoned }

var concreteSyntax = calculus.Syntax{Forms: []calculus.Form{
	calculus.Shaped("New", "::", 2, func(s *calculus.Scope, n syntax.Node) calculus.Goal {
		if created, ok := n.Arg(1).Match("new", 1); ok && created[0].Term != term.Channel {
			return l1.ReadNew(s, s.Term(n.Arg(0)), created[0])
		}
		return nil
	}),
	calculus.Shaped("Send", "!", 2, readSend),
	calculus.Shaped("Accept", "accept", calculus.AnyArity, readAccept),
}}

func readSend(s *calculus.Scope, n syntax.Node) calculus.Goal {
	method := n.Arg(1)
	name, args, ok := term.Callable(method.Term)
	if !ok {
		return s.Errorf(method, "in %s, `!` calls a method, as in O!m(t)", s.Language())
	}
	if !slices.ContainsFunc(s.Program.Objects[1:], func(o *calculus.Object) bool { return o.Procedure(string(name), len(args)) != nil }) {
		s.Warnf(method, "no object has a method %s/%d", logic.From(name).Quoted(), len(args))
	}
	return Send{s.Term(n.Arg(0)), s.Terms(method), n.Pos}
}

func readAccept(s *calculus.Scope, n syntax.Node) calculus.Goal {
	for _, arg := range n.Args() {
		if name, ok := calculus.Word(arg); ok && name != anyMethod && !s.Object.Defines(name) {
			s.Warnf(arg, "%s has no method %v", s.Object.Name, logic.Atom(name))
		}
	}
	return Accept{b2.ReadAccept(s, n)}
}
