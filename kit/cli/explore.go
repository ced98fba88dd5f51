package cli

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/dlpsem/dlpsem/internal/usage"
	"github.com/dlpsem/dlpsem/kit/cli/internal/graph"
	"github.com/dlpsem/dlpsem/kit/cli/internal/page"
	"github.com/dlpsem/dlpsem/kit/cli/internal/runs"
	"github.com/dlpsem/dlpsem/kit/cli/internal/sequence"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/traces"
)

const (
	// A picture holds only a part of a large space, so by default its search is short.
	pictureTime  = 10 * time.Second
	pictureDepth = 400
	pictureWays  = 20
)

type explorer struct {
	cmd        *cobra.Command
	limits     *limits
	depth      depthFlag
	format     string
	reduce     bool
	show, draw uint

	program *program
	system  *opsem.System
	space   *opsem.Space
	found   opsem.Exploration
}

func (a *app) exploreCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "explore FILE",
		Short: "Search the state space, and find its deadlocks",
		Long: `Search the state space breadth first. Report its size, and each kind of deadlock
with a shortest way there.

--reduce leaves out interleavings that cannot change how a run ends, and counts as
one the configurations that differ only in fresh names and in what is dead. That
can make the space of a server that loops for ever finite.`,
		Example: a.examples(
			"explore FILE",
			"explore FILE --reduce",
			"explore FILE --format html > states.html",
			"explore FILE --format dot | dot -Tpdf > states.pdf"),
	}
	x := &explorer{cmd: cmd, limits: addLimits(cmd)}
	loader, flags := a.takesPrograms(cmd, 1), cmd.Flags()
	flags.Var(&x.depth, "depth", "go at most this many steps from the start")
	flags.BoolVar(&x.reduce, "reduce", false, "search a smaller space that has the same deadlocks")
	usage.Choice(cmd, &x.format, "format", "the output, where svg draws the way to a deadlock", "text", "json", "dot", "html", "svg")
	flags.UintVar(&x.show, "show", 10, "list this many kinds of deadlock as text; 0 for all")
	flags.UintVar(&x.draw, "draw", 5000, "put about this many configurations in dot or html")
	cmd.RunE = func(_ *cobra.Command, args []string) (err error) {
		if x.depth.given && x.depth.n == 0 {
			return usage.Errorf(cmd, "--depth must be at least 1")
		}
		if x.program, err = loader.load(args[0]); err != nil {
			return err
		}
		return x.run()
	}
	return cmd
}

func (x *explorer) run() (err error) {
	view := traces.Steps
	if x.format == "html" || x.format == "svg" {
		view = traces.Messages // which has the main goal's answers
	}
	if x.system, err = x.program.system(view); err != nil {
		return err
	}
	if (x.format == "html" || x.format == "dot") && !x.cmd.Flags().Changed("timeout") {
		x.limits.Time = pictureTime
	}
	x.space = x.system.Space(opsem.Options{Reduce: x.reduce, Blind: x.reduce})
	w, done := x.limits.start(x.cmd)
	x.found = w.explore(x.space, x.depth.n)
	done()
	x.program.warn(x.space)

	out := bufio.NewWriter(x.cmd.OutOrStdout())
	write := map[string]func(io.Writer) error{
		"text": x.writeText, "json": x.writeJSON, "dot": x.writeDOT, "html": x.writeHTML, "svg": x.writeSVG,
	}[x.format]
	if err := cmp.Or(write(out), out.Flush()); err != nil {
		return err
	}
	var fault traces.Trace
	faults, err := x.ways(1, func(e opsem.Ending) bool { return isFault(e.End) })
	if err != nil {
		return err
	}
	for _, w := range faults {
		fault = w.trace(traces.Steps)
	}
	return conclude(x.cmd, traces.Steps, fault, x.found.Cut)
}

