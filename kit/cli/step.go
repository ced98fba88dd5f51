package cli

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/peterh/liner"
	"github.com/spf13/cobra"

	"github.com/dlpsem/dlpsem/internal/exit"
	"github.com/dlpsem/dlpsem/internal/usage"
	"github.com/dlpsem/dlpsem/kit/cli/internal/runs"
	"github.com/dlpsem/dlpsem/traces"
)

// A stepCommand is what can be typed at the stepper's prompt. Any prefix of its
// name will do, and the first that fits is taken.
type stepCommand struct {
	name, argument, help string
	do                   func(s *stepper, argument string) error
}

func stepCommands() []stepCommand {
	return []stepCommand{
		{"back", "[N]", "go back a step, or N steps", (*stepper).back},
		{"run", "", "run on to the next choice, or to the end", (*stepper).runOn},
		{"deadlock", "", "run on to a deadlock, if one can be reached", (*stepper).toDeadlock},
		{"show", "", "show the configuration and its steps again", func(s *stepper, _ string) error { return s.arrive(len(s.run.Steps)) }},
		{"path", "", "list the steps taken", (*stepper).listPath},
		{"derivation", "", "list them with their configurations", func(s *stepper, _ string) error { s.run.Print(s.out); return nil }},
		{"explain", "[N]", "show the rule of step N", (*stepper).explain},
		{"start", "", "go back to the start", func(s *stepper, _ string) error { return s.back(strconv.Itoa(s.run.Len())) }},
		{"save", "FILE", "save the path; as a sequence diagram if FILE ends in .svg", (*stepper).save},
		{"load", "FILE", "follow a saved path from the start", (*stepper).load},
		{"help", "", "show this list", func(s *stepper, _ string) error { _, err := fmt.Fprint(s.out, stepHelp()); return err }},
		{"quit", "", "stop", func(*stepper, string) error { return io.EOF }},
	}
}

func stepHelp() string {
	help := fmt.Sprintf("  %-12s %s\n", "N", "take step N; an empty line takes step 1")
	for _, c := range stepCommands() {
		help += fmt.Sprintf("  %-12s %s\n", c.name+" "+c.argument, c.help)
	}
	return help
}

func (a *app) stepCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "step FILE",
		Short: "Step through a program by hand",
		Long: "Step through a program by hand. Silent steps that nothing can affect are taken\nat once. " +
			"Commands may be shortened, and may come from a pipe.\n\n" + strings.TrimSuffix(stepHelp(), "\n"),
		Example: a.examples("step FILE", "step FILE --load path.json"),
	}
	s := &stepper{cmd: cmd, limits: addLimits(cmd)}
	loader := a.takesPrograms(cmd, 1)
	saved := cmd.Flags().String("load", "", "begin by following the path saved in this `file`")
	cmd.RunE = func(_ *cobra.Command, args []string) (err error) {
		s.out, s.rules = cmd.OutOrStdout(), loader.rules
		if s.program, err = loader.load(args[0]); err != nil {
			return err
		}
		system, err := s.program.system(traces.Messages)
		if err != nil {
			return err
		}
		if s.run, err = runs.Start(system); err != nil {
			return conclude(cmd, traces.Steps, traces.Trace{}, err)
		}
		if *saved == "" {
			err = s.arrive(0)
		} else {
			err = s.load(*saved)
		}
		if err != nil {
			return err
		}
		return s.converse()
	}
	return cmd
}

// converse obeys commands until their end. After a mistake in piped commands it
// stops, since the later ones were meant for another configuration.
func (s *stepper) converse() error {
	piped := bufio.NewScanner(s.cmd.InOrStdin())
	read := func() (string, error) {
		if !piped.Scan() {
			return "", io.EOF
		}
		fmt.Fprintln(s.out, strings.TrimSpace("step> "+piped.Text()))
		return strings.TrimPrefix(piped.Text(), "\uFEFF"), nil
	}
	interactive := isTerminal(s.cmd.InOrStdin()) && isTerminal(s.out) && s.out == os.Stdout
	if interactive {
		editor := liner.NewLiner()
		defer editor.Close()
		fmt.Fprintln(s.out, "Type a step's number, or help.")
		read = func() (string, error) {
			line, err := editor.Prompt("step> ")
			if line != "" {
				editor.AppendHistory(line)
			}
			return line, err
		}
	}
	for {
		line, err := read()
		if err != nil {
			return piped.Err()
		}
		switch err := s.obey(strings.TrimSpace(line)); {
		case err == io.EOF:
			return nil
		case err != nil && !interactive:
			return err
		default:
			exit.Report(s.cmd.ErrOrStderr(), err)
		}
	}
}

func (s *stepper) obey(line string) error {
	word, argument, _ := strings.Cut(line, " ")
	if _, err := strconv.Atoi(word); err == nil || word == "" {
		return s.take(line)
	}
	commands := stepCommands()
	if i := slices.IndexFunc(commands, func(c stepCommand) bool { return strings.HasPrefix(c.name, word) }); i >= 0 {
		c, argument := commands[i], strings.TrimSpace(argument)
		if c.argument == "FILE" && argument == "" || c.argument == "" && argument != "" {
			return fmt.Errorf("usage: %s", strings.TrimSpace(c.name+" "+c.argument))
		}
		return c.do(s, argument)
	}
	var names []string
	for _, c := range commands {
		names = append(names, c.name)
	}
	return fmt.Errorf("unknown command %q (help lists them)%s", word, usage.Suggest(word, names))
}
