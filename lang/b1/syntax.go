package b1

import (
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/a0"
	"github.com/dlpsem/dlpsem/lang/b0"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
	"github.com/dlpsem/dlpsem/traces"
)

// New is new(o).
type New struct{ Object string }

// Output is c!x, the thesis's c.
type Output struct{ Channel, Value logic.Term }

// Input is c?y, the thesis's c̄.
type Input struct{ Channel, Value logic.Term }

func (g New) String() string    { return calculus.CallText("new", logic.Atom(g.Object)) }
func (c Output) String() string { return calculus.Beside(c.Channel, "!", c.Value) }
func (c Input) String() string  { return calculus.Beside(c.Channel, "?", c.Value) }

// Patience implements [calculus.Patient].
func (Input) Patience() calculus.Patience { return calculus.Idle }

// Create starts body(o) as process o.
func (g New) Create(p *calculus.Program, α calculus.Name, σ state.State) calculus.Birth {
	β, body := logic.Atom(g.Object), p.Declared(b0.ObjectKey(g.Object)).(object).body
	return calculus.Birth{Name: β, Goal: body, Label: calculus.Note(α, "new", β, logic.Atom(body.Name)), State: σ}
}

// eval says how the input side goes on: it succeeds if the values are equal.
func eval(c Output, input Input) calculus.Goal {
	if c.Value == input.Value {
		return b0.Skip
	}
	return b0.Fail
}

// evalOutput says how the output side goes on: after a failure it tries again.
func evalOutput(c Output, input Input) calculus.Goal {
	if eval(c, input) == b0.Fail {
		return c
	}
	return b0.Skip
}

// contact is the label * of a communication from α to β.
func contact(α, β calculus.Name, c Output, input Input) traces.Label {
	if eval(c, input) == b0.Fail {
		return calculus.Note(α, "mismatch", c.Channel, β)
	}
	return calculus.Note(α, "exchange", c.Channel, β, c.Value)
}

// object declares body(name) = p.
type object struct {
	name string
	body a0.Call
}

func (d object) String() string {
	return "object " + logic.Atom(d.name).Operand() + " = " + d.body.String()
}

var concreteSyntax = calculus.Syntax{
	Declarations: []calculus.Declaration{{Keyword: "object", Read: readObject}},
	Forms: []calculus.Form{
		calculus.Shaped("New", "new", 1, func(s *calculus.Scope, n syntax.Node) calculus.Goal {
			name, ok := n.Arg(0).Term.(term.Atom)
			if !ok {
				return s.Errorf(n.Arg(0), "in %s, new takes the name of an object", s.Language())
			}
			if s.Program.Declared(b0.ObjectKey(string(name))) == nil {
				return s.Errorf(n.Arg(0), "undefined object %v", logic.From(name))
			}
			return New{string(name)}
		}),
		calculus.Shaped("Output", "!", 2, func(s *calculus.Scope, n syntax.Node) calculus.Goal {
			return Output{constant(s, n.Arg(0)), constant(s, n.Arg(1))}
		}),
		calculus.Shaped("Input", "?", 2, func(s *calculus.Scope, n syntax.Node) calculus.Goal {
			return Input{constant(s, n.Arg(0)), constant(s, n.Arg(1))}
		}),
	},
}

func constant(s *calculus.Scope, n syntax.Node) logic.Term {
	t := s.Term(n)
	if t.Kind() != logic.Constant {
		s.Errorf(n, "%s has no terms: a channel and a value are names", s.Language())
	}
	return t
}

// readObject reads: "object" name "=" procedure "." .
func readObject(r *calculus.Reader) error {
	name, err := r.Name("an object's name")
	if err != nil {
		return err
	}
	if name.Text == calculus.Main || r.Program.Declared(b0.ObjectKey(name.Text)) != nil {
		return name.Node.Pos.Errorf("there is already an object %v", logic.Atom(name.Text))
	}
	if err := r.Expect("="); err != nil {
		return err
	}
	body, err := r.Name("a procedure")
	if err != nil {
		return err
	}
	r.Program.Declare(b0.ObjectKey(name.Text), object{name.Text, a0.Call{Name: body.Text}})
	r.Later(func(s *calculus.Scope) {
		if s.Object.Procedure(body.Text, 0) == nil {
			s.Errorf(body.Node, "undefined procedure %v", logic.Atom(body.Text))
		}
	})
	return r.Expect(".")
}
