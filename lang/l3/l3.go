// Package l3 is the language L3: L1 and L2 together, with the parts of DLP that
// the thesis gives no semantics. It uses nothing but the public kit.
//
//	g ::= ... | true | or(g1, g2) | if(c, g1, g2) | {g} | ! | catch(g, t, h) | throw(t) | call(t)
//	    | accept(p : c -> g, ...) | O :: new(c) | Q :: O!t | Q :: fork(t, g) | Q?
//	a ::= ... | with(X = O@v, a) | O@v := t | X is t | ...
package l3

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/lang/l2"
	"github.com/dlpsem/dlpsem/traces"
)

// The sections of docs/l3.md.
const (
	sectionControl     = "L3, cut"
	sectionExceptions  = "L3, exceptions"
	sectionObjects     = "L3, objects"
	sectionAccept      = "L3, accept"
	sectionResumptions = "L3, resumptions"
)

// channels are L1's, without their syntax, since L3 has more to read in ::, ! and ?.
var channels = kit.Calculus{Rules: l1Channels.Rules, Equations: l1Channels.Equations}

var l1Channels = l1.Calculus.Only("Output", "Input", "Comm")

// Calculus is L3.
var Calculus = l2.Calculus.Extend(channels).Extend(kit.Calculus{
	Name:            "L3",
	Extension:       ".l3",
	Summary:         "cut, conditional accept, passive objects, asynchronous calls and exceptions",
	Syntax:          concreteSyntax,
	Rules:           slices.Concat(controlRules, messageRules),
	Equations:       slices.Concat(controlEquations, messageEquations),
	Start:           begun,
	Grammar:         Grammar,
	Tidy:            tidyRules,
	WritesProcesses: namesProcesses,
	Unproved:        true,
})

// begun is L2's start, with the named objects initialised, and each goal in a block of its own.
func begun(p *calculus.Program, view traces.View) (calculus.Goal, state.State) {
	blocked := *p
	blocked.Queries = slices.Clone(p.Queries)
	for i, query := range p.Queries {
		blocked.Queries[i].Goal = opaque(query.Goal)
	}
	g, σ := l2.Calculus.Start(&blocked, view)
	first, σ := initialiseNamed(p, σ)
	return Sequence(first, g), σ
}

// namesProcesses reports whether a variable of the program can stand for a process.
func namesProcesses(p *calculus.Program) (found bool) {
	inTerm := func(t logic.Term) logic.Term { // any term may come to be run as a goal
		found = found || mentionsCall(t)
		return t
	}
	look := func(g calculus.Goal) {
		calculus.Rewrite(g, inTerm, func(g calculus.Goal) calculus.Goal {
			switch g := g.(type) {
			case Send:
				found = found || !g.Q.IsZero() || g.Message.Kind() == logic.Variable
			case Fork, Solve:
				found = true
			}
			return g
		})
	}
	for _, o := range p.Objects {
		for _, procedure := range o.Procedures {
			look(procedure.Body)
		}
		for _, v := range o.Variables {
			inTerm(v.Initial)
		}
	}
	for _, query := range p.Queries {
		look(query.Goal)
	}
	return found
}

func mentionsCall(t logic.Term) bool {
	return t.Arity() > 0 && (t.Functor() == "!" || slices.ContainsFunc(t.Args(), mentionsCall))
}
