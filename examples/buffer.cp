% A bounded buffer. The consumer lays out two empty slots, and one more for each
% item that it takes. The producer waits for a slot, so it is never more than two
% items ahead.

buffer(Count, Sum) <- Slots = [_, _|End], produce(1, Count, Slots), consume(Slots, End, 0, Sum).

produce(N, Count, ?[item(N)|Slots]) <- N =< Count, M is N + 1 | produce(M, Count, Slots).
produce(N, Count, ?[stop|_]) <- N > Count | true.

consume(?[?item(N)|Slots], [_|End], SoFar, Sum) <- Next is SoFar + N | consume(Slots, End, Next, Sum).
consume(?[?stop|_], [], Sum, Sum).

?- buffer(4, Sum).
