// Package syntax reads and writes the text of ISO Prolog and of DLP.
//
// A [Source] is a decoded file, a [Dialect] holds the operators and flags, and a
// [Parser] reads tokens, terms or clauses, each with its [Pos]. [ParseProgram]
// reads a whole file and [Dialect.Write] turns a term back into text.
//
// Reading and writing take linear time and keep their own stacks, so the depth
// of a term is limited by memory alone.
package syntax

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxSourceSize is the size in bytes of the largest source that is read.
const MaxSourceSize = 64 << 20

var errTooLarge = fmt.Errorf("the text is larger than the limit of %d MiB", MaxSourceSize>>20)

// Source is a named text in UTF-8.
type Source struct {
	Name string
	Text string

	unreadable error // why Text is empty
	indexLines sync.Once
	lineStarts []int
}

// ReadFile reads and decodes a file as [NewSource] does.
func ReadFile(path string) (*Source, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, MaxSourceSize+1))
	if err != nil {
		return nil, err
	}
	if len(data) > MaxSourceSize {
		return nil, fmt.Errorf("%s: %w", path, errTooLarge)
	}
	return NewSource(path, data), nil
}

// NewSource decodes the bytes of a file: UTF-8, UTF-16 or UTF-32, with or without a
// byte-order mark, or else Windows-1252. CRLF and CR become LF. Parsing a source
// of more than [MaxSourceSize] bytes, or one that is plainly no text, reports an error.
func NewSource(name string, data []byte) *Source {
	if len(data) > MaxSourceSize {
		return &Source{Name: name, unreadable: errTooLarge}
	}
	for _, f := range otherFormats {
		if bytes.HasPrefix(data, []byte(f.start)) {
			return &Source{Name: name, unreadable: fmt.Errorf("this is %s: save the program as plain text, in UTF-8", f.name)}
		}
	}
	if from := guessWide(data); from != nil {
		// These decoders substitute U+FFFD for what they cannot read, and never fail.
		data, _ = from.NewDecoder().Bytes(data)
	}
	text := strings.TrimPrefix(mendUTF8(data), "\uFEFF")
	text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	return &Source{Name: name, Text: text}
}

// otherFormats are how files start that are no plain text. No program starts so.
var otherFormats = []struct{ start, name string }{
	{"\x1f\x8b", "a gzip file"}, {"PK\x03\x04", "a zip archive or an office document"}, {"\xd0\xcf\x11\xe0", "an office document"},
	{`{\rtf1`, "rich text"}, {"%PDF-1.", "a PDF file"}, {"\x7fELF", "an executable"},
}

// guessWide returns UTF-16, UTF-32 or nil. Without a mark they show by their
// zero bytes, since program text is largely ASCII.
func guessWide(data []byte) encoding.Encoding {
	head := data[:min(len(data), 4096)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case len(data) >= 4 && string(data[:2]) != "\x00\x00" && string(data[2:4]) == "\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case len(data) >= 4 && string(data[:2]) == "\x00\x00" && string(data[2:4]) != "\x00\x00":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}), zeros[1] > zeros[0]+len(head)/16:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}), zeros[0] > zeros[1]+len(head)/16:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// mendUTF8 reads each byte that is not part of a UTF-8 character as Windows-1252,
// which also serves a file that two editors have saved in turn.
func mendUTF8(data []byte) string {
	if utf8.Valid(data) {
		return string(data)
	}
	var text strings.Builder
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		text.WriteRune(r)
		data = data[size:]
	}
	return text.String()
}

// Pos is a place in a source. The zero Pos is no place.
type Pos struct {
	Source *Source
	Offset int // in bytes from the start of Source.Text
}

// IsValid reports whether p is a place.
func (p Pos) IsValid() bool { return p.Source != nil }

// Line returns the line number, counted from 1, or 0 for no place.
func (p Pos) Line() int {
	s := p.Source
	if s == nil {
		return 0
	}
	s.indexLines.Do(func() {
		start := 0
		s.lineStarts = []int{0}
		for line := range strings.Lines(s.Text) {
			if start += len(line); strings.HasSuffix(line, "\n") {
				s.lineStarts = append(s.lineStarts, start)
			}
		}
	})
	line, _ := slices.BinarySearch(s.lineStarts, p.Offset+1)
	return line
}

// Column returns the column in characters, counted from 1, or 0 for no place.
func (p Pos) Column() int {
	if !p.IsValid() {
		return 0
	}
	before, _ := p.splitLine()
	return utf8.RuneCountInString(before) + 1
}

// String returns file:line:column.
func (p Pos) String() string {
	if !p.IsValid() {
		return "-"
	}
	return fmt.Sprintf("%s:%d:%d", p.Source.Name, p.Line(), p.Column())
}

// splitLine returns the text of p's line before p and from p on.
func (p Pos) splitLine() (before, after string) {
	line := p.Line()
	after, _, _ = strings.Cut(p.Source.Text[p.Offset:], "\n")
	return p.Source.Text[p.Source.lineStarts[line-1]:p.Offset], after
}
