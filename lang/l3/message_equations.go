package l3

import (
	"github.com/dlpsem/dlpsem/densem"
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/equations"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/lang/l2"
)

var messageEquations = []equations.Equation{
	equations.For("New", sectionObjects,
		"D⟦O :: new(c(t))⟧ α ε R F = λσ. {σ* · (R F ∥ D⟦c(s(t)θα)⟧ β ε₀ R₀ F₀)}\nD⟦O :: new(c)⟧ α ε R F = λσ. {σ* · R F}",
		func(g New, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Lazy(func(σ state.State) []densem.Item {
				b := g.create(d.Program, d.Alpha, σ)
				if b.goal == nil {
					return densem.Step(b.label, b.state, d.Goal(b.caller, r, f))
				}
				return b.beside(d, r, f)
			})
		}),

	equations.For("Send", sectionObjects, "D⟦O!t⟧ ε R F = λσ. D⟦g⟧ ε R F σ   where g is the output, local call or call that Oθ asks for",
		func(g Send, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return given(func(σ state.State) densem.Process { return d.Goal(g.dispatch(d.Program, d.Alpha, σ), r, f) })
		}),

	equations.For("Listen", sectionObjects, "D⟦C?t⟧ ε R F = λσ. D⟦g⟧ ε R F σ   where g is L1's input, or the error that Cθ asks for",
		func(g Listen, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return given(func(σ state.State) densem.Process { return d.Goal(g.dispatch(d.Program, d.Alpha, σ), r, f) })
		}),

	equations.For("Start", sectionObjects,
		"D⟦O!t⟧ α ε R F = λσ. {σ* · (D⟦β′?⟧ α ε R F ∥ D⟦t′; !t′ □ !δ⟧ β′ ε₀ R₀ F₀)}   for a passive O",
		func(g start, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Lazy(func(σ state.State) []densem.Item {
				return g.begin(d.Program, d.Alpha, σ).beside(d, r, f)
			})
		}),

	equations.For("Fork", sectionResumptions,
		"D⟦Q :: fork(t, g)⟧ α ε R F = λσ. {σ* · (D⟦Q = β′⟧ α ε R F ∥ D⟦{g′}; return(t′) □ return(δ)⟧ β′ ε₀ R₀ F₀)}",
		func(g Fork, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Lazy(func(σ state.State) []densem.Item { return g.fork(d.Program, d.Alpha, σ).beside(d, r, f) })
		}),

	equations.For("Invoke", sectionAccept, "D⟦O!t⟧ α ε R F = λσ. {[α, O!t] · λg. D⟦g⟧ α ε R F}   for an active O",
		func(call invoke, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Offer(d.Alpha, call, func(m densem.Message) densem.Process { return d.Goal(m.Data.(calculus.Goal), r, f) })
		}),

	equations.For("Chann", sectionObjects, "D⟦C :: new(channel)⟧ α ε R F = λσ. C unifies with the next channel → {σ* · R F}, {σ* · F}",
		func(g l1.NewChannel, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Lazy(func(σ state.State) []densem.Item {
				label, holds, σ := open(g, d.Program, d.Alpha, σ)
				if !holds {
					return densem.Step(label, σ, f)
				}
				return densem.Step(label, σ, r.Apply(f))
			})
		}),

	equations.For("Accept", sectionAccept,
		"D⟦accept(e...)⟧ β ε R F = λσ. {[β, accept(e...)] · serve}\n"+
			"serve(g) = D⟦g⟧ β ε R F, and serve(g, β′, g′) = D⟦g⟧ β ε R F ▷β′ D⟦g′⟧ β′ ε₀ R₀ F₀\n"+
			"Within a guard it is D⟦throw(error(permission_error(nest, accept, guard), _))⟧ β ε R F",
		func(accept Accept, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return given(func(σ state.State) densem.Process {
				if accept.isNested(d.Alpha, σ) {
					return d.Goal(accept.refusal(), r, f)
				}
				return densem.Offer(d.Alpha, accept, serve(d, r, f))
			})
		}),

	equations.For("Take", sectionAccept,
		"D⟦take(α, t, g)⟧ β ε R F = λσ. the call of α is in the queue → {[β, take(α, t, g)] · serve}, * ∘ F σ",
		func(g take, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Lazy(func(σ state.State) []densem.Item {
				if !g.isOpen(σ, d.Alpha) {
					return densem.Step(calculus.Star, σ, f)
				}
				return densem.Intend(d.Alpha, g, serve(d, r, f))
			})
		}),

	equations.Between("Method", sectionAccept,
		"([α, O!t] · f1) |σ ([β, accept(e...)] · f2)   where β is a process of O, and the call is the next to consider\n"+
			"  = {σ* · (f1(β′?) ∥ f2(true, β′, t′; !t′ □ !δ))}   if the first expression for it is a plain name\n"+
			"  = {σ* · (f1(O!t) ∥ f2(if(or((p = t′; {c}; !; take(α, t′, g)), ...), true, accept(e...))))}   otherwise",
		func(call invoke, accept Accept, at equations.Pair) []densem.Contact {
			e, ok := meet(at.Program, at.Sigma, at.Alpha, call, at.Beta, accept)
			if !ok {
				return nil
			} else if e.isPlain() {
				return admit(at.Program, at.Sigma, at.Alpha, call, at.Beta, nil).contact(at.Alpha, True{})
			}
			trial, label, σ := e.examine(accept)
			return []densem.Contact{{Label: label, State: σ, First: densem.Message{Data: call}, Second: densem.Message{Data: service{acceptor: trial}}}}
		}),

	equations.Between("Pass", sectionAccept,
		"([α, O!t] · f1) |σ ([β, accept(p : c -> g, ...)] · f2) = {σ* · (f1(O!t) ∥ f2(accept(p : c -> g, ...)))}\n"+
			"where no expression mentions the method of t, and the call is not in queue(O); it joins it",
		func(call invoke, accept Accept, at equations.Pair) []densem.Contact {
			label, σ, ok := pass(at.Program, at.Sigma, at.Alpha, call, at.Beta, accept)
			if !ok {
				return nil
			}
			return []densem.Contact{{Label: label, State: σ, First: densem.Message{Data: call}, Second: densem.Message{Data: service{acceptor: accept}}}}
		}),

	equations.Between("Guarded", sectionAccept,
		"([α, O!t] · f1) |σ ([β, take(α, t′, g)] · f2) = {σ* · (f1(β′?) ∥ f2(learn(β′, X), β′, {g″}; owe(X″); !t″ □ !δ))}",
		func(call invoke, g take, at equations.Pair) []densem.Contact {
			if g.caller != at.Alpha {
				return nil
			}
			b, then := g.admit(at.Program, at.Sigma, call, at.Beta)
			return b.contact(at.Alpha, then)
		}),

	equations.For("Request", sectionExceptions,
		"D⟦β?⟧ α ε R F = λσ. {[α, β?] · λt. t = throw(t′) → D⟦throw(t′)⟧ α ε R F, and otherwise as in L2}",
		func(request l2.Request, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Lazy(func(σ state.State) []densem.Item {
				resume := request.Resumption(d.Program, d.Alpha, σ)
				return densem.Intend(d.Alpha, request, func(m densem.Message) densem.Process {
					switch o := outcomeOf(m.Value); {
					case o.isException():
						return d.Goal(o.raised.throw(), r, f)
					case o.answer.IsZero():
						return f
					default:
						return d.Goal(resume(o.answer), r, f)
					}
				})
			})
		}),

	equations.For("Reply", "8.3.2 (ix)", "D⟦!t⟧ β ε R F = λσ. {[β, !t] · R F}",
		func(g reply, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Answer(d.Alpha, g, func() densem.Process { return r.Apply(f) })
		}),

	equations.Between("Result", sectionExceptions,
		"([α, β?] · f) |σ ([β, !t] · ρ) = {σ* · (f(tθβ) ∥ ρ)}   where β leaves calls(α) unless t is an answer",
		func(request l2.Request, g reply, at equations.Pair) []densem.Contact {
			if request.Process != at.Beta {
				return nil
			}
			exclusive := at.Sigma.Get(owedCell(at.Beta)) == nil
			o, label, σ := g.result(at.Program, at.Sigma, at.Alpha, at.Beta)
			if o.answer.IsZero() {
				σ = withCalls(at.Alpha, σ, calls(at.Alpha, σ)[1:])
			}
			return []densem.Contact{{Label: label, State: σ, First: densem.Message{Value: o.term()}, Exclusive: exclusive}}
		}),

	equations.For("Return", sectionResumptions,
		"D⟦return(t)⟧ β ε R F = λσ. {σ{answers(β)/[tθ]} · R F}, at which ▷β inserts, for the first outcome of an asynchronous call\n"+
			"  = D⟦!t⟧ β ε R F for any other outcome of a call, an intention that nothing meets in a constructor, and the end of the run in the main goal",
		func(g deliver, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Lazy(func(σ state.State) []densem.Item {
				switch _, isNamed := d.Alpha.Ref(); {
				case !isNamed:
					return densem.Step(calculus.Star, g.abort(σ), densem.Process{})
				case !isCallee(d.Alpha):
					return []densem.Item{{Intention: g, By: d.Alpha, End: stopped{g.raised.why}.End()}}
				case σ.Get(unansweredCell(d.Alpha)) == nil:
					return d.Goal(reply(g), r, f).At(σ)
				}
				label, σ := g.post(d.Program, σ, d.Alpha)
				return []densem.Item{{Label: label, State: σ, Next: r.Apply(f), By: d.Alpha, Releases: true}}
			})
		}),

	equations.For("Await", sectionResumptions,
		"D⟦Q?k⟧ α ε R F = λσ. answers(Qθ) has an item k → * ∘ D⟦or(G = t′, Q?(k+1))⟧ α ε R F σ, {[α, Q?k] · D⟦Q?k⟧ α ε R F}\n"+
			"where t is that item, and G the call that made Q; with fail for δ, and throw(t) for throw(t)",
		func(g Await, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Lazy(func(σ state.State) []densem.Item {
				if next, σ := g.replay(d.Program, d.Alpha, σ); next != nil {
					return densem.Step(calculus.Star, σ, d.Goal(next, r, f))
				}
				return densem.Intend(d.Alpha, g, func(densem.Message) densem.Process { return d.Goal(g, r, f) })
			})
		}),

	equations.Between("Resume", sectionResumptions,
		"([α, Q?k] · ρ1) |σ ([β, !t] · ρ2) = {σ* · (ρ1 ∥ ρ2)}   where Qθα = β, and tθβ becomes item k of answers(β)",
		func(g Await, answer reply, at equations.Pair) []densem.Contact {
			if !g.wants(at.Program, at.Sigma, at.Alpha, at.Beta) {
				return nil
			}
			label, σ := answer.post(at.Program, at.Sigma, at.Beta)
			return []densem.Contact{{Label: label, State: σ}}
		}),
}

