package l3

// These rules are L0's Tidy and L2's Collect, for stacks in which cuts and
// handlers refer to alternatives by their heights.

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/rules"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l2"
	"github.com/dlpsem/dlpsem/traces"
)

// maxLookAhead bounds the steps for which an alternative is tried.
const maxLookAhead = 200

var tidyRules = []rules.Rule{
	rules.For("Tidy", "", "", tidy),
	rules.Between("Collect", "", "", forgetCall).Only(hasCallees, isExhausted),
}

// rebuilt is a stack that is made anew from the bottom, with some alternatives left out.
type rebuilt struct {
	rules.Failure
	heights []int // the new height for each old one, from 1
}

// adjust gives the cuts and exits of r their new heights.
func (b *rebuilt) adjust(r rules.Success) rules.Success {
	return r.Map(func(g calculus.Goal) calculus.Goal {
		return calculus.Rewrite(g, unchanged, func(g calculus.Goal) calculus.Goal {
			switch g := g.(type) {
			case cutTo:
				if g.height > 0 {
					return cutTo{height: b.heights[g.height-1]}
				}
			case exit:
				return exit{b.heights[g.height-1]}
			}
			return g
		})
	})
}

// add puts what is left of the next old alternative on the stack.
func (b *rebuilt) add(r rules.Success, keep func(rules.Success) (rules.Success, bool)) {
	for _, alternative := range slices.Backward(l0.Unfold(b.adjust(r))) {
		if alternative, ok := keep(alternative); ok {
			b.Failure = b.Push(alternative)
		}
	}
	b.heights = append(b.heights, b.Height())
}

func unchanged(t logic.Term) logic.Term { return t }

func fromBottom(f rules.Failure) []rules.Success {
	all := slices.Collect(f.Alternatives())
	slices.Reverse(all)
	return all
}

// unguarded returns an alternative without the fail that stands before a handler, and whether it has one.
func unguarded(r rules.Success) (rules.Success, bool) {
	_, rest := r.Pop()
	_, afterUndo := rest.Pop()
	third, _ := afterUndo.Pop()
	if _, ok := third.(handler); ok {
		return rest, true
	}
	return r, false
}

// isTidyable reports whether no alternative depends on the θ that another leaves.
func isTidyable(f rules.Failure) bool {
	for r := range f.Alternatives() {
		r, _ = unguarded(r)
		if slices.ContainsFunc(l0.Unfold(r), func(r rules.Success) bool { return !l0.IsSelfContained(r) }) {
			return false
		}
	}
	return true
}

// handlersInUse returns the heights of the handlers whose catch can still be running.
func handlersInUse(f rules.Failure) map[int]bool {
	used := map[int]bool{}
	for r := range f.Alternatives() {
		for g := range r.Goals() {
			if end, ok := g.(exit); ok {
				used[end.height] = true
			}
		}
	}
	return used
}

func tidy(g calculus.Goal, at rules.Focus) rules.Steps {
	before := resumed(g, at).Failure
	top, below := before.Pop()
	if !l0.IsSelfContained(top.After(l0.Undo{})) || !isTidyable(below) {
		return nil
	}
	c, used := l0.In(at.Program, at.Alpha, at.Sigma), handlersInUse(before)
	θ, wasFresh := c.Theta(), c.IsFresh()
	c.Forget()
	var stack rebuilt
	for i, r := range fromBottom(below) {
		stack.add(r, func(r rules.Success) (rules.Success, bool) {
			r, isHandler := unguarded(r)
			if first, rest := r.Pop(); isUndo(first) {
				rest, θ := closed(rest, first.(l0.Undo).Saved)
				r = rest.After(l0.Undo{Term: logic.List(), Saved: θ})
			}
			if isHandler {
				return r.After(l0.Fail{}), used[i+1]
			}
			return r, !onlyFails(r, stack.Failure, c.State, at)
		})
	}
	top, kept := closed(stack.adjust(top), θ)
	if after := stack.Push(top); after != before || kept != θ || !wasFresh {
		c.SetTheta(kept)
		return rules.Step(nil, c.State, at.With(after))
	}
	return nil
}

