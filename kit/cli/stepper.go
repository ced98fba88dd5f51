package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dlpsem/dlpsem/internal/usage"
	"github.com/dlpsem/dlpsem/kit/cli/internal/runs"
	"github.com/dlpsem/dlpsem/kit/cli/internal/sequence"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

// maxRunOn stops a run in which there is never a choice.
const maxRunOn = 200

// stepper holds a run that a person steers.
type stepper struct {
	cmd     *cobra.Command
	limits  *limits
	out     io.Writer
	rules   string
	program *program
	run     *runs.Run
}

// listSteps writes the steps since from, those that were forced on one line.
func (s *stepper) listSteps(from int) {
	for rest := s.run.Steps[from:]; len(rest) > 0; {
		var forced []string
		for ; len(rest) > 0 && rest[0].Forced; rest = rest[1:] {
			forced = append(forced, rest[0].Rule.Name)
		}
		if forced != nil {
			fmt.Fprintf(s.out, "    silently %s\n", strings.Join(forced, ", "))
			continue
		}
		fmt.Fprintf(s.out, "  → %s\n", runs.Arrow(rest[0]))
		rest = rest[1:]
	}
}

// arrive lists the steps taken since from, and shows where they have led.
func (s *stepper) arrive(from int) error {
	s.listSteps(from)
	system, here := s.run.System, s.run.Here()
	fmt.Fprintf(s.out, "After %s:\n", counted(s.run.Len(), "step"))
	runs.PrintConfiguration(s.out, "    ", system, here)
	for i, t := range s.run.Next {
		fmt.Fprintf(s.out, "%3d. %s%s\n", i+1, runs.Arrow(t), s.takers(t))
	}
	if len(s.run.Next) > 0 {
		return nil
	}
	end := system.End(here)
	fmt.Fprintf(s.out, "Nothing can move: %s\n", end)
	for _, p := range here.Processes {
		if end == traces.Deadlock && system.Waiting != nil {
			fmt.Fprintln(s.out, "   ", system.Waiting(p, here.State()))
		}
	}
	return nil
}

// takers names the processes that take a step, if there are others.
func (s *stepper) takers(t opsem.Transition) string {
	processes := s.run.Here().Processes
	var names []string
	for _, i := range t.Parts {
		if name := runs.Name(s.run.System, processes[i]); name != "" && len(processes) > 1 {
			names = append(names, name)
		}
	}
	if names == nil {
		return ""
	}
	return "   [" + strings.Join(names, ", ") + "]"
}

// numbered returns the index of the step with that number; no number means the first.
func (s *stepper) numbered(number string) (int, error) {
	if len(s.run.Next) == 0 {
		return 0, errors.New("nothing can move; back goes back")
	}
	n, err := strconv.Atoi(cmp.Or(number, "1"))
	if err != nil || n < 1 || n > len(s.run.Next) {
		return 0, fmt.Errorf("there is no step %s: the last is %d", number, len(s.run.Next))
	}
	return n - 1, nil
}

func (s *stepper) take(number string) error {
	i, err := s.numbered(number)
	if err != nil {
		return err
	}
	from := len(s.run.Steps)
	return s.moved(from, s.run.Take(i))
}

// moved shows where a command has led, and the limit that stopped it, if any.
func (s *stepper) moved(from int, cut error) error {
	return cmp.Or(s.arrive(from), conclude(s.cmd, traces.Steps, traces.Trace{}, cut))
}

func (s *stepper) explain(number string) error {
	i, err := s.numbered(number)
	if err == nil {
		rule := s.run.Next[i].Rule
		fmt.Fprintf(s.out, "%s (%s)\n    %s\n", rule.Name, rule.Section, strings.ReplaceAll(rule.Text, "\n", "\n    "))
	}
	return err
}

func (s *stepper) back(count string) error {
	n, err := strconv.Atoi(cmp.Or(count, "1"))
	if err != nil || n < 0 {
		return errors.New("usage: back [N]")
	}
	err = s.run.Rewind(max(s.run.Len()-n, 0))
	return s.moved(len(s.run.Steps), err)
}

func (s *stepper) runOn(string) (err error) {
	if len(s.run.Next) > 1 {
		fmt.Fprintln(s.out, "There is a choice here: type a step's number.")
		return nil
	}
	from := len(s.run.Steps)
	for n := 0; n < maxRunOn && len(s.run.Next) == 1 && err == nil; n++ {
		err = s.run.Take(0)
	}
	if err = s.moved(from, err); err == nil && len(s.run.Next) == 1 {
		fmt.Fprintf(s.out, "There was no choice in %d steps; run goes on.\n", maxRunOn)
	}
	return err
}

func (s *stepper) toDeadlock(string) error {
	w, done := s.limits.start(s.cmd)
	from := len(s.run.Steps)
	way, found, err := w.search(s.run.Rest(), isDeadlock)
	if found {
		err = s.run.Follow(w.ctx, traces.Messages, way.trace(traces.Messages))
	}
	done()
	if !found && err == nil {
		fmt.Fprintln(s.out, "No deadlock can be reached from here.")
		return nil
	}
	return s.moved(from, err)
}

func (s *stepper) listPath(string) error {
	s.listSteps(0)
	return nil
}

func (s *stepper) save(path string) error {
	data, err := s.run.Save(s.program.source.Name, s.rules)
	if strings.EqualFold(filepath.Ext(path), ".svg") {
		var picture bytes.Buffer
		err = sequence.WriteSVG(&picture, s.program.source.Name, s.run.Trace(traces.Messages))
		data = picture.Bytes()
	} else if info, statErr := os.Stat(path); statErr == nil && info.Size() > 0 {
		if _, err := readPath(path); err != nil {
			return fmt.Errorf("%s holds something other than a saved path, and is left as it is", path)
		}
	}
	if err == nil {
		err = os.WriteFile(path, data, 0o666)
	}
	if err == nil {
		fmt.Fprintf(s.out, "Saved %s in %s\n", counted(s.run.Len(), "step"), path)
	}
	return err
}

func readPath(path string) (runs.Path, error) {
	if err := usage.CheckFile(path); err != nil {
		return runs.Path{}, err
	}
	source, err := syntax.ReadFile(path)
	if err != nil {
		return runs.Path{}, err
	}
	return runs.ParsePath(source)
}

func (s *stepper) load(path string) error {
	saved, err := readPath(path)
	if err != nil {
		return err
	}
	if saved.Rules != s.rules {
		return fmt.Errorf("%s: the path was saved with the rules %q, and --rules is %s", path, saved.Rules, s.rules)
	}
	run, err := runs.Replay(s.run.System, saved)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	s.run = run
	return s.arrive(0)
}
