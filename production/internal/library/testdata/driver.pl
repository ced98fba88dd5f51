% Runs the goals of a file, and writes one line for each: what the goal wrote, if
% anything, and then its first twelve answers or its error. It also runs on SWI-Prolog.

run_cases(Stream) :-
    read_term(Stream, Goal, [variable_names(Names)]),
    (   Goal == end_of_file -> true
    ;   \+ \+ run_case(Goal, Names), run_cases(Stream)
    ).

run_case(Goal, Names) :-
    exclude(hidden, Names, Shown),
    maplist(arg(2), Shown, Values),
    with_output_to(atom(Text), catch(findall(Values, limit(12, Goal), Result), Ball, formal(Ball, Result))),
    without_strings(Result, Plain),
    numbervars(Plain, 0, _),
    ( Text == '' -> true ; writeq(Text), write(' ') ),
    writeq(Plain), nl.

hidden(Name = _) :- sub_atom(Name, 0, 1, _, '_').

formal(Ball, Formal) :- ( Ball = error(syntax_error(_), _) -> Formal = syntax_error ; Ball = error(Formal, _) -> true ; Formal = Ball ).

without_strings(Term, Plain) :-
    (   string(Term) -> atom_string(Plain, Term)
    ;   compound(Term) -> Term =.. [Name|Args], maplist(without_strings, Args, Plains), Plain =.. [Name|Plains]
    ;   Plain = Term
    ).

% What the goals use.

age(ann, 30).
age(bob, 25).
age(cid, 30).

by_length(Order, A, B) :- atom_length(A, M), atom_length(B, N), compare(Order, M, N).

grammar(Rules) :- forall(member(Rule, Rules), ( dcg_translate_rule(Rule, Clause), assertz(Clause) )).

write_file(Name, Text) :- open(Name, write, Stream), write(Stream, Text), close(Stream).
