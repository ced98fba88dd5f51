% A meta-interpreter over clause/2, and higher-order calls through call/N and =...
:- dynamic(joined/3).
:- dynamic(reversed/2).

joined([], Ys, Ys).
joined([X|Xs], Ys, [X|Zs]) :- joined(Xs, Ys, Zs).

reversed([], []).
reversed([X|Xs], Ys) :- reversed(Xs, Zs), joined(Zs, [X], Ys).

prove(true) :- !.
prove((A, B)) :- !, prove(A), prove(B).
prove(Goal) :- clause(Goal, Body), prove(Body).

map([], _, []).
map([X|Xs], F, [Y|Ys]) :- call(F, X, Y), map(Xs, F, Ys).

fold([], _, S, S).
fold([X|Xs], Name, S0, S) :- Goal =.. [Name, X, S0, S1], call(Goal), fold(Xs, Name, S1, S).

sum(A, B, C) :- C is A + B.

main :-
    findall(I, between(1, 60, I), Xs),
    forall(between(1, 300, _), prove(reversed(Xs, _))),
    forall(between(1, 8000, I), (map(Xs, sum(I), Ys), fold(Ys, sum, 0, _))),
    prove(reversed(Xs, [Last|_])), write(meta(Last)), nl.
