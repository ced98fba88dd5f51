% Search with the don't-know commit. Each clause of pick/2 begins a run of its own,
% and the runs in which the sum is wrong end in failure.

pick(X, ?[X|_]) <- true & true.
pick(X, ?[_|Xs]) <- true & pick(X, Xs).

?- pick(X, [1, 2, 3]), pick(Y, [4, 6]), X + Y =:= 8.
