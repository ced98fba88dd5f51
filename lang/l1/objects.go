package l1

import (
	"cmp"
	"strings"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// New is new(c(t)), or in L2 O :: new(c(t)).
type New struct {
	Variable    logic.Term // O, or zero
	Constructor logic.Term // the compound c(t)
	Pos         syntax.Pos
}

func (g New) String() string {
	args := strings.TrimPrefix(calculus.CallText("c", g.Constructor.Args()...), "c")
	text := "new(" + logic.Atom(g.Constructor.Functor()).Quoted() + cmp.Or(args, "()") + ")"
	if g.Variable.IsZero() {
		return text
	}
	return g.Variable.Operand() + " :: " + text
}

// Map implements [calculus.Mapper].
func (g New) Map(m calculus.Mapping) calculus.Goal {
	if !g.Variable.IsZero() {
		g.Variable = m.Term(g.Variable)
	}
	g.Constructor = g.Constructor.MapArgs(m.Term)
	return g
}

// Create is σ(new(c(t)))(α).
func (g New) Create(p *calculus.Program, α calculus.Name, σ state.State) calculus.Birth {
	creator := l0.In(p, α, σ)
	constructor := EvaluateArguments(creator, g.Constructor, g.Pos)
	var β calculus.Name
	β, creator.State = creator.State.NewInstance(constructor.Functor())
	if !g.Variable.IsZero() {
		bindName(creator, g.Variable, β, g.Pos)
	}
	object := l0.In(p, β, creator.State)
	object.Initialise()
	goal := l0.Call{Head: object.Receive(constructor)}
	return calculus.Birth{Name: β, Goal: goal, Label: object.Unless(calculus.Event(α, "new", β, Shown(constructor))), State: object.State}
}

// EvaluateArguments evaluates the arguments of a constructor or a method call.
func EvaluateArguments(c *l0.Context, call logic.Term, pos syntax.Pos) logic.Term {
	return call.MapArgs(func(arg logic.Term) logic.Term { return c.Evaluate(arg, pos) })
}

// Shown returns a constructor or a method call as an event has it: m() is m.
func Shown(call logic.Term) logic.Term {
	if call.Arity() == 0 {
		return logic.Atom(call.Functor())
	}
	return call
}

// bindName makes θα{X/name}. X must be unbound, but the printed rules overwrite it.
func bindName(c *l0.Context, x, name logic.Term, pos syntax.Pos) {
	if !c.Program.Printed {
		x = c.Instantiate(x)
	} else if x.Kind() == logic.Variable {
		c.Unbind(x)
	}
	if x.Kind() != logic.Variable {
		c.Fail(logic.New("uninstantiation_error", x), pos, "`::` needs an unbound variable, and has %v", x.Canonical())
		return
	}
	c.SetTheta(c.Theta().Bind(x, name))
}

// ReadNew reads the c(t) of new(c(t)).
func ReadNew(s *calculus.Scope, variable logic.Term, n syntax.Node) calculus.Goal {
	name, args, ok := term.Callable(n.Term)
	object := s.Program.Object(string(name))
	switch {
	case !ok:
		return s.Errorf(n, "new takes a constructor, such as c(t)")
	case object == nil || name == calculus.Main:
		return s.Errorf(n, "undefined object %v", logic.From(name))
	case object.Procedure(string(name), len(args)) == nil:
		return s.Errorf(n, "undefined procedure %s/%d: the object has no such constructor", logic.From(name).Quoted(), len(args))
	}
	return New{variable, s.Terms(n), n.Pos}
}

// readObject reads: "object" name "{" { declaration } "}" .
func readObject(r *calculus.Reader) error {
	name, err := r.Name("an object's name")
	switch {
	case err != nil:
		return err
	case r.InObject():
		return name.Node.Pos.Errorf("an object cannot be declared inside another")
	case name.Text == string(term.Channel):
		return name.Node.Pos.Errorf("an object cannot be called channel")
	case r.Program.Object(name.Text) != nil:
		return name.Node.Pos.Errorf("there is already an object %v", logic.Atom(name.Text))
	}
	return r.Body(r.Program.AddObject(name.Text))
}
