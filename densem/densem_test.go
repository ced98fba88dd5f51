package densem

import (
	"testing"

	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/traces"
)

// The laws of the operators are properties in equiv/. This is about their cost.
func TestOnlyTheMergesThatAreFollowedAreKept(t *testing.T) {
	const n = 60
	d := NewDomain(nil)
	var ρ Process
	for range n {
		ρ = d.Merge(ρ, Lazy(func(σ state.State) []Item { return Step(nil, σ, Process{}) }))
	}
	set, err := traces.Build(t.Context(), d.Project(ρ, nil, Observer{Reduce: true}), 1, traces.Limits{})
	if err != nil || !set.Contains(traces.Trace{End: traces.Done}) {
		t.Fatal(set.Count(), err)
	}
	if len(d.merges) > n*n/2 {
		t.Errorf("%d steps have left %d merges", n, len(d.merges))
	}
}
