% Reads programs as quoted atoms. For each, writes one line: the first answers to
% its goal as a list of t(X, Y, Z), with `limit` last if the search was cut off, or
% the word `cyclic` if it would have made a cyclic term, or `error`.

:- use_module(library(solution_sequences)).
:- dynamic found/1.

main :-
    set_prolog_flag(occurs_check, error),
    prompt(_, ''),
    repeat,
    read(Request),
    (   Request = program(Clauses, Goal, Most, Inferences)
    ->  answers(Clauses, Goal, Most, Inferences, Result),
        write_canonical(Result), nl, flush_output,
        fail
    ;   !
    ).

answers(ClausesText, GoalText, Most, Inferences, Result) :-
    forall(member(Head, [p(_), q(_, _), r(_)]), retractall(subject:Head)),
    open_string(ClausesText, Stream),
    add_clauses(Stream),
    close(Stream),
    term_to_atom(Answer-Goal, GoalText),
    retractall(found(_)),
    catch(call_with_inference_limit(
              forall(limit(Most, subject:Goal), assertz(found(Answer))), Inferences, End),
          Ball, (Ball = error(occurs_check(_, _), _) -> End = cyclic ; End = error)),
    findall(A, found(A), Found),
    (   memberchk(End, [cyclic, error]) -> Result = End
    ;   End == inference_limit_exceeded -> append(Found, [limit], Result)
    ;   Result = Found
    ).

add_clauses(Stream) :-
    read(Stream, Clause),
    (   Clause == end_of_file -> true
    ;   assertz(subject:Clause),
        add_clauses(Stream)
    ).
