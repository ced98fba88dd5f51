package repl

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/peterh/liner"

	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/term"
)

func TestScriptsReadAlikeHoweverSaved(t *testing.T) {
	const clean = "member(X,\n [é,b]).\n;\nY = 1.\n"
	windows := strings.ReplaceAll(clean, "\n", "\r\n")
	wide := []byte{0xff, 0xfe}
	for _, r := range windows {
		wide = append(wide, byte(r), 0)
	}
	for name, script := range map[string]string{
		"clean": clean, "CRLF": windows, "CR": strings.ReplaceAll(clean, "\n", "\r"), "BOM": "\uFEFF" + clean, "UTF-16": string(wide),
		"Windows-1252": strings.ReplaceAll(clean, "é", "\xe9"), "no last newline": strings.TrimSpace(clean),
	} {
		var out bytes.Buffer
		err := Run(t.Context(), Config{In: strings.NewReader(script), Out: &out, Err: &out})
		if want := "X = é ;\nX = b.\nY = 1.\n"; err != nil || out.String() != want {
			t.Errorf("%s: got %q and %v, want %q", name, &out, err, want)
		}
	}
}

func TestHistoryOutlivesOverlappingSessions(t *testing.T) {
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	first, second := openHistory(historyPath()), openHistory(historyPath())
	first.add("a,\n   b.")
	second.add("c, % why\nd.")
	if got, want := openHistory(historyPath()).entries, []string{"a, b.", "c, % why", "d."}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestHistoryIsTrimmed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "history")
	if err := os.WriteFile(path, []byte(strings.Repeat("old.\n", 3*liner.HistoryLimit)+"new.\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	openHistory(path)
	if kept := openHistory(path).entries; len(kept) != liner.HistoryLimit || kept[len(kept)-1] != "new." {
		t.Errorf("%d entries are kept, and the last is %q", len(kept), kept[len(kept)-1])
	}
}

func TestCompletion(t *testing.T) {
	s := &session{engine: production.New(production.Options{}), earlier: map[string]term.Term{"Shop": term.Nil, "X": term.Nil}}
	if err := s.engine.Load(t.Context(), "t.dlp", []byte("object memo { mémoire. }")); err != nil {
		t.Fatal(err)
	}
	for line, want := range map[string]string{
		"X = mem|(a)": "X = [member memberchk memo](a)",
		"é, memo!mé|": "é, memo![mémoire]",
		"$S|":         "$[Shop]",
		"f(|":         "f([]",
	} {
		before, after, _ := strings.Cut(line, "|")
		head, names, tail := s.complete(before+after, len([]rune(before)))
		if got := fmt.Sprintf("%s%v%s", head, names, tail); got != want {
			t.Errorf("%s gives %s, want %s", line, got, want)
		}
	}
}

func TestAnObjectAtThePromptGetsAHint(t *testing.T) {
	s := &session{engine: production.New(production.Options{})}
	if _, err := s.parse("object z { m(1)."); err == nil || !strings.Contains(err.Error(), `first type "[user]."`) {
		t.Errorf("got %v", err)
	}
}
