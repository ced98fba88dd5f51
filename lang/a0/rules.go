package a0

import (
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/rules"
)

// The rules speak only of what they change, so the later languages reuse them:
// whatever lies under R, and the other processes, stay as they are.
var transitionRules = []rules.Rule{
	rules.For("Action", "6.2.1", "a; R —a→ R",
		func(a Action, at rules.Focus) rules.Steps {
			return rules.Step(a.By(at.Alpha), at.Sigma, at.Succeed())
		}),

	rules.For("Rec", "6.2.1", "p; R —*→ g; R   for p ← g in D",
		func(p calculus.Call, at rules.Focus) rules.Steps {
			g, σ := p.Body(at.Program, at.Alpha, at.Sigma)
			return rules.Step(calculus.Star, σ, at.Then(g))
		}),

	rules.For("Seq", "6.2.1", "(g1; g2); R → g1; (g2; R)",
		func(g Seq, at rules.Focus) rules.Steps {
			return at.Silently(at.With(at.F.Push(at.R.After(g.Right).After(g.Left))))
		}),

	rules.For("Choice", "6.2.1", "(g1 + g2); R → g1; R\n(g1 + g2); R → g2; R",
		func(g Choice, at rules.Focus) rules.Steps {
			return at.Silently(at.Then(g.Left), at.Then(g.Right))
		}),
}
