% Every parse of an ambiguous sentence, with agreement, a lexicon and difference lists.
sentence(s(S, V), A, C) :- noun_phrase(N, S, A, B), verb_phrase(N, V, B, C).

noun_phrase(N, np(D, Q, W, M), A, E) :-
    word(det(N), D, A, B), qualities(Q, B, C), word(noun(N), W, C, D1), modifiers(N, M, D1, E).
noun_phrase(one, name(W), A, B) :- word(name, W, A, B).

qualities([W|Ws], A, C) :- word(adjective, W, A, B), qualities(Ws, B, C).
qualities([], A, A).

modifiers(N, [M|Ms], A, C) :- place(M, A, B), modifiers(N, Ms, B, C).
modifiers(N, [that(V)], [that|A], B) :- verb_phrase(N, V, A, B).
modifiers(_, [], A, A).

place(pp(P, O), A, C) :- word(preposition, P, A, B), noun_phrase(_, O, B, C).

places([P|Ps], A, C) :- place(P, A, B), places(Ps, B, C).
places([], A, A).

verb_phrase(N, vp(V, O, Ps), A, D) :- word(transitive(N), V, A, B), noun_phrase(_, O, B, C), places(Ps, C, D).
verb_phrase(N, vp(V, Ps), A, C) :- word(intransitive(N), V, A, B), places(Ps, B, C).

word(Class, W, [W|Ws], Ws) :- lexicon(W, Class).

lexicon(the, det(_)).            lexicon(a, det(one)).            lexicon(some, det(many)).
lexicon(old, adjective).         lexicon(green, adjective).       lexicon(quiet, adjective).
lexicon(boat, noun(one)).        lexicon(boats, noun(many)).      lexicon(river, noun(one)).
lexicon(bridge, noun(one)).      lexicon(hills, noun(many)).      lexicon(town, noun(one)).
lexicon(watch, noun(one)).       lexicon(watch, transitive(many)).
lexicon(watches, noun(many)).    lexicon(watches, transitive(one)).
lexicon(drift, intransitive(many)). lexicon(drifts, intransitive(one)).
lexicon(on, preposition).        lexicon(near, preposition).      lexicon(under, preposition).
lexicon(ada, name).              lexicon(bo, name).

text([ada, watches, some, old, green, boats, that, drift, on, the, quiet, river, under, a, bridge,
      near, the, old, town, on, the, green, hills, near, a, boat, under, the, watch, near, bo]).

main :-
    text(Words), findall(x, (between(1, 40, _), sentence(_, Words, [])), All),
    length(All, N), write(parse(N)), nl.
