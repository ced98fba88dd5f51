package b0

import "github.com/dlpsem/dlpsem/kit/gen"

// Grammar generates programs of B0. The action no fails.
var Grammar = gen.Grammar{
	"program": {"$?no$?p$?q?- $main.\n"},
	"no":      {"fails no.\n"},
	"p":       {"p <- $body.\n"},
	"q":       {"q <- $body.\n"},
	"main":    {"$body", "($body); fail"},
	"body":    {"$goal", "$goal; $goal", "$goal [] $goal"},
	"goal":    {"$action", "$action", "$action", "$action", "$action", "$action", "p", "q", "$goal; $goal", "($goal [] $goal)", "($goal [] $goal)", "($goal; $goal); $goal"},
	"action":  {"a", "a", "b", "b", "skip", "fail", "no"},
}
