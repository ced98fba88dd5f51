% A line's comment gives the column and a part of the error expected on that line.
fine(1).
a :- b c.                  % error 8: expected an operator or ".", found "c"
a(1, ).                    % error 6: expected a term, found ")"
a(1.                       % error 4: expected "," or ")", found the end of the clause
a([1, 2).                  % error 8: expected ",", "|" or "]"
a([1|2|3]).                % error 7: expected "]"
a({b).                     % error 5: expected an operator or "}"
a :- X = 1 = 2.            % error 12: the priority of "=" clashes
a :- b :- c.               % error 8: clashes
a('\q').                   % error 4: unknown escape
a('\xD800\').              % error 4: unknown escape
a(0'\q).                   % error 5: unknown escape
a(1.0e999).                % error 3: too large for a float
a('open).                  % error 3: no closing quote
a(“x”).                    % error 3: typographic quote
a(é, ¿).                   % error 6: unexpected character U+00BF
p().                       % error 3: expected a term
a (b).                     % error 3: found "("
X(b).                      % error 2: found "("
:- op(1201, xfx, foo).     % error 7: from 0 to 1200
:- op(200, xxf, foo).      % error 12: an operator's type
:- op(200, xfx, ',').      % error 17: cannot be declared
:- op(200, xf, +).         % error 16: both an infix and a postfix
a ===> b.                  % error 3: found "===>"
:- op(700, xfx, [===>, <===]), op(200, xf, squared).
a ===> b squared.
fine(2).
/* never closed            % error 1: this comment has no closing
