package syntax

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dlpsem/dlpsem/term"
)

// TokenKind is the class of a [Token].
type TokenKind uint8

// The kinds of token.
const (
	EOF             TokenKind = iota
	NameToken                 // foo, 'a b', :-, !, ; or []
	VariableToken             // X or _
	NumberToken               // without a sign
	StringToken               // "text"
	BackQuotedToken           // `text`
	PunctToken                // ( ) [ ] { } , or |
	EndToken                  // the full stop that ends a clause
	InvalidToken              // Text says what is wrong
)

// Token is a word of the text.
type Token struct {
	Kind   TokenKind
	Quoted bool      // a name in single quotes
	Spaced bool      // layout or a comment comes before it
	Text   string    // without quotes and escapes; ASCII for a printed symbol such as →
	Number term.Term // the value of a NumberToken
	Pos    Pos
}

// Is reports whether t is the unquoted name, punctuation or full stop text.
func (t Token) Is(text string) bool {
	if text == "." {
		return t.Kind == EndToken
	}
	return t.Text == text && (t.Kind == PunctToken || t.Kind == NameToken && !t.Quoted)
}

// String describes the token for an error message.
func (t Token) String() string {
	switch t.Kind {
	case EOF:
		return "the end of the text"
	case EndToken:
		return "the end of the clause"
	case StringToken, BackQuotedToken:
		return "a string"
	}
	if strings.ContainsFunc(t.Text, unicode.IsControl) {
		return strconv.Quote(shorten(t.Text, 40))
	}
	return `"` + shorten(t.Text, 40) + `"`
}

// opensArguments reports whether t is a bracket that touches the token before it.
func (t Token) opensArguments() bool { return t.Is("(") && !t.Spaced }

// printedSymbol returns the ASCII name of a symbol that the thesis prints, or "".
func printedSymbol(r rune) string {
	switch r {
	case '→':
		return "->"
	case '←':
		return "<-"
	case '≡':
		return "=="
	case '≠':
		return `\==`
	case '≤':
		return "=<"
	case '≥':
		return ">="
	case '□':
		return "[]"
	}
	return ""
}

func isLayout(r rune) bool {
	if r < utf8.RuneSelf {
		return r == ' ' || '\t' <= r && r <= '\r'
	}
	return unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B'
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func isAlphanumeric(r rune) bool {
	if r < utf8.RuneSelf {
		return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || isDigit(r) || r == '_'
	}
	return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

func startsVariable(r rune) bool { return r == '_' || unicode.IsUpper(r) || unicode.IsTitle(r) }

func startsName(r rune) bool { return unicode.IsLetter(r) && !startsVariable(r) }

// isSymbol reports whether r joins with its like into a name such as =.. does.
func (d *Dialect) isSymbol(r rune) bool {
	if d.isSolo(r) {
		return false
	}
	if r < utf8.RuneSelf {
		return r > 0 && strings.IndexByte(`+-*/\^<>=~:.?@#&$`, byte(r)) >= 0
	}
	return unicode.IsSymbol(r) && r != utf8.RuneError && !(d.dlp && printedSymbol(r) != "")
}

func (d *Dialect) isSolo(r rune) bool { return d.Solo != "" && strings.ContainsRune(d.Solo, r) }
