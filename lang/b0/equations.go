package b0

import (
	"github.com/dlpsem/dlpsem/densem"
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/equations"
	"github.com/dlpsem/dlpsem/kit/state"
)

var denotation = []equations.Equation{
	equations.For("Action", "6.3.2 (i)", "D⟦a⟧ R F = I(a) → a ∘ R F, F",
		func(a calculus.Action, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Lazy(func(σ state.State) []densem.Item {
				switch effect := a.Effect(d.Program, d.Alpha, σ); {
				case effect.Defined:
					return densem.Step(effect.Label, effect.State, r.Apply(f))
				case effect.Label != nil: // a failure that is a step: see the second correction
					return densem.Step(effect.Label, effect.State, f)
				}
				return f.At(σ)
			})
		}),

	equations.For("Alt", "6.3.2 (iv)", "D⟦g1 □ g2⟧ R F = D⟦g1⟧ R (D⟦g2⟧ R F)",
		func(g Alt, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return d.Goal(g.Left, r, d.Goal(g.Right, r, f))
		}),
}
