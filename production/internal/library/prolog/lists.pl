% Lists. Many helpers look one element ahead, so that the last answer leaves no choice point.

append([], List, List).
append([X|Xs], List, [X|Rest]) :- append(Xs, List, Rest).

append(Lists, List) :- must_be(list, Lists), '$append_all'(Lists, List).

'$append_all'([], []).
'$append_all'([First|Lists], List) :- append(First, Rest, List), '$append_all'(Lists, Rest).

prefix(Part, List) :- append(Part, _, List).

member(X, [First|Rest]) :- '$member'(Rest, X, First).

'$member'(_, X, X).
'$member'([Next|Rest], X, _) :- '$member'(Rest, X, Next).

memberchk(X, [First|Rest]) :- ( X = First -> true ; memberchk(X, Rest) ).

select(X, [First|Rest], Others) :- '$select'(Rest, First, X, Others).

'$select'(Rest, X, X, Rest).
'$select'([Next|Rest], First, X, [First|Others]) :- '$select'(Rest, Next, X, Others).

selectchk(X, List, Others) :- select(X, List, Found), !, Others = Found.

select(X, [X|Rest], Y, [Y|Rest]).
select(X, [First|Xs], Y, [First|Ys]) :- select(X, Xs, Y, Ys).

nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Rest]) :- nextto(X, Y, Rest).

delete([], _, []).
delete([First|Rest], X, Kept) :-
    ( First \= X -> Kept = [First|More] ; Kept = More ),
    delete(Rest, X, More).

nth0(Index, List, X) :- '$nth'(0, Index, List, X).
nth1(Index, List, X) :- '$nth'(1, Index, List, X).

'$nth'(Base, Index, List, X) :-
    (   var(Index)
    ->  List = [First|Rest],
        '$nth_search'(Rest, First, X, Base, Index)
    ;   '$offset'(Base, Index, Offset),
        '$nth_at'(Offset, List, X)
    ).

'$offset'(Base, Index, Offset) :-
    ( integer(Index) -> true ; type_error(integer, Index) ),
    Offset is Index - Base,
    Offset >= 0.

'$nth_at'(Offset, [First|Rest], X) :-
    ( Offset =:= 0 -> X = First ; Next is Offset - 1, '$nth_at'(Next, Rest, X) ).

'$nth_search'(_, X, X, Index, Index).
'$nth_search'([Next|Rest], _, X, Here, Index) :- There is Here + 1, '$nth_search'(Rest, Next, X, There, Index).

nth0(Index, List, X, Others) :- '$nth_select'(0, Index, List, X, Others).
nth1(Index, List, X, Others) :- '$nth_select'(1, Index, List, X, Others).

'$nth_select'(Base, Index, List, X, Others) :-
    (   var(Index)
    ->  '$select_counting'(List, X, Others, Base, Index)
    ;   '$offset'(Base, Index, Offset),
        length(Before, Offset),
        append(Before, [X|After], List),
        append(Before, After, Others)
    ).

'$select_counting'([X|Rest], X, Rest, Index, Index).
'$select_counting'([First|Rest], X, [First|Others], Here, Index) :-
    There is Here + 1,
    '$select_counting'(Rest, X, Others, There, Index).

last([First|Rest], Last) :- '$last'(Rest, First, Last).

'$last'([], Last, Last).
'$last'([Next|Rest], _, Last) :- '$last'(Rest, Next, Last).

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

reverse(List, Reversed) :-
    ( var(List), nonvar(Reversed) -> same_length(Reversed, List) ; true ),
    '$reverse'(List, [], Reversed).

'$reverse'([], Reversed, Reversed).
'$reverse'([X|Xs], Done, Reversed) :- '$reverse'(Xs, [X|Done], Reversed).

permutation(List, Permuted) :- same_length(List, Permuted), '$permute'(List, Permuted).

'$permute'([], []).
'$permute'([First|Rest], [X|Permuted]) :- '$select'(Rest, First, X, Others), '$permute'(Others, Permuted).

flatten(Tree, List) :- '$flatten'(Tree, Leaves, []), List = Leaves.

'$flatten'(Tree, Leaves, Tail) :-
    (   Tree == [] -> Leaves = Tail
    ;   nonvar(Tree), Tree = [Left|Right] -> '$flatten'(Left, Leaves, Middle), '$flatten'(Right, Middle, Tail)
    ;   Leaves = [Tree|Tail]
    ).

numlist(Low, High, List) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    '$numlist'(Low, High, List).

'$numlist'(N, High, [N|Rest]) :- ( N =:= High -> Rest = [] ; Next is N + 1, '$numlist'(Next, High, Rest) ).

