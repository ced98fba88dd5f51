package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dlpsem/dlpsem/internal/usage"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

// program is a file, loaded.
type program struct {
	*kit.Program
	source *syntax.Source
	cmd    *cobra.Command
	warned []string
}

// loader loads the programs that a command is given.
type loader struct {
	*app
	cmd   *cobra.Command
	rules string
}

// takesPrograms makes cmd take at most most files, or any number if that is 0,
// with the flag that chooses their rules.
func (a *app) takesPrograms(cmd *cobra.Command, most int) *loader {
	l := &loader{app: a, cmd: cmd}
	cmd.Args = usage.Files(most)
	var bare []string
	for _, extension := range a.extensions() {
		bare = append(bare, strings.TrimPrefix(extension, "."))
	}
	cmd.ValidArgsFunction = usage.CompleteFiles(bare...)
	usage.Choice(cmd, &l.rules, "rules", "the rule set", "corrected", "printed")
	return l
}

func (a *app) extensions() []string {
	var extensions []string
	for _, language := range a.languages {
		extensions = append(extensions, language.Extension)
	}
	return extensions
}

// examples writes a command's examples, with FILE as a file of DLP, or else of the last language.
func (a *app) examples(lines ...string) string {
	file := "program.dlp"
	if known := a.extensions(); len(known) > 0 && !slices.Contains(known, ".dlp") {
		file = "program" + known[len(known)-1]
	}
	prefix := "  " + a.name + " "
	return prefix + strings.ReplaceAll(strings.Join(lines, "\n"+prefix), "FILE", file)
}

// load reads a file in the language that its extension names, and prints its warnings.
func (l *loader) load(path string) (*program, error) {
	return l.loadWith(path, syntax.ReadFile, kit.Options{})
}

func (l *loader) loadWith(path string, read func(string) (*syntax.Source, error), options kit.Options) (*program, error) {
	extension, known := strings.ToLower(filepath.Ext(path)), l.extensions()
	i := slices.Index(known, extension)
	if i < 0 {
		hint := usage.Suggest(extension, known)
		if extension == ".pl" && slices.Contains(known, ".dlp") {
			hint = "; plain Prolog has no calculus of its own, so name the file .dlp"
		}
		return nil, fmt.Errorf("%s: a file's extension names its language, and %s takes %s%s",
			path, l.cmd.Name(), usage.List(known, "or"), hint)
	}
	source, err := read(path)
	if err != nil {
		return nil, err
	}
	options.Printed = l.rules == "printed"
	loaded, err := l.languages[i].Load(source, options)
	if err != nil {
		return nil, err
	}
	for _, warning := range loaded.Warnings {
		l.cmd.PrintErrln(warning)
	}
	return &program{Program: loaded, source: source, cmd: l.cmd}, nil
}

// system returns the transition system, which a language need not have.
func (p *program) system(view traces.View) (*opsem.System, error) {
	if p.System == nil {
		return nil, fmt.Errorf("%s: this program has no transition rules", p.source.Name)
	}
	return p.System(view), nil
}

// warn prints, once, what exploring an automaton has noticed.
func (p *program) warn(a traces.Automaton) {
	space, ok := a.(*opsem.Space)
	if !ok {
		return
	}
	for _, warning := range space.Warnings() {
		if !slices.Contains(p.warned, warning) {
			p.warned = append(p.warned, warning)
			p.cmd.PrintErrf("%s: warning: %s\n", p.source.Name, warning)
		}
	}
}

var views = map[string]traces.View{"steps": traces.Steps, "events": traces.Events, "outcomes": traces.Outcomes}

func gives(r kit.Reading, view traces.View) bool {
	return r.Views == nil || slices.Contains(r.Views, view)
}

func names(readings []kit.Reading) []string {
	var names []string
	for _, r := range readings {
		names = append(names, r.Name)
	}
	return names
}
