package equiv_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dlpsem/dlpsem/densem"
	"github.com/dlpsem/dlpsem/equiv"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/equations"
	"github.com/dlpsem/dlpsem/kit/gen"
	"github.com/dlpsem/dlpsem/lang/b0"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/traces"
)

// rightFirst is B0 with a wrong equation: it tries the second alternative first.
var rightFirst = b0.Calculus.Extend(kit.Calculus{Equations: []equations.Equation{
	equations.For("Alt", "", "", func(g b0.Alt, d equations.Denotation, r equations.Success, f equations.Failure) densem.Process {
		return d.Goal(g.Right, r, d.Goal(g.Left, r, f))
	}),
}}).Language()

func run(t *testing.T, plan equiv.Plan, language kit.Language, properties ...equiv.Property) *equiv.Report {
	t.Helper()
	reports, err := equiv.Run(t.Context(), plan, equiv.Subject{Language: language, Properties: properties})
	if err != nil {
		t.Fatal(err)
	}
	return reports[0]
}

func TestAWrongEquationShrinksToTwoWords(t *testing.T) {
	for seed := range uint64(5) {
		f := run(t, equiv.Plan{Random: 100, Seed: seed}, rightFirst, equiv.Agreement(traces.Steps)).Failure
		if f == nil || gen.Words(f.Text) != 2 || !strings.Contains(f.Text, "[]") {
			t.Errorf("seed %d: %v", seed, f)
		}
	}
}

func TestDistinguish(t *testing.T) {
	plan, language := equiv.Plan{Small: 200, Random: 20}, b0.Calculus.Language()
	f, _, err := equiv.Distinguish(t.Context(), plan, language, rightFirst)
	if err != nil || f == nil || f.Text != "?- a [] b.\n" || !strings.Contains(f.Detail, "denotational") {
		t.Errorf("got %v, %v", f, err)
	}
	if f, report, err := equiv.Distinguish(t.Context(), plan, language, language); err != nil || f != nil || report.Size < 2 {
		t.Errorf("a language differs from itself: %v, %v, %v", f, report, err)
	}
}

func TestSearchTellsThePrintedRulesFromTheCorrected(t *testing.T) {
	language := l0.Calculus.Language()
	f := run(t, equiv.Plan{Random: 2000}, language, equiv.SameAs(equiv.Printed(language), traces.Outcomes)).Failure
	if f == nil || gen.Words(f.Text) > 15 {
		t.Errorf("got %v", f)
	}
}

func TestReportsRepeat(t *testing.T) {
	plan := equiv.Plan{Small: 20, Random: 30, Seed: 5}
	s := equiv.Standard(b0.Calculus.Language())
	first, second := run(t, plan, s.Language, s.Properties...), run(t, plan, s.Language, s.Properties...)
	if diff := cmp.Diff(first, second); diff != "" {
		t.Error(diff)
	}
}

func TestAVacuousSearchShows(t *testing.T) {
	language := b0.Calculus.Language()
	language.Grammar = gen.Grammar{"program": {"?- a; b.", "?- a b.", "p <- p [] a. ?- p."}}
	tally := run(t, equiv.Plan{Small: 10}, language, equiv.Agreement(traces.Outcomes)).Properties[0]
	if diff := cmp.Diff(map[equiv.Discard]int{equiv.IllFormed: 1, equiv.TooLarge: 1}, tally.Discards); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([]string{"equation Alt", "equation Rec", "rule Alt", "rule Rec"}, tally.Unfired()); diff != "" {
		t.Error(diff)
	}
}

func TestProgramAndChoicesShrinkTogetherAndAreSaved(t *testing.T) {
	f := run(t, equiv.Plan{Random: 100}, b0.Calculus.Language(), equiv.Property{Name: "odd", Check: func(_ context.Context, c *equiv.Case) error {
		if strings.Contains(c.Text, "skip") && slices.ContainsFunc(c.Choices, func(n int) bool { return n%2 == 1 }) {
			return errors.New("first line\nsecond line")
		}
		return nil
	}}).Failure
	dir := filepath.Join(t.TempDir(), "it's here")
	command, err := f.Save(dir, "dlpsem fuzz")
	if err != nil || !strings.Contains(command, `it'\''s here`) || !strings.HasSuffix(command, ".b0' --property odd --depth 16 --choices 1") {
		t.Fatalf("got %q, %v", command, err)
	}
	paths, _ := filepath.Glob(filepath.Join(dir, "odd-*.b0"))
	text, err := os.ReadFile(paths[0])
	if want := "% " + command + "\n% first line\n% second line\n?- skip.\n"; err != nil || string(text) != want {
		t.Errorf("saved %q, %v", text, err)
	}
}

func TestAPanicIsAFailure(t *testing.T) {
	panics := equiv.Property{Name: "panics", Check: func(context.Context, *equiv.Case) error { panic("boom") }}
	if f := run(t, equiv.Plan{Small: 1}, b0.Calculus.Language(), panics).Failure; f == nil || !strings.HasPrefix(f.Detail, "panic: boom") {
		t.Errorf("got %v", f)
	}
}