// ways returns the first kinds of end that are wanted: all of them if most is 0.
func (x *explorer) ways(most uint, wanted func(opsem.Ending) bool) (ways []way, err error) {
	ctx, cancel := context.WithTimeout(x.cmd.Context(), retellTime)
	defer cancel()
	for _, e := range x.found.Endings {
		if wanted(e) && (most == 0 || uint(len(ways)) < most) {
			moves, last, err := x.space.Path(e.Example)
			if err != nil {
				return nil, err
			}
			e.Waiting = x.system.Waiters(last) // under the names that the way gives, which reduction changes
			w := way{e, moves}
			if x.reduce {
				w = w.retold(ctx, x.system)
			}
			ways = append(ways, w)
		}
	}
	return ways, nil
}

func isDeadlock(e opsem.Ending) bool { return e.End == traces.Deadlock }

// isStuck says whether the initial process has finished, and left others waiting.
func isStuck(e opsem.Ending) bool { return e.End == traces.Done && len(e.Waiting) > 0 }

func endsIn(end traces.End) func(opsem.Ending) bool {
	return func(e opsem.Ending) bool { return e.End == end }
}

func anyEnding(opsem.Ending) bool { return true }

// tally counts the configurations that end in a wanted way, and their kinds.
func (x *explorer) tally(wanted func(opsem.Ending) bool) (configurations, kinds int) {
	for _, e := range x.found.Endings {
		if wanted(e) {
			configurations, kinds = configurations+e.Count, kinds+1
		}
	}
	return configurations, kinds
}

func (x *explorer) size() string {
	text := counted(x.found.Configurations, "configuration") + ", " + counted(x.found.Transitions, "transition")
	if x.reduce {
		text += " (reduced)"
	}
	if x.found.Frontier > 0 {
		text += fmt.Sprintf(" up to depth %d, with %s on the frontier", x.found.Depth, counted(x.found.Frontier, "configuration"))
	}
	return text
}

func (x *explorer) deadlocks() string {
	text := "no deadlock"
	if configurations, kinds := x.tally(isDeadlock); configurations > 0 {
		text = counted(configurations, "deadlock") + " of " + counted(kinds, "kind")
	}
	if x.found.Frontier > 0 {
		text += " so far"
	}
	return text
}

func (x *explorer) writeText(out io.Writer) error {
	fmt.Fprintf(out, "%s\n%s\n", x.size(), x.deadlocks())
	for _, group := range []struct {
		title  string
		wanted func(opsem.Ending) bool
	}{
		{"Deadlock", isDeadlock}, {"Done, with processes stuck,", isStuck},
		{"Failure", endsIn(traces.Failure)}, {"A step that never ends", endsIn(traces.Diverge)},
	} {
		ways, err := x.ways(x.show, group.wanted)
		if err != nil {
			return err
		}
		for _, w := range ways {
			fmt.Fprintf(out, "\n%s in %s:\n", group.title, counted(w.Count, "configuration"))
			for _, waiting := range w.Waiting {
				fmt.Fprintln(out, " ", waiting)
			}
			x.printWay(out, w)
		}
		if _, kinds := x.tally(group.wanted); kinds > len(ways) {
			fmt.Fprintf(out, "\nand %s (--show N lists N)\n", counted(kinds-len(ways), "more kind"))
		}
	}
	return nil
}

// printWay writes the steps, or the events among them if the steps would fill a screen.
func (x *explorer) printWay(out io.Writer, w way) {
	heading := "A shortest way there"
	if x.reduce {
		heading = "A way there"
	}
	heading += ", of " + counted(len(w.moves), "step")
	view := traces.Steps
	if len(w.moves) > 40 && len(w.trace(traces.Events).Labels) > 0 {
		view, heading = traces.Events, heading+", has these events"
	}
	fmt.Fprintf(out, "%s:\n", heading)
	printTrace(out, "  ", view, w.trace(view))
}

