package b2

import "github.com/dlpsem/dlpsem/kit/rules"

var transitionRules = []rules.Rule{
	rules.Between("Method", "6.5.1",
		"⟨α, β!m; R1 : F1⟩ : C1, ⟨o, [..., m, ...]; R2 : F2⟩ : C2\n"+
			"  —*→ ⟨α, β?; R1 : F1⟩ : C1, ⟨β, (m; r_m □ r_δ); √ : Δ⟩ : ⟨o, R2 : F2⟩ : C2   where β refers to o",
		func(call Send, α rules.Focus, accept Accept, o rules.Focus) rules.Steps {
			if call.Object != o.Alpha || !accept.Names(call.Method.Functor()) {
				return nil
			}
			β := rules.Start(call.Process, evaluation(α.Program, call.Method))
			return rules.Step(call.accepted(α.Alpha), α.Sigma, α.Then(Request{call.Process}), β.Above(o.Succeed()))
		}),

	// It is not Exclusive, because a program may use the name β twice.
	rules.Between("Result", "6.5.1",
		"⟨α, β?; R1 : F1⟩ : C1, ⟨β, r; R2 : F2⟩ : C2 —*→ ⟨α, eval(β?, r); R1 : F1⟩ : C1, ⟨β, R2 : F2⟩ : Ξ, C2\n"+
			"where eval is fail for r_δ, and otherwise skip □ β?",
		func(request Request, α rules.Focus, r Reply, β rules.Focus) rules.Steps {
			if request.Process != β.Alpha {
				return nil
			}
			return rules.Step(r.delivered(β.Alpha), α.Sigma, α.Then(eval(request, r)), β.Succeed().Above(rules.Process{}), β.C)
		}),
}
