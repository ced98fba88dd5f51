// Package cli gives any list of languages the commands of dlpsem: trace, check,
// explore, step, diagram, fuzz, lower and rules. A whole tool for a new language is
//
//	func main() { cli.Main(cli.New("mylang", mylang.Calculus.Language())) }
package cli

import (
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/dlpsem/dlpsem/internal/exit"
	"github.com/dlpsem/dlpsem/internal/usage"
	"github.com/dlpsem/dlpsem/kit"
)

// app is what the commands share.
type app struct {
	name      string
	languages []kit.Language
}

// New returns the root command of a tool for some languages. A file's extension
// chooses its language. More commands can be added to the result.
func New(name string, languages ...kit.Language) *cobra.Command {
	a := &app{name, languages}
	root := &cobra.Command{
		Use:           name,
		Short:         "Run and compare the semantics of programs",
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	if build, ok := debug.ReadBuildInfo(); ok {
		root.Version = build.Main.Version
	}
	root.SetFlagErrorFunc(usage.FlagError)
	root.AddCommand(
		a.traceCommand(),
		a.checkCommand(),
		a.exploreCommand(),
		a.stepCommand(),
		a.fuzzCommand(),
		a.diagramCommand(),
		a.lowerCommand(),
		a.rulesCommand(),
	)
	return root
}

// Main runs the command that the process's arguments name, and exits: with 0 if
// all is well, 1 for a difference, 2 for bad usage or input, and 4 at a limit.
func Main(root *cobra.Command) {
	root.Args = usage.NoCommand
	root.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	// A mistyped command is the news, not the flags that were meant for it.
	root.FParseErrWhitelist.UnknownFlags = len(os.Args) > 1 && os.Args[1] != "" && os.Args[1][0] != '-'
	os.Exit(int(exit.Report(root.ErrOrStderr(), root.Execute())))
}
