package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dlpsem/dlpsem/internal/usage"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/cli/internal/typeset"
)

func (a *app) rulesCommand() *cobra.Command {
	var languages []kit.Language
	var names []string
	for _, language := range a.languages {
		if len(language.Rules)+len(language.Equations) > 0 {
			languages, names = append(languages, language), append(names, strings.ToLower(language.Name))
		}
	}
	last := "LANGUAGE"
	if len(names) > 0 {
		last = names[len(names)-1]
	}
	cmd := &cobra.Command{
		Use:   "rules [LANGUAGE]",
		Short: "Print the transition rules and the equations of a language",
		Long: `Print the transition rules and the equations of a language, from the place where
they are defined. With no language, list the languages.`,
		Example:   a.examples("rules", "rules "+last, "rules "+last+" --format latex > rules.tex"),
		ValidArgs: names,
		Args:      cobra.MaximumNArgs(1),
	}
	var format string
	usage.Choice(cmd, &format, "format", "the output", "text", "markdown", "latex")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			for _, language := range a.languages {
				fmt.Fprintf(cmd.OutOrStdout(), "%-5s %-5s %s\n", language.Name, language.Extension, language.Summary)
			}
			return nil
		}
		name := strings.ToLower(args[0])
		i := slices.IndexFunc(languages, func(l kit.Language) bool {
			return strings.ToLower(l.Name) == name || l.Extension == "."+strings.TrimPrefix(name, ".")
		})
		if i < 0 {
			return usage.Errorf(cmd, "there are no rules for %q, only for %s%s", args[0], usage.List(names, "and"), usage.Suggest(name, names))
		}
		write := map[string]func(kit.Language) string{"text": typeset.Text, "markdown": typeset.Markdown, "latex": typeset.LaTeX}[format]
		_, err := io.WriteString(cmd.OutOrStdout(), write(languages[i]))
		return err
	}
	return cmd
}
