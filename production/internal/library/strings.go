package library

// There is no string type. The string predicates take any text and give atoms.

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dlpsem/dlpsem/production/internal/machine"
)

func stringBuiltins() []builtin {
	return []builtin{
		{"text_to_string", 2, func(m *machine.Machine, args []cell) bool {
			if isVar(m, args[1]) {
				return unifyAtom(m, args[1], anyText(m, args[0]))
			}
			return anyText(m, args[0]) == anyText(m, args[1])
		}},
		{"split_string", 4, splitString},
		{"$normalize_space", 2, func(m *machine.Machine, args []cell) bool {
			return unifyAtom(m, args[1], strings.Join(strings.Fields(anyText(m, args[0])), " "))
		}},
		{"$char_code", 2, func(m *machine.Machine, args []cell) bool {
			return unifyInt(m, args[1], int(mustCharOrCode(m, args[0])))
		}},
		{"$code_type", 2, codeType},
	}
}

// splitString is split_string(+Text, +Separators, +Padding, -Parts). Padding is
// skipped before a separator is looked for, so a run of characters that are both counts as one.
func splitString(m *machine.Machine, args []cell) bool {
	separators, padding := anyText(m, args[1]), anyText(m, args[2])
	rest := strings.Trim(anyText(m, args[0]), padding)
	var parts []string
	for {
		rest = strings.TrimLeft(rest, padding)
		end := strings.IndexAny(rest, separators)
		if end < 0 {
			return m.Unify(args[3], atomsList(m, append(parts, rest)))
		}
		_, size := utf8.DecodeRuneInString(rest[end:])
		parts, rest = append(parts, strings.TrimRight(rest[:end], padding)), rest[end+size:]
	}
}

// codeType is '$code_type'(+Code, +Type), where a Type's argument is a code.
func codeType(m *machine.Machine, args []cell) bool {
	r := mustCode(m, args[0])
	name, arity := m.Functor(m.MustCallable(args[1]))
	gives := func(value rune) bool { return unifyInt(m, m.Arg(args[1], 0), int(value)) }
	digit := strings.IndexRune("0123456789abcdef", unicode.ToLower(r))
	switch class := m.Name(name); {
	case arity == 0:
		if belongs, known := inClass(r, class); known {
			return belongs
		}
	case arity > 1:
	case class == "digit":
		return 0 <= digit && digit < 10 && gives(rune(digit))
	case class == "xdigit":
		return 0 <= digit && gives(rune(digit))
	case class == "upper":
		return unicode.IsUpper(r) && gives(unicode.ToLower(r))
	case class == "lower":
		return unicode.IsLower(r) && gives(unicode.ToUpper(r))
	case class == "to_lower":
		return isCaseOf(m, r, m.Arg(args[1], 0), unicode.ToLower, unicode.ToUpper)
	case class == "to_upper":
		return isCaseOf(m, r, m.Arg(args[1], 0), unicode.ToUpper, unicode.ToLower)
	}
	return m.TypeError("char_type", args[1])
}

// isCaseOf reports whether r is other in a certain case. An unbound other becomes r in the opposite one.
func isCaseOf(m *machine.Machine, r rune, other cell, convert, opposite func(rune) rune) bool {
	if isVar(m, other) {
		return unifyInt(m, other, int(opposite(r)))
	}
	return r == convert(mustCharOrCode(m, other))
}

func inClass(r rune, class string) (belongs, known bool) {
	alphanumeric, visible := unicode.IsLetter(r) || unicode.IsDigit(r), unicode.IsPrint(r) && r != ' '
	switch class {
	case "alnum":
		return alphanumeric, true
	case "alpha":
		return unicode.IsLetter(r), true
	case "csymf":
		return unicode.IsLetter(r) || r == '_', true
	case "csym":
		return alphanumeric || r == '_', true
	case "digit":
		return unicode.IsDigit(r), true
	case "space":
		return unicode.IsSpace(r), true
	case "white":
		return r == ' ' || r == '\t', true
	case "upper":
		return unicode.IsUpper(r), true
	case "lower":
		return unicode.IsLower(r), true
	case "punct":
		return visible && !alphanumeric, true
	case "graph":
		return visible, true
	case "print":
		return unicode.IsPrint(r), true
	case "cntrl":
		return unicode.IsControl(r), true
	case "ascii":
		return r < utf8.RuneSelf, true
	case "end_of_line":
		return r == '\n' || r == '\r', true
	case "newline":
		return r == '\n', true
	case "period":
		return strings.ContainsRune(".!?", r), true
	case "quote":
		return strings.ContainsRune("'\"`", r), true
	case "paren":
		return strings.ContainsRune("()[]{}", r), true
	}
	return false, false
}
