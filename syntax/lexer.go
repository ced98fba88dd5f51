package syntax

// The tokens are those of ISO/IEC 13211-1, 6.4, over Unicode.

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

const endOfText rune = -1

type lexer struct {
	dialect  *Dialect
	source   *Source
	offset   int
	unclosed int  // the end of the last line that had an unclosed quote
	refused  bool // it has been reported that the source is unreadable
}

// raw returns the next character as it stands, and its size.
func (l *lexer) raw() (rune, int) {
	if l.offset >= len(l.source.Text) {
		return endOfText, 0
	}
	if b := l.source.Text[l.offset]; b < utf8.RuneSelf {
		return rune(b), 1
	}
	return utf8.DecodeRuneInString(l.source.Text[l.offset:])
}

// peek returns the next character outside quotes, and its size in the source.
func (l *lexer) peek() (rune, int) {
	r, size := l.raw()
	if l.dialect.CharConversion != nil {
		r = l.convert(r)
	}
	return r, size
}

func (l *lexer) convert(r rune) rune {
	if converted, ok := l.dialect.CharConversion[r]; ok {
		return converted
	}
	return r
}

func (l *lexer) rest() string { return l.source.Text[l.offset:] }

func (l *lexer) skip(prefix string) bool {
	found := strings.HasPrefix(l.rest(), prefix)
	if found {
		l.offset += len(prefix)
	}
	return found
}

// span consumes the characters that belong, and returns them.
func (l *lexer) span(belongs func(rune) bool) string {
	start := l.offset
	if l.dialect.CharConversion != nil {
		for r, size := l.peek(); size > 0 && belongs(r); r, size = l.peek() {
			l.offset += size
		}
		return strings.Map(l.convert, l.source.Text[start:l.offset])
	}
	rest := l.rest()
	for i, r := range rest {
		if !belongs(r) {
			rest = rest[:i]
			break
		}
	}
	l.offset += len(rest)
	return rest
}

func (l *lexer) invalid(offset int, format string, args ...any) Token {
	return Token{Kind: InvalidToken, Text: fmt.Sprintf(format, args...), Pos: Pos{l.source, offset}}
}

// skipLayout passes layout and comments. It stops at a comment that never ends.
func (l *lexer) skipLayout() {
	for {
		l.span(isLayout)
		switch rest := l.rest(); {
		case strings.HasPrefix(rest, "%"), l.offset == 0 && strings.HasPrefix(rest, "#!/"):
			line, _, _ := strings.Cut(rest, "\n")
			l.offset += len(line)
		case strings.HasPrefix(rest, "/*"):
			body, _, closed := strings.Cut(rest[2:], "*/")
			if !closed {
				return
			}
			l.offset += len(body) + len("/**/")
		default:
			return
		}
	}
}

func (l *lexer) next() Token {
	if l.source.unreadable != nil && !l.refused {
		l.refused = true
		return l.invalid(0, "%v", l.source.unreadable)
	}
	previousEnd := l.offset
	l.skipLayout()
	start := l.offset
	token := l.scan()
	token.Spaced = start > previousEnd
	if token.Kind == EOF {
		start = previousEnd // what is missing belongs after the last token
	}
	if !token.Pos.IsValid() {
		token.Pos = Pos{l.source, start}
	}
	return token
}

func (l *lexer) scan() Token {
	start := l.offset
	r, size := l.peek()
	switch {
	case r == endOfText:
		return Token{Kind: EOF}
	case isDigit(r):
		return l.number()
	case startsVariable(r):
		return Token{Kind: VariableToken, Text: l.span(isAlphanumeric)}
	case startsName(r):
		return Token{Kind: NameToken, Text: l.span(isAlphanumeric)}
	case l.skip("/*"):
		l.offset = len(l.source.Text)
		return l.invalid(start, "this comment has no closing */")
	case l.dialect.isSolo(r):
		l.offset += size
		return Token{Kind: NameToken, Text: string(r)}
	case l.dialect.isSymbol(r):
		return l.symbols()
	}
	l.offset += size
	switch r {
	case '\'':
		return l.quoted(start, r, Token{Kind: NameToken, Quoted: true})
	case '"':
		return l.quoted(start, r, Token{Kind: StringToken})
	case '`':
		return l.quoted(start, r, Token{Kind: BackQuotedToken})
	case '!', ';':
		return Token{Kind: NameToken, Text: string(r)}
	case '[':
		if l.skipLayout(); l.skip("]") {
			return Token{Kind: NameToken, Text: "[]"}
		}
		l.offset = start + size
		return Token{Kind: PunctToken, Text: "["}
	case '(', ')', ']', '{', '}', ',', '|':
		const all = "()]{},|" // slicing a constant allocates nothing
		i := strings.IndexRune(all, r)
		return Token{Kind: PunctToken, Text: all[i : i+1]}
	case '\x1b':
		return l.invalid(start, "this is a terminal's escape code, as for colours: save the text without them")
	case '‘', '’', '“', '”':
		return l.invalid(start, "%c is a typographic quote: use ' or \"", r)
	}
	if name := printedSymbol(r); name != "" {
		return Token{Kind: NameToken, Text: name}
	}
	return l.invalid(start, "unexpected character %#U", r)
}

// symbols reads a name such as =.., or the full stop.
func (l *lexer) symbols() Token {
	text := l.span(l.dialect.isSymbol)
	after, _ := l.peek()
	endsClause := after == endOfText || isLayout(after) || after == '%' || after == '}' && l.dialect.dlp
	switch {
	case text == "." && endsClause:
		return Token{Kind: EndToken, Text: text}
	case text == "?." && endsClause && l.dialect.dlp:
		_, size := utf8.DecodeLastRuneInString(l.source.Text[:l.offset])
		l.offset -= size
		text = "?"
	}
	return Token{Kind: NameToken, Text: text}
}

// ClauseEnd returns the length of the first clause of text, up to and including
// its full stop. If there is none yet, it returns false and a length that a
// search in a longer text may skip. It serves readers that get a line at a time.
func (d *Dialect) ClauseEnd(text string) (length int, found bool) {
	l := lexer{dialect: d, source: &Source{Text: text}}
	for {
		token := l.next()
		switch {
		case token.Kind == EndToken:
			return l.offset, true
		case l.offset == len(text):
			return length, false
		}
		length = l.offset
	}
}