func (x *explorer) writeJSON(out io.Writer) error {
	type kind struct {
		traceJSON
		Events         []string `json:"events"`
		Waiting        []string `json:"waiting"`
		Configurations int      `json:"configurations"`
	}
	report := struct {
		Configurations int    `json:"configurations"`
		Transitions    int    `json:"transitions"`
		Deadlocks      int    `json:"deadlocks"`
		Depth          int    `json:"depth"`
		Frontier       int    `json:"frontier"`
		Reduced        bool   `json:"reduced"`
		Inconclusive   string `json:"inconclusive,omitempty"`
		Endings        []kind `json:"endings"`
	}{x.found.Configurations, x.found.Transitions, 0, x.found.Depth, x.found.Frontier, x.reduce, reason(x.found.Cut), []kind{}}
	report.Deadlocks, _ = x.tally(isDeadlock)
	ways, err := x.ways(0, anyEnding)
	if err != nil {
		return err
	}
	for _, w := range ways {
		report.Endings = append(report.Endings,
			kind{traceAsJSON(w.trace(traces.Steps)), w.trace(traces.Events).Labels, append([]string{}, w.Waiting...), w.Count})
	}
	slices.SortFunc(report.Endings, func(a, b kind) int {
		return cmp.Or(cmp.Compare(a.End, b.End), cmp.Compare(a.Error, b.Error), slices.Compare(a.Waiting, b.Waiting))
	})
	_, err = fmt.Fprintln(out, encode(report, "  "))
	return err
}

func (x *explorer) pictureBounds() opsem.Bounds {
	return opsem.Bounds{Depth: x.depth.or(pictureDepth), Configurations: int(x.draw)}
}

func (x *explorer) writeDOT(out io.Writer) error {
	w, done := x.limits.extra(x.cmd, x.found.Cut)
	defer done()
	g, err := graph.Take(w.ctx, x.system, x.space, x.pictureBounds(), nil)
	if err != nil {
		return err
	}
	caption := x.program.source.Name + ": " + x.size()
	if len(g.Nodes) < x.found.Configurations {
		caption += fmt.Sprintf("; the first %d are drawn", len(g.Nodes))
	}
	return g.WriteDOT(out, caption)
}

// writeHTML draws a space of its own, since a blind reduction would hide the messages.
func (x *explorer) writeHTML(out io.Writer) error {
	w, done := x.limits.extra(x.cmd, x.found.Cut)
	defer done()
	view := traces.Steps
	if x.reduce {
		view = traces.Messages
	}
	space := x.system.Space(opsem.Options{View: view, Reduce: x.reduce})
	var edges [][]opsem.Edge
	isDone := func(e opsem.Ending) bool { return e.End == traces.Done }
	for _, wanted := range []func(opsem.Ending) bool{func(e opsem.Ending) bool { return !isDone(e) }, isDone} {
		ways, err := x.ways(pictureWays, wanted)
		if err != nil {
			return err
		}
		for _, way := range ways {
			if run, err := runs.Retrace(w.ctx, space, view, way.trace(view)); err == nil {
				edges = append(edges, run)
			}
		}
	}
	w, finished := x.limits.extra(x.cmd, x.found.Cut)
	defer finished()
	g, err := graph.Take(w.ctx, x.system, space, x.pictureBounds(), edges)
	if err != nil {
		return err
	}
	summary := []string{x.size(), x.deadlocks()}
	if x.reduce {
		summary = append(summary, "the graph keeps more apart, to show every message")
	}
	if x.found.Cut != nil {
		summary = append(summary, x.found.Cut.Error())
	}
	source := x.program.source
	return page.Write(out, page.About{Title: source.Name, Language: x.program.Language, Source: source.Text, Summary: strings.Join(summary, " · ")}, g)
}

func (x *explorer) writeSVG(out io.Writer) error {
	ways, err := x.ways(1, func(e opsem.Ending) bool { return e.End != traces.Done })
	if len(ways) > 0 {
		return sequence.WriteSVG(out, x.program.source.Name, ways[0].trace(traces.Messages))
	}
	x.cmd.PrintErrf("%s: %s, so there is nothing to draw\n", x.program.source.Name, x.deadlocks())
	return err
}
