// Package b2 is the language B2: B0 with objects, and a rendez-vous that the caller
// can backtrack into (Eliëns, "DLP: A Language for Distributed Logic Programming", 6.5).
//
//	g ::= ... | new(o) | o!m | accept(m1, ..., mn) | β? | r
package b2

import (
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/rules"
	"github.com/dlpsem/dlpsem/lang/b1"
)

// Calculus is B2.
var Calculus = b1.Calculus.Without("Output", "Input", "Comm").Extend(kit.Calculus{
	Name:      "B2",
	Extension: ".b2",
	Summary:   "objects, and a rendez-vous with distributed backtracking",
	Grammar:   Grammar,
	Syntax:    concreteSyntax,
	Rules:     transitionRules,
	Equations: denotation,
	Notation:  rules.Process.String,
})
