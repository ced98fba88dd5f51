package main

import (
	"github.com/dlpsem/dlpsem/kit/rules"
	"github.com/dlpsem/dlpsem/lang/l2"
)

var transitionRules = []rules.Rule{
	rules.For("Timeout", "LT", "⟨β, (A else g); R : F⟩ : C —timeout→ ⟨β, g; R : F⟩ : C",
		func(g Timed, β rules.Focus) rules.Steps {
			return rules.Step(timeout(β.Alpha), β.Sigma, β.Then(g.Else))
		}),

	rules.Between("InTime", "LT", "Method, with A else g in the place of A",
		func(call l2.Send, α rules.Focus, g Timed, β rules.Focus) rules.Steps {
			return l2.Method(call, α, g.Accept, β)
		}),
}
