package l3

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/rules"
	"github.com/dlpsem/dlpsem/lang/a0"
	"github.com/dlpsem/dlpsem/lang/b0"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l2"
)

// |F| is the number of alternatives in F, and F↾n the lowest n of them.
var controlRules = []rules.Rule{
	rules.For("Action", sectionExceptions,
		"(a; R : F, σ) —a→ (throw(error(e, _)); R : F, σ)   if σ(a) is the error e\notherwise as in L0",
		func(a calculus.Action, at rules.Focus) rules.Steps {
			effect := a.Effect(at.Program, at.Alpha, at.Sigma)
			if e, failed := raised(effect.State); failed {
				return rules.Step(effect.Label, at.Sigma, at.Then(e.throw()))
			}
			if effect.Defined {
				return rules.Step(effect.Label, effect.State, at.Succeed())
			}
			return rules.Step(effect.Label, effect.State, at.Fail())
		}),

	rules.For("True", sectionControl, "true; R : F → R : F",
		func(_ True, at rules.Focus) rules.Steps { return at.Silently(at.Succeed()) }),

	rules.For("Or", sectionControl, "or(g1, g2); R : F → (g1; R) : (u; g2; R) : F   where u restores the present θ",
		func(g Or, at rules.Focus) rules.Steps {
			at.F = at.F.Push(at.R.After(g.Right).After(undo(at.Program, at.Alpha, at.Sigma)))
			return at.Silently(at.Then(g.Left))
		}),

	rules.For("If", sectionControl, "if(c, g1, g2); R : F → ({c}; !n; g1; R) : (u; g2; R) : F   where n = |F|",
		func(g If, at rules.Focus) rules.Steps {
			then := at.R.After(g.Then).After(cutTo{height: at.F.Height()})
			at.R, at.F = then, at.F.Push(at.R.After(g.Else).After(undo(at.Program, at.Alpha, at.Sigma)))
			return at.Silently(at.Then(opaque(g.Condition)))
		}),

	rules.For("Block", sectionControl, "{g}; R : F → g[!/!n]; R : F   where n = |F|",
		func(g Block, at rules.Focus) rules.Steps {
			return at.Silently(at.Then(bindCuts(g.Body, cutTo{height: at.F.Height()})))
		}),

	rules.For("Cut", sectionControl,
		"!n; R : F → cancel(β1, ..., βk); R : F↾n   where β1?, ..., βk? occur in the alternatives that go",
		func(g cutTo, at rules.Focus) rules.Steps {
			return at.Silently(at.With(cut(at.R, at.F, g.height)))
		}),

	rules.Between("Cancel", sectionControl,
		"⟨α, cancel(β, γ...); R1 : F1⟩ : C1, C3 : ⟨β, F2⟩ : C2\n"+
			"  —*→ ⟨α, cancel(β1, ..., βk, γ...); R1 : F1⟩ : C1, C3 : Ξ, C2\n"+
			"where β1?, ..., βk? occur in F2; a call of β that waits is withdrawn",
		cancelCall).Only(anyProcess, isBusyCallee).Interrupts(),

	rules.Between("Free", sectionControl, "Cancel, where β holds no process and only waits to deliver an answer",
		cancelCall).Only(anyProcess, isRestingCallee).Exclusive(),

	rules.For("Catch", sectionExceptions,
		"catch(g, t, h); R : F → ({g}; exit n; R) : (fail; u; handler(t, h); R) : F   where n = |F| + 1",
		func(g Catch, at rules.Focus) rules.Steps {
			at.F = at.F.Push(at.R.After(g.handler(at.Alpha, at.Sigma)).After(undo(at.Program, at.Alpha, at.Sigma)).After(l0.Fail{}))
			at.R = at.R.After(exit{at.F.Height()})
			return at.Silently(at.Then(opaque(g.Body)))
		}),

	rules.For("Exit", sectionExceptions, "exit n; R : F → R : F",
		func(_ exit, at rules.Focus) rules.Steps { return at.Silently(at.Succeed()) }),

	rules.For("Throw", sectionExceptions,
		"throw(t); R : F —*→ !(n-1); u; if(t1 = t′, {h}, throw(t′)); R1 : F\n"+
			"  if the first exit in R is exit n, and alternative n of F is fail; u; handler(t1, h); R1\n"+
			"throw(t); R : F —*→ !0; return(throw(t′)); √ : F   if R has no exit\n"+
			"where t′ is a copy of s(t)θ",
		func(g Throw, at rules.Focus) rules.Steps {
			e, σ := g.thrown(at.Program, at.Alpha, at.Sigma)
			for next := range at.R.Goals() {
				if end, ok := next.(exit); ok {
					r, _ := lowest(at.F, end.height).Pop()
					_, r = r.Pop()
					u, r := r.Pop()
					h, r := r.Pop()
					return rules.Step(calculus.Star, σ, at.With(cut(r.After(h.(handler).handling(e, at.Alpha, σ)).After(u), at.F, end.height-1)))
				}
			}
			return rules.Step(calculus.Star, σ, at.With(cut(rules.Success{}.After(deliver{outcome{raised: e}}), at.F, 0)))
		}),
}

