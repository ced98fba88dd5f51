% Quicksort and merge sort of pseudo-random lists, with cuts and with if-then-else.
randoms(0, _, []) :- !.
randoms(N, Seed, [X|Xs]) :- X is (Seed * 1103 + 12345) mod 65521, M is N - 1, randoms(M, X, Xs).

quick([], Ys, Ys).
quick([X|Xs], Ys, Tail) :- split(Xs, X, Low, High), quick(Low, Ys, [X|Mid]), quick(High, Mid, Tail).

split([X|Xs], P, [X|Low], High) :- X =< P, !, split(Xs, P, Low, High).
split([X|Xs], P, Low, [X|High]) :- split(Xs, P, Low, High).
split([], _, [], []).

merged([], []) :- !.
merged([X], [X]) :- !.
merged(Xs, Ys) :- halves(Xs, A, B), merged(A, C), merged(B, D), join(C, D, Ys).

halves([], [], []).
halves([X|Xs], [X|A], B) :- halves(Xs, B, A).

join([], Ys, Ys) :- !.
join(Xs, [], Xs) :- !.
join([X|Xs], [Y|Ys], [Z|Zs]) :-
    (   X =< Y -> Z = X, join(Xs, [Y|Ys], Zs)
    ;   Z = Y, join([X|Xs], Ys, Zs)
    ).

rounds(0, S, S) :- !.
rounds(N, S0, S) :-
    randoms(1000, N, Xs), quick(Xs, Ys, []), merged(Xs, Ys), Ys = [_, Y|_],
    S1 is S0 + Y, M is N - 1, rounds(M, S1, S).

main :- rounds(120, 0, S), write(qsort(S)), nl.
