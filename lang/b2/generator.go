package b2

import (
	"github.com/dlpsem/dlpsem/kit/gen"
	"github.com/dlpsem/dlpsem/lang/b0"
)

// Grammar generates programs of B2: the server o1, a second client o2, and a
// server o3 that o1's methods call. The action here fails in o1 alone.
var Grammar = b0.Grammar.Extend(gen.Grammar{
	"action": {"here"},
}).Replace(gen.Grammar{
	"program": {"$?o1$?o2$?o3$?m$?n$?no$?here$?p$?q?- new(o1); $main.\n"},
	"here":    {"fails here in o1.\n"},
	"o1":      {"object o1 = p1.\np1 <- $first.\n"},
	"o2":      {"object o2 = p2.\np2 <- $second.\n"},
	"o3":      {"object o3 = p3.\np3 <- $server.\n"},
	"m":       {"m <- $method.\n"},
	"n":       {"n <- $body.\n"},
	"main":    {"$client", "$client; fail", "new(o2); $client", "new(o2); $client; fail", "new(o3); $client", "new(o3); $client"},
	"first":   {"$server", "$server", "$server; p1"},
	"second":  {"$client", "$client", "$client; p2", "$body"},
	"method":  {"$body", "$body", "$goal [] $goal", "$goal [] $goal", "o3!n; $goal", "$goal [] o3!n"},
	"client":  {"$call", "$call", "$call", "$goal; $client", "$client; $goal", "$client; $client", "($client [] $client)"},
	"server":  {"$accept", "$accept", "$accept", "$goal; $server", "$server; $goal", "$server; $server", "($server [] $server)"},
	"call":    {"o1!m", "o1!m", "o1!m", "o1!n"},
	"accept":  {"accept(m)", "accept(m, n)", "accept(m, n)", "accept(n)"},
})
