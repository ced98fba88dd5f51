package cp

import "github.com/dlpsem/dlpsem/kit/gen"

// Clauses of p and q call anything, themselves too. Those of r have no body,
// so that many guards come to an end.
var grammar = gen.Grammar{
	"program": {"$?p$?q$?r?- $goal.\n"},
	"goal":    {"$atom", "$atom, $atom", "$atom, $atom", "$call, $call", "$atom, $call, $atom"},
	"p":       {"p($pattern)$rest.\n", "p($pattern)$rest.\np($pattern)$rest.\n", "p($pattern)$rest.\np($pattern)$rest.\n"},
	"q": {
		"q($pattern, $pattern)$rest.\n",
		"q($pattern, $pattern)$rest.\nq($pattern, $pattern)$rest.\n",
		"q(?[X|Xs], [X|Ys]) <- $guard $commit q(Xs, Ys).\nq(?[], [])$rest.\n",
	},
	"r":        {"r($pattern).\n", "r($pattern).\nr($pattern).\n", "r(?a).\nr(b).\n"},
	"rest":     {"", " <- $guard $commit $body", " <- $guard $commit $body", " <- $commit $body", " <- & $short"},
	"short":    {"r($variable)", "$variable = $value", "$variable \\= $value", "r($variable), $variable = $value"},
	"commit":   {"|", "&"},
	"guard":    {"true", "$atom", "$atom", "$atom, $atom"},
	"body":     {"$atom", "true", "$atom, $atom"},
	"atom":     {"$call", "$call", "$call", "$builtin"},
	"call":     {"p($term)", "q($term, $term)", "r($term)", "r($variable)"},
	"builtin":  {"$variable = $term", "$variable = $term", "$variable \\= $term", "fail", "$variable is 1 - $variable", "$variable > 0", "1 // $number > 0"},
	"pattern":  {"$variable", "$variable", "$value", "?$value", "?$value", "?$variable", "?f(?$value)"},
	"term":     {"$variable", "$variable", "$value"},
	"value":    {"a", "a", "b", "$number", "f($term)", "[]", "[$term]"},
	"number":   {"0", "1"},
	"variable": {"X", "X", "Y", "Z"},
}
