// Package l1 is the language L1: L0 with objects, and communication over channels
// (Eliëns, "DLP: A Language for Distributed Logic Programming", 8.2).
//
//	g ::= ... | C :: new(channel) | new(c(t)) | C!t | C?t
package l1

import (
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/rules"
	"github.com/dlpsem/dlpsem/lang/b1"
	"github.com/dlpsem/dlpsem/lang/l0"
)

// Calculus is L1.
var Calculus = l0.Calculus.Extend(b1.Calculus.Restated("New", "8.2.1",
	"(⟨α, new(c(t)); R : F⟩, σ) —*→ (⟨α, R : F⟩, ⟨β, c(s(t)θα); √ : Δ⟩, σ*)   where β is the next instance of c",
	"8.2.2 (vi)",
	"D⟦new(c(t))⟧ α R F = λσ. {σ* · (R F ∥ D⟦c(s(t)θα)⟧ β R₀ F₀)}",
)).Extend(kit.Calculus{
	Name:      "L1",
	Extension: ".l1",
	Summary:   "objects, and communication over channels",
	Grammar:   Grammar,
	Syntax:    concreteSyntax,
	Rules:     transitionRules,
	Equations: denotation,
	Notation:  rules.AsPair,
})
