// Package l0 is the language L0: B0 with terms, unification and non-logical
// variables (Eliëns, "DLP: A Language for Distributed Logic Programming", 8.1).
//
//	g ::= a | p(t) | g1; g2 | g1 □ g2
//	a ::= u(t) | v := t | t1 = t2 | fail | write(t) | t1 == t2 | t1 < t2 | ...
//
// Its rules and equations are B0's. What is new is the effect function, and it is
// there that the printed and the corrected rules differ.
package l0

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/rules"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/a0"
	"github.com/dlpsem/dlpsem/lang/b0"
	"github.com/dlpsem/dlpsem/traces"
)

// Calculus is L0.
var Calculus = b0.Calculus.Without("fails").Extend(kit.Calculus{
	Name:      "L0",
	Extension: ".l0",
	Summary:   "terms, unification and non-logical variables",
	Grammar:   Grammar,
	Syntax:    concreteSyntax,
	Start:     start,
	Resolve: func(p *calculus.Program, α calculus.Name, σ state.State, t logic.Term) logic.Term {
		return In(p, α, σ).Instantiate(t)
	},
	Tidy: []rules.Rule{tidy},
}).Extend(b0.Calculus.Restated("Action", "8.1.1",
	"(a; R : F, σ) —a→ (R : F, σ(a))   if σ(a) is defined\n"+
		"(a; R : F, σ) —*→ (F, σ)   if not, and a mentions a non-logical variable (corrected rules)\n"+
		"(a; R : F, σ) → (F, σ)   otherwise\n"+
		"where σ(t1 = t2) has θ′ = mgu(s(t1)θ, s(t2)θ) ∘ θ, and σ(v := t) has s′ = s{v/s(t)θ}\n"+
		"σ(u(t)) restores the θ of the step that put it in place; as printed, it unbinds the variables of t",
	"8.1.2 (i)",
	"D⟦a⟧ R F = λσ. σ(a) defined → a ∘ R F σ(a), F σ\n"+
		"with * ∘ F σ for F σ if a mentions a non-logical variable (corrected rules)",
)).Extend(b0.Calculus.Restated("Rec", "8.1.1",
	"(p(t); R : F, σ) —*→ (bν(tθ); R : F, σ(p(t)))   for p ← b in D, and a fresh renaming ν",
	"8.1.2 (ii)",
	"D⟦p(t)⟧ R F = λσ. * ∘ D⟦bν(tθ)⟧ R F σ(p(t))   for p ← b in D",
))

// start runs the program's goals in turn. Outside the steps view, each ends by reporting its answer.
func start(p *calculus.Program, view traces.View) (g calculus.Goal, σ state.State) {
	for i, query := range slices.Backward(p.Queries) {
		next := query.Goal
		if view != traces.Steps {
			next = a0.Seq{Left: next, Right: newSolution(query.Variables)}
		}
		if i > 0 {
			next = a0.Seq{Left: Undo{Term: logic.List(variables(next)...)}, Right: next}
		}
		if g != nil {
			next = b0.Alt{Left: next, Right: g}
		}
		g = next
	}
	main := In(p, logic.Atom(calculus.Main), σ)
	main.Initialise()
	return g, main.State
}
