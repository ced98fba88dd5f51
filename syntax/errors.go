package syntax

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Error is a fault, or a warning, at a place in a source.
type Error struct {
	Pos     Pos
	Message string
	Warning bool
}

// Errorf returns an error at p.
func (p Pos) Errorf(format string, args ...any) *Error {
	return &Error{Pos: p, Message: fmt.Sprintf(format, args...)}
}

// Warnf returns a warning at p.
func (p Pos) Warnf(format string, args ...any) *Error {
	return &Error{Pos: p, Message: fmt.Sprintf(format, args...), Warning: true}
}

// Error returns file:line:column and the message, then the line and a caret.
func (e *Error) Error() string {
	message := e.Message
	if e.Warning {
		message = "warning: " + message
	}
	if !e.Pos.IsValid() {
		return message
	}
	return e.Pos.String() + ": " + message + "\n" + e.Pos.Excerpt()
}

// Excerpt returns two indented lines: the line that holds p, shortened if it is
// long, and a caret under p.
func (p Pos) Excerpt() string {
	if !p.IsValid() {
		return ""
	}
	const reach = 100 // bytes shown on each side
	before, after := p.splitLine()
	if len(before) > reach {
		before = "..." + strings.ToValidUTF8(before[len(before)-reach:], "")
	}
	before, after = visible(before), visible(shorten(after, reach))
	var padding strings.Builder
	for _, r := range before {
		switch kind := width.LookupRune(r).Kind(); {
		case r == '\t':
			padding.WriteByte('\t')
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			padding.WriteString("  ")
		case !unicode.Is(unicode.Mn, r):
			padding.WriteByte(' ')
		}
	}
	return "    " + before + after + "\n    " + padding.String() + "^"
}

func shorten(text string, size int) string {
	if len(text) <= size {
		return text
	}
	return strings.ToValidUTF8(text[:size], "") + "..."
}

// visible keeps a source's control characters from acting on the terminal.
func visible(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\t' && unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// ErrorList is several errors or warnings.
type ErrorList []*Error

// Add appends err, or each of its members if it is a list. It ignores nil.
func (l *ErrorList) Add(err error) {
	if list, ok := errors.AsType[ErrorList](err); ok {
		*l = append(*l, list...)
	} else if one, ok := errors.AsType[*Error](err); ok {
		*l = append(*l, one)
	} else if err != nil {
		*l = append(*l, &Error{Message: err.Error()})
	}
}

// Err returns the list as an error, or nil if it is empty.
func (l ErrorList) Err() error {
	if len(l) == 0 {
		return nil
	}
	return l
}

// Error prints the first hundred members and counts the rest.
func (l ErrorList) Error() string {
	const shown = 100
	var lines []string
	for _, e := range l[:min(len(l), shown)] {
		lines = append(lines, e.Error())
	}
	if len(l) > shown {
		lines = append(lines, fmt.Sprintf("and %d more", len(l)-shown))
	}
	return strings.Join(lines, "\n")
}

// Unwrap lets [errors.As] find the members.
func (l ErrorList) Unwrap() []error {
	members := make([]error, len(l))
	for i, e := range l {
		members[i] = e
	}
	return members
}
