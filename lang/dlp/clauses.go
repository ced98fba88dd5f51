package dlp

import (
	"fmt"
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/lang/a0"
	"github.com/dlpsem/dlpsem/lang/b0"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/syntax"
)

func (c *class) translate() {
	if len(c.errors) > 0 { // the terms may be too large, and more errors would mislead
		return
	}
	for i, binding := range c.bindings {
		if value := binding.part.Value; value.Term != nil {
			c.target.Variables[i].Initial = c.newScope(binding.owner, value.Variables, map[string]bool{}).initialiser(value.Node)
		}
	}
	for _, p := range c.order {
		c.define(p)
	}
}

// define makes p(τ) ← τ = t1; g1 □ u(τ); τ = t2; g2 □ ... of a predicate's clauses.
func (c *class) define(p *predicate) {
	procedure, names := &calculus.Procedure{Name: p.procedure}, map[string]bool{}
	for i := range p.arity {
		procedure.Parameters = append(procedure.Parameters, freshVariable(fmt.Sprint("T", i+1), names))
	}
	c.target.AddProcedure(procedure)
	var bodies []calculus.Goal
	for _, clause := range p.clauses {
		s := c.newScope(clause.owner, clause.part.Variables, names)
		s.within = p
		head, body := clause.part.HeadBody()
		bodies = append(bodies, sequence(unifyAll(procedure.Parameters, s.data(head).Args(), head.Pos), s.goal(body)))
	}
	procedure.Body = alternatives(procedure.Parameters, bodies)
	if p.procedure != string(p.name) { // other objects call it by its own name
		c.target.AddProcedure(&calculus.Procedure{
			Name: string(p.name), Parameters: procedure.Parameters, Body: l0.Call{Head: logic.New(p.procedure, procedure.Parameters...)},
		})
	}
}

// auxiliary makes a procedure of alternatives, and returns a call of it. A u must
// stand in a body of its own, since it restores what held when that was expanded.
func (s *scope) auxiliary(shared []logic.Term, bodies ...calculus.Goal) calculus.Goal {
	procedure := &calculus.Procedure{Name: s.freshName("or"), Parameters: shared, Body: alternatives(shared, bodies)}
	s.target.AddProcedure(procedure)
	return l0.Call{Head: logic.New(procedure.Name, shared...)}
}

// alternatives returns g1 □ u(τ); g2 □ ...
func alternatives(τ []logic.Term, bodies []calculus.Goal) calculus.Goal {
	var all calculus.Goal
	for i, g := range slices.Backward(bodies) {
		if i > 0 {
			g = sequence(l0.Undo{Term: tuple(τ)}, g)
		}
		if g = orTrue(g); all != nil {
			g = b0.Alt{Left: g, Right: all}
		}
		all = g
	}
	if all == nil {
		return l0.Fail{}
	}
	return all
}

// sequence returns g1; ...; gn. Here and elsewhere a nil goal is true, which takes no step.
func sequence(goals ...calculus.Goal) (all calculus.Goal) {
	for _, g := range slices.Backward(goals) {
		switch pair, nested := g.(a0.Seq); {
		case g == nil:
		case all == nil:
			all = g
		case nested:
			all = sequence(pair.Left, pair.Right, all)
		default:
			all = a0.Seq{Left: g, Right: all}
		}
	}
	return all
}

func orTrue(g calculus.Goal) calculus.Goal {
	if g == nil {
		return l0.Unify{Left: logic.Atom("true"), Right: logic.Atom("true")}
	}
	return g
}

// unifyAll unifies two rows of terms in one action.
func unifyAll(left, right []logic.Term, pos syntax.Pos) calculus.Goal {
	if len(left) == 0 {
		return nil
	}
	return l0.Unify{Left: tuple(left), Right: tuple(right), Pos: pos}
}

func tuple(terms []logic.Term) logic.Term {
	if len(terms) == 1 {
		return terms[0]
	}
	return logic.List(terms...)
}
