package l3

// Nothing shows when a call arrives, until a conditional accept goes through the
// waiting calls. So only those that one has examined or passed over stand in their
// object's queue; any other may be taken to arrive just now, behind them.

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
)

// waiter is an entry of a queue.
type waiter struct {
	caller calculus.Name
	method string
	seenBy []calculus.Name // the processes whose present accept has examined it
}

type queue []waiter

func queueCell(object calculus.Name) state.Cell { return state.Cell{Component: "queue", Owner: object} }
func queuedCell(α calculus.Name) state.Cell     { return privateCell("queued", α) }

func queueOf(σ state.State, object calculus.Name) (q queue) {
	for _, t := range listIn(σ, queueCell(object)) {
		q = append(q, waiter{t.Arg(0), t.Arg(1).Functor(), items(t.Arg(2))})
	}
	return q
}

func (q queue) store(σ state.State, object calculus.Name) state.State {
	var entries []logic.Term
	for _, w := range q {
		entries = append(entries, logic.New("call", w.caller, logic.Atom(w.method), logic.List(w.seenBy...)))
	}
	return withList(σ, queueCell(object), entries)
}

func (q queue) find(α calculus.Name) int {
	return slices.IndexFunc(q, func(w waiter) bool { return w.caller == α })
}

// unseen forgets what β has examined.
func (q queue) unseen(β calculus.Name) queue {
	for i := range q {
		q[i].seenBy = slices.DeleteFunc(q[i].seenBy, func(name calculus.Name) bool { return name == β })
	}
	return q
}

// withdraw takes α's call out of the queue in which it stands, if any.
func withdraw(σ state.State, α calculus.Name) state.State {
	object := state.Read[logic.Term](σ, queuedCell(α))
	if object.IsZero() {
		return σ
	}
	q := queueOf(σ, object)
	i := q.find(α)
	return slices.Delete(q, i, i+1).store(σ.Set(queuedCell(α), nil), object)
}
