package library

// Reading characters, bytes, lines and terms.

import (
	"bufio"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

func inputBuiltins() []builtin {
	return slices.Concat(
		input.forms("get_char", 1, textual, getUnit(charUnit, true)),
		input.forms("peek_char", 1, textual, getUnit(charUnit, false)),
		input.forms("get_code", 1, textual, getUnit(codeUnit, true)),
		input.forms("peek_code", 1, textual, getUnit(codeUnit, false)),
		input.forms("get_byte", 1, binary, getUnit(byteUnit, true)),
		input.forms("peek_byte", 1, binary, getUnit(byteUnit, false)),
		input.forms("at_end_of_stream", 0, anything, atEnd),
		input.forms("read_term", 2, textual, readTerm),
		input.forms("read", 1, textual, func(m *machine.Machine, s *stream, args []cell) bool {
			return readTerm(m, s, []cell{args[0], machine.Nil})
		}),
		input.forms("read_line_to_string", 1, textual, readLine)[1:],
		[]builtin{{"read_term_from_atom", 3, func(m *machine.Machine, args []cell) bool {
			return unifyParsed(m, stateOf(m).Dialect(), anyText(m, args[0]), args[1], readOptions(m, args[2]))
		}}},
	)
}

// The methods down to take need the caller to hold s.mu.

// nextLine returns one more line of the source, or "" at its end. It takes no
// more than a line, since a top level may share user_input. A binary stream's
// lines are cut at the size of the buffer.
func (s *stream) nextLine(m *machine.Machine) string {
	if s.source == nil {
		return ""
	}
	if s.buffered == nil {
		s.buffered = bufio.NewReader(s.source)
	}
	var line []byte
	for {
		part, err := s.buffered.ReadSlice('\n')
		line = append(line, part...)
		if err != bufio.ErrBufferFull {
			if err != io.EOF {
				raiseIO(m, err)
			}
			break
		}
		if s.binary {
			break
		}
		m.Reserve(int64(len(line)))
	}
	text := string(line)
	if body, ok := strings.CutSuffix(text, "\r\n"); ok && !s.binary && !s.reposition {
		return body + "\n"
	}
	return text
}

// fill reports whether there is anything to read, and waits until it knows.
func (s *stream) fill(m *machine.Machine) bool {
	if s.unread == "" {
		s.unread = s.nextLine(m)
	}
	return s.unread != ""
}

// startReading is like fill, and applies the stream's eof_action.
func (s *stream) startReading(m *machine.Machine) bool {
	switch {
	case !s.pastEnd:
	case s.eofAction == "error":
		m.PermissionError("input", "past_end_of_stream", s.cell(m))
	case s.eofAction == "eof_code":
		return false
	}
	s.pastEnd = false
	return s.fill(m)
}

func (s *stream) take(size int) string {
	text := s.unread[:size]
	s.unread, s.position = s.unread[size:], s.position+int64(size)
	return text
}

func atEnd(m *machine.Machine, s *stream, _ []cell) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.pastEnd || !s.fill(m)
}

type unit int

const (
	charUnit unit = iota
	codeUnit
	byteUnit
)

// check raises an error if c is bound to something that reading cannot give.
func (u unit) check(m *machine.Machine, c cell) {
	n, isInteger := m.IntValue(c)
	switch {
	case isVar(m, c):
	case u == charUnit:
		if _, ok := charOf(m, c); !ok && c != atomEOF {
			m.TypeError("in_character", c)
		}
	case u == byteUnit:
		if !isInteger || n < -1 || n > 255 {
			m.TypeError("in_byte", c)
		}
	case m.MustInt(c) < -1 || m.MustInt(c) > utf8.MaxRune:
		m.RepresentationError("in_character_code")
	}
}

