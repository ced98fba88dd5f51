package dlp

import "github.com/dlpsem/dlpsem/kit/gen"

// simplifyingPrograms puts all that simplification treats specially in every place
// where a term or a goal can stand. In some, m is both a method and a variable.
var simplifyingPrograms = gen.Grammar{
	"program": {"$?c$set$vars$?p$?m?- $main.\n$second"},
	"second":  {"", "", "", "?- $goal.\n"},
	"set":     {"", "", "", "", "set nosimplify.\n"},
	"vars":    {"var v = $initial, w.\n", "var v = $initial, w = $later.\n", "var v = $initial, w, m = 1.\n"},
	"initial": {"0", "1", "1.5", "f(_)", "g(X, X)", "2 * 3", "7 // 2", "-(1)", "quote(1 + 1)", "c", `"a"`},
	"later":   {"0", "v", "v + 1", "f(v)", "quote(v)", "val(v)", "obj(c)"},
	"c":       {"object c {\n$set$vars$?p$?m$constructor}\n"},
	"constructor": {
		" c(X) :- accept(m).\n", " c(X) :- accept(any), $goal.\n", " c(v) :- accept(m).\n c(X) :- $goal.\n",
		" c(X) :- accept(m($term)), write(X).\n", " c(X) :- accept(m(X) : ($action) -> ($goal)).\n",
	},
	"p":       {"p($pattern) :- $goal.\n", "p($pattern).\np($pattern) :- $goal.\n"},
	"m":       {"m.\nm($pattern).\n", "m.\nm($pattern) :- $goal.\n", "m().\nm($pattern).\n", "m() :- $action.\nm :- $action.\nm(_).\n"},
	"pattern": {"X", "X", "v", "2", "1 + 1", "X + Y", "f(X)", "m", "m()", "quote(X)", `"a"`},
	"main": {
		"$goal", "$goal, $goal", "$goal, write(f(X, v))", "O = new(c($term)), O!m($term)", "O = new(c($term)), O!$message", "O = new(c), O!$message",
		"c!$message", "v := new(c($term)), v!$message", "C = new(channel), (C!$term & C? $term)", "w := new(channel), (w!$term & w? $term)",
	},
	"message": {"m($term)", "m", "m()", "p($term)", "($action)", "($goal)", "v", "X"},
	"goal": {
		"$action", "$action", "$action", "$action", "$action", "$action", "p($term)", "p($term)", "m", "m()",
		"$goal, $goal", "($goal ; $goal)", "($goal -> $goal ; $goal)", `\+ ($goal)`, "ignore(($goal))",
		"catch(($goal), $term, ($goal))", "catch(($goal), E, write(E))", "call(($goal))", "call(p, $term)", "call(user!p, $term)",
		"G = ($goal), G", "G = quote(($goal)), G", "G = quote(($goal)), call(G)", "G = p, call(G, $term)",
		"G = quote(($goal)), (G & true)", "G = quote(($goal)), user!G",
		"findall($term, ($goal), L)", "setof(X - Y, ($goal), L)", "bagof($term, Y^($goal), L)", "maplist(p, [$term, $term])", "forall(member(X, [$term, 1]), ($goal))",
		"self!($goal)", "user!($goal)", "(($goal) & ($goal))", "Q = self!($goal), (Q?)", "(($goal)@1)",
	},
	"action": {
		"write($term)", "write($term)", "writeq($term)", "nl", "true", "fail", "!", "throw($term)",
		"X = $term", "$term = $term", "$term == $term", `$term \= $term`, "$term =@= $term", "$term @< $ground", "compare(Y, $ground, $term)",
		"v := $term", "w := $term", "user@v := $term", "val(v) := $term", "X is $expression", "$expression < $operand", "$expression =:= $operand",
		"copy_term($term, Y)", "$term =.. Y", "atom($term)", "length($term, Y)", "member($term, [$term, 1])", "msort([$term, $ground], Y)",
	},
	// ISO leaves the order of two variables open.
	"ground": {"1", "a", "1.5", "f(1 + 1)", "[0]"},
	// Of two errors in an expression ISO lets either be raised, so only the left operand is a compound.
	"expression": {"$operand", "($expression + $operand)", "($expression // $operand)", "($expression / $operand)", "max($expression, $operand)", "-($expression)"},
	"operand":    {"X", "0", "2", "1.5", "v", "w", "a", "val(v)", "user@v"},
	"term": {
		"X", "X", "Y", "0", "1", "2", "-1", "1.5", "v", "v", "w", "a", "m", "m()", `"a"`, "'A b'", "f($term)", "g($term, $term)", "[$term]", "{$term}",
		"($term + $term)", "($term - $term)", "($term // $term)", "($term / $term)", "($term mod $term)", "($term ** 2)", "-($term)", "max($term, $term)",
		"quote($term)", "val(v)", "val(a)", "obj(c)", "obj(self)", "obj(v)", "self", "user", "user@v", "c@v", "self@v", "a@v", "X@v",
		"new(channel)", "new(c)", "f(new(a))", "(v := $term)",
	},
}
