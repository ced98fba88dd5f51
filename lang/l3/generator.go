package l3

import (
	"github.com/dlpsem/dlpsem/kit/gen"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l2"
)

// Grammar generates programs of L3. Each of its parts leans on some of the new constructs.
var Grammar = gen.Union(sequential, cutCalls, guardedCalls, withdrawals, queues, resumptions, remoteRaces)

var control = gen.Grammar{
	"goal": {
		"!", "or(($goal), ($goal))", "if(($goal), ($goal), ($goal))", "{$goal; !}",
		"catch(($goal), $ball, ($goal))", "throw($ball)",
	},
	"action": {"true", "$variable is $quantity + w", "member($variable, [0, 1])", "call(write, $term)"},
	"ball":   {"a", "f(X)", "Y", "error(X, _)"},
}

var sequential = l0.Grammar.Extend(control).Extend(gen.Grammar{
	// A cut above an alternative that can only fail, which reduction removes.
	"main": {"or(true, fail); {or(write(a), ($goal)); !}; $goal"},
})

// cutCalls has L2's server, whose callers cut their calls and catch its exceptions.
var cutCalls = l2.Grammar.Extend(control).Extend(gen.Grammar{
	"client": {"$request; !", "{$request; !}; $goal", "if($request, ($client), ($goal))", "catch(($client), $ball, write(caught))"},
	"method": {"or(true, ($work))", "or(true, throw(a))", "or(true, T!m($term))", "or(true, $accept)", "$accept; $work"},
	"main":   {"P :: new(c(0)); {O!m(P); $goal; !}; $show", "P :: new(c(0)); {O!m(P); O!m(O); !}; $show"},
})

var guardedCalls = cutCalls.Replace(gen.Grammar{
	"accept": {
		"accept(m : $guard)", "accept(m(Y) : $guard, n)", "accept(m(Y) : $guard -> ($work), n)", "accept(n, m(0) -> ($work), any : $guard)",
		"accept(m(Y) -> or(Y = 0, Y = 1)); write(Y)",
	},
	"guard": {"true", "fail", "Y = 1", "v = 0", "write(Y)", "($goal)", "catch(accept(n), $ball, true)"},
})

// withdrawals cuts a method of the passive e while it looks ahead into a call.
var withdrawals = guardedCalls.Replace(gen.Grammar{
	"e":    {"object e {\n$?v$?w$?p$?q relay(O) <- true [] $client.\n}\n"},
	"main": {"e!relay(O); !", "{e!relay(O); !}; $client"},
})

// queues has a second caller, whose method a conditional accept may not mention.
var queues = guardedCalls.Replace(gen.Grammar{
	"main":   {"Q :: fork(a, O!n(0)); $request"},
	"accept": {"accept(m(Y) : $guard); accept(any)", "accept(n : $guard); accept(m, n)"},
})

// resumptions has calls that do not wait, to active and passive objects, and a channel beside them.
var resumptions = l2.Grammar.Extend(control).Extend(gen.Grammar{
	"client": {
		"Q :: $request; (Q?)", "Q :: $request; $work; (Q?); $show", "Q :: $request; or((Q?), (Q?)); $show", "Q :: $request",
		"Q :: fork(g(X, Y), ($goal)); $goal; (Q?)", "with(X = O@u, write(X))", "O@u := $term",
	},
}).Replace(gen.Grammar{
	"program": {"$?v$?w$?p$?q$?c$?d?- O :: new($object); $main.\n"},
	"object":  {"c", "c(0)"},
	"c":       {"object c {\n var u = 0.\n$?v$?w$?p$?q$?m$?n c(T) <- $first.\n}\n"},
	"main": {
		"$client", "$client; $show", "D :: new(d(O)); $client", "c!m(X); $show",
		"C :: new(channel); R :: fork(a, or(C?0, C?X)); C!$term; $client",
	},
})

// remoteRaces has two processes that test and assign another object's variable.
var remoteRaces = resumptions.Replace(gen.Grammar{
	"object": {"c"},
	"main":   {"D :: new(d(O)); $client"},
	"client": {"O@u := 1", "(with(X = O@u, X = $number) [] with(Y = O@u, write(Y)))", "$client; $client"},
})
