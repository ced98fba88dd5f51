// Package lo is the language Linear Objects (Andreoli and Pareschi, "LO and
// Behold! Concurrent Structured Processes", 1990).
//
//	V ::= A | V1 @ V2
//	G ::= A | #t | G1 @ G2 | G1 & G2
//	M ::= V <- G | V <= G
//
// A process is a context, a multiset of goals, and a run builds a proof tree from
// its root, without backtracking. There are two readings: the inference figures,
// in rules.go, and an executor that picks methods by the kind of context.
package lo

import (
	"context"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/lang/lo/internal/executor"
	"github.com/dlpsem/dlpsem/lang/lo/internal/source"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

const name = "LO"

// executorWork is no rule. It is reported as one so that whoever counts rules to bound a search bounds the executor too.
var executorWork = kit.Formula{Name: "Executor"}

// Language returns Linear Objects.
func Language() kit.Language {
	return kit.Language{
		Name:      name,
		Extension: ".lo",
		Summary:   "Linear Objects: processes that are multisets, with inheritance and cloning",
		Load:      load,
		Grammar:   grammar,
		Rules: []kit.Formula{
			termination, splitting, duplication, partialMatch, totalMatch, systemCalls, suspension, success, failure,
		},
	}
}

func load(text *syntax.Source, options kit.Options) (*kit.Program, error) {
	program, err := source.Parse(text, options.Goal)
	if err != nil {
		return nil, err
	}
	rules := &prover{Program: program, options: options}
	return &kit.Program{
		Language: name,
		Warnings: program.Warnings,
		Text:     program.Text,
		System:   rules.system,
		Readings: []kit.Reading{
			kit.OperationalReading(rules.system),
			{Name: "executor", Automaton: func(ctx context.Context, q kit.Query) (traces.Automaton, error) {
				return executor.Compile(program).Automaton(ctx, q.View, func() { rules.fired(executorWork) }), nil
			}},
		},
		Run:      func(ctx context.Context, console kit.Console) (bool, error) { return run(ctx, program, console) },
		Document: program.Draws(),
	}, nil
}