func isUndo(g calculus.Goal) bool {
	_, ok := g.(l0.Undo)
	return ok
}

// closed returns rθ with its variables numbered from 0, and what is left of θ:
// the asynchronous calls that r may still ask about.
func closed(r rules.Success, θ logic.Subst) (rules.Success, logic.Subst) {
	number, met := logic.Numbering(0), map[logic.Term]bool{}
	calls := items(θ.Apply(asked))
	close := func(t logic.Term) logic.Term {
		if t = θ.Apply(t); calls != nil {
			for _, leaf := range leaves(t) {
				met[leaf] = true
			}
		}
		return t.Substitute(number)
	}
	r = r.Map(func(g calculus.Goal) calculus.Goal { return calculus.Rewrite(g, close, nil) })
	var live []logic.Term
	for {
		i := slices.IndexFunc(calls, func(call logic.Term) bool {
			return met[call.Arg(0)] || slices.ContainsFunc(call.Variables(), func(v logic.Term) bool { return met[v] })
		})
		if i < 0 {
			break
		}
		live = append(live, close(calls[i]))
		calls = slices.Delete(calls, i, i+1)
	}
	if live == nil {
		return r, logic.Subst{}
	}
	return r, logic.Subst{}.Bind(asked, logic.List(live...))
}

// leaves returns the variables and the constants of t.
func leaves(t logic.Term) (found []logic.Term) {
	if t.Arity() == 0 {
		return []logic.Term{t}
	}
	for _, arg := range t.Args() {
		found = append(found, leaves(arg)...)
	}
	return found
}

// onlyFails reports whether r : F comes to F by private hidden steps that leave nothing behind.
func onlyFails(r rules.Success, f rules.Failure, σ state.State, at rules.Focus) bool {
	p, σ := rules.Process{Name: at.Alpha, Failure: f.Push(r)}, state.Over(σ.Get)
	for range maxLookAhead {
		if _, accepts := p.Next().(Accept); accepts { // σ may be within a guard, and the alternative not
			return false
		}
		step, ok := at.System.PrivateStep(p, σ)
		if !ok || len(step.Processes) != 1 || traces.Text(step.Label, traces.Outcomes) != "" {
			return false
		}
		p, σ = step.Processes[0].(rules.Process), step.State
		if p.Failure.Height() <= f.Height() {
			c := l0.In(at.Program, at.Alpha, σ)
			c.Forget()
			return p.Failure == f && !slices.ContainsFunc(c.State.Changes(), func(e state.Entry) bool { return e.Value != nil || e.Cell == bagsCell(at.Alpha) })
		}
	}
	return false
}

// forgetCall drops a callee that has only !δ left to say, with the alternative that would ask it.
func forgetCall(g calculus.Goal, α rules.Focus, _ reply, β rules.Focus) rules.Steps {
	asksAgain := func(r rules.Success) bool {
		first, rest := r.Pop()
		second, _ := rest.Pop()
		request, _ := second.(l2.Request)
		return isUndo(first) && request.Process == β.Alpha
	}
	alternatives := fromBottom(α.F)
	if !slices.ContainsFunc(alternatives, asksAgain) || !isTidyable(α.F) {
		return nil
	}
	var stack rebuilt
	for _, r := range alternatives {
		stack.add(r, func(r rules.Success) (rules.Success, bool) { return r, !asksAgain(r) })
	}
	top, _ := resumed(g, α).Failure.Pop()
	return rules.Step(nil, α.Sigma, α.With(stack.Push(stack.adjust(top))))
}

func hasCallees(p rules.Process) bool { return calleesAbove(p.Failure, 0) != nil }

func isExhausted(p rules.Process) bool { return p == rules.Start(p.Name, reply{}) }
