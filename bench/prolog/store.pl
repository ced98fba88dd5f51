% The database as a counter, a queue, a memo table and a graph searched by either argument.
:- dynamic(count/1).
:- dynamic(waiting/1).
:- dynamic(edge/2).
:- dynamic(seen/1).
:- dynamic(steps/2).

tick :- retract(count(N)), M is N + 1, assertz(count(M)).

visit(V) :- seen(V), !.
visit(V) :- assertz(seen(V)), assertz(waiting(V)), tick.

search :- retract(waiting(V)), !, forall((edge(V, W) ; edge(W, V)), visit(W)), search.
search.

collatz(1, 0) :- !.
collatz(N, S) :- steps(N, S), !.
collatz(N, S) :-
    ( N mod 2 =:= 0 -> M is N // 2 ; M is 3 * N + 1 ),
    collatz(M, T), S is T + 1, asserta(steps(N, S)).

main :-
    retractall(count(_)), assertz(count(0)),
    forall((between(1, 50000, V), between(1, 2, K)), (W is (V * 7919 + K * 31) mod 50000, assertz(edge(V, W)))),
    visit(1), search, count(N),
    forall(between(1, 50000, I), collatz(I, _)), collatz(27, S),
    write(store(N, S)), nl.
