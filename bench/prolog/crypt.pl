% An alphametic solved by generate and test: BASE + BALL = GAMES.
digit(0). digit(1). digit(2). digit(3). digit(4).
digit(5). digit(6). digit(7). digit(8). digit(9).

absent(_, []).
absent(X, [Y|Ys]) :- X \== Y, absent(X, Ys).

fresh(X, Used) :- digit(X), absent(X, Used).

sum([G, A, M, E, S]) :-
    digit(B), B > 0, fresh(A, [B]), fresh(S, [A, B]), fresh(E, [S, A, B]),
    fresh(L, [E, S, A, B]), fresh(G, [L, E, S, A, B]), G > 0, fresh(M, [G, L, E, S, A, B]),
    2000 * B + 200 * A + 10 * S + E + 11 * L =:= 10000 * G + 1000 * A + 100 * M + 10 * E + S.

main :- findall(Digits, sum(Digits), All), write(crypt(All)), nl.
