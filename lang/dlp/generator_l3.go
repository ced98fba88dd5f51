package dlp

import "github.com/dlpsem/dlpsem/kit/gen"

// Grammar3 generates programs that need L3. Each of its parts leans on some of the constructs.
var Grammar3 = gen.Union(
	controlPrograms, cutPrograms, exceptionPrograms, nestedPrograms, guardPrograms, learningPrograms, withdrawalPrograms, queuePrograms,
	overtakingPrograms, chainPrograms, holdingPrograms, waitingPrograms, waitingPrograms, passivePrograms, resumptionPrograms, mixedPrograms,
	initialiserPrograms, crossedPrograms, heirPrograms, simplifyingPrograms,
)

var controlConstructs = gen.Grammar{
	"goal":  {"!", "($goal -> $goal ; $goal)", `\+ ($goal)`, "$catch", "throw($ball)"},
	"catch": {"catch(($goal), $ball, ($goal))", "catch(($goal), error(E, _), write(E))", "catch(($goal), _, true)"},
	"ball":  {"a", "f(X)", "f(1)"},
}

// controlPrograms generates programs of one process, with Prolog's control constructs and builtins.
var controlPrograms = Grammar0.Extend(controlConstructs).Extend(gen.Grammar{
	"main": {"$call, $goal, !", "catch(($call, $goal), $ball, ($goal))"},
	"goal": {
		"once(($goal))", "($goal -> $goal)", "findall($term, ($goal), $variable)", "forall($call, ($goal))",
		"G = ($call), call(G)", "bagof(X, $call, Z)", "setof(X, Y^$call, Z)",
	},
	"action": {
		"$variable is $quantity $function $quantity", "member($variable, [0, 1])", "append(X, Y, [a, 1])", "between(0, 1, $variable)",
		"call(r, $variable)", "functor($term, Y, Z)", "$term =.. Z", "length([X, Y], $variable)", "copy_term($term, Z)",
	},
	"test":     {`$term \= $term`, "var($variable)", "atom($term)", "integer($term)", "w =:= $quantity", `w =\= $quantity`},
	"function": {"+", "//", "rem", "-"},
})

// cutPrograms generates programs whose callers cut their calls and catch exceptions,
// while the methods look ahead, call on, and accept.
var cutPrograms = Grammar2.Extend(controlConstructs).Extend(gen.Grammar{
	"client": {"$request, !", "once($request), $goal", "($request -> $client ; $goal)", "catch(($client), $ball, write(caught))"},
	"method": {" :- throw($ball)", " :- $accept", " :- (true ; $work, $work)", " :- (true ; $accept)"},
	"main": {
		"P = new(e()), once(P!relay(O, X)), write(cut), $client", "catch(O!unknown, error(E, _), write(E))",
		"P = new(e()), catch((P!relay(O, X), throw(a)), a, write(cut)), $client",
	},
	"server": {"accept(any)"},
}).Replace(gen.Grammar{
	"e": {"object e {\n$?v$?w$?p$?q$?r e() :- accept(relay), $work.\n relay(_, 0).\n relay(O, X) :- $client.\n}\n"},
})

// exceptionPrograms generates programs whose methods throw, at once or in look-ahead, to a caller that catches.
var exceptionPrograms = cutPrograms.Replace(gen.Grammar{
	"method": {" :- throw($ball)", "", " :- (true ; throw($ball))", " :- $work, throw($ball)", " :- X = 1 mod 0"},
	"first":  {"accept(any), $server"},
	"main":   {"catch(($client), _, write(caught))", "catch(($client, fail), $ball, ($client))", "new(d(O)), catch(($client), _, ($client))"},
})

// nestedPrograms generates programs in which a method accepts the call of a second client.
var nestedPrograms = cutPrograms.Replace(gen.Grammar{
	"mclauses": {" m($pattern) :- $accept.\n", " m($pattern)$method.\n m($pattern) :- $accept, $work.\n"},
	"main":     {"Q = O!m(X), $client", "new(d(O)), $client"},
})

