package equiv_test

import (
	"testing"

	"github.com/dlpsem/dlpsem/equiv"
	"github.com/dlpsem/dlpsem/equiv/equivtest"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/gen"
	"github.com/dlpsem/dlpsem/lang/a0"
	"github.com/dlpsem/dlpsem/lang/b0"
	"github.com/dlpsem/dlpsem/lang/b1"
	"github.com/dlpsem/dlpsem/lang/b2"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/lang/l2"
	"github.com/dlpsem/dlpsem/traces"
)

// The property "steps" is the theorem; "reached" and "silent" are the lemmas of its proof.
func TestTheorems(t *testing.T) {
	for _, theorem := range []struct {
		number   string
		calculus kit.Calculus
	}{
		{"6.2.3", a0.Calculus}, {"6.3.3", b0.Calculus}, {"6.4.3", b1.Calculus}, {"6.5.3", b2.Calculus},
		{"8.1.3", l0.Calculus}, {"8.2.3", l1.Calculus}, {"8.3.3", l2.Calculus},
	} {
		t.Run(theorem.number+" "+theorem.calculus.Name, func(t *testing.T) {
			language := theorem.calculus.Language()
			if r := run(t, equiv.Plan{Small: 2500}, language, equiv.Agreement(traces.Steps)); r.Failure != nil || r.Size < 2 {
				t.Fatalf("%s%v", r, r.Failure)
			} else {
				t.Log(r)
			}
			equivtest.Check(t, equiv.Plan{Small: 70, Random: 100}, equiv.Standard(language))
		})
	}
}

func printedTheorem(c kit.Calculus) equiv.Subject {
	return equiv.Subject{Language: equiv.Printed(c.Language()), Properties: []equiv.Property{equiv.Agreement(traces.Steps)}}
}

// No two processes of L0 or L1 share a store, so these theorems need no correction.
func TestTheoremsThatHoldAsPrinted(t *testing.T) {
	for _, calculus := range []kit.Calculus{l0.Calculus, l1.Calculus} {
		t.Run(calculus.Name, func(t *testing.T) {
			equivtest.Check(t, equiv.Plan{Small: 100, Random: 200}, printedTheorem(calculus))
		})
	}
}

func TestSearchRefutesTheorem833AsPrinted(t *testing.T) {
	reports, err := equiv.Run(t.Context(), equiv.Plan{Random: 50_000, Seed: 1}, printedTheorem(l2.Calculus))
	if err != nil {
		t.Fatal(err)
	}
	found := reports[0].Failure
	if found == nil {
		t.Fatalf("no counterexample in\n%s", reports[0])
	}
	t.Logf("after %d programs, %s", reports[0].Programs, found)
	if size := gen.Words(found.Text); size > 35 {
		t.Errorf("the counterexample has %d words", size)
	}
	corrected := equiv.Subject{Language: l2.Calculus.Language(), Properties: printedTheorem(l2.Calculus).Properties}
	if r := corrected.Try(t.Context(), found.Text, found.Depth, nil); r.Properties[0].Held != 1 {
		t.Errorf("the corrected rules do not mend it:\n%s%v", r, r.Failure)
	}
}
