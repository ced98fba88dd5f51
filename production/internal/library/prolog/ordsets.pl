% Sets as sorted lists without duplicates.

list_to_ord_set(List, Set) :- sort(List, Set).

is_ordset(Set) :- is_list(Set), sort(Set, Sorted), Sorted == Set.

ord_empty([]).

ord_memberchk(X, [Y|Ys]) :- ( X @> Y -> ord_memberchk(X, Ys) ; X == Y ).

ord_union(As, Bs, Union) :- '$ord_merge'(As, Bs, keep(yes, yes, yes), Union).
ord_intersection(As, Bs, Common) :- '$ord_merge'(As, Bs, keep(no, yes, no), Common).
ord_subtract(As, Bs, Rest) :- '$ord_merge'(As, Bs, keep(yes, no, no), Rest).
ord_symdiff(As, Bs, Difference) :- '$ord_merge'(As, Bs, keep(yes, no, yes), Difference).

ord_union(Sets, Union) :- append(Sets, All), sort(All, Union).
ord_add_element(Set, X, Larger) :- ord_union(Set, [X], Larger).
ord_del_element(Set, X, Smaller) :- ord_subtract(Set, [X], Smaller).
ord_subset(Part, Set) :- ord_subtract(Part, Set, []).
ord_disjoint(As, Bs) :- ord_intersection(As, Bs, []).
ord_intersect(As, Bs) :- \+ ord_disjoint(As, Bs).

% keep(OnlyInAs, InBoth, OnlyInBs) says which elements go to the result.
'$ord_merge'([], Bs, keep(_, _, OnlyB), Set) :- '$keep_all'(OnlyB, Bs, Set).
'$ord_merge'([A|As], Bs, Keep, Set) :-
    Keep = keep(OnlyA, Both, OnlyB),
    (   Bs = [B|MoreBs]
    ->  (   A @< B -> '$keep'(OnlyA, A, Set, Rest), '$ord_merge'(As, Bs, Keep, Rest)
        ;   A == B -> '$keep'(Both, A, Set, Rest), '$ord_merge'(As, MoreBs, Keep, Rest)
        ;   '$keep'(OnlyB, B, Set, Rest), '$ord_merge'([A|As], MoreBs, Keep, Rest)
        )
    ;   '$keep_all'(OnlyA, [A|As], Set)
    ).

'$keep'(yes, X, [X|Rest], Rest).
'$keep'(no, _, Rest, Rest).

'$keep_all'(yes, Set, Set).
'$keep_all'(no, _, []).