// guardPrograms generates programs with conditional accept.
var guardPrograms = cutPrograms.Replace(gen.Grammar{
	"accept": {
		"accept(m : $guard)", "accept(m(Y) : $guard, n)", "accept(m(Y) : $guard -> ($work), n)", "accept(n, m(0) -> ($work), any : $guard)",
		"accept(m(Y) : true -> (Z = 0 ; Y = 1)), write(g(Y, Z))", "accept(m(Y)), write(Y)", "accept(n : $guard), accept(m, n)",
	},
	"guard": {"true", "fail", "Y = 1", "v = 0", "write(Y)", "(write(Y), Y == 1)", "($goal)", "catch(accept(n), $ball, true)"},
})

// learningPrograms generates programs whose acceptor writes the bindings that it has kept.
var learningPrograms = guardPrograms.Replace(gen.Grammar{
	"accept":  {"accept(m(Y) : true -> ($binding)), write(g(Y, Z))", "accept(m(Y) : $guard -> ($binding), n), write(g(Y, Z))", "accept(m(Y), n), write(Y)"},
	"binding": {"Z = 0", "Y = 1", "Z = 0 ; Z = 1", "$work, Z = Y"},
	"first":   {"$accept"},
})

// withdrawalPrograms generates programs that cut a call while a guard may be examining its own.
var withdrawalPrograms = guardPrograms.Replace(gen.Grammar{
	"main": {"P = new(e()), P!relay(O, X), !", "P = new(e()), once(P!relay(O, X)), write(cut), $client"},
})

// queuePrograms generates programs in which several calls wait, so that their order shows.
var queuePrograms = gen.Grammar{
	"program": {"object c {\n var v = 0.\n c() :- $server.\n m(_).\n n(_) :- v := 1.\n k(_).\n}\nobject d {\n d(O, G) :- O!G.\n}\n?- O = new(c()), $clients.\n"},
	"clients": {"new(d(O, $call)), O!$call", "new(d(O, $call)), new(d(O, $call)), O!$call"},
	"call":    {"m(0)", "m(1)", "n(0)", "k(0)"},
	"server":  {"$accept, $any", "$accept, $accept, $any", "(($accept) & ($any))", "(($accept) & ($any))", "(($accept) & ($accept))"},
	"accept":  {"accept(m(X) : $guard, n)", "accept(m(X) : $guard, n)", "accept(m(X) : $guard)", "accept(k, m(1))", "accept(any : $guard)"},
	"any":     {"accept(any)", "accept(any)", "accept(m, k)", "accept(any), accept(any)"},
	"guard":   {"(write(X), fail)", "(write(X), fail)", "write(X)", "write(X)", "fail", "X == 1", "v = 1"},
}

// overtakingPrograms has a call that a guard does not mention, and a second acceptor that takes any.
var overtakingPrograms = queuePrograms.Replace(gen.Grammar{
	"clients": {"new(d(O, k(0))), O!m(0)", "new(d(O, m(1))), O!k(0)"},
	"server":  {"((accept(m(X) : $guard)) & ($any))", "(($any) & (accept(m(X) : $guard, n)))"},
})

// initialiserPrograms generates programs whose initialisers read and create, while others assign and cut.
var initialiserPrograms = gen.Grammar{
	"program": {"object c {\n var u = 0, k = $initial, w = $later.\n copy(O) :- O = new(self).\n}\nobject d {\n d(X) :- $second.\n}\nobject e {\n m(_).\n m(O) :- O = new(c), write(O@w).\n}\n?- $main.\n"},
	"initial": {"new(channel)", "f(u, new(channel))", "new(d(u))", "u + 1"},
	"later":   {"k", "g(k, new(channel))", "new(d(k))", "g(u, new(channel))", "f(_)"},
	"second":  {"write(X)", "c@u := 1", "c@u := 1", "true"},
	"main":    {"$make", "c@u := 2, $make", "new(d(0)), $make", "new(d(0)), $make", "e!m(O), !", "(($make) & c@k := 0)"},
	"make":    {"O = new(c), write(f(O@u, O@k, O@w))", "P = new(c), P@u := 3, O = new(P), write(f(O@u, O@w))", "c!copy(O), write(O@w)"},
}

