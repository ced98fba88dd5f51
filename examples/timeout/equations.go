package main

import (
	"github.com/dlpsem/dlpsem/densem"
	"github.com/dlpsem/dlpsem/kit/equations"
	"github.com/dlpsem/dlpsem/kit/state"
)

var denotation = []equations.Equation{
	equations.For("Timed", "LT", "D⟦A else g⟧ α R F = D⟦A⟧ α R F ∪ {timeout · D⟦g⟧ α R F}",
		func(g Timed, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
			late := d.Goal(g.Else, r, f)
			return densem.Union(d.Goal(g.Accept, r, f), densem.Lazy(func(σ state.State) []densem.Item {
				return densem.Step(timeout(d.Alpha), σ, late)
			}))
		}),
}
