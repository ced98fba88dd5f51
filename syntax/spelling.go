package syntax

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dlpsem/dlpsem/term"
)

// quoteAtom returns name, in quotes unless it reads back without them.
func (d *Dialect) quoteAtom(name string) string {
	first, _ := utf8.DecodeRuneInString(name)
	all := func(belongs func(rune) bool) bool { return strings.TrimLeftFunc(name, belongs) == "" }
	switch {
	case name == "", name == ".", strings.HasPrefix(name, "/*"), d.dlp && name == "?.":
	case name == "[]", name == "{}", name == "!", name == ";", startsName(first) && all(isAlphanumeric), all(d.isSymbol),
		d.isSolo(first) && name == string(first):
		return name
	}
	var text strings.Builder
	text.WriteByte('\'')
	for _, r := range name {
		if r != '\'' && r != '\\' && unicode.IsPrint(r) {
			text.WriteRune(r)
		} else if i := strings.IndexRune(escapeValues, r); i >= 0 && escapeLetters[i] != 'e' { // ISO has no \e
			text.WriteString(`\` + escapeLetters[i:i+1])
		} else {
			fmt.Fprintf(&text, `\x%X\`, r)
		}
	}
	text.WriteByte('\'')
	return text.String()
}

// formatFloat returns the shortest text that reads back as f.
func formatFloat(f float64) string {
	format := byte('f')
	if size := math.Abs(f); size != 0 && (size < 1e-4 || size >= 1e15) {
		format = 'e'
	}
	digits, exponent, scientific := strings.Cut(strconv.FormatFloat(f, format, -1, 64), "e")
	if !strings.Contains(digits, ".") {
		digits += ".0"
	}
	if scientific {
		return digits + "e" + exponent[:1] + strings.TrimLeft(exponent[1:], "0")
	}
	return digits
}

// numberedVariable returns A for '$VAR'(0), B for '$VAR'(1), A1 for '$VAR'(26).
func numberedVariable(c *term.Compound) (string, bool) {
	if c.Functor != "$VAR" || len(c.Args) != 1 {
		return "", false
	}
	n, ok := c.Args[0].(term.Int)
	if !ok || n < 0 {
		return "", false
	}
	name := string(rune('A' + n%26))
	if n >= 26 {
		name += strconv.FormatInt(int64(n/26), 10)
	}
	return name, true
}
