// Command timeout is dlpsem for LT, which is L2 with a time-out on accept. It is
// the code of docs/extending.md, in a module of its own.
package main

import (
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/cli"
	"github.com/dlpsem/dlpsem/kit/gen"
	"github.com/dlpsem/dlpsem/lang/l2"
)

// LT is L2, and accept(m1, ..., mn) else g.
var LT = l2.Calculus.Extend(kit.Calculus{
	Name:      "LT",
	Extension: ".lt",
	Summary:   "L2 with a time-out on accept",
	Syntax:    concreteSyntax,
	Rules:     transitionRules,
	Equations: denotation,
	Grammar:   l2.Grammar.Extend(gen.Grammar{"accept": {"accept(m) else ($work)", "accept(m, n) else ($work)"}}),
})

func main() { cli.Main(cli.New("timeout", LT.Language())) }
