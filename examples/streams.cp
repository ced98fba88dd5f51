% The sieve of Eratosthenes as a pipeline of streams, which grows by one filter
% for each prime.

primes(Limit, Primes) <- numbers(2, Limit, Numbers), sift(Numbers, Primes).

numbers(N, Limit, [N|Ns]) <- N =< Limit, M is N + 1 | numbers(M, Limit, Ns).
numbers(N, Limit, []) <- N > Limit | true.

sift(?[P|Ns], [P|Primes]) <- filter(Ns, P, Rest), sift(Rest, Primes).
sift(?[], []).

filter(?[N|Ns], P, [N|Rest]) <- N mod P =\= 0 | filter(Ns, P, Rest).
filter(?[N|Ns], P, Rest) <- N mod P =:= 0 | filter(Ns, P, Rest).
filter(?[], _, []).

?- primes(7, Primes).
