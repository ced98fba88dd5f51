package b1

import (
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/rules"
)

var transitionRules = []rules.Rule{
	rules.For("New", "6.4.1", "⟨α, new(β); R : F⟩ —*→ ⟨α, R : F⟩, ⟨β, body(β); √ : Δ⟩",
		func(g calculus.Creation, at rules.Focus) rules.Steps {
			β := g.Create(at.Program, at.Alpha, at.Sigma)
			return rules.Step(β.Label, β.State, at.Succeed(), rules.Start(β.Name, β.Goal))
		}),

	rules.Between("Comm", "6.4.1",
		"⟨α, c!x; R1 : F1⟩, ⟨β, c?y; R2 : F2⟩ —*→ ⟨α, eval′(c!x, c?y); R1 : F1⟩, ⟨β, eval(c!x, c?y); R2 : F2⟩\n"+
			"where eval and eval′ are skip if x = y, and otherwise fail and c!x",
		func(c Output, α rules.Focus, input Input, β rules.Focus) rules.Steps {
			if c.Channel != input.Channel {
				return nil
			}
			return rules.Step(contact(α.Alpha, β.Alpha, c, input), α.Sigma, α.Then(evalOutput(c, input)), β.Then(eval(c, input)))
		}),
}
