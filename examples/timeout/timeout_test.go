package main

import (
	"testing"

	"github.com/dlpsem/dlpsem/densem"
	"github.com/dlpsem/dlpsem/equiv"
	"github.com/dlpsem/dlpsem/equiv/equivtest"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/equations"
	"github.com/dlpsem/dlpsem/kit/state"
)

func TestRulesAndEquationsAgree(t *testing.T) {
	equivtest.Check(t, equiv.Plan{Small: 70, Random: 60}, equiv.Standard(LT.Language()))
}

// What is F for, in the time-out? Ask for the smallest program that needs it.
func TestTimeoutNeedsItsFailureContinuation(t *testing.T) {
	forgetful := LT.Extend(kit.Calculus{Equations: []equations.Equation{
		equations.For("Timed", "LT", "D⟦A else g⟧ α R F = D⟦A⟧ α R F ∪ {timeout · D⟦g⟧ α R δ}",
			func(g Timed, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
				return densem.Union(d.Goal(g.Accept, r, f), densem.Lazy(func(σ state.State) []densem.Item {
					return densem.Step(timeout(d.Alpha), σ, d.Goal(g.Else, r, equations.Failure{}))
				}))
			}),
	}})
	found, _, err := equiv.Distinguish(t.Context(), equiv.Plan{Small: 100, Random: 5000, Seed: 1}, LT.Language(), forgetful.Language())
	if err != nil || found == nil {
		t.Fatalf("no program tells them apart (error: %v)", err)
	}
	t.Log(found)
}
