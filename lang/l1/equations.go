package l1

import (
	"github.com/dlpsem/dlpsem/densem"
	"github.com/dlpsem/dlpsem/kit/equations"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
)

// matched is the truth value τ that both sides of a communication are told.
var matched = densem.Message{Value: logic.Atom("true")}

var denotation = []equations.Equation{
	equations.For("Chann", "8.2.2 (v)", "D⟦C :: new(channel)⟧ α R F = λσ. {σ* · R F}",
		func(g NewChannel, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Lazy(func(σ state.State) []densem.Item {
				label, σ := g.Open(d.Program, d.Alpha, σ)
				return densem.Step(label, σ, r.Apply(f))
			})
		}),

	equations.For("Output", "8.2.2 (vii)", "D⟦C!t⟧ α R F = λσ. {[α, C!t] · λτ. τ → R F, D⟦C!t⟧ α R F}",
		func(out Output, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Offer(d.Alpha, out, func(τ densem.Message) densem.Process {
				if τ == matched {
					return r.Apply(f)
				}
				return d.Goal(out, r, f)
			})
		}),

	equations.For("Input", "8.2.2 (viii)", "D⟦C?t⟧ α R F = λσ. {[α, C?t] · λτ. τ → R F, F}",
		func(in Input, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Offer(d.Alpha, in, func(τ densem.Message) densem.Process {
				if τ == matched {
					return r.Apply(f)
				}
				return f
			})
		}),

	equations.Between("Comm", "8.2.2",
		"([α, C1!t1] · f1) |σ ([β, C2?t2] · f2)   where C1θα = γ = C2θβ\n"+
			"  = {σ* · (f1(true) ∥ f2(true))}   if σ* = σ(γ!t1, γ?t2)(α, β) is defined\n"+
			"  = {σ · (f1(false) ∥ f2(false))}   otherwise",
		func(out Output, in Input, at equations.Pair) []densem.Contact {
			switch effect, connected := exchange(at.Program, at.Sigma, at.Alpha, out, at.Beta, in); {
			case !connected:
				return nil
			case effect.Defined:
				return []densem.Contact{{Label: effect.Label, State: effect.State, First: matched, Second: matched}}
			default:
				return []densem.Contact{{Label: effect.Label, State: effect.State}}
			}
		}),
}