// lowest returns F↾n.
func lowest(f rules.Failure, n int) rules.Failure {
	for f.Height() > n {
		_, f = f.Pop()
	}
	return f
}

// cut returns cancel(β1, ..., βk); R : F↾n.
func cut(r rules.Success, f rules.Failure, n int) rules.Failure {
	return lowest(f, n).Push(cancelling(calleesAbove(f, n), r))
}

func cancelling(processes []calculus.Name, r rules.Success) rules.Success {
	if len(processes) == 0 {
		return r
	}
	return r.After(cancel{logic.List(processes...)})
}

// calleesAbove returns the synchronous calls that F has beyond F↾n, newest first.
func calleesAbove(f rules.Failure, n int) (callees []calculus.Name) {
	var find func(calculus.Goal)
	find = func(g calculus.Goal) {
		switch g := g.(type) {
		case l2.Request:
			callees = append(callees, g.Process)
		case cancel:
			callees = append(callees, items(g.processes)...)
		case a0.Seq:
			find(g.Right)
		case b0.Alt:
			find(g.Right)
		}
	}
	for f.Height() > n {
		var r rules.Success
		r, f = f.Pop()
		first, rest := r.Pop()
		find(first)
		if _, restores := first.(l0.Undo); restores {
			second, _ := rest.Pop()
			find(second)
		}
	}
	return callees
}

func cancelCall(g cancel, α rules.Focus, next calculus.Goal, at rules.Focus) rules.Steps {
	β, others := g.processes.Arg(0), items(g.processes.Arg(1))
	var above []rules.Process
	frame := resumed(next, at)
	for ; !frame.IsEmpty() && frame.Name != β; frame = frame.Below() {
		above = append(above, frame)
	}
	if frame.IsEmpty() {
		return nil
	}
	var rest rules.Process
	for _, p := range slices.Backward(above) {
		rest = p.Above(rest)
	}
	canceller := α.With(α.F.Push(cancelling(append(calleesAbove(frame.Failure, 0), others...), α.R)))
	label, σ := cancelled(α.Program, α.Sigma, α.Alpha, β)
	return rules.Step(label, σ, canceller, rest, frame.Below())
}

// resumed puts a process together again.
func resumed(next calculus.Goal, at rules.Focus) rules.Process {
	if _, done := next.(rules.Done); done {
		return at.Succeed()
	}
	return at.Then(next)
}

func anyProcess(rules.Process) bool { return true }

func isRestingCallee(p rules.Process) bool {
	_, replies := p.Next().(reply)
	return replies && p.Below().IsEmpty()
}

func isBusyCallee(p rules.Process) bool { return isCallee(p.Name) && !isRestingCallee(p) }
