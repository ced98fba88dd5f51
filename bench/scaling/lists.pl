% main(N): build, reverse, copy, compare and sum a list of N elements.
main(N) :-
    numlist(1, N, List),
    reverse(List, Backwards),
    append(List, Backwards, Both),
    copy_term(Both, Copy),
    Copy == Both,
    sum_list(Copy, Sum),
    Sum =:= N * (N + 1).
