package lo

import "github.com/dlpsem/dlpsem/kit/gen"

// grammar draws from few names and variables, so that heads match and processes
// share streams. Most methods consume an atom and give later ones in p, q, r, so
// that most programs end.
var grammar = gen.Grammar{
	"program": {
		"${methods}?- $start.\n",
		"$input$onp$onq$onstream${onr}?- $busy.\n",
		"$input$onp$onq$onq$onstream${onr}?- $busy & $busy.\n",
		"$onp$onq${methods}?- $busy.\n?- $start.\n",
		"$object${methods}?- $clients.\n",
		"w(X, $shared) `$test `write(w) <- #t.\n$binder${binder}?- w(X, Y) & b(Y, X) & b($shared, $pattern).\n",
		"b(X, Y) `X = $stream <- #t.\np <- r & $afterp.\n$onstream$onstream${onr}?- S @ p & b(S, Y).\n",
		":- input([1, a]).\n$binder${binder}?- b(a, Y) & b($pattern, X).\n",
		"q($pattern) @ q($pattern)$calls $arrow $afterq.\n$onq${onr}?- q($pattern) @ q($pattern)$others.\n",
	},
	"input":    {"", "", ":- input([a]).\n", ":- input([1, a]).\n"},
	"methods":  {"$method", "$method$methods", "$method$method$methods"},
	"method":   {"$onp", "$onq", "$onstream", "$onr", "$any$more$calls $arrow $any.\n"},
	"onp":      {"p$more$calls $arrow $afterp.\n"},
	"onq":      {"q($pattern)$more$calls $arrow $afterq.\n"},
	"onstream": {"$stream$more$calls $arrow $afterq.\n"},
	"onr":      {"r$more$calls $arrow #t.\n"},
	"busy":     {"p @ q($pattern)", "p @ S @ q(S)", "q(X) @ q($pattern) @ $start", "p @ $busy", "S @ $start @ (p & q($pattern))"},
	"shared":   {"Y", "X"},
	"others":   {"", " @ q($pattern)$others", " @ $start"},
	"binder":   {"b(X, Y) `$binding <- #t.\n"},
	"binding":  {"X = 1", "X = Y", "Y = $pattern", "X = $pattern", "read_input(X)", "read_input(X)"},
	"test":     {"X > 0", "X == Y", `X \= Y`, "atom(Y)", "ground(X)", "X = Y `Y > 0", "X = Y `X > 0", "Y is X + 1"},
	"arrow":    {"<-", "<=", "<-", "<-"},
	"more":     {"", " @ $any", "", "", " @ $any", " @ $any @ $any"},
	"any":      {"p", "q($pattern)", "r", "$stream", "Y"},
	"stream":   {"[$pattern|S]", "[]", "{S,Y}"},
	"pattern":  {"X", "a", "1", "Y", "f(X)", "[a|S]", "[]"},
	"calls":    {"", " `$call", "", " `$call `$call"},
	"call": {
		"write(X)", "write(b)", "X = $pattern", "Y is X + 1", "X > 0", "X == Y", `X \= a`, "atom(X)", "ground(X)",
		"read_input($pattern)", "draw_line(m(0,0), m(X,1))",
	},
	"start":  {"p", "q($pattern)", "$start @ $start", "($start & $start)", "$start @ $start", "$start & $start", "X", "S", "$stream", "r", "#t"},
	"afterp": {"#t", "q($pattern)", "$afterp @ $afterp", "($afterp & $afterp)", "$afterq", "q(X)"},
	"afterq": {"#t", "r", "S", "$afterq @ $afterq", "($afterq & $afterq)", "X", "r"},
	"object": {
		"o @ [$pattern|S]$calls <- o @ S.\no @ {S,Y} <- o @ S & o @ Y.\no @ [] $arrow #t.\nc([$pattern|S])$calls <- c(S) @ r.\nc([]) <- #t.\n",
		"o @ n(X) @ [Y|S] `Y is X + 1 <- o @ n(Y) @ S.\no @ {S,Y} <- o @ S @ Y.\no @ [] <- o.\no @ n(X) `write(X) <= #t.\nc([_]) <- #t.\n",
	},
	"clients": {"o @ n(0) @ S & c(S)", "o @ n(0) @ {S,Y} & c(S) & c(Y)", "o @ n(0) @ S @ Y & c(S) & $start", "o @ n(0) @ [X|S] & q(S) & $start"},
}
