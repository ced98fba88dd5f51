package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/dlpsem/dlpsem/internal/exit"
	"github.com/dlpsem/dlpsem/internal/limit"
	"github.com/dlpsem/dlpsem/internal/usage"
	"github.com/dlpsem/dlpsem/traces"
)

type checker struct {
	*loader
	limits          *limits
	depth           depthFlag
	observe, format string
	log             string

	verdicts []verdict
	statuses []exit.Status
}

func (a *app) checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check FILE...",
		Short: "Compare all the semantics of each program",
		Long: `Compare all the semantics of each program, and show the shortest trace that only
one side has.

Each is compared in the finest view that it gives, up to a depth that the verdict
states. Without --depth that is as deep as a few seconds allow. If every run has
ended by then, the coarser views are compared too. The limits apply to each file.

With --log, follow a run that run --record wrote through the transition rules. The
log holds its program, so no file is needed.`,
		Example: a.examples(
			"check FILE",
			"check FILE --depth 30 --observe events",
			"check --log run.jsonl",
			"check FILE --rules printed --format svg > difference.svg"),
	}
	c := &checker{loader: a.takesPrograms(cmd, 0), limits: addLimits(cmd)}
	cmd.Flags().Var(&c.depth, "depth", "compare the traces up to this many labels")
	usage.Choice(cmd, &c.observe, "observe", "what is compared", "all", "steps", "events", "outcomes")
	usage.Choice(cmd, &c.format, "format", "the output, where svg draws the difference", "text", "json", "svg")
	cmd.Flags().StringVar(&c.log, "log", "", "check the recorded run in this `file`")
	files := cmd.Args
	cmd.Args = func(cmd *cobra.Command, paths []string) error {
		if c.log != "" && len(paths) == 0 {
			return nil
		}
		return files(cmd, paths)
	}
	cmd.RunE = func(_ *cobra.Command, paths []string) error { return c.run(paths) }
	return cmd
}

func (c *checker) run(paths []string) error {
	if c.log != "" {
		return c.checkLog(paths)
	}
	if c.format == "svg" && (len(paths) > 1 || c.observe == "outcomes") {
		return usage.Errorf(c.cmd, "--format svg draws a trace of one file, in steps or events")
	}
	c.verdicts = []verdict{}
	for _, path := range paths {
		err := c.checkFile(path)
		if errors.Is(err, limit.ErrInterrupted) {
			break
		}
		c.statuses = append(c.statuses, exit.Report(c.cmd.ErrOrStderr(), err))
	}
	if c.format == "json" {
		fmt.Fprintln(c.cmd.OutOrStdout(), encode(map[string][]verdict{"checks": c.verdicts}, "  "))
	}
	for _, gravest := range []exit.Status{exit.Negative, exit.BadInput, exit.Inconclusive} {
		if slices.Contains(c.statuses, gravest) {
			return gravest
		}
	}
	return nil
}

func (c *checker) checkFile(path string) error {
	p, err := c.load(path)
	if err != nil {
		return err
	}
	w, done := c.limits.start(c.cmd)
	defer done()
	compared, unfinished := 0, false
	for _, observe := range []string{"steps", "events", "outcomes"} {
		comparison := newComparison(w, p, observe)
		if c.observe != "all" && c.observe != observe || len(comparison.readings) < 2 {
			continue
		}
		var v verdict
		switch {
		case unfinished && len(comparison.readings) <= compared:
			// A coarser view of runs that go on may need unbounded work, and would add no reading.
			continue
		case observe != "outcomes":
			v = c.salvage(comparison, comparison.traces(c.depth))
		case c.observe == observe:
			v = comparison.outcomes(c.depth.or(traces.Unbounded))
		default:
			v = comparison.outcomes(traces.Unbounded)
		}
		compared, unfinished = len(comparison.readings), !v.Complete
		if err := c.report(comparison, v); err != nil || v.Difference != nil || isFault(v.fault.End) {
			return err
		}
		if w.ctx.Err() != nil && v.cut != nil {
			break
		}
	}
	if compared == 0 {
		return fmt.Errorf("%s: there is nothing to compare: no two of its semantics (%s) give the same view",
			path, usage.List(names(p.Readings), "and"))
	}
	if cause := w.cause(); errors.Is(cause, limit.ErrInterrupted) {
		c.statuses = append(c.statuses, exit.Inconclusive)
		return cause
	}
	return nil
}

