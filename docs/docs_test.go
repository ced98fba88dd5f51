// Package docs_test keeps the manual true: it runs the commands that the pages
// show, and checks their code against the files that it comes from.
package docs_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// pages returns the text of each page, by its path from the repository's root.
func pages(t *testing.T) map[string]string {
	t.Helper()
	names, err := filepath.Glob("../docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	texts := map[string]string{}
	for _, name := range append(names, "../README.md") {
		texts[strings.TrimPrefix(filepath.ToSlash(name), "../")] = read(t, name)
	}
	return texts
}

func read(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")
	prompt       = regexp.MustCompile(`(?m)^\$ `)
	excerpt      = regexp.MustCompile("(?s)<!-- from (\\S+) -->\n```\\w*\n(.*?)```")
	codeSpan     = regexp.MustCompile("(?s)```.*?```|`[^`\n]*`")
	link         = regexp.MustCompile(`\]\(([^)#:]+)(#[^)]*)?\)`)
)

// pattern matches shown output. A line of ... stands for any lines, and ... within a line for any text.
func pattern(shown string) *regexp.Regexp {
	var expression strings.Builder
	for line := range strings.Lines(shown) {
		if strings.TrimSpace(line) == "..." {
			expression.WriteString(`(?:.*\n)*`)
		} else {
			expression.WriteString(strings.ReplaceAll(regexp.QuoteMeta(strings.TrimRight(line, " \n")), `\.\.\.`, ".*") + ` *\n`)
		}
	}
	return regexp.MustCompile(`\A` + expression.String() + `\n*\z`)
}

func TestCommandsPrintWhatIsShown(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the commands need a POSIX shell")
	}
	bin := t.TempDir()
	if output, err := exec.Command("go", "build", "-o", bin, "../cmd/dlpsem").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for name, text := range pages(t) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir() // commands may write files
			for _, folder := range []string{"examples", "bench"} {
				if err := os.CopyFS(filepath.Join(dir, folder), os.DirFS("../"+folder)); err != nil {
					t.Fatal(err)
				}
			}
			for _, block := range consoleBlock.FindAllStringSubmatch(text, -1) {
				for _, session := range prompt.Split(block[1], -1)[1:] {
					command, shown, _ := strings.Cut(session, "\n")
					shell := exec.CommandContext(t.Context(), "sh", "-c", command)
					shell.Dir, shell.Env = dir, append(os.Environ(), "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
					output, _ := shell.CombinedOutput() // the pages show failures too
					if !pattern(shown).MatchString(string(output) + "\n") {
						t.Errorf("$ %s\nprints\n%s\nbut the page shows\n%s", command, output, shown)
					}
				}
			}
		})
	}
}

func TestExcerptsAreInTheirFiles(t *testing.T) {
	for name, text := range pages(t) {
		for _, found := range excerpt.FindAllStringSubmatch(text, -1) {
			if !strings.Contains(read(t, "../"+found[1]), found[2]) {
				t.Errorf("%s shows code that %s does not have:\n%s", name, found[1], found[2])
			}
		}
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	all := pages(t)
	for name, text := range all {
		for _, found := range link.FindAllStringSubmatch(codeSpan.ReplaceAllString(text, ""), -1) {
			if _, err := os.Stat(filepath.Join("..", filepath.Dir(name), found[1])); err != nil {
				t.Errorf("%s links to %s: %v", name, found[1], err)
			}
		}
		if name != "README.md" && !strings.Contains(all["README.md"], "("+name+")") {
			t.Errorf("the README does not list %s", name)
		}
	}
}

func TestTutorialModulePassesItsTests(t *testing.T) {
	test := exec.CommandContext(t.Context(), "go", "test", ".")
	test.Dir = "../examples/timeout"
	if output, err := test.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}
