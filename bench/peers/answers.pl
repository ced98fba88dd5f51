% objects/answers.dlp with SWI-Prolog's threads: the range backtracks only when it is asked.
range(N, To) :-
    between(1, N, X),
    thread_get_message(more),
    thread_send_message(To, answer(X)),
    fail.
range(_, _).

main(N) :-
    thread_self(Me),
    thread_create(range(N, Me), Range),
    repeat,
    thread_send_message(Range, more),
    thread_get_message(answer(X)),
    X =:= N,
    !,
    thread_join(Range).
