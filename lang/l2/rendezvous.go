package l2

import (
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/a0"
	"github.com/dlpsem/dlpsem/lang/b0"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/traces"
)

// anyMethod, in an accept, stands for every method.
const anyMethod = "any"

// rendezvous is a call that has been accepted.
type rendezvous struct {
	Request Request    // how the caller goes on; its Process is the new process β′
	Call    logic.Term // m(t′), as β′ has it
	Label   traces.Label
	State   state.State
}

// begin is σ(Q :: β!m(t), m)(α, β). It reports false unless Oθα = β and β accepts m.
func begin(p *calculus.Program, σ state.State, α calculus.Name, call Send, β calculus.Name, accept Accept) (rendezvous, bool) {
	if !accept.Names(call.Method.Functor()) && !accept.Names(anyMethod) {
		return rendezvous{}, false
	}
	object, isObject := β.Ref()
	if !isObject || l0.In(p, α, σ).Evaluate(call.Object, call.Pos) != β {
		return rendezvous{}, false
	}
	caller := l0.In(p, α, σ)
	method := l1.EvaluateArguments(caller, call.Method, call.Pos)
	process, σ := caller.State.NewProcess(object)
	callee := l0.In(p, process, σ)
	received := callee.Receive(method)
	return rendezvous{Request{process, method}, received, callee.Unless(calculus.Event(α, "call", process, l1.Shown(method))), callee.State}, true
}

// evaluation returns m(t′); !t′ □ !δ, the goal of the process that evaluates a call.
func evaluation(call logic.Term) calculus.Goal {
	return b0.Alt{Left: a0.Seq{Left: l0.Call{Head: call}, Right: Reply{call}}, Right: Reply{}}
}

// Deliver returns tθβ as α receives it, or the zero term for δ.
func (g Reply) Deliver(p *calculus.Program, σ state.State, α, β calculus.Name) (logic.Term, traces.Label, state.State) {
	if g.Call.IsZero() {
		return g.Call, calculus.Note(β, "no_more"), σ
	}
	answer, caller := l0.In(p, β, σ).Instantiate(g.Call), l0.In(p, α, σ)
	received := caller.Receive(answer)
	return received, calculus.Event(β, "answer", l1.Shown(answer)), caller.State
}

// Resumption returns λt′. (tθα = t′ □ u(tθα); Q?): how α takes an answer, and can come back for more.
func (g Request) Resumption(p *calculus.Program, α calculus.Name, σ state.State) func(answer logic.Term) calculus.Goal {
	caller := l0.In(p, α, σ)
	call := caller.Instantiate(g.Call)
	again := a0.Seq{Left: caller.Undo(call), Right: g}
	return func(answer logic.Term) calculus.Goal {
		return b0.Alt{Left: l0.Unify{Left: call, Right: answer}, Right: again}
	}
}
