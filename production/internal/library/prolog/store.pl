% Global variables, flags and records. They are clauses of the running process,
% so they are as private to it as what it asserts.

nb_setval(Key, Value) :- must_be(atom, Key), '$store'('$global'(Key, _), '$global'(Key, Value)).

nb_getval(Key, Value) :-
    must_be(atom, Key),
    ( '$stored'('$global'(Key, Found)) -> Value = Found ; existence_error(variable, Key) ).

% The machine trails only bindings, so it takes a choice point to restore the old value.
b_setval(Key, Value) :-
    ( '$stored'('$global'(Key, Old)) -> true ; Old = [] ),
    ( nb_setval(Key, Value) ; nb_setval(Key, Old), fail ).

b_getval(Key, Value) :- nb_getval(Key, Value).

'$store'(Old, New) :- retractall(Old), assertz(New).

% clause/2 fails where a call would raise an existence error.
'$stored'(Fact) :- clause(Fact, true).

flag(Key, Old, New) :-
    must_be(atomic, Key),
    ( '$stored'('$flag'(Key, Found)) -> Old = Found ; Old = 0 ),
    ( atom(New) -> Value = New ; Value is New ),
    '$store'('$flag'(Key, _), '$flag'(Key, Value)).

gensym(Base, Atom) :-
    atom_concat('$gensym ', Base, Key),
    flag(Key, Last, Last + 1),
    Next is Last + 1,
    atom_concat(Base, Next, Atom).

recorda(Key, Term) :- recorda(Key, Term, _).
recordz(Key, Term) :- recordz(Key, Term, _).
recorded(Key, Term) :- recorded(Key, Term, _).

recorda(Key, Term, Reference) :- '$new_record'(Key, Term, Reference, Fact), asserta(Fact).
recordz(Key, Term, Reference) :- '$new_record'(Key, Term, Reference, Fact), assertz(Fact).
recorded(Key, Term, '$record'(Id, Key)) :- '$stored'('$record'(Key, Id, Term)).

'$new_record'(Key, Term, '$record'(Id, Key), '$record'(Key, Id, Term)) :-
    must_be(nonvar, Key),
    flag('$record', Id, Id + 1).

erase(Reference) :-
    must_be(nonvar, Reference),
    (   Reference = '$record'(Id, Key), retract('$record'(Key, Id, _)) -> true
    ;   existence_error(db_reference, Reference)
    ).
