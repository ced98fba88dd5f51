package b2

import (
	"github.com/dlpsem/dlpsem/densem"
	"github.com/dlpsem/dlpsem/kit/equations"
)

var denotation = []equations.Equation{
	equations.For("Send", "6.5.2 (vi)", "D⟦β!m⟧ α R F = {[α, β!m] · D⟦β?⟧ α R F}",
		func(call Send, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Offer(d.Alpha, call, func(densem.Message) densem.Process { return d.Goal(Request{call.Process}, r, f) })
		}),

	// One intention stands for the thesis's n: the meeting tells it which method was called.
	equations.For("Accept", "6.5.2 (vii)", "D⟦[m1, ..., mn]⟧ α R F = {[α, mi] · λβ. R F ▷β D⟦mi; r_mi □ r_δ⟧ β R₀ F₀ : 1 ≤ i ≤ n}",
		func(accept Accept, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Offer(d.Alpha, accept, func(call densem.Message) densem.Process {
				return d.Insert(r.Apply(f), d.Alpha, call.From, d.Start(call.From, evaluation(d.Program, call.Value)))
			})
		}),

	equations.For("Request", "6.5.2 (viii)", "D⟦β?⟧ α R F = {[α, β?] · λr. D⟦eval(β?, r)⟧ α R F}",
		func(request Request, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Offer(d.Alpha, request, func(reply densem.Message) densem.Process {
				return d.Goal(eval(request, Reply{reply.Value}), r, f)
			})
		}),

	equations.For("Reply", "6.5.2 (ix)", "D⟦r⟧ α R F = {[α, r] · R F}",
		func(reply Reply, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Answer(d.Alpha, reply, func() densem.Process { return r.Apply(f) })
		}),

	equations.Between("Method", "6.5.2", "([α, β!m] · ρ) | ([o, m] · f) = {* · (ρ ∥ f(β))}   where β refers to o",
		func(call Send, accept Accept, at equations.Pair) []densem.Contact {
			if call.Object != at.Beta || !accept.Names(call.Method.Functor()) {
				return nil
			}
			return []densem.Contact{{Label: call.accepted(at.Alpha), State: at.Sigma, Second: densem.Message{From: call.Process, Value: call.Method}}}
		}),

	equations.Between("Result", "6.5.2", "([α, β?] · f) | ([β, r] · ρ) = {* · (f(r) ∥ ρ)}",
		func(request Request, reply Reply, at equations.Pair) []densem.Contact {
			if request.Process != at.Beta {
				return nil
			}
			return []densem.Contact{{Label: reply.delivered(at.Beta), State: at.Sigma, First: densem.Message{Value: reply.Method}}}
		}),
}
