package l2

import "github.com/dlpsem/dlpsem/kit/rules"

var transitionRules = []rules.Rule{
	rules.Between("Method", "8.3.1",
		"(⟨α, O!m(t); R1 : F1⟩ : C1, ⟨β, accept(..., m, ...); R2 : F2⟩ : C2, σ)   where Oθα = β\n"+
			"  —*→ (⟨α, β′?; R1 : F1⟩ : C1, ⟨β′, (m(t′); !t′ □ !δ); √ : Δ⟩ : ⟨β, R2 : F2⟩ : C2, σ*)\n"+
			"where t′ = s(t)θα, and β′ is the next process of β",
		Method),

	rules.Between("Result", "8.3.1",
		"(⟨α, β?; R1 : F1⟩ : C1, ⟨β, !t; R2 : F2⟩ : C2, σ)\n"+
			"  —*→ (⟨α, F1⟩ : C1, ⟨β, R2 : F2⟩ : Ξ, C2, σ)   if t = δ\n"+
			"  —*→ (⟨α, (tθα = tθβ □ u(tθα); β?); R1 : F1⟩ : C1, ⟨β, R2 : F2⟩ : Ξ, C2, σ)   otherwise",
		func(request Request, α rules.Focus, reply Reply, β rules.Focus) rules.Steps {
			if request.Process != β.Alpha {
				return nil
			}
			answer, label, σ := reply.Deliver(α.Program, α.Sigma, α.Alpha, β.Alpha)
			caller := α.Fail()
			if !answer.IsZero() {
				caller = α.Then(request.Resumption(α.Program, α.Alpha, σ)(answer))
			}
			return rules.Step(label, σ, caller, β.Succeed().Above(rules.Process{}), β.C)
		}).Exclusive(),
}

// Method is the rule of that name, for a language with more ways to accept a call.
func Method(call Send, α rules.Focus, accept Accept, β rules.Focus) rules.Steps {
	begun, ok := begin(α.Program, α.Sigma, α.Alpha, call, β.Alpha, accept)
	if !ok {
		return nil
	}
	method := rules.Start(begun.Request.Process, evaluation(begun.Call))
	return rules.Step(begun.Label, begun.State, α.Then(begun.Request), method.Above(β.Succeed()))
}
