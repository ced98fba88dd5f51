// Command dlpsem runs DLP programs and the semantics of DLP's sublanguages.
package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/dlpsem/dlpsem/internal/exit"
)

func main() {
	root := &cobra.Command{Use: "dlpsem", SilenceErrors: true, SilenceUsage: true}
	root.AddCommand()
	os.Exit(int(exit.Report(os.Stderr, root.Execute())))
}
