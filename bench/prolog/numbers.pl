% Floats, bit operations and big integers.
escape(_, _, _, _, 50, 50) :- !.
escape(X, Y, _, _, N, N) :- X * X + Y * Y > 4.0, !.
escape(X, Y, A, B, N0, N) :- U is X * X - Y * Y + A, V is 2.0 * X * Y + B, N1 is N0 + 1, escape(U, V, A, B, N1, N).

points(0, S, S) :- !.
points(I, S0, S) :-
    A is (I mod 200) / 80.0 - 2.0, B is (I // 200) / 80.0 - 1.25,
    escape(0.0, 0.0, A, B, 0, N), S1 is S0 + N, J is I - 1, points(J, S1, S).

scramble(0, X, X) :- !.
scramble(N, X0, X) :-
    X1 is xor(X0, X0 << 13) /\ 4294967295, X2 is xor(X1, X1 >> 17), X3 is max(1, abs(X2 - N)),
    M is N - 1, scramble(M, X3, X).

fibonacci(0, A, _, A) :- !.
fibonacci(N, A, B, F) :- C is A + B, M is N - 1, fibonacci(M, B, C, F).

main :-
    points(40000, 0, S), scramble(1000000, 1, X), fibonacci(30000, 0, 1, F), R is F mod 1000003,
    write(numbers(S, X, R)), nl.
