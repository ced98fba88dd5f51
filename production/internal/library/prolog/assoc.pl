% Association lists as AVL trees: t, or t(Key, Value, Height, Left, Right).

empty_assoc(t).

is_assoc(Assoc) :- nonvar(Assoc), ( Assoc = t -> true ; Assoc = t(_, _, _, _, _) ).

'$must_be_assoc'(Assoc) :- ( is_assoc(Assoc) -> true ; must_be(nonvar, Assoc), type_error(assoc, Assoc) ).

get_assoc(Key, Assoc, Value) :- '$must_be_assoc'(Assoc), '$avl_get'(Assoc, Key, Value).

'$avl_get'(t(K, V, _, Left, Right), Key, Value) :-
    (   Key == K -> Value = V
    ;   Key @< K -> '$avl_get'(Left, Key, Value)
    ;   '$avl_get'(Right, Key, Value)
    ).

put_assoc(Key, Assoc, Value, New) :- '$must_be_assoc'(Assoc), '$avl_put'(Assoc, Key, Value, New).

'$avl_put'(t, Key, Value, t(Key, Value, 1, t, t)).
'$avl_put'(t(K, V, Height, Left, Right), Key, Value, New) :-
    (   Key == K -> New = t(K, Value, Height, Left, Right)
    ;   Key @< K -> '$avl_put'(Left, Key, Value, NewLeft), '$avl_balance'(K, V, NewLeft, Right, New)
    ;   '$avl_put'(Right, Key, Value, NewRight), '$avl_balance'(K, V, Left, NewRight, New)
    ).

del_assoc(Key, t(K, V, _, Left, Right), Value, New) :-
    (   Key @< K -> del_assoc(Key, Left, Value, NewLeft), '$avl_balance'(K, V, NewLeft, Right, New)
    ;   Key @> K -> del_assoc(Key, Right, Value, NewRight), '$avl_balance'(K, V, Left, NewRight, New)
    ;   Value = V,
        ( del_min_assoc(Right, MinK, MinV, Rest) -> '$avl_balance'(MinK, MinV, Left, Rest, New) ; New = Left )
    ).

del_min_assoc(Assoc, Key, Value, New) :- min_assoc(Assoc, Key, Value), '$avl_drop_min'(Assoc, New).
del_max_assoc(Assoc, Key, Value, New) :- max_assoc(Assoc, Key, Value), del_assoc(Key, Assoc, _, New).

'$avl_drop_min'(t(K, V, _, Left, Right), New) :-
    ( Left == t -> New = Right ; '$avl_drop_min'(Left, NewLeft), '$avl_balance'(K, V, NewLeft, Right, New) ).

min_assoc(t(K, V, _, Left, _), Key, Value) :- ( Left == t -> Key-Value = K-V ; min_assoc(Left, Key, Value) ).
max_assoc(t(K, V, _, _, Right), Key, Value) :- ( Right == t -> Key-Value = K-V ; max_assoc(Right, Key, Value) ).

'$avl_height'(t, 0).
'$avl_height'(t(_, _, Height, _, _), Height).

'$avl_node'(K, V, Left, Right, t(K, V, Height, Left, Right)) :-
    '$avl_height'(Left, L), '$avl_height'(Right, R), Height is max(L, R) + 1.

% The heights of Left and Right differ by at most two.
'$avl_balance'(K, V, Left, Right, Tree) :-
    '$avl_height'(Left, L), '$avl_height'(Right, R),
    (   L > R + 1
    ->  ( '$avl_leans'(Left, <) -> '$avl_rotate_left'(Left, Taller) ; Taller = Left ),
        '$avl_rotate_right'(t(K, V, _, Taller, Right), Tree)
    ;   R > L + 1
    ->  ( '$avl_leans'(Right, >) -> '$avl_rotate_right'(Right, Taller) ; Taller = Right ),
        '$avl_rotate_left'(t(K, V, _, Left, Taller), Tree)
    ;   Height is max(L, R) + 1, Tree = t(K, V, Height, Left, Right)
    ).

'$avl_leans'(t(_, _, _, Left, Right), Order) :- '$avl_height'(Left, L), '$avl_height'(Right, R), compare(Order, L, R).

'$avl_rotate_left'(t(K1, V1, _, A, t(K2, V2, _, B, C)), Tree) :-
    '$avl_node'(K1, V1, A, B, Left), '$avl_node'(K2, V2, Left, C, Tree).

'$avl_rotate_right'(t(K2, V2, _, t(K1, V1, _, A, B), C), Tree) :-
    '$avl_node'(K2, V2, B, C, Right), '$avl_node'(K1, V1, A, Right, Tree).

list_to_assoc(Pairs, Assoc) :-
    must_be(list, Pairs),
    keysort(Pairs, Sorted),
    pairs_keys(Sorted, Keys),
    ( is_ordset(Keys) -> true ; domain_error(unique_key_pairs, Pairs) ),
    length(Sorted, N),
    '$avl_build'(N, Sorted, [], Assoc).

ord_list_to_assoc(Pairs, Assoc) :- list_to_assoc(Pairs, Assoc).

'$avl_build'(N, Pairs, Rest, Tree) :-
    (   N =:= 0
    ->  Tree = t, Rest = Pairs
    ;   L is N // 2, R is N - L - 1,
        '$avl_build'(L, Pairs, [K-V|Middle], Left),
        '$avl_build'(R, Middle, Rest, Right),
        '$avl_node'(K, V, Left, Right, Tree)
    ).

assoc_to_list(Assoc, Pairs) :- '$must_be_assoc'(Assoc), '$avl_pairs'(Assoc, Pairs, []).
assoc_to_keys(Assoc, Keys) :- assoc_to_list(Assoc, Pairs), pairs_keys(Pairs, Keys).
assoc_to_values(Assoc, Values) :- assoc_to_list(Assoc, Pairs), pairs_values(Pairs, Values).
gen_assoc(Key, Assoc, Value) :- assoc_to_list(Assoc, Pairs), member(Key-Value, Pairs).

'$avl_pairs'(t, Pairs, Pairs).
'$avl_pairs'(t(K, V, _, Left, Right), Pairs, Tail) :-
    '$avl_pairs'(Left, Pairs, [K-V|Middle]), '$avl_pairs'(Right, Middle, Tail).

map_assoc(Goal, Assoc) :- assoc_to_values(Assoc, Values), maplist(Goal, Values).

map_assoc(Goal, Assoc, Mapped) :-
    assoc_to_list(Assoc, Pairs),
    pairs_keys_values(Pairs, Keys, Values),
    maplist(Goal, Values, NewValues),
    pairs_keys_values(NewPairs, Keys, NewValues),
    list_to_assoc(NewPairs, Mapped).
