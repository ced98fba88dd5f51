package production_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// block returns the first fenced block of a language in a page.
func block(t *testing.T, page, language string) string {
	_, rest, found := strings.Cut(page, "```"+language+"\n")
	if !found {
		t.Fatalf("the page has no %s block", language)
	}
	code, _, _ := strings.Cut(rest, "```")
	return code
}

// TestAnotherModuleEmbedsTheEngine follows the manual: its commands, its program and its output.
func TestAnotherModuleEmbedsTheEngine(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds a program")
	}
	page, err := os.ReadFile("../docs/embedding.md")
	must(t, err)
	clone, err := filepath.Abs("..")
	must(t, err)
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "main.go"), []byte(block(t, string(page), "go")), 0o666))
	goTool := func(args ...string) string {
		cmd := exec.CommandContext(t.Context(), "go", args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=", "GOFLAGS=")
		var errors strings.Builder
		cmd.Stderr = &errors
		out, err := cmd.Output()
		if err != nil {
			t.Fatalf("go %v: %v\n%s", args, err, &errors)
		}
		return string(out)
	}
	var output string
	for line := range strings.Lines(block(t, string(page), "sh")) {
		args := strings.Fields(line)[1:]
		for i := range args {
			args[i] = strings.ReplaceAll(args[i], "../dlpsem", clone)
		}
		output = goTool(args...)
	}
	if want := block(t, string(page), "text"); output != want {
		t.Errorf("the program printed\n%s\nand the manual says\n%s", output, want)
	}
	for dependency := range strings.Lines(goTool("list", "-deps", "-f", "{{with .Module}}{{.Path}}{{end}}", ".")) {
		if !strings.Contains(dependency, "dlpsem") && !strings.Contains(dependency, "example.com") && !strings.Contains(dependency, "golang.org/x/text") {
			t.Errorf("embedding brings in %s", dependency)
		}
	}
}
