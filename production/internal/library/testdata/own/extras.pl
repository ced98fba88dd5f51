% What SWI-Prolog 9.0 lacks, or does in another way.
get_assoc(a, foo, _).  %= type_error(assoc,foo)
aggregate_all(max(_N), age(_N, _), M).  %= [[cid]]
text_concat(a, "b", T), string_to_atom("xy", A), number_string(N, " 42 ").  %= [[ab,xy,42]]
open_string(a, _S), read_line_to_string(_S, A), read_line_to_string(_S, B), read_line_to_codes(_S, C).  %= [[a,end_of_file,-1]]
char_type(X, to_lower('Δ')), char_type('(', paren).  %= [[δ]]
maplist(Z/[X]>>(X = Z), [A]).  %= [[A,B,A]]
