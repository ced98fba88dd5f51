% Global variables, flags and records. They are clauses of the running process,
% so they are as private to it as what it asserts.

nb_setval(Key, Value) :-
    must_be(atom, Key),
    '$bindings'(Bindings),
    ( selectchk(Key-_, Bindings, Others) -> '$set_bindings'(Others) ; true ),
    '$store'('$global'(Key, _), '$global'(Key, Value)).

nb_getval(Key, Value) :-
    must_be(atom, Key),
    (   '$bindings'(Bindings), memberchk(Key-Found, Bindings) -> Value = Found
    ;   '$stored'('$global'(Key, Found)) -> Value = Found
    ;   existence_error(variable, Key)
    ).

nb_current(Key, Value) :-
    '$bindings'(Bindings),
    ( member(Key-Value, Bindings) ; '$stored'('$global'(Key, Value)), \+ memberchk(Key-_, Bindings) ).

b_setval(Key, Value) :-
    must_be(atom, Key),
    '$bindings'(Bindings),
    ( selectchk(Key-_, Bindings, Others) -> true ; Others = Bindings ),
    '$set_bindings'([Key-Value|Others]).

b_getval(Key, Value) :- nb_getval(Key, Value).

% Backtracking undoes only bindings, so each version of b_setval's Key-Value list is a
% new leaf in a tree that grows under the machine's root variable: an open list of
% binary trees of depth 0, 1, 2 and so on. The latest is reached in logarithmic time.

'$bindings'(Bindings) :- '$root'(Trees), ( var(Trees) -> Bindings = [] ; '$last_leaf'(Trees, Bindings) ).

'$last_leaf'(leaf(Bindings), Bindings).
'$last_leaf'([Left|Right], Bindings) :- ( var(Right) -> '$last_leaf'(Left, Bindings) ; '$last_leaf'(Right, Bindings) ).

'$set_bindings'(Bindings) :- '$root'(Trees), '$add_to_trees'(Trees, 0, Bindings).

'$add_to_trees'([Tree|Later], Depth, Bindings) :-
    (   var(Later), '$add_leaf'(Tree, Depth, Bindings) -> true
    ;   Deeper is Depth + 1, '$add_to_trees'(Later, Deeper, Bindings)
    ).

% Fails if the tree is full.
'$add_leaf'(Tree, Depth, Bindings) :-
    (   Depth =:= 0 -> var(Tree), Tree = leaf(Bindings)
    ;   Tree = [Left|Right], Below is Depth - 1,
        ( var(Right), '$add_leaf'(Left, Below, Bindings) -> true ; '$add_leaf'(Right, Below, Bindings) )
    ).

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
