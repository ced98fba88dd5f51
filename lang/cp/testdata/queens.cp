% Search with the don't-know commit. The tests wait for the queens that choose/2
% places, and `dlpsem run` tries the other clauses of pick/3 when one fails.

queens(N, Rows) <- rows(N, All), choose(All, Rows), safe(Rows).

rows(?0, []).
rows(N, [N|Rows]) <- N > 0, M is N - 1 | rows(M, Rows).

choose(?[], []).
choose(?[R|Rs], [Q|Qs]) <- pick([R|Rs], Q, Rest), choose(Rest, Qs).

pick(?[R|Rs], R, Rs) <- true & true.
pick(?[R|Rs], Q, [R|Rest]) <- true & pick(Rs, Q, Rest).

safe(?[]).
safe(?[Q|Qs]) <- apart(Q, Qs, 1), safe(Qs).

apart(_, ?[], _).
apart(Q, ?[R|Rs], D) <- Q =\= R + D, Q =\= R - D, E is D + 1 | apart(Q, Rs, E).

?- queens(8, Rows).
