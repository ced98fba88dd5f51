package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

func (a *app) lowerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lower FILE",
		Short: "Print a program's translation into its calculus",
		Long: `Print a program's translation into its calculus, as a file that the other commands
can read. A program that is already in a calculus is printed as it was understood.`,
		Example: a.examples("lower FILE"),
	}
	loader := a.takesPrograms(cmd, 1)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		p, err := loader.load(args[0])
		if err != nil {
			return err
		}
		if p.Text == nil {
			return fmt.Errorf("%s: this program has no translation", args[0])
		}
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "%% %s\n%s\n", p.Language, strings.TrimSuffix(p.Text(), "\n"))
		return err
	}
	return cmd
}
