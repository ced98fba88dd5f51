package dlp

import "github.com/dlpsem/dlpsem/kit/gen"

// Grammar generates programs of all the sublanguages.
var Grammar = gen.Union(Grammar0, Grammar1, Grammar2, GrammarRaces, GrammarHeads, Grammar3, Grammar3, Grammar3, Grammar3)

// Pure generates programs that mean the same in DLP and in any Prolog. Every
// predicate has $context, through which DLP1 passes a channel.
var Pure = gen.Grammar{
	"program": {"$?p$?q$?r?- $main.\n"},
	"p":       {"$pclauses"},
	"q":       {"$qclauses"},
	"r":       {"r(0).\nr(1).\n", "r(0).\nr(s(X)) :- r(X).\n", "r([]).\nr([_|X]) :- r(X).\n"},
	"pclauses": {
		"p($pattern$context)$neck.\n",
		"p($pattern$context)$neck.\n$pclauses", "p($pattern$context)$neck.\n$pclauses",
	},
	"qclauses": {"q($pattern, $pattern$context)$neck.\n", "q($pattern, $pattern$context)$neck.\n$qclauses"},
	"neck":     {"", " :- $goal", " :- $goal, $goal"},
	"context":  {""},
	"main":     {"$goal", "$call, $goal", "$call, $call", "$goal, $call, $goal"},
	"goal":     {"$action", "$action", "$action", "$action", "$call", "$call", "$goal, $goal", "($goal ; $goal)"},
	"call":     {"p($term$context)", "p($variable$context)", "q($term, $term$context)", "r($variable)"},
	"action":   {"true", "fail", "$variable = $term", "$variable = $term", "$variable = $term", "$term = $term", "$test"},
	"test":     {"$term == $term", `$term \== $term`},
	"term":     {"$variable", "$variable", "$variable", "$variable", "$number", "$number", "a", "f($term)", "g($term, $term)", "[$term|$variable]"},
	"pattern":  {"X", "X", "Y", "_", "$number", "$number", "a", "f($pattern)", "g($pattern, $pattern)", "[$pattern|Y]"},
	"variable": {"X", "X", "Y", "Z"},
	"number":   {"0", "1"},
}

// Grammar0 generates programs of DLP0: Prolog with output and non-logical variables.
var Grammar0 = Pure.Extend(gen.Grammar{
	"action":  {"write($term)", "write($term)", "write($variable)", "$store", "$store", "$store"},
	"test":    {"w $order $quantity"},
	"term":    {"v", "$quantity $arithmetic $quantity"},
	"pattern": {"v"},
}).Replace(gen.Grammar{
	"program":    {"$?v$?w$?p$?q$?r?- $main.\n"},
	"v":          {"var v = $initial.\n"},
	"w":          {"var w = 1.\n"},
	"initial":    {"0", "0", "0", "1", "a", "f(_)"},
	"store":      {"v := $term", "v := v + 1", "v := 1", "v = $number", "$variable = v", "write(v)", "w := w + 1"},
	"order":      {"<", ">", "=<", ">="},
	"quantity":   {"1", "2", "w", "v", "X"},
	"arithmetic": {"+", "+", "-", "*", "mod"},
})

// Grammar1 generates programs of DLP1. Every predicate is given the channel C.
// The main goal mostly sends and the objects mostly receive, so that they meet.
var Grammar1 = Grammar0.Extend(gen.Grammar{
	"action": {"C!$message"},
}).Replace(gen.Grammar{
	"program":  {"$?c$?d$?e$?v$?w$?p$?q$?r?- C = new(channel), new(c($term, C)), $main.\n"},
	"context":  {", C"},
	"c":        {"object c {\n$?v$?w$?p$?q$?r$cclauses}\n"},
	"d":        {"object d {\n$?v$?w$?p$?q$?r d(X, C) :- $second.\n}\n"},
	"e":        {"object e {\n$?v$?w$?p$?q$?r e(K) :- K?C, $receiver, $show.\n}\n"},
	"cclauses": {" c(X, C) :- $first.\n", " c(X, C) :- $first.\n", " c($pattern, C) :- $first.\n$cclauses"},
	"main": {
		"$sender", "$sender", "$sender, $show", "$receiver",
		"new(d($term, C)), $sender", "new(c($term, C)), $sender",
		"K = new(channel), new(e(K)), K!C, $sender",
	},
	"first":  {"$receiver", "$receiver, $show", "$receiver, $show", "$receiver, c($term, C)", "$sender, $show"},
	"second": {"$receiver, $show", "$sender", "$sender, $show", "$sender, d($term, C)"},
	"sender": {"C!$message", "C!$message", "C!$message", "$goal, $sender", "$sender, $goal", "$sender, $sender", "($sender ; $sender)"},
	"receiver": {
		"C?$message", "C?$message", "C?$message", "$goal, $receiver", "$receiver, $goal", "$receiver, $receiver",
		"($receiver ; $receiver)", "($receiver ; $receiver)",
	},
	"message": {"Y", "$term", "$term", "g(Y, $term)", "g($term, Y)"},
	"show":    {"write(Y)", "write(g(X, Y))"},
})

