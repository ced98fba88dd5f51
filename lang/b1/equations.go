package b1

import (
	"github.com/dlpsem/dlpsem/densem"
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/equations"
	"github.com/dlpsem/dlpsem/kit/state"
)

var denotation = []equations.Equation{
	equations.For("New", "6.4.2 (v)", "D⟦new(β)⟧ α R F = {* · (R F ∥ D⟦body(β)⟧ β R₀ F₀)}",
		func(g calculus.Creation, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Lazy(func(σ state.State) []densem.Item {
				β := g.Create(d.Program, d.Alpha, σ)
				return densem.Step(β.Label, β.State, d.Merge(r.Apply(f), d.Start(β.Name, β.Goal)))
			})
		}),

	equations.For("Output", "6.4.2 (vi)", "D⟦c!x⟧ α R F = {c!x · λy. D⟦eval′(c!x, c?y)⟧ α R F}",
		func(c Output, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Offer(d.Alpha, c, func(y densem.Message) densem.Process {
				return d.Goal(evalOutput(c, Input{c.Channel, y.Value}), r, f)
			})
		}),

	equations.For("Input", "6.4.2 (vii)", "D⟦c?y⟧ α R F = {c?y · λx. D⟦eval(c!x, c?y)⟧ α R F}",
		func(c Input, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Offer(d.Alpha, c, func(x densem.Message) densem.Process {
				return d.Goal(eval(Output{c.Channel, x.Value}, c), r, f)
			})
		}),

	equations.Between("Comm", "6.4.2", "(c!x · f1) | (c?y · f2) = {* · (f1(y) ∥ f2(x))}",
		func(c Output, input Input, at equations.Pair) []densem.Contact {
			if c.Channel != input.Channel {
				return nil
			}
			return []densem.Contact{{
				Label: contact(at.Alpha, at.Beta, c, input), State: at.Sigma,
				First: densem.Message{Value: input.Value}, Second: densem.Message{Value: c.Value},
			}}
		}),
}
