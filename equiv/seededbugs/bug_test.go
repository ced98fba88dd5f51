package main

import (
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestEveryBugStillApplies(t *testing.T) {
	root, bugs, err := selectBugs("")
	if err != nil {
		t.Fatal(err)
	}
	seen := map[string]bool{}
	for _, b := range bugs {
		if name := b.part + "/" + b.name; seen[name] || b.summary == "" || len(b.edits) == 0 {
			t.Errorf("%s needs a name of its own, a summary and an edit", name)
		} else {
			seen[name] = true
		}
		changed, err := b.apply(root)
		if err != nil {
			t.Error(err)
		}
		for path, text := range changed {
			if _, err := parser.ParseFile(token.NewFileSet(), path, text, parser.SkipObjectResolution); err != nil {
				t.Errorf("bug %s: %v", b.name, err)
			}
		}
	}
}

func TestAnEditMatchesOncePastAnySpacing(t *testing.T) {
	root := t.TempDir()
	path := filepath.Join(root, "f.go")
	if err := os.WriteFile(path, []byte("if a {\n\tb()\n}\nb()\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	bugs, err := parseBugs("x.txt", "\ufeffbug one: s\r\nin .\r\n- if a { b()\r\n+ if !a { b()\r\n\r\nbug two: s\nin .\n- b()")
	if err != nil {
		t.Fatal(err)
	}
	if changed, err := bugs[0].apply(root); err != nil || changed[path] != "if !a { b()\n}\nb()\n" {
		t.Errorf("got %q, %v", changed, err)
	}
	if _, err := bugs[1].apply(root); err == nil || !strings.Contains(err.Error(), "2 times") {
		t.Errorf("got %v", err)
	}
	if _, err := parseBugs("x.txt", "bug one: s\n- b()"); err == nil || !strings.HasPrefix(err.Error(), "x.txt:2:") {
		t.Errorf("got %v", err)
	}
}
