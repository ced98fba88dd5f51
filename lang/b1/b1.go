// Package b1 is the language B1: B0 with objects, and communication in which the
// input side backtracks (Eliëns, "DLP: A Language for Distributed Logic Programming", 6.4).
//
//	g ::= ... | new(o) | c!x | c?y
package b1

import (
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/rules"
	"github.com/dlpsem/dlpsem/lang/b0"
)

// Calculus is B1.
var Calculus = b0.Calculus.Extend(kit.Calculus{
	Name:      "B1",
	Extension: ".b1",
	Summary:   "objects, and communication with local backtracking",
	Grammar:   Grammar,
	Syntax:    concreteSyntax,
	Rules:     transitionRules,
	Equations: denotation,
	Notation:  rules.AsPair,
})
