bagof(N, age(N, A), L).  %= [[A,25,[bob]],[B,30,[ann,cid]]]
bagof(N, A^age(N, A), L).  %= [[A,B,[ann,bob,cid]]]
setof(A-Ns, setof(N, age(N, A), Ns), L).  %= [[A,B,C,[25-[bob],30-[ann,cid]]]]
setof(X, member(X, []), _).  %= []
bagof(X, member(X-Y, [1-A,2-B,3-A]), L).  %= [[A,B,B,C,[1,3]],[D,E,F,E,[2]]]
bagof(_, _, _).  %= instantiation_error
setof(X, member(X, [b,a]), [Y|Z]).  %= [[A,a,[b]]]
aggregate_all(count, age(_, _), C), aggregate_all(sum(A), age(_, A), S), aggregate_all(max(A+1), age(_, A), M).  %= [[3,A,85,31]]
aggregate_all(bag(A), age(_, A), B), aggregate_all(set(A), age(_, A), S).  %= [[A,[30,25,30],[25,30]]]
aggregate_all(max(A, N), age(N, A), Max), aggregate_all(min(A, N), age(N, A), Min).  %= [[A,B,max(30,ann),min(25,bob)]]
aggregate_all(max(X), fail, _).  %= []
aggregate_all(count, fail, C), aggregate_all(sum(_), fail, S).  %= [[0,0]]
aggregate(count, N^age(N, A), C).  %= [[A,25,1],[B,30,2]]
limit(2, repeat).  %= [[],[]]
offset(1, member(X, [a,b,c])).  %= [[b],[c]]
call_nth(member(X, [a,b,c]), N).  %= [[a,1],[b,2],[c,3]]
call_nth(member(X, [a,b,c]), 2).  %= [[b]]
distinct(A, age(N, A)).  %= [[30,ann],[25,bob]]
distinct(member(X, [f(_),f(_),g])).  %= [[f(A)],[f(B)],[g]]
nb_setval(k, f(1)), ( nb_setval(k, 2), fail ; nb_getval(k, V) ).  %= [[2]]
b_setval(v, 1), ( b_setval(v, 2), !, b_getval(v, V) ).  %= [[2]]
nb_getval(never_set, _).  %= existence_error(variable,never_set)
flag(f, A, A + 5), flag(f, B, B).  %= [[0,5]]
gensym(g, A), gensym(g, B).  %= [[g1,g2]]
recordz(r, b), recorda(r, a, _R), findall(X, recorded(r, X), L), erase(_R), findall(X, recorded(r, X), M).  %= [[A,[a,b],[b]]]
must_be(positive_integer, 0).  %= type_error(positive_integer,0)
must_be(list, [a|_]).  %= instantiation_error
must_be(list(integer), [1,a]).  %= type_error(integer,a)
must_be(boolean, 1).  %= type_error(boolean,1)
must_be(atom, _).  %= instantiation_error
must_be(var, a).  %= uninstantiation_error(a)
grammar([(ab --> []), (ab --> [a], ab, "b")]), phrase(ab, L), length(L, 4), !.  %= [[[a,a,98,98]]]
grammar([(digits([D|T]) --> [D], {code_type(D, digit)}, !, digits(T)), (digits([]) --> [])]), phrase(digits(X), "12a", R).  %= [[A,B,[49,50],[97]]]
grammar([(peek(X), [X] --> [X])]), phrase(peek(Y), [a,b], R).  %= [[A,a,[a,b]]]
phrase(( [a] -> [b] ; \+ [a], ( [c] | [d] ) ), [d|R], R).  %= [[A]]
phrase(call([A,B,C]>>(B = [A|C]), x), L).  %= [[A,B,C,[x]]]
phrase(_, []).  %= instantiation_error
phrase(1, []).  %= type_error(callable,1)
phrase([a], a).  %= type_error(list,a)
T = f(X, Y, X), numbervars(T, 25, End).  %= [[f(Z,A1,Z),Z,A1,27]]
sub_term(X, f(a, g(b))).  %= [[f(a,g(b))],[a],[g(b)],[b]]
compound_name_arguments(T, f, [a]), compound_name_arity(T, N, A), ?=(a, b), \+ ?=(_, b).  %= [[f(a),f,1]]
lists:append([a], [b], L).  %= [[[a,b]]]
b_setval(v, 1), ( once(b_setval(v, 2)), fail ; b_getval(v, V) ).  %= [[1]]
b_setval(v, f(X)), b_getval(v, f(1)), b_setval(w, 2), nb_setval(v, 3), b_getval(v, V), b_getval(w, W).  %= [[1,3,2]]
b_setval(n, 0), numlist(1, 300, _L), maplist([_I]>>( b_getval(n, _N), _M is _N + _I, b_setval(n, _M) ), _L), b_getval(n, Sum).  %= [[45150]]
0 =:= random(1), random_float < 1, cputime >= 0.  %= [[]]
setof(_, member(S, [0]), S).  %= []
