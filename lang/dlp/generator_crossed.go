package dlp

import "github.com/dlpsem/dlpsem/kit/gen"

// crossedPrograms generates programs in which any construct of L3 may stand within
// any other. Every goal has the object O and the channel C at hand.
var crossedPrograms = gen.Grammar{
	"program": {"$?c$?e$?v$?p?- C = new(channel), O = new($object), $main.\n"},
	"object":  {"c(C)", "c(C)", "c(C)", "c"},
	"c":       {"$kind c {\n$?v$?p c(C) :- O = e, $server.\n$m$?n}\n"},
	"kind":    {"object", "object", "object", "object", "deterministic object"},
	"e":       {"object e {\n var u = 0.\n$?v$?p$m$?n e(O, C) :- $goal.\n}\n"},
	"v":       {"var v = 0.\n"},
	"p":       {"p(O, C, X) :- $goal.\n", "p(_, _, 0).\np(O, C, X) :- $goal.\n"},
	"m":       {" m(_, _, 0).\n m(O, C, X) :- $goal.\n", " m(O, C, X) :- $goal.\n", " m(O, C, X) :- $goal.\n m(O, C, X) :- $goal.\n"},
	"n":       {" n(0).\n n(1).\n", " n(X) :- $action.\n", " n(0).\n n(X) :- $action.\n"},
	"main":    {"$goal", "$call, $goal", "$goal, $goal", "new(e(O, C)), $goal", "$call, !", "$goal, !, $goal"},
	"server":  {"$accept", "$accept, $goal", "$accept, $accept", "$goal, $accept", "$accept, !, $action", "$accept, c(C)"},
	"accept": {
		"accept(any)", "accept(m)", "accept(m, n)", "accept(n(X))", "accept(any : $guard)", "accept(m(_, _, X) : $guard, n)",
		"accept(n(X) : true -> ($goal), m)", "accept(m(_, _, X) : true -> ($goal))",
	},
	"guard": {"true", "v = 0", "X = 1", "write(g)", "($goal)"},
	"call":  {"O!m(O, C, X)", "O!m(O, C, X)", "O!m(e, C, Y)", "O!n(X)", "e!m(O, C, X)", "e!n(Y)", "p(O, C, X)"},
	"goal": {
		"$action", "$action", "$action", "$action", "$action", "$action", "$call", "$call", "$call", "$call", "$call",
		"$goal, $goal", "$goal, $goal", "($goal ; $goal)", "$call, !", "once(($goal))", "($goal -> $goal ; $goal)", `\+ ($goal)`,
		"catch(($goal), $ball, ($goal))", "findall(X, ($goal), L)", "(($goal) & ($goal))", "(($goal)@1)",
		"$async, $goal", "$async, $wait", "$async, $goal, $wait", "$async, $wait, !", "C!$term", "C?$term", "$accept",
	},
	"async":  {"Q = O!m(O, C, X)", "Q = O!n(X)", "Q = e!m(O, C, X)", "Q = self!($goal)"},
	"wait":   {"(Q?)", "(Q?), write(X)", "e!(Q?)", "((Q?) & (Q?))"},
	"action": {"write(a)", "write(b)", "true", "fail", "!", "write(X)", "v := 1", "v = 0", "X = $term", "throw(a)", "e@u := 1", "write(e@u)"},
	"ball":   {"a", "_", "b"},
	"term":   {"0", "1", "X", "Y"},
}
