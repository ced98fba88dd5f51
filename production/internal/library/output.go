package library

// Writing characters, bytes and terms. Each predicate makes its whole text
// first, so that it writes all of it or, on an error, none.

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

var (
	plain     = syntax.WriteOptions{NumberVars: true}
	quoted    = syntax.WriteOptions{NumberVars: true, Quoted: true}
	canonical = syntax.WriteOptions{Quoted: true, IgnoreOps: true}
)

func outputBuiltins() []builtin {
	writes := func(name string, arity int, text func(*machine.Machine, []cell) string) []builtin {
		return output.forms(name, arity, textual, func(m *machine.Machine, s *stream, args []cell) bool {
			return s.put(m, text(m, args))
		})
	}
	writesTerm := func(name string, options syntax.WriteOptions, end string) []builtin {
		return writes(name, 1, func(m *machine.Machine, args []cell) string { return newPrinter(m).text(args[0], options) + end })
	}
	return slices.Concat(
		writes("nl", 0, func(*machine.Machine, []cell) string { return "\n" }),
		writes("put_char", 1, func(m *machine.Machine, args []cell) string { return string(mustChar(m, args[0])) }),
		writes("put_code", 1, func(m *machine.Machine, args []cell) string { return string(mustCode(m, args[0])) }),
		writes("tab", 1, func(m *machine.Machine, args []cell) string { return repeat(m, ' ', m.MustInt(m.Eval(args[0]))) }),
		writesTerm("write", plain, ""),
		writesTerm("writeln", plain, "\n"),
		writesTerm("writeq", quoted, ""),
		writesTerm("print", quoted, ""),
		writesTerm("write_canonical", canonical, ""),
		writes("write_term", 2, func(m *machine.Machine, args []cell) string { return newPrinter(m).textWith(args[0], args[1]) }),
		writes("portray_clause", 1, func(m *machine.Machine, args []cell) string { return portrayClause(m, args[0]) }),
		output.forms("put_byte", 1, binary, putByte),
		formatBuiltins(),
	)
}

func repeat(m *machine.Machine, r rune, count int64) string {
	m.Reserve(min(max(count, 0), 1<<60))
	return strings.Repeat(string(r), int(max(count, 0)))
}

func putByte(m *machine.Machine, s *stream, args []cell) bool {
	n, ok := m.IntValue(args[0])
	if isVar(m, args[0]) {
		return m.InstantiationError()
	} else if !ok || n < 0 || n > 255 {
		return m.TypeError("byte", args[0])
	}
	return s.put(m, string([]byte{byte(n)}))
}

// printer turns the terms of one output goal into text.
type printer struct {
	m     *machine.Machine
	names map[term.Var]string
}

func newPrinter(m *machine.Machine) *printer { return &printer{m: m} }

func (p *printer) text(c cell, options syntax.WriteOptions) string {
	if !options.Quoted && isAtom(p.m, c) {
		return p.m.Name(c)
	}
	options.VarName = p.varName
	return writeLimited(p.m, p.m.ToTerm(c), options)
}

// writeLimited guards against a term with shared parts, whose text can be
// exponentially larger than it is.
func writeLimited(m *machine.Machine, t term.Term, options syntax.WriteOptions) string {
	options.MaxLength = int(m.MemoryLimit / 8)
	text := stateOf(m).Dialect().Write(t, options)
	if len(text) > options.MaxLength {
		m.ResourceError("memory")
	}
	return text
}

func (p *printer) varName(v term.Var) string {
	if name, ok := p.names[v]; ok {
		return name
	}
	if !stateOf(p.m).config.LocalNames {
		return "_G" + strconv.Itoa(v.ID)
	}
	name := "_" + strconv.Itoa(len(p.names))
	p.name(v, name)
	return name
}

func (p *printer) name(v term.Var, name string) {
	if p.names == nil {
		p.names = map[term.Var]string{}
	}
	if _, named := p.names[v]; !named {
		p.names[v] = name
	}
}

// textWith takes the options of write_term/2.
func (p *printer) textWith(c, optionList cell) string {
	var chosen syntax.WriteOptions
	var fullStop, newLine bool
	for _, o := range options(p.m, optionList, "write_option") {
		switch o.name {
		case "quoted":
			chosen.Quoted = o.isTrue()
		case "ignore_ops":
			chosen.IgnoreOps = o.isTrue()
		case "numbervars":
			chosen.NumberVars = o.isTrue()
		case "max_depth":
			chosen.MaxDepth = o.natural()
		case "priority":
			chosen.Priority = max(o.natural(), 1)
		case "spacing":
			chosen.Spacing = o.atom("standard", "next_argument") == "next_argument"
		case "variable_names":
			p.nameVariables(o)
		case "fullstop":
			fullStop = o.isTrue()
		case "nl":
			newLine = o.isTrue()
		case "portray", "cycles":
			o.isTrue()
		default:
			o.refuse()
		}
	}
	text := p.text(c, chosen)
	switch {
	case fullStop && newLine:
		return endClause(text) + "\n"
	case fullStop:
		return endClause(text) + " "
	case newLine:
		return text + "\n"
	}
	return text
}

func (p *printer) nameVariables(o option) {
	m := p.m
	pairs, tail := m.Items(o.value)
	for _, pair := range pairs {
		isPair := m.Match(pair, atomEqual, 2)
		if isVar(m, pair) || isPair && isVar(m, m.Arg(pair, 0)) {
			m.InstantiationError()
		} else if !isPair || !isAtom(m, m.Arg(pair, 0)) {
			o.refuse()
		}
		if variable := m.Arg(pair, 1); isVar(m, variable) {
			p.name(m.ToTerm(variable).(term.Var), m.Name(m.Arg(pair, 0)))
		}
	}
	if isVar(m, tail) {
		m.InstantiationError()
	} else if tail != machine.Nil {
		o.refuse()
	}
}

// endClause adds a full stop, apart from a last token that would swallow it.
func endClause(text string) string {
	if _, ends := syntax.Prolog().ClauseEnd(text + "."); !ends {
		return text + " ."
	}
	return text + "."
}
