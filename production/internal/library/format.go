package library

// format/1,2,3. A directive is ~, an optional argument (digits, * or `c) and a letter.

import (
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/dlpsem/dlpsem/production/internal/machine"
)

func formatBuiltins() []builtin {
	toStream := func(m *machine.Machine, s *stream, args []cell) bool {
		return s.put(m, format(m, int(s.column.Load()), args[0], args[1]))
	}
	forms := output.forms("format", 2, textual, toStream)
	onCurrent, onNamed := forms[0].run, forms[1].run
	return []builtin{
		{"format", 1, func(m *machine.Machine, args []cell) bool { return onCurrent(m, []cell{args[0], machine.Nil}) }},
		{"format", 2, onCurrent},
		{"format", 3, func(m *machine.Machine, args []cell) bool {
			if m.Kind(args[0]) == machine.KindCompound && !isStreamTerm(m, args[0]) {
				return unifySink(m, args[0], format(m, 0, args[1], args[2]))
			}
			return onNamed(m, args)
		}},
	}
}

type formatter struct {
	*printer
	template string // what is left of it
	args     []cell
	text     []byte
	column   int
	lastStop int    // the column of the last column stop
	fills    []fill // since that stop
}

// fill is a place where a column stop may insert characters.
type fill struct {
	offset int
	char   rune
}

func format(m *machine.Machine, column int, template, arguments cell) string {
	f := formatter{printer: newPrinter(m), template: anyText(m, template), column: column, lastStop: column}
	if items, tail := m.Items(arguments); tail == machine.Nil {
		f.args = items
	} else {
		f.args = []cell{arguments}
	}
	for {
		literal, rest, found := strings.Cut(f.template, "~")
		f.add(literal)
		if f.template = rest; !found {
			break
		}
		f.directive(f.numericArgument())
	}
	if len(f.args) > 0 {
		f.fail("too many arguments")
	}
	return string(f.text)
}

func (f *formatter) fail(message string) { f.m.Raise(compound(f.m, "format", f.m.Atom(message))) }

func (f *formatter) add(text string) {
	f.m.Reserve(int64(len(f.text) + len(text)))
	f.text, f.column = append(f.text, text...), columnAfter(f.column, text)
	if strings.Contains(text, "\n") {
		f.lastStop, f.fills = 0, nil
	}
}

func (f *formatter) nextRune() rune {
	r, size := utf8.DecodeRuneInString(f.template)
	if size == 0 {
		f.fail("the format ends inside a directive")
	}
	f.template = f.template[size:]
	return r
}

func (f *formatter) nextArg() cell {
	if len(f.args) == 0 {
		f.fail("too few arguments")
	}
	arg := f.args[0]
	f.args = f.args[1:]
	return arg
}

// count is a directive's numeric argument, or negative if it has none.
type count int64

func (c count) or(otherwise int64) int64 {
	if c < 0 {
		return otherwise
	}
	return int64(c)
}

func (f *formatter) numericArgument() count {
	var found bool
	if f.template, found = strings.CutPrefix(f.template, "`"); found {
		return count(f.nextRune())
	}
	var n int64
	if f.template, found = strings.CutPrefix(f.template, "*"); found {
		n = int64(f.m.MustNatural(f.nextArg()))
	} else if rest := strings.TrimLeft(f.template, "0123456789"); rest != f.template {
		n, _ = strconv.ParseInt(f.template[:len(f.template)-len(rest)], 10, 64) // too large gives the largest
		f.template = rest
	} else {
		return -1
	}
	return count(min(n, 1<<40))
}

func (f *formatter) directive(n count) {
	m := f.m
	switch letter := f.nextRune(); letter {
	case 'w':
		f.add(f.printer.text(f.nextArg(), plain))
	case 'p', 'q':
		f.add(f.printer.text(f.nextArg(), quoted))
	case 'k':
		f.add(f.printer.text(f.nextArg(), canonical))
	case 'W':
		f.add(f.textWith(f.nextArg(), f.nextArg()))
	case 'a':
		if arg := f.nextArg(); arg == machine.Nil {
			f.add("[]")
		} else {
			f.add(anyText(m, arg))
		}
	case 's':
		f.add(anyText(m, f.nextArg()))
	case 'c':
		f.add(repeat(m, mustCode(m, f.nextArg()), n.or(1)))
	case 'd', 'D':
		f.add(decimal(f.integer(), repeat(m, '0', n.or(0)), letter == 'D'))
	case 'e', 'f', 'g':
		m.Reserve(n.or(0))
		f.add(f.float(byte(letter), int(n.or(6))))
	case 'r', 'R':
		f.radix(n, letter == 'R')
	case 'n':
		f.add(repeat(m, '\n', n.or(1)))
	case 'N':
		if f.column > 0 {
			f.add("\n")
		}
	case 'i':
		f.nextArg()
	case '~':
		f.add("~")
	case 't':
		f.fills = append(f.fills, fill{len(f.text), mustCode(m, m.Int(n.or(' ')))})
	case '|':
		f.columnStop(n.or(int64(f.column)))
	case '+':
		f.columnStop(int64(f.lastStop) + n.or(8))
	default:
		f.fail("unknown directive ~" + string(letter))
	}
}

// columnStop pads the text since the last stop so that it ends at column. The
// padding is shared among the fills, and goes at the end if there are none.
func (f *formatter) columnStop(column int64) {
	if len(f.fills) == 0 {
		f.fills = []fill{{len(f.text), ' '}}
	}
	padding, places := max(column-int64(f.column), 0), int64(len(f.fills))
	for i, place := range slices.Backward(f.fills) {
		share := padding / places
		if places-int64(i) <= padding%places {
			share++
		}
		f.text = slices.Insert(f.text, place.offset, []byte(repeat(f.m, place.char, share))...)
	}
	f.column += int(padding)
	f.lastStop, f.fills = f.column, nil
}

func (f *formatter) integer() *big.Int {
	arg := f.nextArg()
	if f.m.Kind(arg) == machine.KindCompound {
		arg = f.m.Eval(arg)
	}
	f.m.MustInt(arg)
	return f.m.BigValue(arg)
}

func (f *formatter) radix(base count, capitals bool) {
	if base < 2 || base > 36 {
		f.fail("~r needs a radix from 2 to 36")
	}
	digits := f.integer().Text(int(base))
	if capitals {
		digits = strings.ToUpper(digits)
	}
	f.add(digits)
}

func (f *formatter) float(letter byte, precision int) string {
	value := f.m.Eval(f.nextArg())
	exact := new(big.Float)
	if f.m.Kind(value) == machine.KindFloat {
		exact.SetFloat64(f.m.FloatValue(value))
	} else {
		exact.SetInt(f.m.BigValue(value))
	}
	return exact.Text(letter, precision)
}

// decimal writes n with a point before its last len(zeros) digits.
func decimal(n *big.Int, zeros string, grouped bool) string {
	digits := new(big.Int).Abs(n).String()
	if missing := len(zeros) + 1 - len(digits); missing > 0 {
		digits = zeros[:missing] + digits
	}
	whole := len(digits) - len(zeros)
	var text strings.Builder
	if n.Sign() < 0 {
		text.WriteByte('-')
	}
	for i := range len(digits) {
		if i == whole {
			text.WriteByte('.')
		} else if grouped && 0 < i && i < whole && (whole-i)%3 == 0 {
			text.WriteByte(',')
		}
		text.WriteByte(digits[i])
	}
	return text.String()
}
