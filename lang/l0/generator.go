package l0

import "github.com/dlpsem/dlpsem/kit/gen"

// Grammar generates programs of L0. Every procedure has the parameter T, and
// $context, through which later languages pass a channel or an object to it.
var Grammar = gen.Grammar{
	"program":    {"$?v$?w$?p$?q?- $main.\n"},
	"v":          {"var v = $initial.\n"},
	"w":          {"var w = 1.\n"},
	"p":          {"p(T$context) <- $body.\n"},
	"q":          {"q(T$context) <- $body.\n"},
	"context":    {""},
	"main":       {"$body", "$goal; $goal; $show", "$call; $call; $show", "($body); $show"},
	"show":       {"write(X)", "write(g(X, Y))", "write(g(X, Y)); fail", "write(g(T, v)); fail"},
	"body":       {"$goal", "$goal; $goal", "$goal [] $goal", "T = $term [] u(T); T = $term; $goal"},
	"goal":       {"$action", "$action", "$action", "$action", "$call", "$goal; $goal", "($goal [] $goal)", "($goal [] u($term); $goal)"},
	"call":       {"p($term$context)", "p($variable$context)", "q($term$context)"},
	"action":     {"write($term)", "write($term)", "fail", "$variable = $term", "$variable = $term", "$term = $term", "$store", "$store", "$test"},
	"store":      {"v := $term", "v := v + 1", "v := 1", "v = $number", "$variable = v", "w := v"},
	"test":       {"$term == $term", `$term \== $term`, "$quantity $order $quantity"},
	"order":      {"<", ">", "=<", ">="},
	"quantity":   {"0", "1", "w", "w", "v", "T"},
	"term":       {"$variable", "$variable", "$variable", "$variable", "$number", "$number", "a", "v", "f($term)", "g($term, $term)", "$quantity $arithmetic $quantity"},
	"arithmetic": {"+", "+", "-", "*", "mod"},
	"variable":   {"X", "Y", "T"},
	"number":     {"0", "1"},
	"initial":    {"0", "0", "0", "1", "a", "f(_)"},
}
