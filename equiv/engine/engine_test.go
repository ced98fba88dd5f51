package engine_test

import (
	"path/filepath"
	"runtime/debug"
	"testing"

	"github.com/dlpsem/dlpsem/equiv"
	"github.com/dlpsem/dlpsem/equiv/engine"
	"github.com/dlpsem/dlpsem/equiv/equivtest"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/gen"
	"github.com/dlpsem/dlpsem/lang"
	"github.com/dlpsem/dlpsem/lang/dlp"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/lang/l2"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

func TestMain(m *testing.M) {
	debug.SetGCPercent(equiv.GCPercent)
	m.Run()
}

// The properties "events" and "outcomes" say that the engine is sound and complete
// over all schedules; "sound" and "free" follow longer single runs.
func TestEngineConforms(t *testing.T) {
	for _, sub := range []struct {
		name     string
		grammar  gen.Grammar
		calculus kit.Calculus
	}{
		{"DLP0", gen.Union(dlp.Grammar0, dlp.Grammar0, dlp.GrammarHeads), l0.Calculus},
		{"DLP1", dlp.Grammar1, l1.Calculus},
		{"DLP2", gen.Union(dlp.Grammar2, dlp.Grammar2, dlp.GrammarRaces), l2.Calculus},
	} {
		t.Run(sub.name, func(t *testing.T) {
			language, target := engine.Add(dlp.Language())[0], sub.calculus.Language()
			language.Name, language.Grammar, language.Rules, language.Equations = sub.name, sub.grammar, target.Rules, target.Equations
			subject := equiv.Standard(language, lang.All()...).Only("events", "outcomes", "sound", "free", "reduction", "printing")
			if len(subject.Properties) != 6 {
				t.Fatalf("only %d properties apply", len(subject.Properties))
			}
			if testing.Short() { // as under the race detector, which only threads interest
				subject = subject.Only("free")
			}
			equivtest.Check(t, equiv.Plan{Small: 60, Random: 150}, subject)
		})
	}
}

// Each of these programs once showed a difference.
func TestFoundDifferencesStayMended(t *testing.T) {
	paths, _ := filepath.Glob("testdata/found/*.dlp") // the pattern is well formed
	if len(paths) == 0 {
		t.Fatal("no programs")
	}
	subject := equiv.Standard(engine.Add(dlp.Language())[0], lang.All()...)
	for _, path := range paths {
		source, err := syntax.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		r := subject.Try(t.Context(), source.Text, equiv.DefaultDepth, nil)
		if r.Failure != nil || r.Properties[1].Held == 0 {
			t.Errorf("%s: %s%v", path, r, r.Failure)
		}
	}
}

// check gives the engine's reading the depth of the outcomes view, which counts only answers and writes.
func TestBoundedOutcomes(t *testing.T) {
	source := &syntax.Source{Name: "count.dlp", Text: "var n = 0.\np :- n := n + 1, n := n + 1, write(n), p.\n?- p.\n"}
	a, err := engine.Reading(source).Automaton(t.Context(), kit.Query{View: traces.Outcomes, Depth: 3})
	if err != nil {
		t.Fatal(err)
	}
	got, err := traces.BuildOutcomes(t.Context(), a, 3, traces.Limits{})
	if err != nil || len(got.List) != 1 || got.List[0].Output != "246" || got.List[0].End != traces.Bound {
		t.Errorf("got %v, %v", got, err)
	}
}
