package l0

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/syntax"
)

// Call is p(t1, ..., tn).
type Call struct {
	Head logic.Term // a compound, even if it has no arguments
}

func (g Call) String() string { return calculus.CallText(g.Head.Functor(), g.Head.Args()...) }

// Map implements [calculus.Mapper].
func (g Call) Map(m calculus.Mapping) calculus.Goal { return Call{g.Head.MapArgs(m.Term)} }

// Body returns bν(tθ). The arguments are not evaluated: the action that meets them does that.
func (g Call) Body(p *calculus.Program, α calculus.Name, σ state.State) (calculus.Goal, state.State) {
	c, name, arity := In(p, α, σ), g.Head.Functor(), g.Head.Arity()
	procedure := p.ClassOf(α).Procedure(name, arity)
	if procedure == nil { // the reader cannot know which object a method call will reach
		indicator := logic.New("/", logic.Atom(name), logic.Int(arity))
		c.Fail(logic.New("existence_error", logic.Atom("procedure"), indicator), syntax.Pos{}, "%v has no method %s", calculus.ObjectOf(α), indicator.Quoted())
		return Fail{}, c.State
	}
	body := c.Expand(procedure, c.Instantiate(g.Head).Args())
	return body, c.State
}

// Expand returns a procedure's body with the arguments for its parameters, its
// other variables renamed, and the present θ saved in each u.
func (c *Context) Expand(procedure *calculus.Procedure, args []logic.Term) calculus.Goal {
	var owner calculus.Name
	if c.Program.Printed && c.Alpha.Functor() != calculus.Main {
		owner = c.Alpha // variables cross between processes, so they must differ everywhere
	}
	index := 0
	rename := logic.Renaming(func(v logic.Term, _ int) logic.Term {
		if index == 0 {
			index = c.NextRenaming()
		}
		return logic.Renamed(v.Functor(), index, owner)
	})
	replace := func(v logic.Term) logic.Term {
		if i := slices.Index(procedure.Parameters, v); i >= 0 {
			return args[i]
		}
		return rename(v)
	}
	return calculus.Rewrite(procedure.Body, func(t logic.Term) logic.Term { return t.Substitute(replace) }, func(g calculus.Goal) calculus.Goal {
		if u, ok := g.(Undo); ok {
			return c.Undo(u.Term)
		}
		return g
	})
}

// Undo returns u(t) as it is put in place now.
func (c *Context) Undo(t logic.Term) Undo {
	if c.Program.Printed {
		return Undo{Term: t}
	}
	return Undo{t, c.Theta()}
}

// variables returns the distinct variables of a goal.
func variables(g calculus.Goal) []logic.Term {
	var terms []logic.Term
	calculus.Rewrite(g, func(t logic.Term) logic.Term { terms = append(terms, t); return t }, nil)
	return logic.New("goal", terms...).Variables()
}