sum_list(Numbers, Sum) :- '$sum'(Numbers, 0, Sum).
sumlist(Numbers, Sum) :- '$sum'(Numbers, 0, Sum).

'$sum'([], Sum, Sum).
'$sum'([N|Ns], SoFar, Sum) :- Next is SoFar + N, '$sum'(Ns, Next, Sum).

max_list([N|Ns], Max) :- '$max'(Ns, N, Max).

'$max'([], Max, Max).
'$max'([N|Ns], SoFar, Max) :- Next is max(SoFar, N), '$max'(Ns, Next, Max).

min_list([N|Ns], Min) :- '$min'(Ns, N, Min).

'$min'([], Min, Min).
'$min'([N|Ns], SoFar, Min) :- Next is min(SoFar, N), '$min'(Ns, Next, Min).

max_member(Max, [X|Xs]) :- '$extreme'(Xs, >, X, Max).
min_member(Min, [X|Xs]) :- '$extreme'(Xs, <, X, Min).

'$extreme'([], _, Best, Best).
'$extreme'([X|Xs], Better, SoFar, Best) :-
    ( compare(Better, X, SoFar) -> '$extreme'(Xs, Better, X, Best) ; '$extreme'(Xs, Better, SoFar, Best) ).

clumped([], []).
clumped([X|Xs], [X-Count|Counts]) :- '$run_length'(Xs, X, 1, Count, Rest), clumped(Rest, Counts).

'$run_length'(List, X, SoFar, Count, Rest) :-
    (   List = [Y|Ys], Y == X
    ->  Next is SoFar + 1, '$run_length'(Ys, X, Next, Count, Rest)
    ;   Count = SoFar, Rest = List
    ).

% Lists as sets.

list_to_set(List, Set) :-
    must_be(list, List),
    '$number_items'(List, 0, Numbered),
    sort(1, @<, Numbered, Firsts),
    sort(2, @<, Firsts, InOrder),
    pairs_keys(InOrder, Set).

'$number_items'([], _, []).
'$number_items'([X|Xs], N, [X-N|Pairs]) :- Next is N + 1, '$number_items'(Xs, Next, Pairs).

is_set(List) :- is_list(List), sort(List, Sorted), same_length(List, Sorted).

subset([], _).
subset([X|Xs], Set) :- memberchk(X, Set), subset(Xs, Set).

subtract(Set, Unwanted, Rest) :- '$split_by_membership'(Set, Unwanted, _, Rest).
intersection(Set, Other, Common) :- '$split_by_membership'(Set, Other, Common, _).
union(Set, Other, Union) :- subtract(Set, Other, Own), append(Own, Other, Union).

'$split_by_membership'([], _, [], []).
'$split_by_membership'([X|Xs], Set, In, Out) :-
    ( memberchk(X, Set) -> In = [X|Ins], Out = Outs ; In = Ins, Out = [X|Outs] ),
    '$split_by_membership'(Xs, Set, Ins, Outs).

% predsort/3 is a merge sort that drops one of two elements that compare as =.

predsort(Order, List, Sorted) :- must_be(list, List), length(List, N), '$sort_prefix'(N, Order, List, _, Result), Sorted = Result.

'$sort_prefix'(N, Order, List, Rest, Sorted) :-
    (   N < 2
    ->  length(Sorted, N), append(Sorted, Rest, List)
    ;   Half is N // 2, Others is N - Half,
        '$sort_prefix'(Half, Order, List, Middle, Left),
        '$sort_prefix'(Others, Order, Middle, Rest, Right),
        '$merge'(Left, Right, Order, Sorted)
    ).

'$merge'(Left, Right, Order, Merged) :-
    (   Left = [X|Xs], Right = [Y|Ys]
    ->  ( call(Order, Delta, X, Y) -> true ),
        (   Delta == (<) -> Merged = [X|Rest], '$merge'(Xs, Right, Order, Rest)
        ;   Delta == (>) -> Merged = [Y|Rest], '$merge'(Left, Ys, Order, Rest)
        ;   Delta == (=) -> '$merge'(Left, Ys, Order, Merged)
        )
    ;   Left == [] -> Merged = Right
    ;   Merged = Left
    ).

% Random choices.

random_member(X, List) :- must_be(list, List), length(List, N), random_between(1, N, Index), nth1(Index, List, X).

random_permutation(List, Permuted) :-
    must_be(list, List),
    map_list_to_pairs('$random_key', List, Keyed),
    keysort(Keyed, Sorted),
    pairs_values(Sorted, Permuted).

'$random_key'(_, Key) :- random(Key).
