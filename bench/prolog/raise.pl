% Exceptions: thrown through several frames, raised by builtins, and not thrown at all.
dive(0, I) :- !, ( I mod 3 =:= 0 -> throw(found(I, [deep])) ; true ).
dive(N, I) :- M is N - 1, dive(M, I), I > 0.

try(I, V) :- catch((catch(dive(5, I), other, fail), V = 1), found(V, _), true).

ratio(I, V) :- catch(V is 100 // (I mod 10), error(evaluation_error(_), _), V = 0).

loop(0, S, S) :- !.
loop(I, S0, S) :- try(I, A), ratio(I, B), S1 is (S0 + A + B) mod 1000003, J is I - 1, loop(J, S1, S).

main :- loop(300000, 0, S), write(raise(S)), nl.
