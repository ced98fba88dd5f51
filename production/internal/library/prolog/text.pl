% Text and streams, beyond ISO.

term_to_atom(Term, Atom) :-
    ( var(Atom) -> format(atom(Atom), '~q', [Term]) ; read_term_from_atom(Atom, Term, []) ).

term_string(Term, Text) :- term_to_atom(Term, Text).

atom_to_term(Atom, Term, Bindings) :- read_term_from_atom(Atom, Term, [variable_names(Bindings)]).

concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).
concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).

normalize_space(Sink, Text) :- '$normalize_space'(Text, Normal), format(Sink, '~a', [Normal]).

% The string predicates take any text, and give atoms.

string(_) :- fail.

'$as_atom'(Text, Atom) :- ( var(Text) -> Atom = Text ; text_to_string(Text, Atom) ).

atom_string(Atom, Text) :- ( var(Atom) -> text_to_string(Text, Atom) ; atom_concat(Atom, '', Name), text_to_string(Name, Text) ).
string_to_atom(Text, Atom) :- atom_string(Atom, Text).
string_chars(Text, Chars) :- ( var(Text) -> text_to_string(Chars, Text) ; text_to_string(Text, Atom), atom_chars(Atom, Chars) ).
string_codes(Text, Codes) :- ( var(Text) -> text_to_string(Codes, Text) ; text_to_string(Text, Atom), atom_codes(Atom, Codes) ).
string_code(Index, Text, Code) :- string_codes(Text, Codes), nth1(Index, Codes, Code).
string_length(Text, Length) :- text_to_string(Text, Atom), atom_length(Atom, Length).
string_lower(Text, Lower) :- text_to_string(Text, Atom), downcase_atom(Atom, Name), text_to_string(Name, Lower).
string_upper(Text, Upper) :- text_to_string(Text, Atom), upcase_atom(Atom, Name), text_to_string(Name, Upper).
text_concat(A, B, C) :- string_concat(A, B, C).

string_concat(A, B, C) :- '$as_atom'(A, AtomA), '$as_atom'(B, AtomB), '$as_atom'(C, AtomC), atom_concat(AtomA, AtomB, AtomC).

sub_string(Text, Before, Length, After, Part) :-
    text_to_string(Text, Atom), '$as_atom'(Part, Sub), sub_atom(Atom, Before, Length, After, Sub).

number_string(Number, Text) :-
    (   var(Text) -> atom_number(Text, Number)
    ;   '$normalize_space'(Text, Atom), atom_number(Atom, Number)
    ).

% Character classes. An unbound character ranges over the first 256 codes.

code_type(Code, Type) :-
    (   nonvar(Code) -> '$char_code'(Code, Actual), '$code_type'(Actual, Type)
    ;   ground(Type), '$inverse_type'(Type, Code, Other, Inverse) -> code_type(Other, Inverse)
    ;   between(0, 255, Code), '$code_type'(Code, Type)
    ).

'$inverse_type'(upper(Other), Code, Other, lower(Code)).
'$inverse_type'(lower(Other), Code, Other, upper(Code)).
'$inverse_type'(to_upper(Other), Code, Other, to_lower(Code)).
'$inverse_type'(to_lower(Other), Code, Other, to_upper(Code)).

char_type(Char, Type) :-
    (   nonvar(Type), Type =.. [Class, Other], Class \== digit, Class \== xdigit
    ->  ( var(Other) -> true ; '$char_code'(Other, OtherCode) ),
        CodeType =.. [Class, OtherCode],
        '$char_has_type'(Char, CodeType),
        ( var(Other) -> char_code(Other, OtherCode) ; true )
    ;   '$char_has_type'(Char, Type)
    ).

'$char_has_type'(Char, Type) :- ( var(Char) -> code_type(Code, Type), char_code(Char, Code) ; code_type(Char, Type) ).

% Streams.

with_output_to(Sink, Goal) :-
    current_output(Previous),
    setup_call_cleanup(
        '$expanded'('$open_memory'(Stream)),
        '$expanded'('$capture'(Goal, Stream, Sink)),
        '$expanded'('$end_capture'(Stream, Previous))).

'$capture'(Goal, Stream, Sink) :- set_output(Stream), once(Goal), '$memory_to'(Stream, Sink).

'$end_capture'(Stream, Previous) :- close(Stream), set_output(Previous).

read_line_to_codes(Stream, Codes) :-
    (   at_end_of_stream(Stream) -> get_code(Stream, Codes)
    ;   read_line_to_string(Stream, Line), atom_codes(Line, Codes)
    ).

ttyflush :- flush_output(user_output).

% Edinburgh input and output.

see(Source) :- '$edinburgh_stream'(Source, read, user_input, Stream), set_input(Stream).
tell(Sink) :- '$edinburgh_stream'(Sink, write, user_output, Stream), set_output(Stream).
seeing(Stream) :- current_input(Stream).
telling(Stream) :- current_output(Stream).
seen :- current_input(Stream), close(Stream).
told :- current_output(Stream), close(Stream).

'$edinburgh_stream'(Name, Mode, User, Stream) :-
    (   Name == user -> Stream = User
    ;   is_stream(Name) -> Stream = Name
    ;   must_be(atom, Name), open(Name, Mode, Stream, [alias(Name)])
    ).

get0(Code) :- get_code(Code).
get(Code) :- get_code(Next), ( Next >= 0, Next =< 32 -> get(Code) ; Code = Next ).
put(Char) :- '$char_code'(Char, Code), put_code(Code).
