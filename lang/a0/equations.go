package a0

import (
	"github.com/dlpsem/dlpsem/densem"
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/equations"
	"github.com/dlpsem/dlpsem/kit/state"
)

// A has no failure. Its equations hand F on untouched, so that the later
// languages can reuse them.
var denotation = []equations.Equation{
	equations.For("Action", "6.2.2 (i)", "D⟦a⟧ R = a ∘ R",
		func(a Action, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Lazy(func(σ state.State) []densem.Item { return densem.Step(a.By(d.Alpha), σ, r.Apply(f)) })
		}),

	equations.For("Rec", "6.2.2 (ii)", "D⟦p⟧ R = * ∘ D⟦g⟧ R   for p ← g in D",
		func(p calculus.Call, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Lazy(func(σ state.State) []densem.Item {
				g, σ := p.Body(d.Program, d.Alpha, σ)
				return densem.Step(calculus.Star, σ, d.Goal(g, r, f))
			})
		}),

	equations.For("Seq", "6.2.2 (iii)", "D⟦g1; g2⟧ R = D⟦g1⟧ (D⟦g2⟧ R)",
		func(g Seq, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return d.Goal(g.Left, d.Then(g.Right, r), f)
		}),

	equations.For("Choice", "6.2.2 (iv)", "D⟦g1 + g2⟧ R = D⟦g1⟧ R ∪ D⟦g2⟧ R",
		func(g Choice, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Union(d.Goal(g.Left, r, f), d.Goal(g.Right, r, f))
		}),
}
