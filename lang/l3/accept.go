package l3

import (
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/syntax"
)

// Accept is accept(e1, ..., en), as the list of its expressions Pattern : Guard -> Body.
type Accept struct {
	Pattern     logic.Term    // the name of a method, any, or a term to unify with the call
	Guard, Body calculus.Goal // each may be nil
	Rest        calculus.Goal // the Accept of the later expressions, or nil
	Pos         syntax.Pos

	again bool // it has refused a call, and goes on with the next
}

// take accepts the call of a process, once a guard has held. It fails if the call is gone.
type take struct {
	caller calculus.Name
	task
}

// owe notes the instance that an acceptor is to get with the first answer.
type owe struct{ terms logic.Term }

// learn is where the acceptor gets it.
type learn struct {
	process calculus.Name
	terms   logic.Term
}

func (g Accept) expressions() []Accept {
	if rest, ok := g.Rest.(Accept); ok {
		return append([]Accept{g}, rest.expressions()...)
	}
	return []Accept{g}
}

func (g Accept) String() string {
	var parts []string
	for _, e := range g.expressions() {
		text := e.Pattern.Below(1)
		if e.Guard != nil {
			text += " : " + argument(e.Guard)
		}
		if e.Body != nil {
			text += " -> " + argument(e.Body)
		}
		parts = append(parts, text)
	}
	return "accept(" + strings.Join(parts, ", ") + ")"
}

func (g take) String() string  { return calculus.CallText("take", g.caller, g.call) }
func (g owe) String() string   { return calculus.CallText("owe", g.terms) }
func (g learn) String() string { return calculus.CallText("learn", g.process, g.terms) }

func optionalGoal(g calculus.Goal, m calculus.Mapping) calculus.Goal {
	if g == nil {
		return nil
	}
	return m.Goal(g)
}

// Map implements [calculus.Mapper].
func (g Accept) Map(m calculus.Mapping) calculus.Goal {
	if !g.isName() {
		g.Pattern = m.Term(g.Pattern)
	}
	return Accept{g.Pattern, optionalGoal(g.Guard, m), optionalGoal(g.Body, m), optionalGoal(g.Rest, m), g.Pos, g.again}
}

func (g take) Map(m calculus.Mapping) calculus.Goal {
	return take{m.Term(g.caller), task{m.Term(g.call), optionalGoal(g.body, m), m.Term(g.shared)}}
}
func (g owe) Map(m calculus.Mapping) calculus.Goal { return owe{m.Term(g.terms)} }
func (g learn) Map(m calculus.Mapping) calculus.Goal {
	return learn{m.Term(g.process), m.Term(g.terms)}
}

// Patience implements [calculus.Patient].
func (Accept) Patience() calculus.Patience { return calculus.Serving }

// concerning returns the expressions that could accept a call of that name, with θ applied to their patterns.
func (g Accept) concerning(c *l0.Context, method string) (found []Accept) {
	for _, e := range g.expressions() {
		e.Pattern = c.Instantiate(e.Pattern)
		if e.Pattern.Kind() == logic.Variable || e.Pattern.Functor() == method || e.Pattern == logic.Atom("any") {
			found = append(found, e)
		}
	}
	return found
}

func (g Accept) isName() bool { return g.Pattern.Kind() == logic.Constant }

// encounter is a call of α that is the next for an accept of β to consider.
type encounter struct {
	program     *calculus.Program
	σ           state.State
	α, β        calculus.Name
	call        invoke
	expressions []Accept
	queue       queue
}

// meet reports false unless α calls β's object, for a method that β's accept
// mentions, and no such call that β has yet to examine came before it.
func meet(p *calculus.Program, σ state.State, α calculus.Name, call invoke, β calculus.Name, accept Accept) (e encounter, ok bool) {
	acceptor, object := l0.In(p, β, σ), calculus.ObjectOf(β)
	e = encounter{p, σ, α, β, call, accept.concerning(acceptor, call.Message.Functor()), nil}
	if _, named := object.Ref(); !named || accept.isNested(β, σ) || e.expressions == nil || l0.In(p, α, σ).Evaluate(call.Receiver, call.Pos) != object {
		return e, false
	}
	if e.queue = queueOf(σ, object); !accept.again {
		e.queue = e.queue.unseen(β)
	}
	for _, w := range e.queue {
		if !slices.Contains(w.seenBy, β) && accept.concerning(acceptor, w.method) != nil {
			return e, w.caller == α
		}
	}
	return e, e.queue.find(α) < 0
}

// isPlain reports whether the call is accepted by its name alone.
func (e encounter) isPlain() bool { return !e.expressions[0].isConditional() }

// isConditional reports whether the first expression is more than a name.
func (g Accept) isConditional() bool { return !g.isName() || g.Guard != nil || g.Body != nil }

// pass queues a call of α that β's accept does not mention, so that it keeps its
// place before the calls that this accept goes on to examine. It reports false
// unless that applies.
func pass(p *calculus.Program, σ state.State, α calculus.Name, call invoke, β calculus.Name, accept Accept) (calculus.Label, state.State, bool) {
	acceptor, object := l0.In(p, β, σ), calculus.ObjectOf(β)
	examines := slices.ContainsFunc(accept.expressions(), func(e Accept) bool {
		e.Pattern = acceptor.Instantiate(e.Pattern)
		return e.isConditional()
	})
	_, named := object.Ref()
	if !examines || !named || accept.isNested(β, σ) || σ.Get(queuedCell(α)) != nil ||
		accept.concerning(acceptor, call.Message.Functor()) != nil || l0.In(p, α, σ).Evaluate(call.Receiver, call.Pos) != object {
		return calculus.Label{}, σ, false
	}
	q := append(queueOf(σ, object), waiter{caller: α, method: call.Message.Functor()})
	return calculus.Note(β, "pass", α), q.store(σ, object).Set(queuedCell(α), object), true
}

