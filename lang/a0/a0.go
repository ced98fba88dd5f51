// Package a0 is the thesis's language A: actions, recursion, sequence and choice
// (Eliëns, "DLP: A Language for Distributed Logic Programming", 6.2).
//
//	g ::= a | p | g1; g2 | g1 + g2
package a0

import (
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/rules"
)

// Calculus is A.
var Calculus = kit.Calculus{
	Name:      "A",
	Extension: ".a0",
	Summary:   "actions, recursion, sequence and choice",
	Grammar:   Grammar,
	Syntax:    concreteSyntax,
	Rules:     transitionRules,
	Equations: denotation,
	Notation:  rules.AsSuccess,
}
