package l2

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/rules"
	"github.com/dlpsem/dlpsem/lang/l0"
)

// collect forgets a rendez-vous that is over. When the callee has nothing left but
// to say !δ, the caller's alternative u; Q?; R can only fail, and both can go.
var collect = rules.Between("Collect", "", "", func(g calculus.Goal, α rules.Focus, _ Reply, β rules.Focus) rules.Steps {
	alternatives := slices.Collect(α.F.Alternatives())
	i := slices.IndexFunc(alternatives, func(r rules.Success) bool { return asksAgain(r) == β.Alpha })
	// The alternative's u would also set θ for those beneath it.
	if i < 0 || slices.ContainsFunc(alternatives[i:], func(r rules.Success) bool { return !l0.IsSelfContained(r) }) {
		return nil
	}
	α.F = rules.Stack(slices.Delete(alternatives, i, i+1)...)
	return rules.Step(nil, α.Sigma, α.Then(g))
}).Only(mayAskAgain, isExhausted)

// asksAgain returns the Q of an alternative u; Q?; R, and otherwise the zero name.
func asksAgain(r rules.Success) calculus.Name {
	first, rest := r.Pop()
	second, _ := rest.Pop()
	if _, restores := first.(l0.Undo); restores {
		request, _ := second.(Request)
		return request.Process
	}
	return calculus.Name{}
}

func mayAskAgain(p rules.Process) bool {
	if _, done := p.Next().(rules.Done); done {
		return false
	}
	for r := range p.Failure.Alternatives() {
		if !asksAgain(r).IsZero() {
			return true
		}
	}
	return false
}

func isExhausted(p rules.Process) bool { return p == rules.Start(p.Name, Reply{}) }
