package b0

import (
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/rules"
)

var transitionRules = []rules.Rule{
	rules.For("Action", "6.3.1", "a; R : F —a→ R : F   if I(a)\na; R : F → F   otherwise",
		func(a calculus.Action, at rules.Focus) rules.Steps {
			effect := a.Effect(at.Program, at.Alpha, at.Sigma)
			if effect.Defined {
				return rules.Step(effect.Label, effect.State, at.Succeed())
			}
			return rules.Step(effect.Label, effect.State, at.Fail())
		}),

	rules.For("Alt", "6.3.1", "(g1 □ g2); R : F → (g1; R) : (g2; R) : F",
		func(g Alt, at rules.Focus) rules.Steps {
			return at.Silently(at.With(at.F.Push(at.R.After(g.Right)).Push(at.R.After(g.Left))))
		}),

	rules.For("Tick", "6.3.1", "√ : F → F",
		func(_ rules.Done, at rules.Focus) rules.Steps { return at.Silently(at.Fail()) }),
}
