package equiv_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/dlpsem/dlpsem/equiv"
	"github.com/dlpsem/dlpsem/equiv/equivtest"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/lang/cp"
	"github.com/dlpsem/dlpsem/traces"
)

// That the meaning of a conjunction follows from its parts is tested in lang/cp, beside merge.
func TestConcurrentProlog(t *testing.T) {
	equivtest.Check(t, equiv.Plan{Small: 400, Random: 120}, equiv.Standard(cp.Language()))
}

// withoutRules excuses rules from having to fire.
func withoutRules(language kit.Language, names ...string) kit.Language {
	language.Rules = slices.DeleteFunc(language.Rules, func(f kit.Formula) bool { return slices.Contains(names, f.Name) })
	return language
}

func TestConcurrentPrologAsPrinted(t *testing.T) {
	printed := withoutRules(equiv.Printed(cp.Language()), "Defer", "Fail")
	equivtest.Check(t, equiv.Plan{Small: 100, Random: 150}, equiv.Subject{Language: printed, Properties: []equiv.Property{equiv.Agreement(traces.Steps)}})
}

func TestConcurrentPrologExecutor(t *testing.T) {
	equivtest.Check(t, equiv.Plan{Small: 200, Random: 300}, equiv.Subject{Language: withoutRules(cp.Language(), "Diverge"), Properties: []equiv.Property{
		{Name: "run", Claim: "a run of the executor has an outcome of the rules", Check: runHasAnOutcome},
	}})
}

func runHasAnOutcome(ctx context.Context, c *equiv.Case) error {
	steps, err := c.Program.Readings[0].Automaton(ctx, kit.Query{View: traces.Steps})
	if err != nil {
		return err
	}
	runs := c.Traces(ctx, steps, c.Depth)
	if _, endless := runs.Shortest(func(end traces.End) bool { return end == traces.Bound || end == traces.Diverge }); endless || runs.Depth() < c.Depth {
		return equiv.Discard("a run may never end")
	}
	rules, err := c.Program.Readings[0].Automaton(ctx, kit.Query{View: traces.Outcomes})
	if err != nil {
		return err
	}
	const depth = 2 // beyond the one answer
	set := c.Traces(ctx, rules, depth)
	if set.Depth() < depth {
		return equiv.TooLarge
	}
	for _, seed := range []*uint64{nil, new(uint64(len(c.Text))), new(uint64(1))} {
		run := traces.Trace{End: traces.Failure}
		_, err := c.Program.Run(ctx, kit.Console{Seed: seed, Answer: func(text string) {
			run = traces.Trace{Labels: []string{traces.Answer(text)}, End: traces.Done}
		}})
		if _, deadlocked := errors.AsType[*kit.Deadlock](err); deadlocked {
			run.End = traces.Deadlock
		} else if err != nil {
			run.End = traces.Fault(err.Error())
		}
		if !set.Contains(run) && !stoppedEarly(run, set) {
			return fmt.Errorf("the executor gives %v, and the rules do not", run)
		}
	}
	return nil
}

// stoppedEarly allows for the executor's stopping at the first atom that fails,
// where the rules go on with the others, and may meet an error.
func stoppedEarly(run traces.Trace, set *traces.Set) bool {
	_, faulty := set.Shortest(func(end traces.End) bool {
		_, is := end.Fault()
		return is
	})
	return run.End == traces.Failure && faulty
}
