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

// heirPrograms crosses those constructs with inheritance, with initialisers that
// create, and with objects, channels and processes that are kept in variables.
var heirPrograms = crossedPrograms.Replace(gen.Grammar{
	"program": {"$b$c$?e$?v$?p?- O = new($object), $main.\n$second"},
	"second":  {"", "", "", "?- O = c, $goal.\n"},
	"object":  {"c(0)", "c(0)", "c(X)", "c", "b"},
	"b":       {"object b {\n var u = $initial.\n$m$?v$?p}\n"},
	"c":       {"$kind c {\n$inherit var v = 0.\n$own$?p c(T) :- $server.\n$?n}\n"},
	"e":       {"object e {\n var u = 0.\n$?v$?p$m e(O) :- $goal.\n}\n"},
	"inherit": {" isa b.\n use b.\n", " isa b.\n use b.\n", " var u = 0.\n use b.\n", " isa b.\n"},
	"own":     {" var k = 0.\n", " var k = new(channel).\n", " var k = new(channel).\n$m", " var k = new(b).\n", " var k = new(e(b)).\n"},
	"initial": {"0", "f(_)", "new(channel)", "1 + 1"},
	"p":       {"p(O, X) :- $goal.\n", "p(_, 0).\np(O, X) :- $goal.\n"},
	"m":       {" m(_, 0).\n m(O, X) :- $goal.\n", " m(O, X) :- $goal.\n", " m(O, X) :- $goal.\n m(O, X) :- $goal.\n"},
	"main": {
		"$goal", "$call, $goal", "$goal, $goal", "new(e(O)), $goal", "$call, !", "$goal, !, $goal", "new(e(O)), new(e(O))",
		"P = new(c(1)), P!m(O, X), $goal",
	},
	"server": {
		"$accept", "$accept, O = b, $goal", "$accept, $accept", "O = b, $goal, $accept", "$accept, !, $action", "$accept, c(T)",
		"(($accept) & ($accept))", "Q = self!($accept), $accept", "catch(($accept), _, ($accept))",
	},
	"accept": {
		"accept(any)", "accept(m)", "accept(m, n)", "accept(n(X))", "A = m, accept(A)", "accept(any : $guard)", "accept(m(_, X) : $guard, n)",
		"accept(n(X) : true -> ($action), m)", "accept(m(O, X) : $guard -> ($goal))", "accept(m(_, 1), m(_, X) -> ($action))",
	},
	"guard": {"true", "fail", "u = 0", "X = 1", "write(g)", "($action)", "b!m(b, X)", "(X = 0 ; X = 1)"},
	"call": {
		"O!m(O, X)", "O!m(O, X)", "O!m(b, Y)", "O!n(X)", "b!m(O, X)", "c!m(O, X)", "p(O, X)", "O@u!m(O, X)", "O!($action)",
		"G = m(O, X), O!G", "new(b)!m(O, X)", "O!member(X, [0, 1])",
	},
	"goal": {
		"$action", "$action", "$action", "$action", "$action", "$action", "$action", "$action", "$call", "$call", "$call", "$call", "$call",
		"$goal, $goal", "$goal, $goal", "($goal ; $goal)", "$call, !", "once(($goal))", "($goal -> $goal ; $goal)", `\+ ($goal)`,
		"catch(($goal), $ball, ($goal))", "findall(X, ($goal), L)", "bagof(X, ($call), L)", "forall(($call), ($goal))", "G = ($goal), G",
		"(($goal) & ($goal))", "(($goal)@1)", "$async, $goal", "$async, $wait", "$async, $goal, $wait", "$async, $wait, !", "b!(R = b@u, (R?))",
		"b@u!$message", "b@u?$term", "c@k!$message", "c@k?$term", "$accept",
	},
	"async": {"Q = O!m(O, X)", "Q = O!n(X)", "Q = b!m(O, X)", "Q = self!($goal)", "Q = O!m(O, X), b@u := Q"},
	"wait":  {"(Q?)", "(Q?), write(X)", "b!(Q?)", "((Q?) & (Q?))"},
	"action": {
		"write(a)", "write(b)", "true", "fail", "!", "write(X)", "v := 1", "v = 0", "X = $term", "throw(a)", "throw(f(X))", "X = obj(self)",
		"b@u := $term", "b@u := O", "b@u := new(channel)", "O@u := O@u + 1", "X is b@u + 1", "write(b@u)", "write(O@u)", "write(f(b@u, c@k))",
	},
	"message": {"0", "X", "f(X)", "v", "v + 1", "f(b@u)"},
	"ball":    {"a", "_", "X", "f(X)", "error(X, _)"},
	"term":    {"0", "1", "X", "Y", "f(X)", "b@u"},
})
