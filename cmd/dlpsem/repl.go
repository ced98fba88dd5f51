package main

import (
	"github.com/spf13/cobra"

	"github.com/dlpsem/dlpsem/internal/pacing"
	"github.com/dlpsem/dlpsem/internal/repl"
	"github.com/dlpsem/dlpsem/internal/usage"
	"github.com/dlpsem/dlpsem/production"
)

func replCommand() *cobra.Command {
	config := repl.Config{Memory: production.DefaultMemory}
	var seed uint64
	cmd := &cobra.Command{
		Use:   "repl [FILE...]",
		Short: "Ask goals at a top level, and debug them port by port",
		Long: `Repl loads .dlp and .pl files, and reads goals. Objects live on from goal to goal.
After an answer, ; asks for the next. Ctrl-C stops a goal, and halt. or Ctrl-D leaves.
The goal trace. starts the debugger, and help. tells the rest.

Piped input is read as if it were typed, with each reply on a line of its own.`,
		Example: `  dlpsem repl program.dlp
  printf 'member(X, [a,b]).\n;\n' | dlpsem repl
  dlpsem repl program.dlp --seed 1 --echo < session.txt`,
		ValidArgsFunction: usage.CompleteFiles("dlp", "pl"),
		RunE: func(cmd *cobra.Command, files []string) error {
			for _, file := range files {
				if err := usage.CheckFile(file); err != nil {
					return err
				}
			}
			if cmd.Flags().Changed("seed") {
				config.Seed = &seed
			}
			config.In, config.Out, config.Err, config.Files = cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr(), files
			defer pacing.Start()()
			return repl.Run(cmd.Context(), config)
		},
	}
	f := cmd.Flags()
	f.BoolVar(&config.Echo, "echo", false, "print piped goals after their prompts, as a terminal shows them")
	f.Uint64Var(&seed, "seed", 0, "run on one thread, in the random but repeatable order that `N` gives")
	f.Var(&config.Memory, "memory", "raise a resource_error in a process that needs more than this")
	return cmd
}
