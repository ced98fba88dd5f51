package syntax

import (
	"math/big"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dlpsem/dlpsem/term"
)

// The escapes \a, \b and so on, and the characters that they stand for.
const (
	escapeLetters = "abfnrtves\\'\"`"
	escapeValues  = "\a\b\f\n\r\t\v\x1b \\'\"`"
)

// quoted reads up to the closing quote, and puts the text into token.
func (l *lexer) quoted(start int, quote rune, token Token) Token {
	var text strings.Builder
	afterQuote := l.offset
	for {
		at := l.offset
		r, size := l.raw()
		if r == endOfText || r == '\n' {
			// The line may hold the clause's full stop. Going back only once keeps the time linear.
			if r == '\n' && at > l.unclosed {
				l.offset, l.unclosed = afterQuote, at
			}
			return l.invalid(start, "this %c has no closing quote on its line", quote)
		}
		l.offset += size
		switch {
		case r == quote && !l.skip(string(quote)):
			if token.Kind != InvalidToken {
				token.Text = text.String()
			}
			return token
		case r != '\\':
			text.WriteRune(r)
		case l.skip("\n"):
		default:
			if r, ok := l.escape(); ok {
				text.WriteRune(r)
			} else if token.Kind != InvalidToken {
				token = l.invalidEscape(at)
			}
		}
	}
}

func (l *lexer) invalidEscape(at int) Token {
	return l.invalid(at, `unknown escape sequence: write \\ for a backslash`)
}

// escape reads what follows a backslash.
func (l *lexer) escape() (rune, bool) {
	r, size := l.raw()
	if i := strings.IndexRune(escapeLetters, r); i >= 0 {
		l.offset += size
		return rune(escapeValues[i]), true
	}
	base, digits := 16, ""
	switch {
	case l.skip("u"):
		digits = l.exactly(4)
	case l.skip("U"):
		digits = l.exactly(8)
	case l.skip("x"):
		digits = l.digits(base)
		l.skip(`\`)
	case isDigit(r):
		base = 8
		digits = l.digits(base)
		l.skip(`\`)
	}
	code, err := strconv.ParseUint(digits, base, 31)
	return rune(code), err == nil && utf8.ValidRune(rune(code))
}

// exactly consumes n hexadecimal digits, or nothing.
func (l *lexer) exactly(n int) string {
	start := l.offset
	if len(l.digits(16)) < n {
		l.offset = start
		return ""
	}
	l.offset = start + n
	return l.source.Text[start:l.offset]
}

func (l *lexer) digits(base int) string {
	return l.span(func(r rune) bool {
		if isDigit(r) {
			return int(r-'0') < base
		}
		return r < utf8.RuneSelf && unicode.IsLetter(r) && int(unicode.ToLower(r)-'a')+10 < base
	})
}

// digitsAfter consumes prefix and the digits after it, or nothing if there are none.
func (l *lexer) digitsAfter(prefix string, base int) string {
	if !l.skip(prefix) {
		return ""
	}
	digits := l.digits(base)
	if digits == "" {
		l.offset -= len(prefix)
	}
	return digits
}

// number reads
//
//	number = "0'" character | ("0x" | "0o" | "0b" | radix "'") digits
//	       | digits {"_" digits} ["." digits] [("e" | "E") ["+" | "-"] digits]
func (l *lexer) number() Token {
	start := l.offset
	value := l.numberValue()
	switch {
	case value != nil:
		return Token{Kind: NumberToken, Number: value, Text: l.source.Text[start:l.offset]}
	case strings.HasPrefix(l.source.Text[start:], `0'\`):
		return l.invalidEscape(start + 2)
	case strings.HasPrefix(l.source.Text[start:], "0'"):
		return l.invalid(start, "a character must follow 0'")
	}
	return l.invalid(start, "this number is too large for a float")
}

// numberValue returns nil for a faulty number.
func (l *lexer) numberValue() term.Term {
	if l.skip("0'") {
		return l.characterCode()
	}
	for i, prefix := range [...]string{"0x", "0o", "0b"} {
		base := [...]int{16, 8, 2}[i]
		if digits := l.digitsAfter(prefix, base); digits != "" {
			return integer(digits, base)
		}
	}
	whole := l.digits(10)
	if base, _ := strconv.Atoi(whole); 2 <= base && base <= 36 {
		if digits := l.digitsAfter("'", base); digits != "" {
			return integer(digits, base)
		}
	}
	groups := []string{whole}
	for group := l.digitsAfter("_", 10); group != ""; group = l.digitsAfter("_", 10) {
		groups = append(groups, group)
	}
	whole = strings.Join(groups, "")
	fraction, exponent := l.digitsAfter(".", 10), l.exponent()
	if fraction == "" && exponent == "" {
		return integer(whole, 10)
	}
	value, err := strconv.ParseFloat(whole+"."+fraction+exponent, 64)
	if err != nil {
		return nil
	}
	return term.Float(value)
}

func (l *lexer) exponent() string {
	for _, prefix := range [...]string{"e", "E", "e+", "E+", "e-", "E-"} {
		if digits := l.digitsAfter(prefix, 10); digits != "" {
			return prefix + digits
		}
	}
	return ""
}

func (l *lexer) characterCode() term.Term {
	r, size := l.raw()
	l.offset += size
	ok := r != endOfText && r != '\n'
	switch r {
	case '\\':
		r, ok = l.escape()
	case '\'':
		l.skip("'")
	}
	if !ok {
		return nil
	}
	return term.Int(r)
}

func integer(digits string, base int) term.Term {
	if n, err := strconv.ParseInt(digits, base, 64); err == nil {
		return term.Int(n)
	}
	return term.Integer(bigInteger(digits, base))
}

// bigInteger converts by halves, because big.Int's SetString is quadratic.
func bigInteger(digits string, base int) *big.Int {
	if len(digits) <= 2000 {
		n, _ := new(big.Int).SetString(digits, base)
		return n
	}
	low := len(digits) / 2
	n := new(big.Int).Exp(big.NewInt(int64(base)), big.NewInt(int64(low)), nil)
	n.Mul(n, bigInteger(digits[:len(digits)-low], base))
	return n.Add(n, bigInteger(digits[len(digits)-low:], base))
}

func negate(number term.Term) term.Term {
	switch n := number.(type) {
	case term.Int:
		return -n
	case term.Float:
		return -n
	}
	return term.Integer(new(big.Int).Neg(number.(term.BigInt).Int))
}

// ParseNumber reads text as number_codes/2 does: layout, an optional sign, a
// number, and nothing after it.
func ParseNumber(text string) (number term.Term, ok bool) {
	l := lexer{dialect: &Dialect{}, source: &Source{Text: text}}
	l.skipLayout()
	negative := l.skip("-")
	if !negative {
		l.skip("+")
	}
	if r, _ := l.peek(); !isDigit(r) {
		return nil, false
	}
	if number = l.numberValue(); number == nil || l.rest() != "" {
		return nil, false
	}
	if negative {
		number = negate(number)
	}
	return number, true
}
