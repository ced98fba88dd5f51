% Two clients each make one deposit into a shared account, and learn the balance
% that their deposit produced. A client sends a message with a hole in it, merge
% puts the messages in some order, and the account fills the holes.

client(Amount, Balance, [deposit(Amount, Balance)]).

account(?[deposit(Amount, Reply)|Messages], Old) <- New is Old + Amount |
    Reply = New, account(Messages, New).
account(?[], _).

merge(?[X|Xs], Ys, [X|Zs]) <- merge(Xs, Ys, Zs).
merge(Xs, ?[Y|Ys], [Y|Zs]) <- merge(Xs, Ys, Zs).
merge(?[], ?[], []).

bank(A, B) <- client(1, A, As), client(2, B, Bs), merge(As, Bs, Ms), account(Ms, 0).

?- bank(A, B).
