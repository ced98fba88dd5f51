// Package typeset writes a language's rules and equations as text, Markdown or LaTeX.
package typeset

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/kit"
)

type part struct {
	title    string
	formulas []kit.Formula
}

func parts(l kit.Language) []part {
	all := []part{{"Transition rules", l.Rules}, {"Equations", l.Equations}}
	return slices.DeleteFunc(all, func(p part) bool { return len(p.formulas) == 0 })
}

func title(l kit.Language) string { return strings.TrimSuffix(l.Name+": "+l.Summary, ": ") }

func heading(f kit.Formula) string {
	if f.Section == "" {
		return f.Name
	}
	return f.Name + " (" + f.Section + ")"
}

func indent(text string) string { return "    " + strings.ReplaceAll(text, "\n", "\n    ") }

// Text writes for a terminal.
func Text(l kit.Language) string {
	var out strings.Builder
	fmt.Fprintln(&out, title(l))
	for _, p := range parts(l) {
		fmt.Fprintf(&out, "\n%s\n\n", p.title)
		for _, f := range p.formulas {
			fmt.Fprintf(&out, "  %s\n%s\n", heading(f), indent(f.Text))
		}
	}
	return out.String()
}

// Markdown writes each formula as an indented code block, which nothing in it can close.
func Markdown(l kit.Language) string {
	var out strings.Builder
	fmt.Fprintf(&out, "# %s\n", escapeMarkdown(title(l)))
	for _, p := range parts(l) {
		fmt.Fprintf(&out, "\n## %s\n", p.title)
		for _, f := range p.formulas {
			fmt.Fprintf(&out, "\n### %s\n\n%s\n", escapeMarkdown(heading(f)), indent(f.Text))
		}
	}
	return out.String()
}

func escapeMarkdown(text string) string {
	var out strings.Builder
	for _, r := range strings.ReplaceAll(text, "\n", " ") {
		if strings.ContainsRune("\\`*_[]<>&#|~$", r) {
			out.WriteByte('\\')
		}
		out.WriteRune(r)
	}
	return out.String()
}
