package equiv_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dlpsem/dlpsem/equiv"
	"github.com/dlpsem/dlpsem/equiv/equivtest"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/lang"
	"github.com/dlpsem/dlpsem/lang/lo"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

func TestLinearObjects(t *testing.T) {
	language := lo.Language()
	if r := run(t, equiv.Plan{Small: 1500}, language, equiv.Agreement(traces.Steps)); r.Failure != nil || r.Size < 2 {
		t.Fatalf("%s%v", r, r.Failure)
	}
	subject := equiv.Standard(language)
	subject.Properties = append(subject.Properties,
		equiv.Property{Name: "run", Claim: "a whole run of the executor has an outcome of the rules", Check: wholeRunOfLO},
		equiv.Property{Name: "normal", Claim: "storing normal forms keeps the steps", Check: normalFormsOfLO})
	equivtest.Check(t, equiv.Plan{Small: 70, Random: 130}, subject)
}

// wholeRunOfLO reaches what the executor's automaton leaves out: its queue, and
// contexts that are kept from one step to the next.
func wholeRunOfLO(ctx context.Context, c *equiv.Case) error {
	rules := c.Program.System(traces.Outcomes).Space(opsem.Options{View: traces.Outcomes})
	// Where the rules have only finitely long runs, the executor has to stop.
	steps := c.Traces(ctx, c.Program.System(traces.Steps).Space(opsem.Options{}), 2*c.Depth)
	if _, goesOn := steps.Shortest(func(end traces.End) bool { return end == traces.Bound }); goesOn || steps.Depth() < 2*c.Depth {
		return equiv.Discard("some run is long")
	}
	allowed, err := traces.BuildOutcomes(ctx, rules, traces.Unbounded, traces.Limits{})
	if err != nil {
		return equiv.TooLarge
	}
	seeds := []*uint64{nil, new(uint64(len(c.Choices)))}
	for _, choice := range c.Choices[:min(3, len(c.Choices))] {
		seeds = append(seeds, new(uint64(choice)))
	}
	for _, seed := range seeds {
		var output strings.Builder
		got := traces.Outcome{End: traces.Done}
		answered, err := c.Program.Run(ctx, kit.Console{Output: &output, Seed: seed, Answer: func(text string) { got.Answers = append(got.Answers, text) }})
		if _, deadlocked := errors.AsType[*kit.Deadlock](err); deadlocked {
			got.End = traces.Deadlock
		} else if err != nil {
			got.End = traces.Fault(err.Error())
		} else if !answered {
			got.End = traces.Failure
		}
		got.Output = output.String()
		// A picture holds the text and the answers in a form of its own.
		if !allowed.Contains(got) && !(c.Program.Document && slices.ContainsFunc(allowed.List, func(o traces.Outcome) bool { return o.End == got.End })) {
			return fmt.Errorf("the rules do not allow the outcome %v", got)
		}
	}
	return nil
}

func normalFormsOfLO(ctx context.Context, c *equiv.Case) error {
	system := c.Program.System(traces.Steps)
	normal := c.Traces(ctx, system.Space(opsem.Options{}), c.Depth)
	verbatim := c.Traces(ctx, system.Space(opsem.Options{Verbatim: true}), c.Depth)
	if d := traces.Diff(normal, verbatim); d != nil {
		return fmt.Errorf("only one of the two spaces has %v", d.Trace)
	}
	if min(normal.Depth(), verbatim.Depth()) < c.Depth {
		return equiv.TooLarge
	}
	return nil
}

func TestSearchTellsFigureFourAsPrintedFromTheExecutor(t *testing.T) {
	r := run(t, equiv.Plan{Small: 1500, Random: 2000}, equiv.Printed(lo.Language()), equiv.Agreement(traces.Steps))
	if r.Failure == nil {
		t.Fatalf("no difference in\n%s", r)
	}
	t.Log(r.Failure)
}

func TestAccountHasTheSameOutcomesInThreeLanguages(t *testing.T) {
	want := []traces.Outcome{
		{Answers: []string{"A = 1, B = 3"}, End: traces.Done},
		{Answers: []string{"A = 3, B = 2"}, End: traces.Done},
	}
	languages := lang.All()
	for _, extension := range []string{".dlp", ".cp", ".lo"} {
		source, err := syntax.ReadFile("../examples/account" + extension)
		if err != nil {
			t.Fatal(err)
		}
		language := languages[slices.IndexFunc(languages, func(l kit.Language) bool { return l.Extension == extension })]
		program, err := language.Load(source, kit.Options{})
		if err != nil {
			t.Fatal(err)
		}
		a, err := program.Readings[0].Automaton(t.Context(), kit.Query{View: traces.Outcomes, Depth: traces.Unbounded})
		if err != nil {
			t.Fatal(err)
		}
		got, err := traces.BuildOutcomes(t.Context(), a, traces.Unbounded, traces.Limits{})
		if err != nil || got.Endless || fmt.Sprint(got.List) != fmt.Sprint(want) {
			t.Errorf("%s: got %v and %v, want %v", language.Name, got, err, want)
		}
	}
}