func getUnit(u unit, consume bool) streamBuiltin {
	return func(m *machine.Machine, s *stream, args []cell) bool {
		u.check(m, args[0])
		s.mu.Lock()
		defer s.mu.Unlock()
		if !s.startReading(m) {
			s.pastEnd = s.pastEnd || consume
			if u == charUnit {
				return m.Unify(args[0], atomEOF)
			}
			return unifyInt(m, args[0], -1)
		}
		r, size := utf8.DecodeRuneInString(s.unread)
		if u == byteUnit {
			r, size = rune(s.unread[0]), 1
		}
		if consume {
			s.take(size)
		}
		if u == charUnit {
			return m.Unify(args[0], chars.make(m, r))
		}
		return unifyInt(m, args[0], int(r))
	}
}

// readLine gives the rest of the line as an atom, or end_of_file.
func readLine(m *machine.Machine, s *stream, args []cell) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.startReading(m) {
		s.pastEnd = true
		return m.Unify(args[0], atomEOF)
	}
	return unifyText(m, args[0], strings.TrimSuffix(s.take(len(s.unread)), "\n"))
}

// takeClause consumes the text of a clause, and the layout character after it.
// At the end of the stream it returns what was left, and false.
func (s *stream) takeClause(m *machine.Machine, d *syntax.Dialect) (text string, complete bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.startReading(m) {
		s.pastEnd = true
		return "", false
	}
	var lines strings.Builder
	for end, line := 0, s.unread; ; {
		if strings.Contains(line, ".") || len(d.CharConversion) > 0 {
			length, found := d.ClauseEnd(s.unread[end:])
			if end += length; found {
				text = s.take(end)
				if s.unread != "" && strings.IndexByte(" \t\n", s.unread[0]) >= 0 {
					s.take(1)
				}
				return text, true
			}
		}
		if line = s.nextLine(m); line == "" {
			text = s.take(len(s.unread))
			s.pastEnd = isBlank(text)
			return text, false
		}
		if lines.Len() == 0 {
			lines.WriteString(s.unread)
		}
		m.Reserve(int64(lines.Len()))
		lines.WriteString(line)
		s.unread = lines.String()
	}
}

// isBlank reports whether text holds only layout and comments.
func isBlank(text string) bool {
	return syntax.NewParser(&syntax.Source{Text: text}, syntax.Prolog()).Peek().Kind == syntax.EOF
}

func readOptions(m *machine.Machine, list cell) []option {
	all := options(m, list, "read_option")
	for _, o := range all {
		if !slices.Contains([]string{"variables", "variable_names", "singletons"}, o.name) {
			o.refuse()
		}
	}
	return all
}

func readTerm(m *machine.Machine, s *stream, args []cell) bool {
	wanted, dialect := readOptions(m, args[1]), stateOf(m).Dialect()
	text, complete := s.takeClause(m, dialect)
	if !complete && !isBlank(text) {
		return syntaxError(m, "the stream ends inside a term")
	}
	return unifyParsed(m, dialect, text, args[0], wanted)
}

// unifyParsed unifies c with the term in text, which is end_of_file if text is blank.
func unifyParsed(m *machine.Machine, d *syntax.Dialect, text string, c cell, wanted []option) bool {
	const bytesPerCharacter = 32 // about what the parser's nodes take
	m.Reserve(int64(len(text)) * bytesPerCharacter)
	clause, err := syntax.ParseTerm(&syntax.Source{Text: text}, d)
	if fault, ok := errors.AsType[*syntax.Error](err); ok {
		if !isBlank(text) {
			return syntaxError(m, strings.TrimPrefix(fault.Message, "syntax error: "))
		}
		clause.Term = term.Atom("end_of_file")
	}
	vars := map[term.Var]cell{}
	if !m.Unify(c, m.FromTerm(clause.Term, vars)) {
		return false
	}
	for _, o := range wanted {
		var items []cell
		for _, v := range clause.Variables {
			if o.name == "variables" {
				items = append(items, vars[v.Var])
			} else if v.Var.Name != "_" && (o.name == "variable_names" || v.Count == 1) {
				items = append(items, m.Compound(atomEqual, m.Atom(v.Var.Name), vars[v.Var]))
			}
		}
		if !m.Unify(o.value, m.List(items...)) {
			return false
		}
	}
	return true
}
