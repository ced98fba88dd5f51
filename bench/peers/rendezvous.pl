% objects/rendezvous.dlp with SWI-Prolog's threads and message queues.
account(Balance0) :-
    thread_get_message(deposit(From, Amount)),
    Balance is Balance0 + Amount,
    thread_send_message(From, balance(Balance)),
    account(Balance).

pay(0, _, _, Balance, Balance) :- !.
pay(N, Account, Me, _, Balance) :-
    thread_send_message(Account, deposit(Me, 2)),
    thread_get_message(balance(Next)),
    M is N - 1,
    pay(M, Account, Me, Next, Balance).

main(N) :-
    thread_self(Me),
    thread_create(account(0), Account, [detached(true)]),
    pay(N, Account, Me, 0, Balance),
    Balance =:= 2 * N.
