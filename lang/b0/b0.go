// Package b0 is the language B0: A with actions that can fail, and backtracking
// in place of choice (Eliëns, "DLP: A Language for Distributed Logic Programming", 6.3).
//
//	g ::= a | p | g1; g2 | g1 □ g2
package b0

import (
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/rules"
	"github.com/dlpsem/dlpsem/lang/a0"
)

// Calculus is B0.
var Calculus = a0.Calculus.Without("Choice", "+").Extend(kit.Calculus{
	Name:      "B0",
	Extension: ".b0",
	Summary:   "backtracking",
	Grammar:   Grammar,
	Syntax:    concreteSyntax,
	Rules:     transitionRules,
	Equations: denotation,
	Notation:  rules.AsFailure,
})
