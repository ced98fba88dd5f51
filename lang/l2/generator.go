package l2

import (
	"github.com/dlpsem/dlpsem/kit/gen"
	"github.com/dlpsem/dlpsem/lang/l0"
)

// Grammar generates programs of L2: the server c, known as O, a second client d,
// and a server e whose method calls O. A
// server's constructor and methods lean on the store, so that they
// interfere once a first answer has ended their mutual exclusion.
var Grammar = l0.Grammar.Replace(gen.Grammar{
	"program": {"$?v$?w$?p$?q$?c$?d$?e?- O :: new(c($term)); $main.\n"},
	"c":       {"object c {\n$?v$?w$?p$?q$?m$?n c(T) <- $first.\n}\n"},
	"d":       {"object d {\n$?v$?w$?p$?q d(O) <- $client.\n}\n"},
	"e":       {"object e {\n$?v$?w$?p$?q e() <- accept(relay); $work.\n relay(O) <- $client.\n}\n"},
	"m":       {" m(T) <- $method.\n"},
	"n":       {" n(T) <- $body.\n"},
	"main": {
		"$client", "$client; $show", "$client; $show", "D :: new(d(O)); $client", "D :: new(d(O)); $client; $show",
		"P :: new(c($term)); O!m(P); $client", "P :: new(e()); P!relay(O); $goal",
	},
	"first":   {"$server", "$server; $store", "$server; c(T)", "$server; c($term)"},
	"method":  {"$body", "$body", "$work [] $work", "$work [] $work [] $work", "T = $term [] u(T); $work; $goal", "T!m($term) [] $goal"},
	"work":    {"$goal", "$store", "$store; $goal"},
	"client":  {"$request", "$request", "$request", "$goal; $client", "$client; $goal", "$client; $client", "($client [] $client)"},
	"server":  {"$accept", "$accept", "$accept", "$work; $server", "$server; $work", "$server; $server", "($server [] $server)"},
	"request": {"O!m($term)", "O!m($variable)", "O!m(X)", "O!n($term)"},
	"accept":  {"accept(m)", "accept(m, n)", "accept(m, n)", "accept(any); m(T)", "accept(n)"},
})
