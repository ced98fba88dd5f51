% The program that the goals in goals.txt run against.
colour(red). colour(green). colour(blue).

:- dynamic(item/1).
item(a). item(b). item(c).

:- dynamic(pair/2).
pair(1, one). pair(_, any). pair(2, two). pair(f(_), f). pair(1.5, float). pair([_], list).
pair(3, three). pair(4, four). pair(100000000000000000000, big). pair(1, uno). pair(N, rule) :- N == 2.

joined([], Ys, Ys).
joined([X|Xs], Ys, [X|Zs]) :- joined(Xs, Ys, Zs).

% Det is true if Goal's first answer leaves no choice point.
deterministic(Goal, Det) :- call_cleanup(Goal, Done = true), ( var(Done) -> Det = false ; Det = true ), !.

swapped(A, B, C, 0, A-B-C) :- !.
swapped(A, B, C, N, R) :- M is N - 1, swapped(B, C, A, M, R).

tidy(X, Y) :- Y = f(X, Z), setup_call_cleanup(true, colour(X), write(tidied)), W = g(Y), !, Z = 1, W = g(_).

doubled(0, T, T) :- !.
doubled(N, T, R) :- M is N - 1, doubled(M, f(T, T), R).
