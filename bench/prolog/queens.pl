% All solutions of ten queens, by selection with early tests.
queens(N, Qs) :- upto(1, N, Rows), place(Rows, [], Qs).

upto(N, N, [N]) :- !.
upto(I, N, [I|Is]) :- J is I + 1, upto(J, N, Is).

place([], Qs, Qs).
place(Rows, Placed, Qs) :- pick(Q, Rows, Rest), safe(Placed, Q, 1), place(Rest, [Q|Placed], Qs).

pick(X, [X|Xs], Xs).
pick(X, [Y|Ys], [Y|Zs]) :- pick(X, Ys, Zs).

safe([], _, _).
safe([P|Ps], Q, D) :- Q =\= P + D, Q =\= P - D, E is D + 1, safe(Ps, Q, E).

main :- findall(Qs, (between(1, 4, _), queens(10, Qs)), All), length(All, N), write(queens(N)), nl.
