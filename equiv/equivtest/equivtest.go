// Package equivtest checks the properties of package equiv in a Go test.
//
//	func TestSemanticsAgree(t *testing.T) {
//		equivtest.Check(t, equiv.Plan{Small: 500, Random: 500}, equiv.Standard(mine))
//	}
//
// It is apart from equiv because rapid, which it uses, slows the start of any
// program that links it.
package equivtest

import (
	"flag"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/dlpsem/dlpsem/equiv"
	"github.com/dlpsem/dlpsem/kit/gen"
)

// Programs returns a rapid generator of a grammar's programs, which shrinks.
func Programs(g *gen.Generator) *rapid.Generator[gen.Program] {
	return rapid.Custom(func(t *rapid.T) gen.Program {
		return g.Draw(func(n int) int { return rapid.IntRange(0, n-1).Draw(t, "production") })
	})
}

// Check tries the properties on the plan's programs, and then on those that rapid
// draws; -rapid.checks says how many, and -rapid.seed gives other programs of both
// kinds. With -v it logs each property's discards and coverage.
//
// The test fails if a property does, and then the shrunk program is saved in the
// temporary directory. It also fails if it would prove little: if a rule or an
// equation never fired, or a property discarded most of its cases.
func Check(t *testing.T, plan equiv.Plan, subject equiv.Subject) *equiv.Report {
	t.Helper()
	plan.Seed += seed() - 1
	reports, err := equiv.Run(t.Context(), plan, subject)
	if err != nil {
		t.Fatal(err)
	}
	report := reports[0]
	t.Log(report)
	if report.Failure != nil {
		t.Fatal(saved(report.Failure))
	}
	checkDraws(t, subject, report.Depth)
	for _, tally := range report.Properties {
		t.Logf("fired under %q:\n%s", tally.Name, tally.Fired())
		if tally.Held <= tally.Discarded() {
			t.Errorf("the property %q discarded %d of %d cases: %v", tally.Name, tally.Discarded(), report.Programs, tally.Discards)
		}
		for _, name := range tally.Unfired() {
			t.Errorf("under the property %q the %s never fired: extend the grammar, or try more programs", tally.Name, name)
		}
	}
	return report
}

func checkDraws(t *testing.T, subject equiv.Subject, depth int) {
	g, err := subject.Language.Grammar.Compile()
	if err != nil {
		t.Fatal(err)
	}
	var last *equiv.Failure
	var from gen.Program
	defer func() { // rapid has shrunk the draws; the tree shrinks further
		if last != nil {
			t.Error(saved(subject.Shrink(t.Context(), last, from)))
		}
	}()
	rapid.Check(t, func(draws *rapid.T) {
		program := Programs(g).Draw(draws, "program")
		choices := rapid.SliceOfN(rapid.IntRange(0, equiv.MaxChoice-1), 0, 2*depth).Draw(draws, "choices")
		if failure := subject.Try(t.Context(), program.String(), depth, choices).Failure; failure != nil {
			last, from = failure, program
			draws.Fatalf("the property %q fails", failure.Property)
		}
	})
}

// seed returns -rapid.seed. Left alone, rapid would pick a new one each time, so the default here is 1.
var seed = sync.OnceValue(func() uint64 {
	setting := flag.Lookup("rapid.seed").Value
	if setting.String() == "0" {
		_ = setting.Set("1") // a valid number
	}
	n, _ := strconv.ParseUint(setting.String(), 10, 64)
	return n
})

func saved(f *equiv.Failure) string {
	command, err := f.Save(filepath.Join(os.TempDir(), "dlpsem-failures"), "dlpsem fuzz")
	if err != nil {
		return f.String() + "\n\nit could not be saved: " + err.Error()
	}
	return f.String() + "\n\nreplay it with: " + command
}
