package a0

import "github.com/dlpsem/dlpsem/kit/gen"

// Grammar generates programs of A, with two procedures that may call each other.
var Grammar = gen.Grammar{
	"program": {"$?p$?q?- $body.\n"},
	"p":       {"p <- $body.\n"},
	"q":       {"q <- $body.\n"},
	"body":    {"$goal", "$goal; $goal", "$goal + $goal"},
	"goal":    {"a", "a", "b", "b", "c", "p", "q", "$goal; $goal", "$goal; $goal", "($goal + $goal)", "($goal; $goal); $goal"},
}
