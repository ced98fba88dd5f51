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

aggregate(Aggregate, Goal, Result) :-
    '$aggregate_template'(Aggregate, Template),
    bagof(Template, Goal, Values),
    '$aggregate'(Aggregate, Values, Result).

'$aggregate_template'(Aggregate, Template) :-
    must_be(callable, Aggregate),
    (   Aggregate == count -> Template = 1
    ;   memberchk(Aggregate-Template, [count(X)-X, sum(X)-X, max(X)-X, min(X)-X, bag(X)-X, set(X)-X,
                                       max(X, W)-(X-W), min(X, W)-(X-W)]) -> true
    ;   domain_error(aggregate, Aggregate)
    ).

'$aggregate'(count, Values, Count) :- length(Values, Count).
'$aggregate'(count(_), Values, Count) :- length(Values, Count).
'$aggregate'(sum(_), Values, Sum) :- sum_list(Values, Sum).
'$aggregate'(bag(_), Values, Values).
'$aggregate'(set(_), Values, Set) :- sort(Values, Set).
'$aggregate'(max(_), Values, Max) :- '$evaluated'(Values, Keys), max_member(Max, Keys).
'$aggregate'(min(_), Values, Min) :- '$evaluated'(Values, Keys), min_member(Min, Keys).
'$aggregate'(max(_, _), Values, max(Key, Witness)) :- '$first_by_key'(@>=, Values, Key, Witness).
'$aggregate'(min(_, _), Values, min(Key, Witness)) :- '$first_by_key'(@=<, Values, Key, Witness).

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
