% Aggregating, counting and limiting a goal's solutions.

aggregate_all(Aggregate, Goal, Result) :-
    '$aggregate_template'(Aggregate, Template),
    (   Aggregate == count
    ->  '$tally'(Counter),
        ( call(Goal), '$count'(Counter, _), fail ; '$count'(Counter, Next) ),
        Result is Next - 1
    ;   findall(Template, Goal, Values),
        '$aggregate'(Aggregate, Values, Result)
    ).

aggregate_all(Aggregate, Discriminator, Goal, Result) :-
    '$aggregate_template'(Aggregate, Template),
    findall(Discriminator-Template, Goal, Pairs),
    sort(Pairs, Different),
    pairs_values(Different, Values),
    '$aggregate'(Aggregate, Values, Result).

aggregate(Aggregate, Goal, Result) :-
    '$aggregate_template'(Aggregate, Template),
    bagof(Template, Goal, Values),
    '$aggregate'(Aggregate, Values, Result).

'$aggregate_template'(Aggregate, Template) :-
    must_be(callable, Aggregate),
    (   Aggregate == count -> Template = 1
    ;   memberchk(Aggregate-Template, [count(X)-X, sum(X)-X, max(X)-X, min(X)-X, bag(X)-X, set(X)-X,
                                       max(X, W)-(X-W), min(X, W)-(X-W)]) -> true
    ;   Aggregate =.. [_, First|Others] -> maplist('$aggregate_template', [First|Others], Template)
    ;   domain_error(aggregate, Aggregate)
    ).

% Any other compound holds several aggregates, and its template is a list of theirs.
'$aggregate'(Aggregate, Values, Result) :-
    (   '$simple_aggregate'(Aggregate) -> '$aggregate_one'(Aggregate, Values, Result)
    ;   Aggregate =.. [Name|Parts], '$aggregate_columns'(Parts, Values, Results), Result =.. [Name|Results]
    ).

'$simple_aggregate'(Aggregate) :- memberchk(Aggregate, [count, count(_), sum(_), max(_), min(_), bag(_), set(_), max(_, _), min(_, _)]).

'$aggregate_columns'([], _, []).
'$aggregate_columns'([Part|Parts], Rows, [Result|Results]) :-
    maplist('$head_tail', Rows, Column, Rest),
    '$aggregate'(Part, Column, Result),
    '$aggregate_columns'(Parts, Rest, Results).

'$head_tail'([Head|Tail], Head, Tail).

'$aggregate_one'(count, Values, Count) :- length(Values, Count).
'$aggregate_one'(count(_), Values, Count) :- length(Values, Count).
'$aggregate_one'(sum(_), Values, Sum) :- sum_list(Values, Sum).
'$aggregate_one'(bag(_), Values, Values).
'$aggregate_one'(set(_), Values, Set) :- sort(Values, Set).
'$aggregate_one'(max(_), Values, Max) :- '$evaluated'(Values, Keys), max_member(Max, Keys).
'$aggregate_one'(min(_), Values, Min) :- '$evaluated'(Values, Keys), min_member(Min, Keys).
'$aggregate_one'(max(_, _), Values, max(Key, Witness)) :- '$first_by_key'(@>=, Values, Key, Witness).
'$aggregate_one'(min(_, _), Values, min(Key, Witness)) :- '$first_by_key'(@=<, Values, Key, Witness).

% Values that are not all arithmetic are compared as terms.
'$evaluated'(Values, Keys) :-
    catch('$expanded'('$evaluate_all'(Values, Keys)), error(type_error(_, _), _), true),
    ( var(Keys) -> Keys = Values ; true ).

'$evaluate_all'([], []).
'$evaluate_all'([Value|Values], [Key|Keys]) :- Key is Value, '$evaluate_all'(Values, Keys).

'$first_by_key'(Order, Items, Key, Witness) :-
    pairs_keys_values(Items, Values, Witnesses),
    '$evaluated'(Values, Keys),
    pairs_keys_values(Pairs, Keys, Witnesses),
    sort(1, Order, Pairs, [Key-Witness|_]).

call_nth(Goal, Nth) :-
    ( var(Nth) -> true ; must_be(nonneg, Nth), Nth > 0 ),
    '$tally'(Counter),
    call(Goal),
    '$count'(Counter, Count),
    ( var(Nth) -> Nth = Count ; Nth =:= Count, ! ).

limit(Limit, Goal) :-
    must_be(integer, Limit),
    Limit > 0,
    call_nth(Goal, Nth),
    ( Nth =:= Limit -> ! ; true ).

offset(Skipped, Goal) :- must_be(nonneg, Skipped), call_nth(Goal, Nth), Nth > Skipped.

distinct(Goal) :- distinct(Goal, Goal).

distinct(Witness, Goal) :- '$tally'(Seen), call(Goal), '$add_new_variant'(Seen, Witness).

order_by(Orders, Goal) :-
    must_be(list, Orders),
    maplist('$order', Orders, Directions, Keys),
    term_variables(Goal, Variables),
    Answer =.. [answer, Variables|Keys],
    findall(Answer, Goal, Answers),
    '$sort_by'(Directions, 2, Answers, Sorted),
    member(Answer, Sorted).

'$order'(Order, Direction, Key) :-
    must_be(nonvar, Order),
    ( Order = asc(Key) -> Direction = (@=<) ; Order = desc(Key) -> Direction = (@>=) ; domain_error(order_specifier, Order) ).

% Sorting is stable, so the first key is sorted on last.
'$sort_by'([], _, Answers, Answers).
'$sort_by'([Direction|Directions], Place, Answers, Sorted) :-
    Next is Place + 1,
    '$sort_by'(Directions, Next, Answers, ByOthers),
    sort(Place, Direction, ByOthers, Sorted).

findnsols(Count, Template, Goal, List) :- findnsols(Count, Template, Goal, List, []).

findnsols(Count, Template, Goal, List, Tail) :-
    must_be(nonneg, Count),
    (   Count =:= 0 -> List = Tail
    ;   '$tally'(Kept),
        copy_term(Template-Goal, Answer-Copy),
        ( call(Copy), '$keep'(Kept, Answer), '$count'(Kept, Nth), Nth mod Count =:= 0 ; true ),
        '$kept'(Kept, Answers),
        ( Answers == [] -> '$count'(Kept, 1) ; true ),
        append(Answers, Tail, List)
    ).

foreach(Generator, Goal) :-
    term_variables(Generator, Own),
    term_variables(Own-Goal, All),
    append(Own, Shared, All),
    findall(Shared-Goal, Generator, Goals),
    '$call_each'(Goals, Shared).

'$call_each'([], _).
'$call_each'([Shared-Goal|Goals], Shared) :- call(Goal), '$call_each'(Goals, Shared).
