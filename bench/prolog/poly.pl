% Powers of a sparse polynomial, as sorted lists of t(m(I, J, K), Coefficient).
add([], Q, Q) :- !.
add(P, [], P) :- !.
add([t(M, A)|P], [t(N, B)|Q], [t(M, C)|R]) :- M == N, !, C is (A + B) mod 1000003, add(P, Q, R).
add([t(M, A)|P], [t(N, B)|Q], [t(M, A)|R]) :- M @< N, !, add(P, [t(N, B)|Q], R).
add(P, [T|Q], [T|R]) :- add(P, Q, R).

scale([], _, []).
scale([t(m(I, J, K), A)|P], T, [t(m(X, Y, Z), C)|R]) :-
    T = t(m(U, V, W), B), X is I + U, Y is J + V, Z is K + W, C is A * B mod 1000003,
    scale(P, T, R).

times([], _, []).
times([T|P], Q, R) :- scale(Q, T, A), times(P, Q, B), add(A, B, R).

power(0, _, [t(m(0, 0, 0), 1)]) :- !.
power(N, P, R) :- M is N - 1, power(M, P, Q), times(P, Q, R).

main :-
    P = [t(m(0, 0, 0), 1), t(m(0, 0, 1), 1), t(m(0, 1, 0), 1), t(m(1, 0, 0), 1)],
    findall(N, (between(1, 3, _), power(32, P, R), length(R, N)), Sizes), write(poly(Sizes)), nl.
