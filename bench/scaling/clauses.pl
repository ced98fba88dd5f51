% main(N): assert N clauses, find each by its first and by its second argument, and retract them.
:- dynamic(edge/2).

main(N) :-
    forall(between(1, N, I), (J is I + 1, assertz(edge(I, n(J))))),
    forall(between(1, N, I), (edge(I, To), edge(From, To), From == I)),
    forall(between(1, N, I), retract(edge(I, _))),
    \+ edge(_, _).
