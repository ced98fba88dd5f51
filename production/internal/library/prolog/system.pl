% Errors, listings, timing, and declarations that programs for other Prologs hold.

type_error(Type, Culprit) :- throw(error(type_error(Type, Culprit), _)).
domain_error(Domain, Culprit) :- throw(error(domain_error(Domain, Culprit), _)).
existence_error(Kind, Culprit) :- throw(error(existence_error(Kind, Culprit), _)).
permission_error(Action, Kind, Culprit) :- throw(error(permission_error(Action, Kind, Culprit), _)).
instantiation_error(_) :- throw(error(instantiation_error, _)).

must_be(Type, X) :- ( is_of_type(Type, X) -> true ; '$wrong_type'(Type, X) ).

is_of_type(Type, X) :-
    (   var(Type) -> instantiation_error(Type)
    ;   '$has_type'(Type, X) -> true
    ;   \+ clause('$has_type'(Type, _), _), existence_error(type, Type)
    ).

'$has_type'(any, _).
'$has_type'(var, X) :- var(X).
'$has_type'(nonvar, X) :- nonvar(X).
'$has_type'(ground, X) :- ground(X).
'$has_type'(atom, X) :- atom(X).
'$has_type'(atomic, X) :- atomic(X).
'$has_type'(callable, X) :- callable(X).
'$has_type'(compound, X) :- compound(X).
'$has_type'(number, X) :- number(X).
'$has_type'(float, X) :- float(X).
'$has_type'(integer, X) :- integer(X).
'$has_type'(nonneg, X) :- integer(X), X >= 0.
'$has_type'(positive_integer, X) :- integer(X), X > 0.
'$has_type'(boolean, X) :- ( X == true ; X == false ).
'$has_type'(pair, X) :- nonvar(X), X = _-_.
'$has_type'(between(Low, High), X) :- number(X), Low =< X, X =< High.
'$has_type'(oneof(Choices), X) :- nonvar(X), \+ \+ memberchk(X, Choices).
'$has_type'(list, X) :- is_list(X).
'$has_type'(list(Type), X) :- is_list(X), \+ ( member(Item, X), \+ is_of_type(Type, Item) ).

'$wrong_type'(var, X) :- !, throw(error(uninstantiation_error(X), _)).
'$wrong_type'(Type, X) :- ( var(X) ; Type == ground ), !, instantiation_error(X).
'$wrong_type'(list, X) :- !, '$must_be_partial_list'(X), instantiation_error(X).
'$wrong_type'(list(Type), X) :- !, must_be(list, X), forall(member(Item, X), must_be(Type, Item)).
'$wrong_type'(oneof(Choices), X) :- !, domain_error(oneof(Choices), X).
'$wrong_type'(between(Low, High), X) :- !, must_be(number, X), domain_error(between(Low, High), X).
'$wrong_type'(Type, X) :- type_error(Type, X).

assertion(Goal) :- '$assertion'(Goal, Goal).

'$assertion'(Written, Goal) :- ( \+ \+ catch(Goal, error(_, _), fail) -> true ; throw(error(assertion_failed(Written), _)) ).

print_message(Kind, Message) :-
    (   Kind \== error, Kind \== warning -> true
    ;   nonvar(Message), Message = format(Format, Arguments)
    ->  format(atom(Text), Format, Arguments), format(user_error, '~w: ~w~n', [Kind, Text])
    ;   format(user_error, '~w: ~q~n', [Kind, Message])
    ).

time(Goal) :-
    statistics(inferences, Inferences),
    statistics(cputime, Time),
    (   call(Goal) *-> '$report_time'(Inferences, Time)
    ;   '$report_time'(Inferences, Time), fail
    ).

statistics :- '$report_time'(0, 0).

'$report_time'(Inferences0, Time0) :-
    statistics(inferences, Inferences),
    statistics(cputime, Time),
    format(user_error, '% ~D inferences, ~3f seconds of CPU~n', [Inferences - Inferences0, Time - Time0]).

listing :- listing(_).

listing(Which) :-
    (   is_list(Which) -> forall(member(One, Which), listing(One))
    ;   '$indicator'(Which, Name/Arity),
        with_output_to(atom(Text), '$expanded'('$list_predicates'(Name/Arity))),
        write(Text)
    ).

'$list_predicates'(Pattern) :-
    findall(Pattern, '$expanded'('$defined'(Pattern)), Found),
    sort(Found, Sorted),
    forall(member(Indicator, Sorted), '$list_predicate'(Indicator)).

'$defined'(Name/Arity) :- current_predicate(Name/Arity), \+ sub_atom(Name, 0, 1, _, $).

'$indicator'(Which, Indicator) :-
    (   ( var(Which) ; atom(Which) ) -> Indicator = Which/_
    ;   Which = Name//Arity -> Full is Arity + 2, Indicator = Name/Full
    ;   Which = _/_ -> Indicator = Which
    ;   type_error(predicate_indicator, Which)
    ).

'$list_predicate'(Name/Arity) :-
    functor(Head, Name, Arity),
    ( predicate_property(Head, dynamic) -> format(':- dynamic ~q.~n~n', [Name/Arity]) ; true ),
    forall(clause(Head, Body), portray_clause((Head :- Body))),
    nl.

expand_term(Term, Expanded) :- ( dcg_translate_rule(Term, Clause) -> Expanded = Clause ; Expanded = Term ).

numbervars(Term) :- numbervars(Term, 0, _).

compound_name_arguments(Term, Name, Arguments) :- '$must_be_compound'(Term), Term =.. [Name|Arguments].
compound_name_arity(Term, Name, Arity) :- '$must_be_compound'(Term), functor(Term, Name, Arity).

'$must_be_compound'(Term) :- ( var(Term) -> true ; must_be(compound, Term) ).

duplicate_term(Term, Copy) :- copy_term(Term, Copy).

term_variables(Term, Variables, Tail) :- term_variables(Term, Found), append(Found, Tail, Variables).

current_predicate(Name, Head) :-
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    current_predicate(Name/Arity),
    functor(Head, Name, Arity).

sub_term(Term, Term).
sub_term(Sub, Term) :- compound(Term), Term =.. [_|Arguments], member(Argument, Arguments), sub_term(Sub, Argument).

?=(A, B) :- ( A == B -> true ; A \= B ).

set_random(Option) :- must_be(nonvar, Option), ( Option = seed(Seed) -> '$seed'(Seed) ; domain_error(random_option, Option) ).

% There are no modules, and the whole library is always there.
:(_, Goal) :- call(Goal).
module(_, _).
use_module(_).
use_module(_, _).
meta_predicate(_).
discontiguous(_).
multifile(_).
style_check(_).
