% Predicates that apply a goal to each element of a list, and lambda expressions.

maplist(Goal, As) :- '$map'(As, Goal).
maplist(Goal, As, Bs) :- '$map'(As, Bs, Goal).
maplist(Goal, As, Bs, Cs) :- '$map'(As, Bs, Cs, Goal).
maplist(Goal, As, Bs, Cs, Ds) :- '$map'(As, Bs, Cs, Ds, Goal).

'$map'([], _).
'$map'([A|As], Goal) :- call(Goal, A), '$map'(As, Goal).

'$map'([], [], _).
'$map'([A|As], [B|Bs], Goal) :- call(Goal, A, B), '$map'(As, Bs, Goal).

'$map'([], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], Goal) :- call(Goal, A, B, C), '$map'(As, Bs, Cs, Goal).

'$map'([], [], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :- call(Goal, A, B, C, D), '$map'(As, Bs, Cs, Ds, Goal).

foldl(Goal, As, Start, End) :- '$fold'(As, Goal, Start, End).
foldl(Goal, As, Bs, Start, End) :- '$fold'(As, Bs, Goal, Start, End).

'$fold'([], _, End, End).
'$fold'([A|As], Goal, Start, End) :- call(Goal, A, Start, Next), '$fold'(As, Goal, Next, End).

'$fold'([], [], _, End, End).
'$fold'([A|As], [B|Bs], Goal, Start, End) :- call(Goal, A, B, Start, Next), '$fold'(As, Bs, Goal, Next, End).

include(Test, List, Passed) :- '$partition'(List, Test, Passed, _).
exclude(Test, List, Failed) :- '$partition'(List, Test, _, Failed).
partition(Test, List, Passed, Failed) :- '$partition'(List, Test, Passed, Failed).

'$partition'([], _, [], []).
'$partition'([X|Xs], Test, Passed, Failed) :-
    ( call(Test, X) -> Passed = [X|Ps], Failed = Fs ; Passed = Ps, Failed = [X|Fs] ),
    '$partition'(Xs, Test, Ps, Fs).

partition(Order, List, Less, Equal, Greater) :- '$partition'(List, Order, Less, Equal, Greater).

'$partition'([], _, [], [], []).
'$partition'([X|Xs], Order, Less, Equal, Greater) :-
    call(Order, X, Delta),
    (   Delta == (<) -> Less = [X|Rest], '$partition'(Xs, Order, Rest, Equal, Greater)
    ;   Delta == (=) -> Equal = [X|Rest], '$partition'(Xs, Order, Less, Rest, Greater)
    ;   Delta == (>) -> Greater = [X|Rest], '$partition'(Xs, Order, Less, Equal, Rest)
    ;   domain_error(order, Delta)
    ).

convlist(Goal, As, Bs) :- '$convert'(As, Goal, Bs).

'$convert'([], _, []).
'$convert'([A|As], Goal, Bs) :- ( call(Goal, A, B) -> Bs = [B|Rest] ; Bs = Rest ), '$convert'(As, Goal, Rest).

apply(Goal, Arguments) :- Call =.. [call, Goal|Arguments], call('$expanded'(Call)).

% Free/Parameters>>Body is copied before each call, but for the variables of Free.

'>>'(Parameters, Body) :- '$lambda'(Parameters, Body, []).
'>>'(Parameters, Body, A) :- '$lambda'(Parameters, Body, [A]).
'>>'(Parameters, Body, A, B) :- '$lambda'(Parameters, Body, [A, B]).
'>>'(Parameters, Body, A, B, C) :- '$lambda'(Parameters, Body, [A, B, C]).
'>>'(Parameters, Body, A, B, C, D) :- '$lambda'(Parameters, Body, [A, B, C, D]).
'>>'(Parameters, Body, A, B, C, D, E) :- '$lambda'(Parameters, Body, [A, B, C, D, E]).

'$lambda'(Parameters, Body, Arguments) :-
    (   nonvar(Parameters), Parameters = Free/List
    ->  copy_term(Free/List-Body, Free/Fresh-Goal)
    ;   copy_term(Parameters-Body, Fresh-Goal)
    ),
    must_be(list, Fresh),
    (   '$bind_parameters'(Fresh, Arguments, Extra)
    ->  ( Extra == [] -> call(Goal) ; apply(Goal, Extra) )
    ;   length(Fresh, Wanted), length(Arguments, Given), Wanted > Given,
        domain_error(lambda_parameters, Parameters>>Body)
    ).

'$bind_parameters'([], Extra, Extra).
'$bind_parameters'([X|Parameters], [X|Arguments], Extra) :- '$bind_parameters'(Parameters, Arguments, Extra).
