// Package l2 is the language L2: L0 with objects, and method calls by a rendez-vous
// that the caller can backtrack into (Eliëns, "DLP: A Language for Distributed
// Logic Programming", 8.3).
//
//	g ::= ... | O :: new(c(t)) | O!m(t) | accept(m1, ..., mn) | Q? | !t
package l2

import (
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/rules"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l1"
)

// Calculus is L2.
var Calculus = l0.Calculus.Extend(l1.Calculus.Only("object")).Extend(l1.Calculus.Restated("New", "8.3.1",
	"(⟨α, O :: new(c(t)); R : F⟩ : C, σ) —*→ (⟨α, R : F⟩ : C, ⟨β, c(s(t)θα); √ : Δ⟩ : Ξ, σ*)\n"+
		"where β is the next instance of c, and θα binds O to it",
	"8.3.2 (v)",
	"D⟦O :: new(c(t))⟧ α R F = λσ. {σ* · (R F ∥ D⟦c(s(t)θα)⟧ β R₀ F₀)}",
)).Extend(kit.Calculus{
	Name:      "L2",
	Extension: ".l2",
	Summary:   "objects, and a rendez-vous with distributed backtracking",
	Grammar:   Grammar,
	Syntax:    concreteSyntax,
	Rules:     transitionRules,
	Equations: denotation,
	Notation:  rules.Process.String,
	Tidy:      []rules.Rule{collect},
})
