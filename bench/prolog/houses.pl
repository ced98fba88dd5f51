% A logic puzzle of the zebra kind: unification of partial structures, and deep backtracking.
among(X, [X|_]).
among(X, [_|Xs]) :- among(X, Xs).

before(A, B, [A, B|_]).
before(A, B, [_|Hs]) :- before(A, B, Hs).

beside(A, B, Hs) :- before(A, B, Hs).
beside(A, B, Hs) :- before(B, A, Hs).

% h(Door, Trade, Tree, Drink, Game)
street(Hs) :-
    Hs = [h(_,_,_,_,_), h(_,_,_,_,_), h(_,_,_,_,_), h(_,_,_,_,_), h(_,_,_,_,_)],
    among(h(red, baker, _, _, _), Hs),
    among(h(_, smith, oak, _, _), Hs),
    among(h(green, _, _, cocoa, _), Hs),
    among(h(_, nurse, _, tea, _), Hs),
    before(h(white, _, _, _, _), h(green, _, _, _, _), Hs),
    among(h(_, _, elm, _, chess), Hs),
    among(h(yellow, _, _, _, darts), Hs),
    Hs = [_, _, h(_, _, _, milk, _), _, _],
    Hs = [h(_, pilot, _, _, _)|_],
    beside(h(_, _, _, _, go), h(_, _, ash, _, _), Hs),
    beside(h(_, _, _, _, darts), h(_, _, yew, _, _), Hs),
    among(h(_, _, _, juice, bridge), Hs),
    among(h(_, judge, _, _, poker), Hs),
    beside(h(_, pilot, _, _, _), h(blue, _, _, _, _), Hs),
    among(h(_, _, fir, _, _), Hs).

main :-
    findall(Who, (between(1, 150, _), street(Hs), among(h(_, Who, fir, _, _), Hs)), [First|Rest]),
    length(Rest, N), write(houses(First, N)), nl.
