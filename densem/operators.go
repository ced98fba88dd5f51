package densem

import (
	"github.com/dlpsem/dlpsem/internal/intern"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/traces"
)

// Contact is what comes of two intentions that match.
type Contact struct {
	Label         traces.Label
	State         state.State
	First, Second Message // for the two resumptions
	// Exclusive promises that neither intention can meet any other, now or later,
	// and that the contact touches only private cells.
	Exclusive bool
}

// Meet is a language's ξ1 |σ ξ2, for two intentions in that order.
type Meet func(ξ1, ξ2 Item, σ state.State) []Contact

// Domain holds the operators of one language, and shares their results. It is
// for one goroutine at a time, and its processes belong to it alone.
type Domain struct {
	meet       Meet
	merges     map[[2]Process]Process
	insertions map[insertion]Process

	// What projections need.
	states    *intern.States
	processes []Process
	current   intern.Snapshot // the σ that is being projected
	memoising bool
}

type insertion struct {
	ρ, q    Process
	held, α logic.Term
}

// NewDomain returns the domain whose communication operator is meet.
func NewDomain(meet Meet) *Domain {
	return &Domain{meet: meet, merges: map[[2]Process]Process{}, insertions: map[insertion]Process{}, states: intern.NewStates()}
}

// Merge returns ρ1 ∥ ρ2: the items of either, with the other merged into their
// resumptions, and the communications between the two.
func (d *Domain) Merge(ρ1, ρ2 Process) Process {
	if ρ1.IsEmpty() {
		return ρ2
	}
	if ρ2.IsEmpty() {
		return ρ1
	}
	return share(d.merges, [2]Process{ρ1, ρ2}, func(σ state.State) []Item {
		left, right := d.at(ρ1, σ), d.at(ρ2, σ)
		items := make([]Item, 0, len(left)+len(right))
		for _, ξ := range left {
			items = append(items, ξ.then(func(ρ Process) Process { return d.Merge(ρ, ρ2) }))
		}
		for _, ξ := range right {
			items = append(items, ξ.then(func(ρ Process) Process { return d.Merge(ρ1, ρ) }))
		}
		return d.communicate(items, left, right, σ)
	})
}

// communicate appends ρ1 |σ ρ2, given ρ1(σ) and ρ2(σ).
func (d *Domain) communicate(items, left, right []Item, σ state.State) []Item {
	add := func(c Contact, ρ1, ρ2 Process) {
		items = append(items, Item{Label: c.Label, State: c.State, Next: d.Merge(ρ1, ρ2), private: c.Exclusive})
	}
	for _, ξ1 := range left {
		for _, ξ2 := range right {
			if ξ1.Resume == nil || ξ2.Resume == nil {
				continue
			}
			for _, c := range d.meet(ξ1, ξ2, σ) {
				add(c, ξ1.Resume(c.First), ξ2.Resume(c.Second))
			}
			for _, c := range d.meet(ξ2, ξ1, σ) {
				add(c, ξ1.Resume(c.Second), ξ2.Resume(c.First))
			}
		}
	}
	return items
}

// Insert returns ρ ▷α q: q runs alone, and ρ is merged in when α has delivered
// its first answer. Until then ρ shows only as an intention of its process, held,
// that nothing can meet; so the projection can tell that held has not finished.
func (d *Domain) Insert(ρ Process, held, α logic.Term, q Process) Process {
	if q.IsEmpty() {
		return q
	}
	return share(d.insertions, insertion{ρ, q, held, α}, func(σ state.State) []Item {
		items := []Item{{Intention: α, By: held}}
		if ref, _ := held.Ref(); ref.Process != 0 { // a method's process can be ended while it is held
			for _, ξ := range d.at(ρ, σ) {
				if ξ.Interrupts {
					items = append(items, ξ.then(func(ρ Process) Process { return d.Merge(ρ, q) }))
				}
			}
		}
		for _, ξ := range d.at(q, σ) {
			if ξ.Releases && ξ.By == α {
				items = append(items, ξ.then(func(q Process) Process { return d.Merge(ρ, q) }))
			} else {
				items = append(items, ξ.then(func(q Process) Process { return d.Insert(ρ, held, α, q) }))
			}
		}
		return items
	})
}

func share[K comparable](table map[K]Process, key K, at func(state.State) []Item) Process {
	ρ, ok := table[key]
	if !ok {
		ρ = Process{&process{at: at, compound: true}}
		table[key] = ρ
	}
	return ρ
}
