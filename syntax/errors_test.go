package syntax

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
)

func TestErrorFiles(t *testing.T) {
	marker := regexp.MustCompile(`% error (\d+): (.*)`)
	for path, dialect := range map[string]*Dialect{"testdata/errors.pl": Prolog(), "testdata/errors.dlp": DLP()} {
		source, err := ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		wanted := map[string]string{}
		for i, line := range strings.Split(source.Text, "\n") {
			if m := marker.FindStringSubmatch(line); m != nil {
				wanted[fmt.Sprintf("%s:%d:%s", path, i+1, m[1])] = m[2]
			}
		}
		_, err = ParseProgram(source, dialect)
		list, _ := errors.AsType[ErrorList](err)
		for _, e := range list {
			if part, ok := wanted[e.Pos.String()]; !ok || !strings.Contains(e.Message, part) {
				t.Errorf("unexpected error %v", e)
			}
			delete(wanted, e.Pos.String())
		}
		for place, part := range wanted {
			t.Errorf("%s: missing error %q", place, part)
		}
	}
}

func TestErrorShowsLineAndCaret(t *testing.T) {
	long := strings.Repeat("a,", 200)
	for text, want := range map[string]string{
		"ok.\n\tf(é, 漢 x).": "f.pl:2:9: syntax error: expected \",\" or \")\", found \"x\"\n    \tf(é, 漢 x).\n    \t        ^",
		"f(\x1b).":          "f.pl:1:3: syntax error: this is a terminal's escape code, as for colours: save the text without them\n    f(\uFFFD).\n      ^",
		long + ")" + long: "f.pl:1:401: syntax error: expected a term, found \")\"\n    ..." + long[:100] + ")" + long[:99] + "...\n" +
			strings.Repeat(" ", 107) + "^",
	} {
		_, err := ParseProgram(NewSource("f.pl", []byte(text)), Prolog())
		if diff := cmp.Diff(want, fmt.Sprint(err)); diff != "" {
			t.Error(diff)
		}
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const clean = "café(1).\nb :- 'é'.\n"
	wide := func(text string, low, high int) string {
		var data []byte
		for _, unit := range utf16.Encode([]rune(text)) {
			var pair [2]byte
			pair[low], pair[high] = byte(unit), byte(unit>>8)
			data = append(data, pair[:]...)
		}
		return string(data)
	}
	for name, data := range map[string]string{
		"mark":              "\uFEFF" + clean,
		"UTF-16LE":          wide(clean, 0, 1),
		"UTF-16BE":          wide(clean, 1, 0),
		"UTF-16LE and mark": wide("\uFEFF"+clean, 0, 1),
		"UTF-16BE and mark": wide("\uFEFF"+clean, 1, 0),
		"Windows-1252":      strings.ReplaceAll(clean, "é", "\xe9"),
		"mixed encodings":   strings.Replace(clean, "é", "\xe9", 1),
		"CRLF":              strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                strings.ReplaceAll(clean, "\n", "\r"),
		"no final newline":  strings.TrimSpace(clean),
		"no-break spaces":   strings.ReplaceAll(clean, " ", "\u00A0"),
	} {
		program, err := ParseProgram(NewSource("f", []byte(data)), Prolog())
		var got []string
		for _, clause := range program.User.Clauses {
			got = append(got, clause.Pos.String()+" "+Prolog().Quoted(clause.Term))
		}
		if diff := cmp.Diff([]string{"f:1:1 café(1)", "f:2:1 b:-é"}, got); diff != "" || err != nil {
			t.Errorf("%s: %v %s", name, err, diff)
		}
	}
}

func TestSizeLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.pl")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, MaxSourceSize+1)); err != nil {
		t.Fatal(err)
	}
	_, fromFile := ReadFile(path)
	_, fromBytes := ParseProgram(NewSource("large", make([]byte, MaxSourceSize+1)), Prolog())
	for _, err := range []error{fromFile, fromBytes} {
		if err == nil || !strings.Contains(err.Error(), "limit of 64 MiB") {
			t.Errorf("got %v", err)
		}
	}
}

func TestHopelessFilesAreRefusedEarly(t *testing.T) {
	for text, want := range map[string]int{
		strings.Repeat("a b. ", 1000):                maxFaults + 1,
		"object o {" + strings.Repeat("a b. ", 1000): maxFaults + 1,
		"'" + strings.Repeat(`a\'`, 500_000) + "\n":  1,
	} {
		_, err := ParseProgram(&Source{Text: text}, DLP())
		if list, _ := errors.AsType[ErrorList](err); len(list) != want {
			t.Errorf("%.20s: %d errors, want %d", text, len(list), want)
		}
	}
}
