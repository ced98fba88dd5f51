% The ISO builtins that are written in Prolog. Helpers' names start with $.
%
% A goal passed to findall/3, catch/3 and the like is looked up, and simplified, as
% the caller's. So a goal of the library's own goes there as '$expanded'('$helper'(...)).

bagof(Template, Goal, Bag) :-
    '$must_be_partial_list'(Bag),
    '$free_variables'(Template, Goal, Inner, Witness),
    (   Witness == []
    ->  findall(Template, Inner, [First|Rest]),
        Bag = [First|Rest]
    ;   findall(Witness-Template, Inner, Pairs),
        '$bags'(Pairs, Bags),
        member(Witness-Bag, Bags)
    ).

setof(Template, Goal, Set) :-
    '$must_be_partial_list'(Set),
    bagof(Template, Goal, Bag),
    sort(Bag, Sorted),
    Set = Sorted.

^(_, Goal) :- call(Goal).

current_prolog_flag(Flag, Value) :- '$flags'(Flag, Pairs), member(Flag-Value, Pairs).

current_op(Priority, Type, Name) :-
    '$ops'(Priority, Type, Name, Ops),
    member(op(Priority, Type, Name), Ops).

current_char_conversion(From, To) :- '$char_conversions'(From, To, Pairs), member(From-To, Pairs).

open(File, Mode, Stream) :- open(File, Mode, Stream, []).

close(Stream) :- close(Stream, []).

stream_property(Stream, Property) :-
    '$stream_properties'(Stream, Property, Pairs),
    findall(Stream-Property, '$expanded'('$in'(Stream-Property, Pairs)), Matches),
    member(Stream-Property, Matches).

'$in'(X, List) :- member(X, List).

phrase(Body, List) :- phrase(Body, List, []).

% The lists are data, so they must not pass through call/1, which simplifies its goal in DLP.
phrase(Body, List, Rest) :-
    '$grammar_body'(Body, List, Rest, Goal),
    (   functor(Body, Name, Arity), functor(Goal, Name, Longer), Longer =:= Arity + 2
    ->  call(Body, List, Rest)
    ;   call(call, Goal)
    ).