// salvage looks again, briefly, when one reading has used up the time of all, so
// that the verdict still says how deep they agree.
func (c *checker) salvage(of comparison, v verdict) verdict {
	if v.cut == nil || v.Difference != nil || !c.depth.given || *v.Depth > 0 || errors.Is(v.cut, limit.ErrInterrupted) {
		return v
	}
	w, done := c.limits.extra(c.cmd, v.cut)
	defer done()
	of.work = w
	shallow := of.traces(depthFlag{})
	if *shallow.Depth >= c.depth.or(0) { // the limit was too tight even for so little
		return v
	}
	shallow.cut = v.cut
	return of.decide(shallow)
}

func (c *checker) report(of comparison, v verdict) error {
	c.verdicts = append(c.verdicts, v)
	switch c.format {
	case "text":
		v.print(c.cmd.OutOrStdout())
	case "svg":
		v.print(c.cmd.ErrOrStderr())
	}
	switch d := v.Difference; {
	case d != nil:
		c.statuses = append(c.statuses, exit.Negative)
		if c.format == "svg" && d.Trace != nil {
			return of.draw(c.cmd.OutOrStdout(), of.program, of.view, d.trace, d.Shared)
		}
	case isFault(v.fault.End):
		c.statuses = append(c.statuses, exit.BadInput)
		printFault(c.cmd.ErrOrStderr(), v.faultView, v.fault)
	case v.cut != nil:
		c.statuses = append(c.statuses, exit.Inconclusive)
	}
	return nil
}

func (v verdict) print(w io.Writer) {
	fmt.Fprintf(w, "%s: %s: ", v.File, v.Observe)
	all := usage.List(v.Readings, "and")
	switch d := v.Difference; {
	case d != nil:
		fmt.Fprintf(w, "%s and %s differ", d.Has, d.Lacks)
		if v.Depth != nil {
			fmt.Fprintf(w, " at depth %d", *v.Depth)
		}
		fmt.Fprintln(w)
		d.print(w, views[v.Observe])
	case v.cut != nil && (v.Depth == nil || *v.Depth < 0):
		fmt.Fprintf(w, "inconclusive: %s\n", why(v.cut))
	case v.cut != nil:
		fmt.Fprintf(w, "inconclusive beyond depth %d, with no difference so far: %s\n", *v.Depth, why(v.cut))
	case v.Depth == nil:
		fmt.Fprintf(w, "%s agree (%s)\n", all, v.size)
	case v.Complete:
		fmt.Fprintf(w, "%s agree up to depth %d, where every run has ended (%s)\n", all, *v.Depth, v.size)
	default:
		fmt.Fprintf(w, "%s agree up to depth %d (%s)\n", all, *v.Depth, v.size)
	}
}

func (d *difference) print(w io.Writer, view traces.View) {
	if d.Outcome != nil {
		fmt.Fprintf(w, "  only %s has the outcome\n", d.Has)
		printOutcome(w, "    ", d.outcome)
		return
	}
	fmt.Fprintf(w, "  only %s has the trace\n", d.Has)
	printTrace(w, "    ", view, d.trace)
	if d.Trace.Error != "" {
		fmt.Fprintln(w, d.Trace.Error)
	}
	fmt.Fprintf(w, "  after %s of it, %s has only\n", counted(d.Shared, "label"), d.Lacks)
	for _, next := range d.Instead {
		fmt.Fprintln(w, "   ", next)
	}
}
