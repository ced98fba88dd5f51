package b0

import (
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/a0"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Action is an action that succeeds or fails by the interpretation I.
type Action struct{ a0.Action }

// The two actions on which every interpretation agrees.
var (
	Skip = Action{a0.Action{Name: "skip"}}
	Fail = Action{a0.Action{Name: "fail"}}
)

// Effect is I(a)(α).
func (a Action) Effect(p *calculus.Program, α calculus.Name, σ state.State) calculus.Effect {
	everywhere, here := fails{action: a}, fails{a, calculus.ClassOf(α)}
	if a == Fail || p.Declared(everywhere.String()) != nil || p.Declared(here.String()) != nil {
		return calculus.Effect{State: σ}
	}
	return calculus.Effect{Defined: true, Label: a.By(α), State: σ}
}

// Alt is g1 □ g2.
type Alt struct{ Left, Right calculus.Goal }

func (g Alt) String() string {
	return calculus.Bracket(g.Left, 1099) + " [] " + calculus.Bracket(g.Right, 1100)
}

// Priority implements [calculus.Infix].
func (Alt) Priority() int { return 1100 }

// Map implements [calculus.Mapper].
func (g Alt) Map(m calculus.Mapping) calculus.Goal { return Alt{m.Goal(g.Left), m.Goal(g.Right)} }

// fails declares that I(action) is false: in one object, or in all.
type fails struct {
	action Action
	object string
}

func (d fails) String() string {
	if d.object == "" {
		return "fails " + d.action.String()
	}
	return "fails " + d.action.String() + " in " + logic.Atom(d.object).Operand()
}

// ObjectKey is the key under which a later language declares the object of that name.
func ObjectKey(name string) string { return "object " + name }

var concreteSyntax = calculus.Syntax{
	Declarations: []calculus.Declaration{{Keyword: "fails", Read: readFails}},
	Forms: []calculus.Form{
		{Name: "Action", Read: func(_ *calculus.Scope, n syntax.Node) calculus.Goal {
			if name, ok := n.Term.(term.Atom); ok && name != term.Nil {
				return Action{a0.Action{Name: string(name)}}
			}
			return nil
		}},
		calculus.Joined("Alt", "[]", func(left, right calculus.Goal) Alt { return Alt{left, right} }),
	},
}

// readFails reads: "fails" action [ "in" object ] "." .
func readFails(r *calculus.Reader) error {
	action, err := r.Name("an action")
	if err != nil {
		return err
	}
	d, object := fails{action: Action{a0.Action{Name: action.Text}}}, calculus.Named{}
	if r.Accept("in") {
		if object, err = r.Name("an object"); err != nil {
			return err
		}
		d.object = object.Text
	}
	r.Program.Declare(d.String(), d)
	r.Later(func(s *calculus.Scope) {
		switch {
		case d.action == Skip:
			s.Errorf(action.Node, "skip always succeeds")
		case s.Object.Procedure(action.Text, 0) != nil:
			s.Errorf(action.Node, "%v is a procedure, and only an action can be declared to fail", d.action)
		case d.object != "" && d.object != calculus.Main && s.Program.Declared(ObjectKey(d.object)) == nil:
			s.Errorf(object.Node, "undefined object %v", logic.Atom(d.object))
		}
	})
	return r.Expect(".")
}