// chainPrograms generates programs that cancel a call which has calls of its own, some of which hold an acceptor.
var chainPrograms = gen.Grammar{
	"program": {"object c {\n c() :- $server.\n m(X) :- $method.\n n(X) :- $method.\n}\nobject e {\n relay(_).\n relay(O) :- $client.\n far(O) :- e!relay(O), $step.\n}\n?- O = new(c()), $main.\n"},
	"main":    {"e!relay(O), !", "e!relay(O), !, write(cut)", "e!far(O), !", "catch((e!relay(O), throw(a)), a, ($client))", "once(e!relay(O)), $client"},
	"client":  {"O!m(X)", "O!m(X), O!m(Y)", "O!m(X), O!m(Y)", "O!m(X), O!n(Y)", "O!m(X), !, O!n(Y)", "$client, $step", "($client ; $client)"},
	"server":  {"accept(m)", "accept(m), $step", "accept(m), accept(m, n), $step"},
	"method":  {"(true ; $step)", "(true ; accept(m, n), $step)", "(true ; accept(m, n), $step)", "$step", "(true ; $step, $step)"},
	"step":    {"write(a)", "write(a)", "true", "fail", "throw(b)", "accept(n)"},
}

// holdingPrograms cancels two calls, of which the second may hold the first as its acceptor.
var holdingPrograms = chainPrograms.Replace(gen.Grammar{
	"client": {"O!m(X), O!m(Y)", "O!m(X), O!n(Y)"},
	"method": {"(true ; accept(m, n), write(a))", "(true ; accept(m, n), $step)"},
})

// waitingPrograms generates programs that cancel a call while it waits on a channel, for Q's answers, or for a creation.
var waitingPrograms = gen.Grammar{
	"program": {"object b {\n var k = new(channel).\n}\nobject e {\n m(_).\n m(X) :- $wait.\n n(0).\n n(1).\n}\n?- $main.\n"},
	"main":    {"e!m(X), !", "e!m(X), !, write(cut)", "once(e!m(X)), $wait"},
	"wait": {
		"(b@k?X & b@k!0)", "(b@k!0 & b@k?X)", "Q = e!n(X), (Q?), fail", "Q = e!n(X), (Q?), X = 1", "new(b)", "Q = e!n(X), \\+ ((Q?), fail)",
	},
}

// passivePrograms generates programs with passive objects, named and made.
var passivePrograms = Grammar2.Extend(controlConstructs).Extend(gen.Grammar{
	"client": {"write(O@u)", "O@u := O@u + 1", "O@u = 0", "once($request)", "self!($goal)", "catch(($client), $ball, write(caught))"},
	"work":   {"u := u + 1", "write(u)"},
}).Replace(gen.Grammar{
	"program": {"$?c$?d$?v$?w$?p$?q$?r?- $object, $main.\n"},
	"object":  {"O = c", "O = new(c)", "c@u := 1, O = new(c)"},
	"c":       {"$kind c {\n var u = 0.\n$?v$?w$?p$?q$?r$?m$?n}\n"},
	"kind":    {"object", "object", "object", "deterministic object"},
	"main":    {"$client", "$client, $goal", "new(d(O)), $client", "new(d(O)), $client"},
})

// resumptionPrograms generates programs with calls that do not wait, and channels beside rendez-vous.
var resumptionPrograms = Grammar2.Extend(controlConstructs).Extend(gen.Grammar{
	"method": {" :- throw($ball)"},
}).Replace(gen.Grammar{
	"program": {"$?c$?d$?v$?w$?p$?q$?r$?take?- O = new($object), $main.\n"},
	"object":  {"c", "c(0)", "c(0)"},
	"main": {
		"Q = $request, $wait", "Q = $request, $goal, $wait", "Q = $request, $client, $wait", "Q = $request, $wait, !",
		"Q = $request, (r(Y), $wait ; $wait)", "$call & $call", "($action) & ($work)", "(($goal, $goal) & $call), $goal", "(($work ; $goal) & ($goal))", "Q = self!$call, $client, $wait",
		"C = new(channel), (take(C, X) & C!$term), $client", "C = new(channel), Q = O!m(C), (take(C, X) & C!$term), $client",
	},
	"wait": {"Q?", "Q?, write(X)", "catch((Q?), _, write(caught))", "true"},
	"take": {"take(C, X) :- C?0 ; C?X.\n"},
})

// mixedPrograms generates programs in which a method answers over a channel as well.
var mixedPrograms = resumptionPrograms.Replace(gen.Grammar{
	"mclauses": {" m(C) :- C!$term.\n", " m(_).\n m(C) :- C!$term, $work.\n", " m(C) :- C?X, write(X).\n"},
	"main":     {"C = new(channel), Q = O!m(C), take(C, X), $wait", "C = new(channel), (O!m(C) & (C!$term ; take(C, X)))"},
})
