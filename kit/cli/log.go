package cli

import (
	"fmt"
	"io"
	"runtime/debug"
	"sync"

	"github.com/dlpsem/dlpsem/internal/exit"
	"github.com/dlpsem/dlpsem/internal/runlog"
	"github.com/dlpsem/dlpsem/internal/usage"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

// shownOfLog is how many events before a refusal, and steps in its place, the text shows.
const shownOfLog = 10

// logVerdict is the JSON of check --log.
type logVerdict struct {
	Log        string   `json:"log"`
	Verdict    string   `json:"verdict"` // valid, refused or inconclusive
	Events     int      `json:"events"`
	Valid      int      `json:"valid"` // the length of the longest valid prefix
	End        string   `json:"end"`
	Refused    string   `json:"refused,omitempty"`
	Line       int      `json:"line,omitempty"`
	Possible   []string `json:"possible,omitempty"`
	Exhaustive bool     `json:"exhaustive,omitempty"`
	Limit      string   `json:"limit,omitempty"`
}

// checkLog follows a recorded run through the rules of the program in paths, or else of the one in the log.
func (c *checker) checkLog(paths []string) error {
	if len(paths) > 1 {
		return usage.Errorf(c.cmd, "--log takes at most one program")
	}
	if err := usage.CheckFile(c.log); err != nil {
		return err
	}
	log, err := runlog.ReadFile(c.log)
	if err != nil {
		return err
	}
	p, err := c.loadRecorded(log, paths)
	if err != nil {
		return err
	}
	system, err := p.system(traces.Events)
	if err != nil {
		return err
	}
	defer debug.SetGCPercent(debug.SetGCPercent(300)) // nearly all that following makes is garbage
	w, done := c.limits.start(c.cmd)
	found, cut := runlog.Check(w.ctx, system, log, func(events int) { w.progress.show("the log", events) })
	done()

	events := log.Events()
	v := logVerdict{Log: c.log, Verdict: "valid", Events: len(events), Valid: found.Valid, End: string(log.End)}
	var status error
	if cut != nil {
		v.Verdict, v.Limit, status = "inconclusive", why(cut), exit.Inconclusive
	} else if message, failed := found.Fault(); failed {
		return fmt.Errorf("%s: after %s, all valid, the rules meet an error of the program:\n%s", c.log, counted(found.Valid, "event"), message)
	} else if r := found.Refused; r != nil {
		v.Verdict, v.Refused, v.Line, v.Possible, v.Exhaustive, status = "refused", r.Text, r.Line, found.Possible, found.Exhaustive, exit.Negative
	}
	switch c.format {
	case "json":
		fmt.Fprintln(c.cmd.OutOrStdout(), encode(v, "  "))
	case "svg":
		v.print(c.cmd.ErrOrStderr(), events)
		if err := drawLog(c.cmd.OutOrStdout(), c.log, log, v.Line); err != nil {
			return err
		}
	default:
		v.print(c.cmd.OutOrStdout(), events)
	}
	return status
}

func (c *checker) loadRecorded(log *runlog.Log, paths []string) (*program, error) {
	options := kit.Options{OccursCheck: sync.OnceFunc(func() {
		c.cmd.PrintErrf("%s: warning: the occurs check made a unification fail; the engine has none, and may have gone another way\n", c.log)
	})}
	switch {
	case len(log.Goals) > 1:
		return nil, fmt.Errorf("%s:1: the run had %d goals from --goal, and only one can be checked", c.log, len(log.Goals))
	case len(log.Goals) == 1:
		options.Goal = &syntax.Source{Name: "--goal", Text: log.Goals[0]}
	}
	if len(paths) == 1 {
		return c.loadWith(paths[0], syntax.ReadFile, options)
	}
	if len(log.Files) != 1 {
		return nil, fmt.Errorf("%s:1: the run had %d files, and the rules take one: name a file that has the whole program", c.log, len(log.Files))
	}
	return c.loadWith(log.Files[0].Name, func(name string) (*syntax.Source, error) {
		return &syntax.Source{Name: name, Text: log.Files[0].Text}, nil
	}, options)
}

func (v logVerdict) print(w io.Writer, events []string) {
	switch v.Verdict {
	case "valid":
		ending := "to its end, " + v.End
		if v.End == string(runlog.Stopped) {
			ending = "up to where it was stopped"
		}
		fmt.Fprintf(w, "%s: the rules allow the run %s (%s)\n", v.Log, ending, counted(v.Events, "event"))
		return
	case "inconclusive":
		fmt.Fprintf(w, "%s: inconclusive after %s of %d, all valid: %s\n", v.Log, counted(v.Valid, "event"), v.Events, v.Limit)
		return
	}
	fmt.Fprintf(w, "%s:%d: the rules refuse\n    %s\n", v.Log, v.Line, v.Refused)
	fmt.Fprintf(w, "  the longest valid prefix has %s\n", counted(v.Valid, "event"))
	if v.Valid > shownOfLog {
		fmt.Fprintln(w, "    …")
	}
	for _, event := range events[max(0, v.Valid-shownOfLog):v.Valid] {
		fmt.Fprintln(w, "   ", event)
	}
	fmt.Fprintln(w, "  after which they allow")
	for _, step := range v.Possible[:min(len(v.Possible), shownOfLog)] {
		fmt.Fprintln(w, "   ", step)
	}
	if len(v.Possible) > shownOfLog {
		fmt.Fprintf(w, "    and %d more\n", len(v.Possible)-shownOfLog)
	} else if len(v.Possible) == 0 {
		fmt.Fprintln(w, "    only hidden steps")
	}
	if !v.Exhaustive {
		fmt.Fprintln(w, "  with the hidden steps in the order of the log's hints: there are too many other orders to try")
	}
}
