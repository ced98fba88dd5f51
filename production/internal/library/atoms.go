package library

import (
	"strings"
	"unicode/utf8"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/syntax"
)

func atomBuiltins() []builtin {
	return []builtin{
		{"atom_length", 2, atomLength},
		{"atom_chars", 2, chars.atomList},
		{"atom_codes", 2, codes.atomList},
		{"number_chars", 2, chars.numberList},
		{"number_codes", 2, codes.numberList},
		{"char_code", 2, charCode},
		{"name", 2, atomicName},
		{"atom_number", 2, atomNumber},
		{"upcase_atom", 2, mapAtom(strings.ToUpper)},
		{"downcase_atom", 2, mapAtom(strings.ToLower)},
		{"atomic_list_concat", 2, func(m *machine.Machine, args []cell) bool { return joinOrSplit(m, args[0], "", args[1]) }},
		{"atomic_list_concat", 3, func(m *machine.Machine, args []cell) bool {
			return joinOrSplit(m, args[0], atomicText(m, args[1], "atomic"), args[2])
		}},
	}
}

func atomLength(m *machine.Machine, args []cell) bool {
	name := m.MustAtom(args[0])
	if !isVar(m, args[1]) {
		m.MustNatural(args[1])
	}
	return unifyInt(m, args[1], utf8.RuneCountInString(name))
}

func (s spelling) atomList(m *machine.Machine, args []cell) bool {
	if isVar(m, args[0]) {
		return unifyAtom(m, args[0], s.text(m, args[1]))
	}
	return m.Unify(args[1], s.list(m, atomicText(m, args[0], "atom")))
}

func (s spelling) numberList(m *machine.Machine, args []cell) bool {
	if !isVar(m, args[0]) && !isNumber(m, args[0]) {
		return m.TypeError("number", args[0])
	}
	if !isVar(m, args[0]) && !m.Ground(args[1]) {
		return m.Unify(args[1], s.list(m, atomicText(m, args[0], "number")))
	}
	number, ok := parseNumber(m, s.text(m, args[1]))
	if !ok {
		return syntaxError(m, "illegal_number")
	}
	return m.Unify(args[0], number)
}

func parseNumber(m *machine.Machine, text string) (cell, bool) {
	number, ok := syntax.ParseNumber(text)
	if !ok {
		return 0, false
	}
	return m.FromTerm(number, nil), true
}

func charCode(m *machine.Machine, args []cell) bool {
	if isVar(m, args[0]) {
		return m.Unify(args[0], chars.make(m, mustCode(m, args[1])))
	}
	r := mustChar(m, args[0])
	if isVar(m, args[1]) {
		return unifyInt(m, args[1], int(r))
	}
	return r == mustCode(m, args[1])
}

func atomicName(m *machine.Machine, args []cell) bool {
	if !isVar(m, args[0]) {
		return m.Unify(args[1], codes.list(m, atomicText(m, args[0], "atomic")))
	}
	text := either.text(m, args[1])
	if number, ok := parseNumber(m, text); ok {
		return m.Unify(args[0], number)
	}
	return unifyAtom(m, args[0], text)
}

func atomNumber(m *machine.Machine, args []cell) bool {
	if !isVar(m, args[0]) {
		text := m.MustAtom(args[0])
		number, ok := parseNumber(m, text)
		return ok && text == strings.TrimSpace(text) && m.Unify(args[1], number)
	}
	if !isVar(m, args[1]) && !isNumber(m, args[1]) {
		return m.TypeError("number", args[1])
	}
	return unifyAtom(m, args[0], atomicText(m, args[1], "number"))
}

func mapAtom(convert func(string) string) machine.Builtin {
	return func(m *machine.Machine, args []cell) bool {
		return unifyAtom(m, args[1], convert(atomicText(m, args[0], "atom")))
	}
}

func joinOrSplit(m *machine.Machine, list cell, separator string, whole cell) bool {
	if separator != "" && !m.Ground(list) {
		m.MustPartialList(list)
		return m.Unify(list, atomsList(m, strings.Split(atomicText(m, whole, "atom"), separator)))
	}
	var parts []string
	size := 0
	for _, item := range m.MustList(list) {
		part := atomicText(m, item, "text")
		parts, size = append(parts, part), size+len(part)+len(separator)
	}
	m.Reserve(int64(size))
	return unifyText(m, whole, strings.Join(parts, separator))
}

// unifyText binds c to the atom, or compares its text if it is already bound.
func unifyText(m *machine.Machine, c cell, text string) bool {
	if isVar(m, c) {
		return unifyAtom(m, c, text)
	}
	return atomicText(m, c, "atom") == text
}

func atomsList(m *machine.Machine, names []string) cell {
	items := make([]cell, len(names))
	for i, name := range names {
		items[i] = m.Atom(name)
	}
	return m.List(items...)
}
