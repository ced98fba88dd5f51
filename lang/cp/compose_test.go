package cp

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/dlpsem/dlpsem/equiv"
	"github.com/dlpsem/dlpsem/equiv/equivtest"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/gen"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

func TestAConjunctionMeansTheMergeOfItsParts(t *testing.T) {
	language := Language()
	language.Grammar = grammar.Replace(gen.Grammar{"goal": {"$call, $call", "$call, $atom", "$atom, $call, $atom"}})
	equivtest.Check(t, equiv.Plan{Small: 100, Random: 200}, equiv.Subject{Language: language, Properties: []equiv.Property{
		{Name: "composition", Claim: "the steps of C1, C2 are those of the merge of the meanings of C1 and C2", Check: composition},
	}})
}

// composition splits the goal in every way. A part gets its meaning alone, once
// from the equations and once from the rules.
func composition(ctx context.Context, c *equiv.Case) error {
	var sets []*traces.Set
	for _, reading := range c.Program.Readings {
		a, err := reading.Automaton(ctx, kit.Query{})
		if err != nil {
			return err
		}
		if sets = append(sets, c.Traces(ctx, a, c.Depth)); sets[len(sets)-1].Depth() < c.Depth {
			return equiv.TooLarge
		}
	}
	p, _, err := read(&syntax.Source{Name: "program.cp", Text: c.Text}, nil)
	if err != nil {
		return err
	}
	for split := 1; split < 1<<len(p.goal)-1; split++ {
		var parts [2][]logic.Term
		for i, atom := range p.goal {
			parts[split>>i&1] = append(parts[split>>i&1], atom)
		}
		m, rules := newMeaning(p, kit.Options{}), &byRules{prover: newProver(p, kit.Options{}), index: 1}
		for _, merged := range []struct {
			source string
			process
		}{
			{"equations", m.merge(m.conjunction(parts[0], m.dot(0, 1)), m.conjunction(parts[1], m.dot(0, 2)))},
			{"rules", m.merge(rules.meaning(parts[0]), rules.meaning(parts[1]))},
		} {
			set := c.Traces(ctx, m.observe(merged.process, traces.Steps), c.Depth)
			if set.Depth() < c.Depth {
				return equiv.TooLarge
			}
			for _, whole := range sets {
				if d := traces.Diff(whole, set); d != nil {
					return fmt.Errorf("the goal, and the merge of %s with %s by the %s, differ in\n  %v",
						conjunctionText(parts[0]), conjunctionText(parts[1]), merged.source, d.Trace)
				}
			}
		}
	}
	return nil
}

// byRules makes a process of what the rules let a conjunction do from any substitution.
type byRules struct {
	*prover
	index int // of the last renaming
}

func (r *byRules) meaning(c []logic.Term) process {
	if len(c) == 0 {
		return process{}
	}
	return process{name: c, at: func(σ logic.Subst) (items []item) {
		r.effort = 0
		atoms := σ.Apply(logic.List(c...))
		steps, end := r.transitions(goal{pair(atoms, atoms)})
		if end != "" {
			return ending(end)
		}
		for _, step := range steps {
			x := item{word: word{end: step.end}, atom: step.atom}
			if step.end == "" {
				r.index++
				to := goal{renamed(step.to.both, r.index)}
				x.last, _ = σ.Unify(to.record(), atoms)
				x.resumption = r.meaning(to.atoms())
			}
			items = append(items, x)
		}
		return items
	}}
}

// This is why the meanings are processes, and not sets of traces.
func TestTracesAreNotCompositional(t *testing.T) {
	ends := func(waitsFor, goal string) []string {
		return outcomes(t, "p(?"+waitsFor+"). ?- "+goal+".", kit.Options{})
	}
	if a, b := ends("a", "p(X)"), ends("b", "p(X)"); !slices.Equal(a, b) {
		t.Errorf("alone, they give %q and %q", a, b)
	}
	if a, b := ends("a", "p(X), X = a"), ends("b", "p(X), X = a"); slices.Equal(a, b) {
		t.Errorf("in a conjunction, both give %q", a)
	}
}
