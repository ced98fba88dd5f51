% Lists of Key-Value pairs.

pairs_keys_values(Pairs, Keys, Values) :-
    (   nonvar(Pairs) -> pairs_keys(Pairs, Keys), pairs_values(Pairs, Values)
    ;   var(Keys), nonvar(Values) -> same_length(Values, Keys), '$zip'(Keys, Values, Pairs)
    ;   '$zip'(Keys, Values, Pairs)
    ).

'$zip'([], [], []).
'$zip'([Key|Keys], [Value|Values], [Key-Value|Pairs]) :- '$zip'(Keys, Values, Pairs).

pairs_keys([], []).
pairs_keys([Key-_|Pairs], [Key|Keys]) :- pairs_keys(Pairs, Keys).

pairs_values([], []).
pairs_values([_-Value|Pairs], [Value|Values]) :- pairs_values(Pairs, Values).

transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Keys, Values),
    '$zip'(Values, Keys, Flipped),
    keysort(Flipped, Transposed).

map_list_to_pairs(KeyOf, Values, Pairs) :- maplist(KeyOf, Values, Keys), '$zip'(Keys, Values, Pairs).

group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    '$values_of_key'(Pairs, Key, Values, Rest),
    group_pairs_by_key(Rest, Groups).

'$values_of_key'(Pairs, Key, Values, Rest) :-
    (   Pairs = [Other-Value|More], Other == Key
    ->  Values = [Value|Later], '$values_of_key'(More, Key, Later, Rest)
    ;   Values = [], Rest = Pairs
    ).
