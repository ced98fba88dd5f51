// Package densem is the process domain of the denotational semantics:
//
//	ℙ ≅ {δ} ∪ Σ → 𝒫(Λ × Σ × ℙ ∪ C × (T → ℙ))
//
// with merge, communication, insertion and the projection π (Eliëns, "DLP: A
// Language for Distributed Logic Programming", 6.4.2, 6.5.2, 8.2.2 and 8.3.2).
// Processes are lazy, so infinite ones are ordinary values. They are also
// shared, which makes the projection a graph and not a tree.
package densem

import (
	"fmt"

	"github.com/dlpsem/dlpsem/internal/intern"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/traces"
)

// Process is an element ρ of ℙ. The zero Process is the empty process δ.
// Processes that are == are equal; others may be equal too.
type Process struct{ *process }

type process struct {
	at       func(state.State) []Item
	compound bool // made by an operator from processes that are memoised themselves
	memo     intern.Memo[[]Item]
	number   uint32 // 1 + its place in a projection's list, or 0
}

// Lazy returns λσ. at(σ). The function must be pure, and a resumption that it
// makes must not read σ later.
func Lazy(at func(σ state.State) []Item) Process { return Process{&process{at: at}} }

// IsEmpty reports whether ρ is δ.
func (ρ Process) IsEmpty() bool { return ρ.process == nil }

// At returns the set ρ(σ), which must not be changed. For δ it is empty.
func (ρ Process) At(σ state.State) []Item {
	if ρ.IsEmpty() {
		return nil
	}
	items := ρ.at(σ)
	if ρ.compound {
		for i := range items {
			items[i].Next, items[i].around = items[i].resumption(), nil
		}
	}
	return items
}

// Union returns λσ. ρ1(σ) ∪ ρ2(σ).
func Union(ρ1, ρ2 Process) Process {
	return Lazy(func(σ state.State) []Item { return append(append([]Item{}, ρ1.At(σ)...), ρ2.At(σ)...) })
}

// Item is an element ξ of ρ(σ): a step, or a communication intention.
type Item struct {
	// A step has a label, the state after it, and a resumption.
	Label traces.Label
	State state.State
	Next  Process

	// An intention has its process, and resumes with what the other side tells it.
	Intention fmt.Stringer
	By        logic.Term
	Resume    func(Message) Process
	// Releases marks the intention [α, !t], at which [Domain.Insert] inserts.
	Releases bool
	// Interrupts marks an intention by which the process lets itself be ended, with
	// the same result whatever hidden private steps it has taken.
	Interrupts bool
	// End, if set, is how a run that stops with this intention has ended. Of several, the least text holds.
	End traces.End

	private bool       // a step that commutes with everything else
	around  *operators // yet to be applied to Next
}

// Message is what an intention learns when it is met.
type Message struct {
	From  logic.Term // a process
	Value logic.Term
	Data  fmt.Stringer // anything more, such as a goal; it must be comparable
}

// IsStep reports whether ξ is a step, and not an intention.
func (ξ Item) IsStep() bool { return ξ.Intention == nil }

// Step returns the set {label · σ · next}.
func Step(label traces.Label, σ state.State, next Process) []Item {
	return []Item{{Label: label, State: σ, Next: next}}
}

// Intend returns the set {[α, intention] · f}.
func Intend(α logic.Term, intention fmt.Stringer, f func(Message) Process) []Item {
	return []Item{{Intention: intention, By: α, Resume: f}}
}

// operators are applied to a resumption only if its step is taken. Otherwise one
// look at a merge of n processes would make and keep n² merges.
type operators struct {
	outer func(Process) Process
	inner *operators
}

func (o *operators) apply(ρ Process) Process {
	if o == nil {
		return ρ
	}
	return o.outer(o.inner.apply(ρ))
}

func (ξ Item) resumption() Process { return ξ.around.apply(ξ.Next) }

// then returns ξ with an operator applied to its resumption.
func (ξ Item) then(operator func(Process) Process) Item {
	if ξ.IsStep() {
		ξ.around = &operators{operator, ξ.around}
	} else if f := ξ.Resume; f != nil {
		ξ.Resume = func(m Message) Process { return operator(f(m)) }
	}
	return ξ
}

// Offer returns λσ. {[α, intention] · f}.
func Offer(α logic.Term, intention fmt.Stringer, f func(Message) Process) Process {
	return Lazy(func(state.State) []Item { return Intend(α, intention, f) })
}

// Answer returns λσ. {[α, intention] · ρ} for an intention that delivers a result
// of α, and so releases whatever was inserted at α.
func Answer(α logic.Term, intention fmt.Stringer, ρ func() Process) Process {
	return Lazy(func(state.State) []Item {
		return []Item{{Intention: intention, By: α, Resume: func(Message) Process { return ρ() }, Releases: true}}
	})
}
