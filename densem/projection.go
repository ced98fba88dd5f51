package densem

import (
	"cmp"
	"slices"

	"github.com/dlpsem/dlpsem/internal/intern"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/traces"
)

// maxFused bounds the hidden private steps that are taken together with the step before them.
const maxFused = 500

// Observer says how a process is projected.
type Observer struct {
	View traces.View
	// Initial is the initial process. A run that ends with an intention of that
	// process has deadlocked.
	Initial logic.Term
	// Reduce takes at once the private steps that View hides, which keeps the
	// traces in View and their ends.
	Reduce bool
}

// Project returns πρσ, where σ has the given entries: the steps of ρ, without the
// intentions that nothing has met.
func (d *Domain) Project(ρ Process, σ []state.Entry, observer Observer) traces.Automaton {
	return &projection{Domain: d, Observer: observer, start: ρ, entries: σ}
}

// A state of the projection is a vector: a process's number and a snapshot of σ.
type projection struct {
	*Domain
	Observer
	start   Process
	entries []state.Entry
	vectors intern.Vectors
	vector  []uint32
}

func (π *projection) Start() (start traces.State, err error) {
	defer logic.CatchLimit(&err)
	return π.reach(π.start, π.change(nil, π.entries)), nil
}

func (π *projection) Next(from traces.State, visit func(string, traces.State)) (end traces.End, err error) {
	defer logic.CatchLimit(&err)
	vector := π.vectors.At(uint32(from))
	σ := vector[1:]
	if message, failed := π.states.Fault(σ); failed {
		return traces.Fault(message), nil
	}
	end, own := traces.Done, traces.End("")
	for _, ξ := range π.items(π.numbered(vector[0]), σ) {
		if ξ.IsStep() {
			end = ""
			visit(traces.Text(ξ.Label, π.View), π.reach(ξ.resumption(), π.change(σ, ξ.State.Changes())))
		} else if ξ.End != "" {
			own = min(cmp.Or(own, ξ.End), ξ.End)
		} else if ξ.By == π.Initial && end != "" {
			end = traces.Deadlock
		}
	}
	if end != "" {
		end = cmp.Or(own, end)
	}
	return end, nil
}

func (π *projection) change(σ intern.Snapshot, entries []state.Entry) intern.Snapshot {
	if len(entries) == 0 {
		return σ
	}
	writes, _ := π.states.Writes(entries)
	return π.states.Apply(slices.Clone(σ), writes...)
}

func (π *projection) reach(ρ Process, σ intern.Snapshot) traces.State {
	for fused := 0; π.Reduce && fused < maxFused; fused++ {
		if _, failed := π.states.Fault(σ); failed {
			break
		}
		items := π.items(ρ, σ)
		i := slices.IndexFunc(items, func(ξ Item) bool { return ξ.private && traces.Text(ξ.Label, π.View) == "" })
		if i < 0 {
			break
		}
		ρ, σ = items[i].resumption(), π.change(σ, items[i].State.Changes())
	}
	π.vector = append(append(π.vector[:0], π.numberOf(ρ)), σ...)
	id, _ := π.vectors.Add(π.vector, intern.Hash(π.vector))
	return traces.State(id)
}

func (d *Domain) numberOf(ρ Process) uint32 {
	if ρ.IsEmpty() {
		return 0
	}
	if ρ.number == 0 {
		d.processes = append(d.processes, ρ)
		ρ.number = uint32(len(d.processes))
	}
	return ρ.number
}

func (d *Domain) numbered(number uint32) Process {
	if number == 0 {
		return Process{}
	}
	return d.processes[number-1]
}

// items returns ρ(σ), with the processes beneath the operators memoised.
func (d *Domain) items(ρ Process, σ intern.Snapshot) []Item {
	d.current, d.memoising = σ, true
	defer func() { d.memoising = false }()
	return d.at(ρ, d.states.State(σ))
}

// at is ρ.At(σ), for the operators.
func (d *Domain) at(ρ Process, σ state.State) []Item {
	if ρ.IsEmpty() {
		return nil
	}
	if !d.memoising || ρ.compound {
		return ρ.at(σ)
	}
	if known := ρ.memo.Lookup(d.states, d.current); known != nil {
		return *known
	}
	// Within ρ the operators must read σ itself, so that the reading sees all that matters.
	d.memoising = false
	reading := d.states.Watch(d.current)
	items := slices.Clone(ρ.At(reading.State))
	d.memoising = true
	own := len(items)
	if slices.ContainsFunc(items, func(ξ Item) bool { return ξ.Interrupts }) {
		own--
	}
	for i, ξ := range items {
		shared := func(e state.Entry) bool { return !e.Cell.Private }
		items[i].private = own == 1 && ξ.IsStep() && reading.Private() && !slices.ContainsFunc(ξ.State.Changes(), shared)
	}
	ρ.memo.Store(reading, &items)
	return items
}