// admit is σ(Q :: O!m(t), accept(...))(α, β).
func admit(p *calculus.Program, σ state.State, α calculus.Name, call invoke, β calculus.Name, given *task) birth {
	object := calculus.ObjectOf(β)
	σ = stopTrying(β, withdraw(σ, α))
	if q := queueOf(σ, object); q != nil {
		σ = q.unseen(β).store(σ, object)
	}
	return begin(p, σ, α, call.Send, object, given)
}

// examine returns the goal by which β tries its expressions on a copy of the call, in their order.
func (e encounter) examine(accept Accept) (calculus.Goal, calculus.Label, state.State) {
	object, q := calculus.ObjectOf(e.β), e.queue
	if q.find(e.α) < 0 {
		q = append(q, waiter{caller: e.α, method: e.call.Message.Functor()})
	}
	w := &q[q.find(e.α)]
	w.seenBy = append(w.seenBy, e.β)
	caller := l0.In(e.program, e.α, q.store(e.σ, object).Set(queuedCell(e.α), object))
	call := l1.EvaluateArguments(caller, e.call.Message, e.call.Pos)
	acceptor := l0.In(e.program, e.β, caller.State.Set(tryingCell(e.β), logic.Atom("true")))
	call = acceptor.Receive(call)

	accept.again = true
	last := len(e.expressions) - 1
	trials := e.expressions[last].trial(e.α, call)
	for _, expression := range slices.Backward(e.expressions[:last]) {
		trials = Or{expression.trial(e.α, call), trials}
	}
	return If{trials, True{}, accept}, calculus.Note(e.β, "examine", e.α, l1.Shown(call)), acceptor.State
}

// trial returns pattern = call; {guard}; !; take(α, call).
func (g Accept) trial(α calculus.Name, call logic.Term) calculus.Goal {
	var match, guard calculus.Goal = True{}, True{}
	shared := []logic.Term{g.Pattern}
	if !g.isName() {
		match = l0.Unify{Left: shown(g.Pattern), Right: l1.Shown(call), Pos: g.Pos}
	}
	if g.Guard != nil {
		guard = opaque(g.Guard)
	}
	if g.Body != nil {
		calculus.Rewrite(g.Body, func(t logic.Term) logic.Term { shared = append(shared, t); return t }, nil)
	}
	return Sequence(match, guard, Cut{}, take{α, task{call, g.Body, logic.List(logic.New("terms", shared...).Variables()...)}})
}

// shown returns m for m(), and leaves any other term as it is.
func shown(t logic.Term) logic.Term {
	if t.Kind() == logic.Compound {
		return l1.Shown(t)
	}
	return t
}

// isOpen reports whether the call that β has examined still waits.
func (g take) isOpen(σ state.State, β calculus.Name) bool {
	q := queueOf(σ, calculus.ObjectOf(β))
	i := q.find(g.caller)
	return i >= 0 && slices.Contains(q[i].seenBy, β)
}

// admit is σ(O!m(t), take(α, t′))(α, β), with the goal that β has left for when it is released.
func (g take) admit(p *calculus.Program, σ state.State, call invoke, β calculus.Name) (birth, calculus.Goal) {
	acceptor := l0.In(p, β, σ)
	given := task{call: acceptor.Instantiate(g.call), body: instantiated(acceptor, g.body)}
	if open := acceptor.Instantiate(g.shared).Variables(); open != nil {
		given.shared = logic.List(open...)
	}
	b := admit(p, σ, g.caller, call, β, &given)
	if given.shared.IsZero() {
		return b, True{}
	}
	return b, learn{b.process, given.shared}
}

// owedCell is empty unless an acceptor waits for the bindings of β's first answer.
func owedCell(β calculus.Name) state.Cell { return privateCell("owed", β) }
func paidCell(β calculus.Name) state.Cell { return state.Cell{Component: "paid", Owner: β} }

// pay hands the acceptor what β owes it, if β has an answer.
func pay(σ state.State, β calculus.Name, answered bool) state.State {
	owed := σ.Get(owedCell(β))
	if owed == nil {
		return σ
	}
	if !answered {
		owed = nil
	}
	return σ.Set(owedCell(β), nil).Set(paidCell(β), owed)
}

func (g owe) Effect(p *calculus.Program, α calculus.Name, σ state.State) calculus.Effect {
	if σ.Get(owedCell(α)) != nil {
		σ = σ.Set(owedCell(α), l0.In(p, α, σ).Instantiate(g.terms).Canonical())
	}
	return calculus.Effect{Defined: true, Label: calculus.Star, State: σ}
}

func (g learn) Effect(p *calculus.Program, α calculus.Name, σ state.State) calculus.Effect {
	c := l0.In(p, α, σ.Set(paidCell(g.process), nil))
	if instance := state.Read[logic.Term](σ, paidCell(g.process)); !instance.IsZero() {
		c.Unify(g.terms, c.Receive(instance))
	}
	return calculus.Effect{Defined: true, Label: calculus.Star, State: c.State}
}
