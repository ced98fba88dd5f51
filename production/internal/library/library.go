// Package library adds to the machine's core the rest of ISO Prolog, and the
// predicates that Prolog programmers expect: streams, reading and writing,
// text, grammar rules, all solutions, lists and so on. docs/builtins.md lists them.
//
// The predicates are built once and shared, unchanged, by every engine. What a
// program can change is in a [State], which builtins reach through the [Host].
package library

import (
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/term"
)

type cell = machine.Cell

// builtin is a predicate written in Go.
type builtin struct {
	name  string
	arity int
	run   machine.Builtin
}

// Base returns the program that holds the core and the library. Run machines on
// its forks. It is built on first use.
var Base = sync.OnceValue(func() *machine.Program {
	program := machine.NewProgram()
	Install(program.System)
	return program
})

// Install adds the library to a module.
func Install(module *machine.Module) {
	for _, b := range slices.Concat(atomBuiltins(), stringBuiltins(), streamBuiltins(), inputBuiltins(),
		settingBuiltins(), termBuiltins(), tallyBuiltins(), systemBuiltins(), grammarBuiltins()) {
		module.Define(b.name, b.arity, b.run)
	}
	// These may leave a choice point, or wait for the host to take their output.
	for _, b := range slices.Concat(searchBuiltins(), outputBuiltins()) {
		module.DefineControl(b.name, b.arity, b.run)
	}
	module.Unknown = unknownProcedure
	addClauses(module, "prolog/iso.pl")
	module.Protect()
	for _, name := range []string{"lists", "apply", "pairs", "ordsets", "assoc", "solutions", "store", "system", "text"} {
		addClauses(module, "prolog/"+name+".pl")
	}
}

// isoPredicates are the builtins of ISO/IEC 13211-1 and its corrigenda.
const isoPredicates = ` ,/2 ;/2 ->/2 !/0 \+/1 true/0 fail/0 false/0 call/1 call/2 call/3 call/4 call/5 call/6 call/7 call/8` +
	` catch/3 throw/1 once/1 repeat/0 halt/0 halt/1 =/2 \=/2 unify_with_occurs_check/2 subsumes_term/2` +
	` var/1 nonvar/1 atom/1 number/1 integer/1 float/1 atomic/1 compound/1 callable/1 ground/1 acyclic_term/1` +
	` ==/2 \==/2 @</2 @>/2 @=</2 @>=/2 compare/3 sort/2 keysort/2 functor/3 arg/3 =../2 copy_term/2 term_variables/2` +
	` is/2 =:=/2 =\=/2 </2 >/2 =</2 >=/2 clause/2 current_predicate/1 asserta/1 assertz/1 retract/1 retractall/1 abolish/1` +
	` findall/3 bagof/3 setof/3 current_input/1 current_output/1 set_input/1 set_output/1 open/3 open/4 close/1 close/2` +
	` flush_output/0 flush_output/1 stream_property/2 at_end_of_stream/0 at_end_of_stream/1 set_stream_position/2` +
	` get_char/1 get_char/2 peek_char/1 peek_char/2 put_char/1 put_char/2 nl/0 nl/1 get_code/1 get_code/2` +
	` peek_code/1 peek_code/2 put_code/1 put_code/2 get_byte/1 get_byte/2 peek_byte/1 peek_byte/2 put_byte/1 put_byte/2` +
	` read_term/2 read_term/3 read/1 read/2 write_term/2 write_term/3 write/1 write/2 writeq/1 writeq/2` +
	` write_canonical/1 write_canonical/2 op/3 current_op/3 char_conversion/2 current_char_conversion/2` +
	` atom_length/2 atom_concat/3 sub_atom/5 atom_chars/2 atom_codes/2 char_code/2 number_chars/2 number_codes/2` +
	` set_prolog_flag/2 current_prolog_flag/2 `

// IsISO reports whether the standard defines this predicate.
func IsISO(name string, arity int) bool {
	return !strings.Contains(name, " ") && strings.Contains(isoPredicates, " "+name+"/"+strconv.Itoa(arity)+" ")
}

var (
	atomMinus = machine.Known("-")
	atomEqual = machine.Known("=")
	atomComma = machine.Known(",")
	atomNeck  = machine.Known(":-")
	atomEOF   = machine.Known("end_of_file")
)

func isVar(m *machine.Machine, c cell) bool  { return m.Kind(c) == machine.KindVar }
func isAtom(m *machine.Machine, c cell) bool { return m.Kind(c) == machine.KindAtom }

func isNumber(m *machine.Machine, c cell) bool {
	return m.Kind(c) == machine.KindInteger || m.Kind(c) == machine.KindFloat
}

func compound(m *machine.Machine, name string, args ...cell) cell {
	return m.Compound(m.Atom(name), args...)
}

func unifyAtom(m *machine.Machine, c cell, name string) bool { return m.Unify(c, m.Atom(name)) }
func unifyInt(m *machine.Machine, c cell, n int) bool        { return m.Unify(c, machine.SmallInt(n)) }

func unifyTerms(m *machine.Machine, c cell, items []term.Term) bool {
	return m.Unify(c, m.FromTerm(term.List(items...), nil))
}

func boolAtom(b bool) term.Atom { return term.Atom(strconv.FormatBool(b)) }

// option is a member Name(Value) of a list of options.
type option struct {
	m      *machine.Machine
	domain string
	whole  cell
	name   string
	value  cell
}

// options returns the members of a list of options, with ISO's errors.
func options(m *machine.Machine, list cell, domain string) []option {
	var all []option
	for _, item := range m.MustList(list) {
		if isVar(m, item) {
			m.InstantiationError()
		}
		name, arity := m.Functor(item)
		if arity != 1 {
			m.DomainError(domain, item)
		}
		all = append(all, option{m, domain, item, m.Name(name), m.Arg(item, 0)})
	}
	return all
}

func (o option) refuse() { o.m.DomainError(o.domain, o.whole) }

// atom returns the option's value, which must be an atom, and one of the choices if any are given.
func (o option) atom(choices ...string) string {
	if isVar(o.m, o.value) {
		o.m.InstantiationError()
	}
	if !isAtom(o.m, o.value) || len(choices) > 0 && !slices.Contains(choices, o.m.Name(o.value)) {
		o.refuse()
	}
	return o.m.Name(o.value)
}

func (o option) isTrue() bool { return o.atom("true", "false") == "true" }

func (o option) natural() int {
	if !isVar(o.m, o.value) && (o.m.Kind(o.value) != machine.KindInteger || o.m.MustInt(o.value) < 0) {
		o.refuse()
	}
	return o.m.MustNatural(o.value)
}
