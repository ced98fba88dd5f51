package engine_test

import (
	"context"
	"testing"

	"github.com/dlpsem/dlpsem/equiv"
	"github.com/dlpsem/dlpsem/equiv/engine"
	"github.com/dlpsem/dlpsem/equiv/equivtest"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/lang"
	"github.com/dlpsem/dlpsem/lang/dlp"
	"github.com/dlpsem/dlpsem/lang/l3"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

func TestEngineConformsToL3(t *testing.T) {
	language, target := comparingErrors(engine.Add(dlp.Language())[0]), l3.Calculus.Language()
	language.Grammar, language.Rules, language.Equations = dlp.Grammar3, target.Rules, target.Equations
	equivtest.Check(t, equiv.Plan{Small: 50, Random: 500}, equiv.Standard(language, lang.All()...).Only("events", "outcomes", "sound", "free", "printing"))
}

// comparingErrors makes an uncaught exception an end like any other in the programs
// of L3, which says what the engine must do then. The wording is not compared.
func comparingErrors(language kit.Language) kit.Language {
	load := language.Load
	language.Load = func(source *syntax.Source, options kit.Options) (*kit.Program, error) {
		program, err := load(source, options)
		if err != nil || program.Language != l3.Calculus.Name {
			return program, err
		}
		for i, reading := range program.Readings {
			program.Readings[i].Automaton = func(ctx context.Context, q kit.Query) (traces.Automaton, error) {
				a, err := reading.Automaton(ctx, q)
				if e, ok := a.(equiv.Engine); ok {
					return raisingEngine{e}, err
				}
				return raising{a}, err
			}
		}
		return program, nil
	}
	return language
}

func plain(end traces.End) traces.End {
	if _, failed := end.Fault(); failed {
		return "exception"
	}
	return end
}

type raising struct{ traces.Automaton }

func (r raising) Next(s traces.State, visit func(string, traces.State)) (traces.End, error) {
	end, err := r.Automaton.Next(s, visit)
	return plain(end), err
}

type raisingEngine struct{ equiv.Engine }

func (r raisingEngine) Next(s traces.State, visit func(string, traces.State)) (traces.End, error) {
	return raising{r.Engine}.Next(s, visit)
}

func (r raisingEngine) Run(ctx context.Context, choices []int) (traces.Trace, error) {
	t, err := r.Engine.Run(ctx, choices)
	t.End = plain(t.End)
	return t, err
}

func (r raisingEngine) RunFreely(ctx context.Context) (traces.Trace, error) {
	t, err := r.Engine.RunFreely(ctx)
	t.End = plain(t.End)
	return t, err
}
