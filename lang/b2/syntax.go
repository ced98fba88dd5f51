package b2

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/lang/a0"
	"github.com/dlpsem/dlpsem/lang/b0"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
	"github.com/dlpsem/dlpsem/traces"
)

// Send is o!m, the thesis's β!m: each call site names the process that will evaluate it.
type Send struct {
	Object, Method calculus.Name
	Process        calculus.Name
}

// Accept is accept(m1, ..., mn), the thesis's [m1, ..., mn].
type Accept struct {
	Methods logic.Term // the compound accept(m1, ..., mn)
}

// Request is β?, which asks process β for an answer.
type Request struct{ Process calculus.Name }

// Reply is r_m, which gives an answer, or r_δ, which says that there are no more.
type Reply struct {
	Method logic.Term // zero for r_δ
}

func (g Send) String() string    { return calculus.Beside(g.Object, "!", g.Method) }
func (g Accept) String() string  { return g.Methods.String() }
func (g Request) String() string { return g.Process.String() + "?" }

func (r Reply) String() string {
	if r.Method.IsZero() {
		return "r_δ"
	}
	return "r_" + r.Method.String()
}

// Patience implements [calculus.Patient].
func (Accept) Patience() calculus.Patience { return calculus.Summoned }

// Patience implements [calculus.Patient].
func (Reply) Patience() calculus.Patience { return calculus.Summoned }

// Names reports whether the method is one of those listed.
func (g Accept) Names(method string) bool {
	return slices.Contains(g.Methods.Args(), logic.Atom(method))
}

// evaluation returns m; r_m □ r_δ, the goal of the process that evaluates m.
func evaluation(p *calculus.Program, m logic.Term) calculus.Goal {
	var method calculus.Goal = b0.Action{Action: a0.Action{Name: m.Functor()}}
	if p.Object(calculus.Main).Procedure(m.Functor(), 0) != nil {
		method = a0.Call{Name: m.Functor()}
	}
	return b0.Alt{Left: a0.Seq{Left: method, Right: Reply{m}}, Right: Reply{}}
}

// eval says how the caller goes on: after an answer it may come back for another.
func eval(request Request, r Reply) calculus.Goal {
	if r.Method.IsZero() {
		return b0.Fail
	}
	return b0.Alt{Left: b0.Skip, Right: request}
}

// accepted is the label * of the step in which α's call is accepted.
func (g Send) accepted(α calculus.Name) traces.Label {
	return calculus.Note(α, "call", g.Process, g.Method)
}

// delivered is the label * of the step in which β's reply is delivered.
func (r Reply) delivered(β calculus.Name) traces.Label {
	if r.Method.IsZero() {
		return calculus.Note(β, "no_more")
	}
	return calculus.Note(β, "answer", r.Method)
}

var concreteSyntax = calculus.Syntax{Forms: []calculus.Form{
	calculus.Shaped("Send", "!", 2, func(s *calculus.Scope, n syntax.Node) calculus.Goal {
		object, isName := n.Arg(0).Term.(term.Atom)
		method, isMethod := calculus.Word(n.Arg(1))
		switch {
		case !isName || !isMethod:
			return s.Errorf(n, "in %s a call is o!m, where o and m are names", s.Language())
		case object != calculus.Main && s.Program.Declared(b0.ObjectKey(string(object))) == nil:
			return s.Errorf(n.Arg(0), "undefined object %v", logic.From(object))
		}
		site := term.Ref{Class: object, Instance: 1, Process: s.Count("call of " + string(object))}
		return Send{logic.From(object), logic.Atom(method), logic.Name(site)}
	}),
	calculus.Shaped("Accept", "accept", calculus.AnyArity, func(s *calculus.Scope, n syntax.Node) calculus.Goal {
		return ReadAccept(s, n)
	}),
}}

// ReadAccept reads the names in accept(m1, ..., mn).
func ReadAccept(s *calculus.Scope, n syntax.Node) Accept {
	var methods []logic.Term
	for _, arg := range n.Args() {
		name, ok := calculus.Word(arg)
		if !ok {
			s.Errorf(arg, "in %s, accept takes the names of methods", s.Language())
		} else if !slices.Contains(methods, logic.Atom(name)) {
			methods = append(methods, logic.Atom(name))
		}
	}
	return Accept{logic.New("accept", methods...)}
}
