package library

// Conversions between terms and Go strings.

import (
	"strings"
	"unicode/utf8"

	"github.com/dlpsem/dlpsem/production/internal/machine"
)

// charOf returns the character of a one-character atom.
func charOf(m *machine.Machine, c cell) (rune, bool) {
	if !isAtom(m, c) {
		return 0, false
	}
	name := m.Name(c)
	r, size := utf8.DecodeRuneInString(name)
	return r, size > 0 && size == len(name)
}

func mustChar(m *machine.Machine, c cell) rune {
	r, ok := charOf(m, c)
	if isVar(m, c) {
		m.InstantiationError()
	} else if !ok {
		m.TypeError("character", c)
	}
	return r
}

func mustCode(m *machine.Machine, c cell) rune {
	n := m.MustInt(c)
	if n != int64(rune(n)) || !utf8.ValidRune(rune(n)) {
		m.RepresentationError("character_code")
	}
	return rune(n)
}

func mustCharOrCode(m *machine.Machine, c cell) rune {
	if m.Kind(c) == machine.KindInteger {
		return mustCode(m, c)
	}
	return mustChar(m, c)
}

// spelling is a way to hold a character in a term: as an atom or as a code.
type spelling struct {
	read func(*machine.Machine, cell) rune
	make func(*machine.Machine, rune) cell
}

var (
	chars = spelling{mustChar, func(m *machine.Machine, r rune) cell { return m.Atom(string(r)) }}
	codes = spelling{mustCode, func(_ *machine.Machine, r rune) cell { return machine.SmallInt(int(r)) }}
	// either reads both, and makes nothing.
	either = spelling{read: mustCharOrCode}
)

func (s spelling) list(m *machine.Machine, text string) cell {
	return s.partialList(m, text, machine.Nil)
}

func (s spelling) partialList(m *machine.Machine, text string, tail cell) cell {
	const listCellBytes = 16
	m.Reserve(int64(len(text)) * listCellBytes)
	for text != "" {
		r, size := utf8.DecodeLastRuneInString(text)
		text, tail = text[:len(text)-size], m.Cons(s.make(m, r), tail)
	}
	return tail
}

func (s spelling) text(m *machine.Machine, list cell) string {
	var text strings.Builder
	for _, item := range m.MustList(list) {
		text.WriteRune(s.read(m, item))
	}
	return text.String()
}

// atomicText returns the text of an atom, a number or a reference.
func atomicText(m *machine.Machine, c cell, expected string) string {
	switch m.Kind(c) {
	case machine.KindAtom:
		return m.Name(c)
	case machine.KindVar:
		m.InstantiationError()
	case machine.KindCompound:
		m.TypeError(expected, c)
	}
	return stateOf(m).Dialect().Quoted(m.ToTerm(c))
}

// anyText is like atomicText, and also takes what "text" may be read as. So [] is empty.
func anyText(m *machine.Machine, c cell) string {
	if _, _, isList := m.ListCell(c); isList || m.Deref(c) == machine.Nil {
		return either.text(m, c)
	}
	return atomicText(m, c, "text")
}

func syntaxError(m *machine.Machine, message string) bool {
	return m.Raise(compound(m, "syntax_error", m.Atom(message)))
}
