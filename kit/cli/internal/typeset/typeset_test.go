package typeset

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/lang"
)

const hostile = "\\input{/etc/x} $a^b_c$ & #1 % ~ ^^5c }{ <|> \"!`\n\\end{document} —}→ \x00 é ```"

func languageOf(text string) kit.Language {
	f := []kit.Formula{{Name: text, Section: text, Text: text}}
	return kit.Language{Name: text, Summary: text, Rules: f, Equations: f}
}

func TestLaTeXKeepsTextAsText(t *testing.T) {
	// What is left when the escapes are taken out must be plain, printable ASCII.
	escapes := regexp.MustCompile(`\\[#$%&_ ]|\\texttt\{U\+[0-9A-F]+\}|-\{\}|\{` + "`" + `\}|\\ensuremath\{(\\mathcal\{[A-Z]\}|\{\}_\d|[A-Za-z])\}`)
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.OneOf(rapid.String(), rapid.StringOf(rapid.RuneFrom([]rune(hostile)))).Draw(t, "text")
		rest := escapeLaTeX(text)
		for i, field := range strings.Fields(mathematics) {
			if i%2 == 1 {
				rest = strings.ReplaceAll(rest, `\ensuremath{`+field+`}`, "")
			}
		}
		rest = escapes.ReplaceAllString(rest, "")
		if strings.ContainsAny(rest, "\\{}$&#^_%~<>|\"`") || strings.ContainsFunc(rest, func(r rune) bool { return r < ' ' || r > '~' }) {
			t.Fatalf("%q is left of %q", rest, escapeLaTeX(text))
		}
	})
}

func TestLaTeXSetsArrowsAndIndices(t *testing.T) {
	want := `\ensuremath{g}\ensuremath{{}_1} \ensuremath{\xrightarrow{\text{\ensuremath{\ast}}}}\ if a non-{}goal`
	if got := setLine("g1 —*→ if a non-goal"); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestEveryFormulaIsPrintedWithKnownSymbols(t *testing.T) {
	for _, l := range lang.All() {
		latex, formulas := LaTeX(l), len(l.Rules)+len(l.Equations)
		if unknown := regexp.MustCompile(`U\+\w+`).FindAllString(latex, -1); unknown != nil {
			t.Errorf("%s: LaTeX has no symbol for %v", l.Name, unknown)
		}
		if strings.Count(latex, "\n\\formula{") != formulas || strings.Count(Markdown(l), "\n### ") != formulas {
			t.Errorf("%s: not all %d formulas are printed", l.Name, formulas)
		}
	}
}

func TestLaTeXCompiles(t *testing.T) {
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("no pdflatex on PATH")
	}
	all := languageOf(hostile + mathematics)
	for _, l := range lang.All() {
		all.Rules, all.Equations = append(all.Rules, l.Rules...), append(all.Equations, l.Equations...)
	}
	cmd := exec.Command("pdflatex", "-halt-on-error", "-draftmode", "rules.tex")
	cmd.Dir = t.TempDir()
	if err := os.WriteFile(filepath.Join(cmd.Dir, "rules.tex"), []byte(LaTeX(all)), 0o666); err != nil {
		t.Fatal(err)
	}
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestMarkdownKeepsTextAsText(t *testing.T) {
	got := Markdown(languageOf("<b>*x*\n```"))
	if want := "### \\<b\\>\\*x\\* \\`\\`\\` (\\<b\\>\\*x\\* \\`\\`\\`)\n\n    <b>*x*\n    ```\n"; !strings.Contains(got, want) {
		t.Errorf("got\n%s\nwant in it\n%s", got, want)
	}
}
