// Package cp is Concurrent Prolog with deep guards, both commit operators and the
// wait annotation (J.N. Kok, "A Compositional Semantics for Concurrent Prolog",
// CWI report CS-R8809).
//
// It has three readings, which share the syntax, unification and the labels:
// the paper's semantics (process.go, equations.go), a transition system
// (rules.go), and an executor (search.go).
package cp

import (
	"context"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

const name = "CP"

// Language returns Concurrent Prolog, as the commands and the properties take it.
func Language() kit.Language {
	value := func(f *kit.Formula) kit.Formula { return *f }
	return kit.Language{
		Name:      name,
		Extension: ".cp",
		Summary:   "Concurrent Prolog, with deep guards, two commits and the wait annotation",
		Load:      load,
		Grammar:   grammar,
		Rules:     mapped(transitionRules, value),
		Equations: mapped(semanticEquations, value),
	}
}

func load(source *syntax.Source, options kit.Options) (*kit.Program, error) {
	p, warnings, err := read(source, options.Goal)
	if err != nil {
		return nil, err
	}
	system := func(traces.View) *opsem.System { return p.system(options) }
	denotation := func(_ context.Context, q kit.Query) (traces.Automaton, error) {
		m := newMeaning(p, options)
		return m.observe(m.conjunction(p.goal, m.dot(0, 1)), q.View), nil
	}
	return &kit.Program{
		Language: name,
		Warnings: warnings,
		Text:     p.String,
		System:   system,
		Run:      p.run,
		Readings: []kit.Reading{kit.OperationalReading(system), {Name: kit.Denotational, Automaton: denotation}},
	}, nil
}