// service is what an acceptor is told: how it goes on, and the process that runs first, if any.
type service struct {
	acceptor calculus.Goal
	process  calculus.Name
	goal     calculus.Goal
}

func (s service) String() string { return s.acceptor.String() }

func serve(d equations.Denotation, r equations.Success, f equations.Failure) func(densem.Message) densem.Process {
	return func(m densem.Message) densem.Process {
		s := m.Data.(service)
		if s.goal == nil {
			return d.Goal(s.acceptor, r, f)
		}
		return d.Insert(d.Goal(s.acceptor, r, f), d.Alpha, s.process, d.Start(s.process, s.goal))
	}
}

// recorded returns σ*, with a synchronous call on top of calls(α).
func (b birth) recorded(α calculus.Name) state.State {
	if !b.waits {
		return b.state
	}
	return withCalls(α, b.state, append([]calculus.Name{b.process}, calls(α, b.state)...))
}

func (b birth) beside(d equations.Denotation, r equations.Success, f equations.Failure) []densem.Item {
	return densem.Step(b.label, b.recorded(d.Alpha), d.Merge(d.Goal(b.caller, r, f), d.Start(b.process, b.goal)))
}

func (b birth) contact(α calculus.Name, acceptor calculus.Goal) []densem.Contact {
	return []densem.Contact{{
		Label: b.label, State: b.recorded(α),
		First: densem.Message{Data: b.caller}, Second: densem.Message{Data: service{acceptor, b.process, b.goal}},
	}}
}
