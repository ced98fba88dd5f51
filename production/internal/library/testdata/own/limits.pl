% A goal that goes wrong writes nothing, and one that asks for too much gets an error.
format("a~w").  %= format('too few arguments')
format("a", [b]).  %= format('too many arguments')
format("a~z", [b]).  %= format('unknown directive ~z')
format("a~").  %= format('the format ends inside a directive')
format("a~d", [1.5]).  %= type_error(integer,1.5)
format("~r", [1]).  %= format('~r needs a radix from 2 to 36')
format("~99999999999999999999c", [0'a]).  %= resource_error(memory)
format("~t~99999999999|").  %= resource_error(memory)
format("~99999999999f", [1.0]).  %= resource_error(memory)
tab(100000000000000000000000).  %= resource_error(memory)
numlist(1, 60, _L), foldl([_,T,f(T,T)]>>true, _L, a, _Wide), write(_Wide).  %= resource_error(memory)
_X = f(_X), write(_X).  %= 'f(...)' [[]]
_G = (_G, a), phrase(_G, _).  %= resource_error(grammar_depth)
