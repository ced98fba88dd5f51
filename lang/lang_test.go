package lang_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/lang"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

func load(name, text string, options kit.Options) (*kit.Program, error) {
	all := lang.All()
	i := slices.IndexFunc(all, func(l kit.Language) bool { return l.Extension == filepath.Ext(name) })
	return all[i].Load(syntax.NewSource(name, []byte(text)), options)
}

// eachCase runs a test for each program of a data file, with the parts that "!" lines start.
func eachCase(t *testing.T, file string, test func(t *testing.T, name, text string, expected []string)) {
	archive, err := txtar.ParseFile(file)
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range archive.Files {
		parts := strings.Split(strings.TrimSpace(string(f.Data)), "\n! ")
		t.Run(f.Name, func(t *testing.T) { test(t, f.Name, parts[0]+"\n", parts[1:]) })
	}
}

func TestFaultsAreReportedWithTheirPlaces(t *testing.T) {
	eachCase(t, "testdata/errors.txt", func(t *testing.T, name, text string, expected []string) {
		var said syntax.ErrorList
		if program, err := load(name, text, kit.Options{}); err != nil {
			said.Add(err)
		} else {
			said = program.Warnings
		}
		if len(said) != len(expected) {
			t.Fatalf("expected %d messages, and got\n%v", len(expected), said)
		}
		for i, message := range said {
			if !strings.HasPrefix(message.Error(), name+":"+expected[i]) {
				t.Errorf("expected %s, and got\n%v", expected[i], message)
			}
		}
	})
}

func TestTraces(t *testing.T) {
	views := map[string]traces.View{"steps": traces.Steps, "events": traces.Events, "outcomes": traces.Outcomes}
	eachCase(t, "testdata/traces.txt", func(t *testing.T, name, text string, sets []string) {
		for _, set := range sets {
			lines := strings.Split(set, "\n= ")
			words := strings.Fields(lines[0])
			depth, _ := strconv.Atoi(words[1])
			program, err := load(name, text, kit.Options{Printed: len(words) > 2})
			if err != nil {
				t.Fatal(err)
			}
			for _, reading := range program.Readings {
				if diff := cmp.Diff(lines[1:], list(t, reading, views[words[0]], depth)); diff != "" {
					t.Errorf("%s, %s (-want +got):\n%s", lines[0], reading.Name, diff)
				}
			}
		}
	})
}

func build(t *testing.T, reading kit.Reading, view traces.View, depth int) (*traces.Set, error) {
	automaton, err := reading.Automaton(t.Context(), kit.Query{View: view, Depth: depth})
	if err != nil {
		t.Fatal(err)
	}
	return traces.Build(t.Context(), automaton, depth, traces.Limits{})
}

func list(t *testing.T, reading kit.Reading, view traces.View, depth int) (lines []string) {
	set, err := build(t, reading, view, depth)
	if err != nil {
		t.Fatal(err)
	}
	for trace := range set.All() {
		end, _, _ := strings.Cut(string(trace.End), ":")
		lines = append(lines, strings.Join(trace.Labels, " ")+" | "+end)
	}
	return lines
}

func TestDoublingTermEndsAtTheLimit(t *testing.T) {
	program, err := load("double.l0", "p(X) <- Y = f(X, X); p(Y).\n?- p(a).", kit.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, reading := range program.Readings {
		if _, err := build(t, reading, traces.Events, 5); !errors.Is(err, logic.ErrTooLarge) {
			t.Errorf("%s: got %v", reading.Name, err)
		}
	}
}

func TestLongDeclarationIsRefused(t *testing.T) {
	_, err := load("long.b0", "?- "+strings.Repeat("a; ", calculus.MaxSymbols)+"a.", kit.Options{})
	if want := fmt.Sprintf("long.b0:1:4: a declaration may have at most %d symbols", calculus.MaxSymbols); err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %.200v", err)
	}
}
