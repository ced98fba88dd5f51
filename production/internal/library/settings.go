package library

// Flags, operators and character conversion.

import (
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// settings never change once published, so readers need no lock.
type settings struct {
	dialect                        syntax.Dialect
	unknown, debug, charConversion term.Atom
	conversions                    map[rune]rune
}

var defaultSettings = sync.OnceValue(func() *settings {
	return &settings{dialect: *syntax.Prolog(), unknown: "error", debug: "off", charConversion: "off"}
})

func settingBuiltins() []builtin {
	return []builtin{
		{"set_prolog_flag", 2, setFlag},
		{"$flags", 2, flagsMatching},
		{"op", 3, declareOp},
		{"$ops", 4, opsMatching},
		{"char_conversion", 2, addConversion},
		{"$char_conversions", 3, conversionsMatching},
	}
}

// flag has a fixed value, or else a variable one among the choices.
type flag struct {
	name     string
	fixed    term.Term
	variable *term.Atom
	choices  []term.Atom
}

func (s *settings) flags() []flag {
	return []flag{
		{name: "bounded", fixed: term.Atom("false")},
		{name: "max_integer", fixed: term.Int(math.MaxInt64)},
		{name: "min_integer", fixed: term.Int(math.MinInt64)},
		{name: "integer_rounding_function", fixed: term.Atom("toward_zero")},
		{name: "max_arity", fixed: term.Int(machine.MaxArity)},
		{name: "dialect", fixed: term.Atom("dlpsem")},
		{name: "char_conversion", variable: &s.charConversion, choices: []term.Atom{"on", "off"}},
		{name: "debug", variable: &s.debug, choices: []term.Atom{"on", "off"}},
		{name: "unknown", variable: &s.unknown, choices: []term.Atom{"error", "fail", "warning"}},
		{name: "double_quotes", variable: &s.dialect.DoubleQuotes, choices: []term.Atom{"codes", "chars", "atom"}},
	}
}

func (s *settings) flag(m *machine.Machine, name cell) flag {
	all, wanted := s.flags(), m.MustAtom(name)
	i := slices.IndexFunc(all, func(f flag) bool { return f.name == wanted })
	if i < 0 {
		m.DomainError("prolog_flag", name)
	}
	return all[i]
}

func setFlag(m *machine.Machine, args []cell) bool {
	if isVar(m, args[1]) {
		return m.InstantiationError()
	}
	value, _ := m.ToTerm(args[1]).(term.Atom)
	stateOf(m).change(func(s *settings) {
		f := s.flag(m, args[0])
		if f.fixed != nil {
			m.PermissionError("modify", "flag", args[0])
		}
		if !slices.Contains(f.choices, value) {
			m.DomainError("flag_value", compound(m, "+", args[0], args[1]))
		}
		*f.variable = value
		s.applyConversions()
	})
	return true
}

// flagsMatching is '$flags'(?Name, -Pairs).
func flagsMatching(m *machine.Machine, args []cell) bool {
	s := stateOf(m).settings.Load()
	flags := s.flags()
	if !isVar(m, args[0]) {
		flags = []flag{s.flag(m, args[0])}
	}
	var pairs []term.Term
	for _, f := range flags {
		value := f.fixed
		if value == nil {
			value = *f.variable
		}
		pairs = append(pairs, term.New("-", term.Atom(f.name), value))
	}
	return unifyTerms(m, args[1], pairs)
}

// unknownProcedure reports whether a call of an unknown procedure just fails.
func unknownProcedure(m *machine.Machine, name cell, arity int) bool {
	s := stateOf(m)
	action := s.settings.Load().unknown
	if action == "warning" {
		indicator := s.Dialect().Quoted(m.ToTerm(m.Indicator(name, arity)))
		s.standard[userError].put(m, "warning: unknown procedure "+indicator+"\n")
	}
	return action != "error"
}

func declareOp(m *machine.Machine, args []cell) bool {
	priority, opType := m.MustInt(args[0]), m.MustAtom(args[1])
	checkOp(m, args[0], args[1])
	names := []cell{args[2]}
	if !isAtom(m, args[2]) || args[2] == machine.Nil {
		names = m.MustList(args[2])
	}
	stateOf(m).change(func(s *settings) {
		for _, name := range names {
			text := m.MustAtom(name)
			if text == "," {
				m.PermissionError("modify", "operator", name)
			}
			if s.dialect.AddOp(int(priority), term.Atom(opType), term.Atom(text)) != nil {
				m.PermissionError("create", "operator", name)
			}
		}
	})
	return true
}

// checkOp checks a priority and a type, either of which may be unbound.
func checkOp(m *machine.Machine, priority, opType cell) {
	if n, ok := m.IntValue(priority); !isVar(m, priority) && (!ok || n < 0 || n > 1200) {
		m.DomainError("operator_priority", priority)
	}
	types := []string{"xfx", "xfy", "yfx", "fy", "fx", "xf", "yf"}
	if !isVar(m, opType) && !(isAtom(m, opType) && slices.Contains(types, m.Name(opType))) {
		m.DomainError("operator_specifier", opType)
	}
}

// opsMatching is '$ops'(?Priority, ?Type, ?Name, -Ops).
func opsMatching(m *machine.Machine, args []cell) bool {
	checkOp(m, args[0], args[1])
	var ops []term.Term
	for _, op := range stateOf(m).Dialect().Ops() {
		if isVar(m, args[2]) || m.MustAtom(args[2]) == string(op.Name) {
			ops = append(ops, term.New("op", term.Int(op.Priority), op.Type, op.Name))
		}
	}
	return unifyTerms(m, args[3], ops)
}

func (s *settings) applyConversions() {
	if s.dialect.CharConversion = nil; s.charConversion == "on" {
		s.dialect.CharConversion = s.conversions
	}
}

func addConversion(m *machine.Machine, args []cell) bool {
	var pair [2]rune
	for i := range pair {
		r, ok := charOf(m, args[i])
		if isVar(m, args[i]) {
			return m.InstantiationError()
		} else if !ok {
			return m.RepresentationError("character")
		}
		pair[i] = r
	}
	stateOf(m).change(func(s *settings) {
		conversions := map[rune]rune{}
		maps.Copy(conversions, s.conversions)
		if conversions[pair[0]] = pair[1]; pair[0] == pair[1] {
			delete(conversions, pair[0])
		}
		s.conversions = conversions
		s.applyConversions()
	})
	return true
}

// conversionsMatching is '$char_conversions'(?From, ?To, -Pairs). It leaves out
// the characters that stand for themselves, unless one is asked for.
func conversionsMatching(m *machine.Machine, args []cell) bool {
	conversions := stateOf(m).settings.Load().conversions
	candidates := slices.Sorted(maps.Keys(conversions))
	for _, arg := range args[:2] {
		if !isVar(m, arg) {
			candidates = append(candidates, mustChar(m, arg))
		}
	}
	slices.Sort(candidates)
	var pairs []term.Term
	for _, from := range slices.Compact(candidates) {
		to, ok := conversions[from]
		if !ok {
			to = from
		}
		pairs = append(pairs, term.New("-", term.Atom(from), term.Atom(to)))
	}
	return unifyTerms(m, args[2], pairs)
}
