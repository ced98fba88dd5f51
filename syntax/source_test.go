package syntax_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/dlpsem/dlpsem/syntax"
)

func TestUTF32(t *testing.T) {
	const text = "p('é𝛌').\n"
	for _, order := range []utf32.Endianness{utf32.BigEndian, utf32.LittleEndian} {
		for _, mark := range []utf32.BOMPolicy{utf32.UseBOM, utf32.IgnoreBOM} {
			data, _ := utf32.UTF32(order, mark).NewEncoder().Bytes([]byte(text))
			if got := syntax.NewSource("f.pl", data).Text; got != text {
				t.Errorf("% x was read as %q", data, got)
			}
		}
	}
}

func TestAFileThatIsNoTextIsNamed(t *testing.T) {
	for data, want := range map[string]string{"\x1f\x8b\x08\x00": "a gzip file", `{\rtf1\ansi p.}`: "rich text", "PK\x03\x04": "a zip archive"} {
		_, err := syntax.ParseProgram(syntax.NewSource("f.pl", []byte(data)), syntax.Prolog())
		if err == nil || !strings.Contains(err.Error(), "this is "+want) {
			t.Errorf("%q gave %v", data, err)
		}
	}
}
