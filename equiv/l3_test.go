package equiv_test

import (
	"context"
	"testing"

	"github.com/dlpsem/dlpsem/equiv"
	"github.com/dlpsem/dlpsem/equiv/equivtest"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/lang/l2"
	"github.com/dlpsem/dlpsem/lang/l3"
	"github.com/dlpsem/dlpsem/traces"
)

func TestSemanticsOfL3Agree(t *testing.T) {
	equivtest.Check(t, equiv.Plan{Small: 100, Random: 400}, equiv.Standard(l3.Calculus.Language()).Only("steps", "events", "outcomes", "reduction", "printing"))
}

// An error ends a run of L1 or L2 at once, where L3 throws it, so those programs say nothing here.
func TestL3ExtendsL1AndL2(t *testing.T) {
	same := equiv.SameAs(l3.Calculus.Language(), traces.Steps)
	withoutErrors := same
	withoutErrors.Check = func(ctx context.Context, c *equiv.Case) error {
		a, err := c.Program.Readings[0].Automaton(ctx, kit.Query{Depth: c.Depth})
		if err != nil {
			return err
		}
		if _, found := c.Traces(ctx, a, c.Depth).Shortest(isError); found {
			return equiv.ProgramError
		}
		return same.Check(ctx, c)
	}
	for _, calculus := range []kit.Calculus{l1.Calculus, l2.Calculus} {
		t.Run(calculus.Name, func(t *testing.T) {
			equivtest.Check(t, equiv.Plan{Small: 70, Random: 150}, equiv.Subject{Language: calculus.Language(), Properties: []equiv.Property{withoutErrors}})
		})
	}
}

func isError(end traces.End) bool {
	_, failed := end.Fault()
	return failed
}
