package dlp

import (
	"fmt"
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/lang/b0"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l3"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// names are the variables of one procedure, whose clauses must share none.
type names map[string]bool

func (taken names) fresh(stem string) logic.Term {
	name := stem
	for i := len(taken); taken[name]; i++ {
		name = fmt.Sprint(stem, i)
	}
	taken[name] = true
	return logic.Var(name)
}

// translator returns the translator for one clause or goal, which stands in owner.
func (c *class) translator(owner *syntax.Object, clause syntax.Clause, taken names) *l3.Translator {
	variables := make([]logic.Term, len(clause.Variables))
	for i, v := range clause.Variables { // these come first, since those of a goal must keep their names
		if v.Var.Name != "_" {
			variables[i] = taken.fresh(v.Var.Name)
		}
	}
	for i, v := range clause.Variables {
		if v.Var.Name == "_" {
			variables[i] = taken.fresh("_G")
		}
	}
	return &l3.Translator{
		Report: &c.Report, Program: c.program, Object: c.target, Simplify: !isSet(owner, "nosimplify") && !isSet(c.declaration, "nosimplify"),
		Variable: func(v term.Var) logic.Term { return variables[v.ID] },
		Fresh:    func() logic.Term { return taken.fresh("_V") },
	}
}

func (c *class) translate() {
	for i, binding := range c.bindings {
		if value := binding.part.Value; value.Term != nil {
			c.target.Variables[i].Initial = c.translator(binding.owner, value, names{}).Initialiser(value.Node)
		}
	}
	for _, p := range c.target.Procedures {
		c.define(p)
	}
}

// define makes p(τ) ← τ = t1; g1 □ u(τ); τ = t2; g2 □ ... of a predicate's clauses.
func (c *class) define(p *calculus.Procedure) {
	taken := names{}
	for i := range p.Parameters {
		p.Parameters[i] = taken.fresh(fmt.Sprint("T", i+1))
	}
	var bodies []calculus.Goal
	for _, clause := range c.clauses[p] {
		t := c.translator(clause.owner, clause.part, taken)
		head, body := clause.part.HeadBody()
		g := t.Goal(body)
		if len(p.Parameters) > 0 {
			g = l3.Sequence(l0.Unify{Left: l3.Tuple(p.Parameters), Right: l3.Tuple(t.Data(head).Args()), Pos: head.Pos}, g)
		}
		bodies = append(bodies, g)
	}
	p.Body = alternatives(p.Parameters, bodies)
}

// alternatives returns g1 □ u(τ); g2 □ ...
func alternatives(τ []logic.Term, bodies []calculus.Goal) calculus.Goal {
	var all calculus.Goal = l0.Fail{}
	for i, g := range slices.Backward(bodies) {
		if i > 0 {
			g = l3.Sequence(l0.Undo{Term: l3.Tuple(τ)}, g)
		}
		if i < len(bodies)-1 {
			g = b0.Alt{Left: g, Right: all}
		}
		all = g
	}
	return all
}

// query translates a goal of the file.
func (c *class) query(goal syntax.Clause) calculus.Query {
	t := c.translator(c.declaration, goal, names{})
	query := calculus.Query{Goal: t.Goal(goal.Node)}
	for _, v := range goal.Variables {
		if v.Var.Name[0] != '_' {
			query.Variables = append(query.Variables, t.Variable(v.Var))
		}
	}
	return query
}
