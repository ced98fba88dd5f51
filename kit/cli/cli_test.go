package cli_test

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/cli"
	"github.com/dlpsem/dlpsem/lang"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

// withListedReading is L0 with a third reading that, like the engine, lists runs
// and gives no steps. It claims that every program writes a and has no answer,
// and it gives up beyond depth 10.
func withListedReading() kit.Language {
	language := l0.Calculus.Language()
	load := language.Load
	language.Load = func(source *syntax.Source, options kit.Options) (*kit.Program, error) {
		p, err := load(source, options)
		if err != nil {
			return nil, err
		}
		p.Readings = append(p.Readings, kit.Reading{
			Name:  "listed",
			Views: []traces.View{traces.Events, traces.Outcomes},
			Automaton: func(_ context.Context, q kit.Query) (traces.Automaton, error) {
				if q.View == traces.Events && q.Depth > 10 {
					return nil, errors.New("too many runs")
				}
				label := map[traces.View]string{traces.Events: "main: write(a)", traces.Outcomes: traces.Output("a")}[q.View]
				var runs traces.Runs
				runs.Add(traces.Trace{Labels: []string{label}, End: traces.Done})
				return &runs, nil
			},
		})
		return p, nil
	}
	return language
}

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"dlpsem": func() { cli.Main(cli.New("dlpsem", lang.All()...)) },
		"mine":   func() { cli.Main(cli.New("mine", withListedReading())) },
	})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// exits N COMMAND... runs a command that must end with status N.
		"exits": func(ts *testscript.TestScript, _ bool, args []string) {
			if err := ts.Exec(args[1], args[2:]...); err == nil || err.Error() != "exit status "+args[0] {
				ts.Fatalf("got %v, want exit status %s", err, args[0])
			}
		},
		// json checks that the last command wrote one JSON value.
		"json": func(ts *testscript.TestScript, _ bool, _ []string) {
			if !json.Valid([]byte(ts.ReadFile("stdout"))) {
				ts.Fatalf("the output is not JSON")
			}
		},
	}})
}

func TestEveryCommandHasExamples(t *testing.T) {
	var without []string
	for _, cmd := range cli.New("dlpsem", lang.All()...).Commands() {
		if cmd.Example == "" || cmd.Short == "" {
			without = append(without, cmd.Name())
		}
	}
	if !slices.Equal(without, nil) {
		t.Errorf("%v lack an example or a summary", without)
	}
}
