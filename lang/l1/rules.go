package l1

import "github.com/dlpsem/dlpsem/kit/rules"

var transitionRules = []rules.Rule{
	rules.For("Chann", "8.2.1", "(⟨α, C :: new(channel); R : F⟩, σ) —*→ (⟨α, R : F⟩, σ*)   where θα binds C to the next channel",
		func(g NewChannel, at rules.Focus) rules.Steps {
			label, σ := g.Open(at.Program, at.Alpha, at.Sigma)
			return rules.Step(label, σ, at.Succeed())
		}),

	rules.Between("Comm", "8.2.1",
		"(⟨α, C1!t1; R1 : F1⟩, ⟨β, C2?t2; R2 : F2⟩, σ)   where C1θα = γ = C2θβ\n"+
			"  —*→ (⟨α, R1 : F1⟩, ⟨β, R2 : F2⟩, σ*)   if σ* = σ(γ!t1, γ?t2)(α, β) is defined: the terms unify\n"+
			"  —*→ (⟨α, C1!t1; R1 : F1⟩, ⟨β, F2⟩, σ)   otherwise",
		func(out Output, α rules.Focus, in Input, β rules.Focus) rules.Steps {
			switch effect, connected := exchange(α.Program, α.Sigma, α.Alpha, out, β.Alpha, in); {
			case !connected:
				return nil
			case effect.Defined:
				return rules.Step(effect.Label, effect.State, α.Succeed(), β.Succeed())
			default:
				return rules.Step(effect.Label, effect.State, α.Then(out), β.Fail())
			}
		}),
}
