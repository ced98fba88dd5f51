package l3

// The equations have an environment ε of failure continuations: ε(cut) for the
// block, ε(then) for the condition, and ε(catch) for the handler. A continuation
// cannot be searched for the calls that it holds, so σ keeps them, as the stack
// calls(α). A cut knows its height n at the time when the block was entered.

import (
	"slices"

	"github.com/dlpsem/dlpsem/densem"
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/equations"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
)

var cutName, thenName, catchName = logic.Atom("cut"), logic.Atom("then"), logic.Atom("catch")

var controlEquations = []equations.Equation{
	equations.For("Action", sectionExceptions,
		"D⟦a⟧ ε R F = λσ. σ(a) is the error e → a ∘ D⟦throw(error(e, _))⟧ ε R F σ, and otherwise as in L0",
		func(a calculus.Action, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Lazy(func(σ state.State) []densem.Item {
				effect := a.Effect(d.Program, d.Alpha, σ)
				switch e, failed := raised(effect.State); {
				case failed:
					return densem.Step(effect.Label, σ, d.Goal(e.throw(), r, f))
				case effect.Defined:
					return densem.Step(effect.Label, effect.State, r.Apply(f))
				case effect.Label != nil:
					return densem.Step(effect.Label, effect.State, f)
				}
				return f.At(σ)
			})
		}),

	equations.For("True", sectionControl, "D⟦true⟧ ε R F = R F",
		func(_ True, _ equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return r.Apply(f)
		}),

	equations.For("Or", sectionControl, "D⟦or(g1, g2)⟧ ε R F = λσ. D⟦g1⟧ ε R (D⟦u; g2⟧ ε R F) σ   where u restores the θ of σ",
		func(g Or, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return given(func(σ state.State) densem.Process {
				return d.Goal(g.Left, r, d.Goal(undo(d.Program, d.Alpha, σ), d.Then(g.Right, r), f))
			})
		}),

	equations.For("If", sectionControl,
		"D⟦if(c, g1, g2)⟧ ε R F = λσ. D⟦{c}⟧ ε (λF′. prune n (D⟦g1⟧ ε R F)) (D⟦u; g2⟧ ε R F) σ   where n = |calls(α)|",
		func(g If, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return given(func(σ state.State) densem.Process {
				then := d.With(thenName, f).Then(cutTo{len(calls(d.Alpha, σ)), true}, d.Then(g.Then, r))
				return d.Goal(opaque(g.Condition), then, d.Goal(undo(d.Program, d.Alpha, σ), d.Then(g.Else, r), f))
			})
		}),

	equations.For("Block", sectionControl, "D⟦{g}⟧ ε R F = λσ. D⟦g[!/!n]⟧ ε{cut/F} R F σ   where n = |calls(α)|",
		func(g Block, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return given(func(σ state.State) densem.Process {
				return d.With(cutName, f).Goal(bindCuts(g.Body, cutTo{height: len(calls(d.Alpha, σ))}), r, f)
			})
		}),

	equations.For("Cut", sectionControl,
		"D⟦!n⟧ ε R F = prune n (R ε(cut))\n"+
			"prune n ρ = λσ. |calls(α)| ≤ n → ρ σ, {[α, cancel(β)] · prune n ρ}   where β is the top of calls(α)",
		func(g cutTo, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Lazy(func(σ state.State) []densem.Item {
				if stack := calls(d.Alpha, σ); len(stack) > g.height {
					return densem.Intend(d.Alpha, cancel{logic.List(stack[0])}, func(densem.Message) densem.Process { return d.Goal(g, r, f) })
				}
				if g.commit {
					return r.Apply(d.Named(thenName)).At(σ)
				}
				return r.Apply(d.Named(cutName)).At(σ)
			})
		}),

	equations.Around("Mortal", sectionControl,
		"D⟦g⟧ β ε R F σ also contains [β, †] · δ, for every g, if β evaluates a call; ▷β inserts at it",
		func(d equations.Denotation, ρ densem.Process) densem.Process {
			if !isCallee(d.Alpha) || ρ.IsEmpty() {
				return ρ
			}
			end := densem.Item{Intention: mortal{}, By: d.Alpha, Releases: true, Interrupts: true}
			end.Resume = func(densem.Message) densem.Process { return densem.Process{} }
			return densem.Lazy(func(σ state.State) []densem.Item {
				items := ρ.At(σ)
				if slices.ContainsFunc(items, func(ξ densem.Item) bool { return ξ.Interrupts }) {
					return items
				}
				return append(slices.Clip(items), end)
			})
		}),

	equations.Between("Cancel", sectionControl,
		"([α, cancel(β)] · ρ1) |σ ([β, †] · ρ2) = {σ* · (ρ1 ∥ ρ2)}\n"+
			"where calls(β) takes the place of β in calls(α), and a call of β that waits is withdrawn",
		func(g cancel, _ mortal, at equations.Pair) []densem.Contact {
			if g.processes.Arg(0) != at.Beta {
				return nil
			}
			σ := withCalls(at.Alpha, at.Sigma, append(calls(at.Beta, at.Sigma), calls(at.Alpha, at.Sigma)[1:]...))
			label, σ := cancelled(at.Program, withCalls(at.Beta, σ, nil), at.Alpha, at.Beta)
			return []densem.Contact{{Label: label, State: σ}}
		}),

	equations.For("Catch", sectionExceptions,
		"D⟦catch(g, t, h)⟧ ε R F = λσ. D⟦{g}⟧ ε{catch/H} R F σ\n"+
			"where H = prune |calls(α)| (λσ′. D⟦u; if(t = ball(α), {h}, throw(ball(α)))⟧ ε R F σ′)",
		func(g Catch, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return given(func(σ state.State) densem.Process {
				recovery := d.Then(undo(d.Program, d.Alpha, σ), d.Then(g.handler(d.Alpha, σ), r))
				h := d.With(cutName, f).Goal(cutTo{height: len(calls(d.Alpha, σ))}, recovery, f)
				return d.With(catchName, h).Goal(opaque(g.Body), r, f)
			})
		}),

	equations.For("Handler", sectionExceptions, "D⟦handler(t, h)⟧ ε R F = λσ. D⟦if(t = ball(α), {h}, throw(ball(α)))⟧ ε R F σ",
		func(h handler, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return given(func(σ state.State) densem.Process {
				return d.Goal(h.handling(exceptionOf(state.Read[logic.Term](σ, privateCell("ball", d.Alpha))), d.Alpha, σ), r, f)
			})
		}),

	equations.For("Throw", sectionExceptions,
		"D⟦throw(t)⟧ ε R F = λσ. * ∘ ε(catch) σ{ball(α)/t′}   where t′ is a copy of s(t)θ\n"+
			"with prune 0 (D⟦return(throw(t′))⟧ R₀ F₀) for ε(catch) if there is none",
		func(g Throw, d equations.Denotation, _ equations.Success, _ equations.Failure) densem.Process {
			return densem.Lazy(func(σ state.State) []densem.Item {
				e, σ := g.thrown(d.Program, d.Alpha, σ)
				if h := d.Named(catchName); !h.IsEmpty() {
					return densem.Step(calculus.Star, σ.Set(privateCell("ball", d.Alpha), e.term()), h)
				}
				return densem.Step(calculus.Star, σ, d.Start(d.Alpha, Sequence(cutTo{}, deliver{outcome{raised: e}})))
			})
		}),
}

// mortal is the intention † of a process that can be cancelled.
type mortal struct{}

func (mortal) String() string { return "†" }

// given returns λσ. ρ(σ) σ, for a process that is chosen by what is private in σ.
func given(ρ func(state.State) densem.Process) densem.Process {
	return densem.Lazy(func(σ state.State) []densem.Item { return ρ(σ).At(σ) })
}

// calls returns α's synchronous calls that may have more answers, newest first.
func calls(α calculus.Name, σ state.State) []calculus.Name {
	return listIn(σ, privateCell("calls", α))
}

func withCalls(α calculus.Name, σ state.State, stack []calculus.Name) state.State {
	return withList(σ, privateCell("calls", α), stack)
}
