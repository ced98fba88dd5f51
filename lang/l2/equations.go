package l2

import (
	"github.com/dlpsem/dlpsem/densem"
	"github.com/dlpsem/dlpsem/kit/equations"
	"github.com/dlpsem/dlpsem/kit/state"
)

var denotation = []equations.Equation{
	equations.For("Send", "8.3.2 (vi)", "D⟦O!m(t)⟧ α R F = λσ. {[α, O!m(t)] · λβ′. D⟦β′?⟧ α R F}",
		func(call Send, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Offer(d.Alpha, call, func(begun densem.Message) densem.Process {
				return d.Goal(Request{begun.From, begun.Value}, r, f)
			})
		}),

	// One intention stands for the thesis's n: the meeting tells it which method was called.
	equations.For("Accept", "8.3.2 (vii)", "D⟦accept(m1, ..., mn)⟧ α R F = λσ. {[α, mi] · λβ t. R F ▷β D⟦mi(t); !t □ !δ⟧ β R₀ F₀ : 1 ≤ i ≤ n}",
		func(accept Accept, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Offer(d.Alpha, accept, func(call densem.Message) densem.Process {
				return d.Insert(r.Apply(f), d.Alpha, call.From, d.Start(call.From, evaluation(call.Value)))
			})
		}),

	equations.For("Request", "8.3.2 (viii)", "D⟦β?⟧ α R F = λσ. {[α, β?] · λt. t ≠ δ → D⟦tθα = tθβ □ u(tθα); β?⟧ α R F, F}",
		func(request Request, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Lazy(func(σ state.State) []densem.Item {
				resume := request.Resumption(d.Program, d.Alpha, σ)
				return densem.Intend(d.Alpha, request, func(answer densem.Message) densem.Process {
					if answer.Value.IsZero() {
						return f
					}
					return d.Goal(resume(answer.Value), r, f)
				})
			})
		}),

	equations.For("Reply", "8.3.2 (ix)", "D⟦!t⟧ α R F = λσ. {[α, !t] · R F}",
		func(reply Reply, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			return densem.Answer(d.Alpha, reply, func() densem.Process { return r.Apply(f) })
		}),

	equations.Between("Method", "8.3.2",
		"([α, O!m(t)] · f1) |σ ([β, m] · f2) = {σ* · (f1(β′) ∥ f2(β′)(s(t)θα))}\n"+
			"where Oθα = β, and β′ is the next process of β",
		func(call Send, accept Accept, at equations.Pair) []densem.Contact {
			begun, ok := begin(at.Program, at.Sigma, at.Alpha, call, at.Beta, accept)
			if !ok {
				return nil
			}
			return []densem.Contact{{
				Label: begun.Label, State: begun.State,
				First:  densem.Message{From: begun.Request.Process, Value: begun.Request.Call},
				Second: densem.Message{From: begun.Request.Process, Value: begun.Call},
			}}
		}),

	equations.Between("Result", "8.3.2", "([α, β?] · f) |σ ([β, !t] · ρ) = {σ · (f(tθβ) ∥ ρ)}",
		func(request Request, reply Reply, at equations.Pair) []densem.Contact {
			if request.Process != at.Beta {
				return nil
			}
			answer, label, σ := reply.Deliver(at.Program, at.Sigma, at.Alpha, at.Beta)
			return []densem.Contact{{Label: label, State: σ, First: densem.Message{Value: answer}, Exclusive: true}}
		}),
}
