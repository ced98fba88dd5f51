package l3

import (
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/rules"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/lang/l2"
)

// Where a rule speaks of a call O!t, it holds for Q :: O!t too, with Q = β′ in the
// place of β′?, and with return for ! in the new process.
var messageRules = []rules.Rule{
	rules.For("New", sectionObjects,
		"⟨α, O :: new(c(t)); R : F⟩ : C —*→ ⟨α, R : F⟩ : C, ⟨β, c(s(t)θα); √ : Δ⟩ : Ξ   and for new(c) the same without ⟨β, ...⟩\n"+
			"where β is the next instance of c, θα binds O to it, and s(β) is a copy of s(c);\n"+
			"if initialisers of c contain new, a * step first copies s(c), and puts those creations before the goal",
		func(g New, at rules.Focus) rules.Steps {
			b := g.create(at.Program, at.Alpha, at.Sigma)
			if b.goal == nil {
				return rules.Step(b.label, b.state, at.Then(b.caller))
			}
			return rules.Step(b.label, b.state, at.Then(b.caller), rules.Start(b.process, b.goal))
		}),

	rules.For("Chann", sectionObjects, "as in L1, but C is unified with the next channel, and if that fails so does the goal",
		func(g l1.NewChannel, at rules.Focus) rules.Steps {
			label, holds, σ := open(g, at.Program, at.Alpha, at.Sigma)
			if !holds {
				return rules.Step(label, σ, at.Fail())
			}
			return rules.Step(label, σ, at.Succeed())
		}),

	rules.For("Send", sectionObjects,
		"O!t; R : F → g; R : F   where g depends on Oθ:\n"+
			"an output for a channel, a local call for self, a call for Start if it is a passive object, and one for Method if it is active.\n"+
			"Under check calls, g throws an error if O is none of these",
		func(g Send, at rules.Focus) rules.Steps {
			return at.Silently(at.Then(g.dispatch(at.Program, at.Alpha, at.Sigma)))
		}),

	rules.For("Listen", sectionObjects, "C?t; R : F → g; R : F   where g is L1's input, but under check calls throws an error if Cθ is no channel",
		func(g Listen, at rules.Focus) rules.Steps {
			return at.Silently(at.Then(g.dispatch(at.Program, at.Alpha, at.Sigma)))
		}),

	rules.For("Start", sectionObjects,
		"⟨α, O!t; R : F⟩ : C —*→ ⟨α, β′?; R : F⟩ : C, ⟨β′, (t′; !t′ □ !δ); √ : Δ⟩ : Ξ   where β′ is the next process of O",
		func(g start, at rules.Focus) rules.Steps {
			b := g.begin(at.Program, at.Alpha, at.Sigma)
			return rules.Step(b.label, b.state, at.Then(b.caller), rules.Start(b.process, b.goal))
		}),

	rules.For("Fork", sectionResumptions,
		"⟨α, Q :: fork(t, g); R : F⟩ : C —*→ ⟨α, Q = β′; R : F⟩ : C, ⟨β′, ({g′}; return(t′) □ return(δ)); √ : Δ⟩ : Ξ\n"+
			"where β′ is the next process of α's object",
		func(g Fork, at rules.Focus) rules.Steps {
			b := g.fork(at.Program, at.Alpha, at.Sigma)
			return rules.Step(b.label, b.state, at.Then(b.caller), rules.Start(b.process, b.goal))
		}),

	rules.Between("Method", sectionAccept,
		"⟨α, O!m(t); R1 : F1⟩ : C1, ⟨β, accept(..., m, ...); R2 : F2⟩ : C2\n"+
			"  —*→ ⟨α, β′?; R1 : F1⟩ : C1, ⟨β′, (m(t′); !t′ □ !δ); √ : Δ⟩ : ⟨β, R2 : F2⟩ : C2\n"+
			"where β is any process of O, m is the first expression for the call, and no call that β must consider is before it in queue(O)",
		func(call invoke, α rules.Focus, accept Accept, β rules.Focus) rules.Steps {
			if e, ok := meet(α.Program, α.Sigma, α.Alpha, call, β.Alpha, accept); !ok || !e.isPlain() {
				return nil
			}
			b := admit(α.Program, α.Sigma, α.Alpha, call, β.Alpha, nil)
			return rules.Step(b.label, b.state, α.Then(b.caller), rules.Start(b.process, b.goal).Above(β.Succeed()))
		}),

	rules.Between("Examine", sectionAccept,
		"⟨α, O!t; R1 : F1⟩ : C1, ⟨β, accept(p : c -> g, ...); R2 : F2⟩ : C2\n"+
			"  —*→ ⟨α, O!t; R1 : F1⟩ : C1, ⟨β, if(or((p = t′; {c}; !; take(α, t′, g)), ...), true, accept(p : c -> g, ...)); R2 : F2⟩ : C2\n"+
			"where the call is the next to consider, as in Method; it joins queue(O), marked as seen by β",
		func(call invoke, α rules.Focus, accept Accept, β rules.Focus) rules.Steps {
			e, ok := meet(α.Program, α.Sigma, α.Alpha, call, β.Alpha, accept)
			if !ok || e.isPlain() {
				return nil
			}
			trial, label, σ := e.examine(accept)
			return rules.Step(label, σ, α.Then(call), β.Then(trial))
		}),

	rules.Between("Pass", sectionAccept,
		"⟨α, O!t; R1 : F1⟩ : C1, ⟨β, accept(p : c -> g, ...); R2 : F2⟩ : C2 —*→ the same\n"+
			"where no expression mentions the method of t, and the call is not in queue(O); it joins it",
		func(call invoke, α rules.Focus, accept Accept, β rules.Focus) rules.Steps {
			label, σ, ok := pass(α.Program, α.Sigma, α.Alpha, call, β.Alpha, accept)
			if !ok {
				return nil
			}
			return rules.Step(label, σ, α.Then(call), β.Then(accept))
		}),

	rules.Between("Take", sectionAccept,
		"⟨α, O!t; R1 : F1⟩ : C1, ⟨β, take(α, t′, g); R2 : F2⟩ : C2\n"+
			"  —*→ ⟨α, β′?; R1 : F1⟩ : C1, ⟨β′, ({g″}; owe(X″); !t″ □ !δ); √ : Δ⟩ : ⟨β, learn(β′, X); R2 : F2⟩ : C2\n"+
			"where X are the unbound variables of the pattern and of g, and ″ is a copy under θβ",
		func(call invoke, α rules.Focus, g take, β rules.Focus) rules.Steps {
			if g.caller != α.Alpha || !g.isOpen(β.Sigma, β.Alpha) {
				return nil
			}
			b, then := g.admit(α.Program, α.Sigma, call, β.Alpha)
			return rules.Step(b.label, b.state, α.Then(b.caller), rules.Start(b.process, b.goal).Above(β.Then(then)))
		}),

	rules.For("Withdrawn", sectionAccept, "⟨β, take(α, t′, g); R : F⟩ —*→ ⟨β, F⟩   if the call of α has left the queue",
		func(g take, at rules.Focus) rules.Steps {
			if g.isOpen(at.Sigma, at.Alpha) {
				return nil
			}
			return rules.Step(calculus.Star, at.Sigma, at.Fail())
		}),

	rules.For("Nested", sectionAccept, "accept(...); R : F → throw(error(permission_error(nest, accept, guard), _)); R : F   within a guard",
		func(g Accept, at rules.Focus) rules.Steps {
			if !g.isNested(at.Alpha, at.Sigma) {
				return nil
			}
			return at.Silently(at.Then(g.refusal()))
		}),

	rules.Between("Result", sectionExceptions,
		"⟨α, β?; R1 : F1⟩ : C1, ⟨β, !throw(t); √ : Δ⟩ : C2 —*→ ⟨α, throw(t); R1 : F1⟩ : C1, C2\notherwise as in L2",
		func(request l2.Request, α rules.Focus, g reply, β rules.Focus) rules.Steps {
			if request.Process != β.Alpha {
				return nil
			}
			o, label, σ := g.result(α.Program, α.Sigma, α.Alpha, β.Alpha)
			caller := α.Fail()
			if o.isException() {
				caller = α.Then(o.raised.throw())
			} else if !o.answer.IsZero() {
				caller = α.Then(request.Resumption(α.Program, α.Alpha, σ)(o.answer))
			}
			return rules.Step(label, σ, caller, released(β), β.C)
		}).Exclusive(),

	rules.For("Return", sectionResumptions,
		"⟨β, return(t); R : F⟩ : C —*→ ⟨β, R : F⟩ : Ξ, C   with answers(β) = [tθ], for the first outcome of an asynchronous call\n"+
			"⟨β, return(t); R : F⟩ : C → ⟨β, !t; R : F⟩ : C   for any other outcome of a call\n"+
			"An exception of the main goal ends the run. That of a constructor stops it, and is the end of the run when nothing else can move.",
		func(g deliver, at rules.Focus) rules.Steps {
			switch _, isNamed := at.Alpha.Ref(); {
			case !isNamed:
				return rules.Step(calculus.Star, g.abort(at.Sigma), at.Then(g))
			case !isCallee(at.Alpha):
				return at.Silently(at.Then(stopped{g.raised.why}))
			case at.Sigma.Get(unansweredCell(at.Alpha)) == nil:
				return at.Silently(at.Then(reply(g)))
			}
			label, σ := g.post(at.Program, at.Sigma, at.Alpha)
			return rules.Step(label, σ, released(at), at.C)
		}),

	rules.For("Replay", sectionResumptions,
		"Q?k; R : F —*→ or(G = t′, Q?(k+1)); R : F   if item k of answers(Qθ) is t, where G is the call that made Q\n"+
			"with fail for the goal if that item is δ, and throw(t) if it is throw(t)",
		func(g Await, at rules.Focus) rules.Steps {
			next, σ := g.replay(at.Program, at.Alpha, at.Sigma)
			if next == nil {
				return nil
			}
			return rules.Step(calculus.Star, σ, at.Then(next))
		}),

	rules.Between("Resume", sectionResumptions,
		"⟨α, Q?k; R1 : F1⟩ : C1, ⟨β, !t; R2 : F2⟩ : Ξ —*→ ⟨α, Q?k; R1 : F1⟩ : C1, ⟨β, R2 : F2⟩ : Ξ\n"+
			"where Qθα = β, and answers(β) has no item k; tθβ becomes that item",
		func(g Await, α rules.Focus, answer reply, β rules.Focus) rules.Steps {
			if !g.wants(α.Program, α.Sigma, α.Alpha, β.Alpha) {
				return nil
			}
			label, σ := answer.post(α.Program, α.Sigma, β.Alpha)
			return rules.Step(label, σ, α.Then(g), released(β), β.C)
		}),
}

// released returns ⟨β, R : F⟩ : Ξ.
func released(β rules.Focus) rules.Process { return β.Succeed().Above(rules.Process{}) }
