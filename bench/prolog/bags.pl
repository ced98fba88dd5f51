% findall/3, the sorts, and inspection of terms.
entry(N, Key-item(I, [Key, I])) :- between(1, N, I), Key is I * 7919 mod 1009.

weight(T, 1) :- atomic(T), !.
weight(T, W) :- functor(T, _, N), weights(N, T, 1, W).

weights(0, _, W, W) :- !.
weights(I, T, W0, W) :- arg(I, T, A), weight(A, V), W1 is W0 + V, J is I - 1, weights(J, T, W1, W).

round(W) :-
    findall(E, entry(5000, E), Es), keysort(Es, ByKey), msort(Es, ByKey),
    findall(K, entry(5000, K-_), Ks), sort(Ks, Keys),
    copy_term(ByKey, Copy), weight(Keys-Copy, W).

main :- findall(W, (between(1, 40, _), round(W)), Ws), sort(Ws, Weights), write(bags(Weights)), nl.
