package l0

import (
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/rules"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/a0"
	"github.com/dlpsem/dlpsem/lang/b0"
	"github.com/dlpsem/dlpsem/traces"
)

// Tidying gives a process one form whatever its past. Each alternative gets the
// substitution that its u would restore applied to it, and its variables numbered
// afresh, so no dead binding is left. An alternative that can only fail, with
// nothing seen and nothing shared touched, is dropped.
//
// That keeps the meaning only if every alternative starts by restoring its own θ
// and no other u is pending, as in every program translated from DLP. Any other
// process is left as it is.

// maxLookAhead bounds the steps for which an alternative is tried.
const maxLookAhead = 200

var tidy = rules.For("Tidy", "", "", func(g calculus.Goal, at rules.Focus) rules.Steps {
	c, before := In(at.Program, at.Alpha, at.Sigma), at.F.Push(at.R)
	if _, done := g.(rules.Done); !done {
		before = at.F.Push(at.R.After(g))
	}
	top, below := before.Pop()
	if hasUndo(top) {
		return nil
	}
	kept := []rules.Success{closed(top, c.Theta())}
	for r := range below.Alternatives() {
		for _, alternative := range Unfold(r) {
			if !IsSelfContained(alternative) {
				return nil
			}
			first, rest := alternative.Pop()
			if u, restores := first.(Undo); restores {
				alternative = closed(rest, u.Saved).After(Undo{Term: logic.List()})
			}
			if !onlyFails(alternative, at) {
				kept = append(kept, alternative)
			}
		}
	}
	if after := rules.Stack(kept...); after != before || !c.Theta().IsEmpty() || !c.IsFresh() {
		c.Forget()
		return rules.Step(nil, c.State, at.With(after))
	}
	return nil
})

// IsSelfContained reports whether an alternative does the same whatever θ it
// starts from: its only u comes first, or it has neither a u nor a variable.
func IsSelfContained(r rules.Success) bool {
	first, rest := r.Pop()
	if _, restores := first.(Undo); restores {
		return !hasUndo(rest)
	}
	return !hasUndo(r) && isGround(r)
}

// Unfold returns the alternatives that r becomes by Seq and Alt, from the top.
func Unfold(r rules.Success) []rules.Success {
	first, rest := r.Pop()
	switch g := first.(type) {
	case a0.Seq:
		return Unfold(rest.After(g.Right).After(g.Left))
	case b0.Alt:
		return append(Unfold(rest.After(g.Left)), Unfold(rest.After(g.Right))...)
	}
	return []rules.Success{r}
}

// closed returns rθ, with its variables numbered from 0.
func closed(r rules.Success, θ logic.Subst) rules.Success {
	number := logic.Numbering(0)
	return r.Map(func(g calculus.Goal) calculus.Goal {
		return calculus.Rewrite(g, func(t logic.Term) logic.Term { return θ.Apply(t).Substitute(number) }, nil)
	})
}

func hasUndo(r rules.Success) (found bool) {
	for g := range r.Goals() {
		calculus.Rewrite(g, func(t logic.Term) logic.Term { return t }, func(g calculus.Goal) calculus.Goal {
			_, isUndo := g.(Undo)
			found = found || isUndo
			return g
		})
	}
	return found
}

func isGround(r rules.Success) bool {
	for g := range r.Goals() {
		if variables(g) != nil {
			return false
		}
	}
	return true
}

// onlyFails reports whether an alternative, which needs nothing of θ, comes to Δ by private hidden steps.
func onlyFails(r rules.Success, at rules.Focus) bool {
	p, σ := rules.Process{Name: at.Alpha, Failure: rules.Stack(r)}, state.State{}
	for range maxLookAhead {
		step, ok := at.System.PrivateStep(p, σ)
		if !ok || len(step.Processes) != 1 || traces.Text(step.Label, traces.Outcomes) != "" {
			return false
		}
		if p, σ = step.Processes[0].(rules.Process), step.State; p.Failure.IsEmpty() {
			return true
		}
	}
	return false
}