// Grammar2 generates programs of DLP2: the server c, known as O, a second client d,
// and a server e whose method calls O. A
// server's constructor and methods lean on the store, so that they
// interfere once a first answer has ended their mutual exclusion.
var Grammar2 = Grammar0.Replace(gen.Grammar{
	"program":  {"$?c$?d$?e$?v$?w$?p$?q$?r?- O = new(c($term)), $main.\n"},
	"c":        {"object c {\n$?v$?w$?p$?q$?r$cclauses$?m$?n}\n"},
	"d":        {"object d {\n$?v$?w$?p$?q$?r d(O) :- $client.\n}\n"},
	"cclauses": {" c(X) :- $first.\n", " c(X) :- $first.\n", " c(X) :- $first.\n", " c($pattern) :- $first.\n$cclauses"},
	"m":        {"$mclauses"},
	"n":        {" n($pattern)$method.\n", " n($pattern)$method.\n n($pattern)$method.\n"},
	"mclauses": {" m($pattern)$method.\n", " m($pattern)$method.\n$mclauses", " m($pattern)$method.\n$mclauses"},
	"method":   {"", "", " :- $work", " :- $work", " :- $work, $work", " :- $work, m($term)"},
	"work":     {"$goal", "$store", "write(a)"},
	"main": {
		"$client", "$client", "$client, $goal", "new(d(O)), $client", "new(d(O)), $client", "new(d(O)), new(d(O))",
		"P = new(e()), P!relay(O, X), $goal",
	},
	"first":   {"$server", "$server, $work", "$server, c(X)", "$server, c($term)"},
	"client":  {"$request", "$request", "$request", "$goal, $client", "$client, $goal", "$client, $client", "($client ; $client)"},
	"server":  {"$accept", "$accept", "$accept", "$work, $server", "$server, $work", "$server, $server", "($server ; $server)"},
	"request": {"O!m($term)", "O!m($variable)", "O!m(X)", "O!n($term)"},
	"accept":  {"accept(m)", "accept(m, n)", "accept(m, n)", "accept(any), (m(X) ; n(X))", "accept(n)"},
	"e":       {"object e {\n$?v$?w$?p$?q$?r e() :- accept(relay), $work.\n relay(O, X) :- $client.\n}\n"},
})

// GrammarRaces generates short programs of DLP2 in which several processes, of one
// instance or of two, read and assign one variable.
var GrammarRaces = gen.Grammar{
	"program": {"object c {\n var v = 0.\n c() :- $server.\n$?m}\n?- O = new(c()), $main.\n"},
	"m":       {" m(X).\n m(X) :- $work.\n", " m(X) :- $work.\n m(X) :- $work.\n", " m(X) :- $work.\n"},
	"server":  {"accept(m), $work", "accept(m), $work", "accept(m), accept(m)", "$work, accept(m), $work"},
	"main":    {"O!m(X)", "O!m(X)", "O!m(X), O!m(Y)", "P = new(c()), O!m(X)", "P = new(c()), O!m(X), P!m(Y)"},
	"work":    {"$access", "$access", "$access, $access", "$access, fail", "($access ; $access)"},
	"access":  {"write(v)", "write(v)", "v := 1", "v := v + 1", "v := f(X)", "v = 0", "X = v", "X = v, v := X + 1"},
}

// GrammarHeads generates programs of DLP0 that are mostly clause heads and calls,
// so that heads are indexed, and match in part before they fail.
var GrammarHeads = Pure.Replace(gen.Grammar{
	"main":     {"$call", "$call, $call"},
	"call":     {"q($term, $term)", "q(Z, $term)", "q(g(Z, $term), Y)", "q(X, X)"},
	"qclauses": {"$clause$clause", "$clause$clause$clause", "$clause$clause$clause$clause"},
	"clause":   {"q($pattern, $pattern).\n", "q(g($pattern, $pattern), $pattern).\n", "q($pattern, $pattern) :- $action.\n"},
})
