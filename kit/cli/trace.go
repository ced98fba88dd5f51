package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dlpsem/dlpsem/internal/exit"
	"github.com/dlpsem/dlpsem/internal/usage"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/traces"
)

// With no depth given, trace follows the runs to their ends if they all end within
// the first two bounds, and otherwise looks at most as deep as the third.
const (
	wholeDepth   = 500
	wholeStates  = 50_000
	glanceDepth  = 30
	shallowDepth = 3 // worth the full limits
)

// maxListed is the most traces that JSON lists.
const maxListed = 1_000_000

type tracer struct {
	cmd    *cobra.Command
	limits *limits

	depth                      depthFlag
	semantics, observe, format string
	count, derivation, full    bool
	show, pick                 uint

	program *program
	reading kit.Reading
	out     *bufio.Writer
}

func (a *app) traceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "trace FILE",
		Short: "Enumerate the computations of a program",
		Long: `Enumerate the computations of a program.

The trace set at depth N holds every finished trace of at most N labels, and every
prefix of N labels that can go on. Without --depth, the runs are followed to their
ends if that is quick, and otherwise to a small depth, which the result states.`,
		Example: a.examples(
			"trace FILE",
			"trace FILE --observe outcomes",
			"trace FILE --depth 40 --count --semantics denotational",
			"trace FILE --derivation --pick 2",
			"trace FILE --observe events --format svg > run.svg"),
	}
	t := &tracer{cmd: cmd, limits: addLimits(cmd)}
	loader, flags := a.takesPrograms(cmd, 1), cmd.Flags()
	flags.Var(&t.depth, "depth", "follow each run for at most this many labels")
	flags.StringVar(&t.semantics, "semantics", kit.Operational, "the `reading`: operational, denotational or engine")
	usage.Complete(cmd, "semantics", kit.Operational, kit.Denotational, "engine")
	usage.Choice(cmd, &t.observe, "observe", "what is kept", "steps", "events", "outcomes")
	usage.Choice(cmd, &t.format, "format", "the output, where svg draws one trace", "text", "json", "svg")
	flags.BoolVar(&t.count, "count", false, "count without listing")
	flags.UintVar(&t.show, "show", 10, "list this many as text; 0 for all")
	flags.BoolVar(&t.derivation, "derivation", false, "show the rules and configurations of one trace")
	flags.UintVar(&t.pick, "pick", 1, "the number of the trace to derive or draw")
	flags.BoolVar(&t.full, "unreduced", false, "interleave hidden steps too; slower, with the same result")
	cmd.RunE = func(_ *cobra.Command, args []string) (err error) {
		if t.program, err = loader.load(args[0]); err != nil {
			return err
		}
		if err := t.settleFlags(); err != nil {
			return err
		}
		t.out = bufio.NewWriter(cmd.OutOrStdout())
		if t.observe == "outcomes" {
			return t.outcomes()
		}
		return t.traces()
	}
	return cmd
}

func (t *tracer) settleFlags() error {
	known := names(t.program.Readings)
	i := slices.Index(known, t.semantics)
	if i < 0 {
		return usage.Errorf(t.cmd, "%s has no semantics %q, only %s%s",
			t.program.source.Name, t.semantics, usage.List(known, "and"), usage.Suggest(t.semantics, known))
	}
	t.reading = t.program.Readings[i]
	if !t.cmd.Flags().Changed("observe") && !gives(t.reading, traces.Steps) {
		t.observe = "events"
	}
	single := t.derivation || t.format == "svg"
	switch {
	case !gives(t.reading, views[t.observe]):
		return usage.Errorf(t.cmd, "--semantics %s cannot be observed in %s", t.semantics, t.observe)
	case t.derivation && t.format != "text":
		return usage.Errorf(t.cmd, "a derivation is shown as text only")
	case single && (t.count || t.observe == "outcomes"):
		return usage.Errorf(t.cmd, "--derivation and --format svg show one trace, and so take neither --count nor --observe outcomes")
	case !single && t.cmd.Flags().Changed("pick"):
		return usage.Errorf(t.cmd, "--pick goes with --derivation or --format svg")
	}
	return nil
}

func (t *tracer) query(depth int) kit.Query {
	return kit.Query{View: views[t.observe], Depth: depth, Unreduced: t.full}
}

func (t *tracer) build() (*traces.Set, error) {
	w, done := t.limits.start(t.cmd)
	defer done()
	if !gives(t.reading, traces.Steps) {
		return t.deepen(w)
	}
	if t.depth.given {
		return w.traces(t.program, t.reading, t.query(t.depth.n))
	}
	modest := w.modest(wholeStates)
	set, err := modest.traces(t.program, t.reading, t.query(wholeDepth))
	if w.enough(modest, err) {
		if err = nil; set.Depth() < shallowDepth {
			return w.traces(t.program, t.reading, t.query(shallowDepth))
		}
	}
	if _, failed := set.Shortest(isFault); !failed && goesOn(set) {
		set = set.Truncate(glanceDepth)
	}
	return set, err
}

// deepen builds the set at growing depths. A reading that gives no steps lists whole
// runs, and so would have nothing to show if a limit stopped it at the full depth.
func (t *tracer) deepen(w work) (best *traces.Set, cut error) {
	brief, cancel := w.briefly()
	defer cancel()
	part, last := w, t.depth.or(wholeDepth)
	for _, depth := range append(slices.Clone(deeper), last) {
		depth = min(depth, last)
		set, err := part.traces(t.program, t.reading, t.query(depth))
		if best == nil || set.Depth() > best.Depth() {
			best = set
		}
		if err != nil && !w.enough(part, err) {
			return best, err
		}
		if err != nil || depth == last || !t.depth.given && !goesOn(set) {
			break
		}
		if !t.depth.given {
			part = brief
		}
	}
	if !t.depth.given && goesOn(best) {
		best = best.Truncate(glanceDepth)
	}
	return best, nil
}

// goesOn says whether some run is longer than the set is deep.
func goesOn(set *traces.Set) bool {
	_, ok := set.Shortest(func(end traces.End) bool { return end == traces.Bound })
	return ok || set.Depth() < 0
}

func (t *tracer) traces() error {
	set, cut := t.build()
	w, done := t.limits.extra(t.cmd, cut)
	tally := set.Tally(w.ctx)
	if tally.Depth < set.Depth() {
		set, cut = set.Truncate(tally.Depth), cmp.Or(cut, w.cause())
	}
	done()
	switch {
	case t.derivation || t.format == "svg":
		if err := t.single(set, tally, cut); err != nil {
			return err
		}
	case t.format == "json":
		if !t.count && tally.Total.Cmp(big.NewInt(maxListed)) > 0 {
			t.count = true
			cut = cmp.Or(cut, fmt.Errorf("more than %s are too many to list; use --count, or a smaller --depth", counted(maxListed, "trace")))
		}
		t.printJSON(set, tally, cut)
	default:
		t.printText(set, tally)
	}
	fault, _ := set.Shortest(isFault)
	return t.finish(views[t.observe], fault, cut)
}

// finish reports the program's fault, if the trace ends in one, and the limit, if there was one.
func (t *tracer) finish(view traces.View, fault traces.Trace, cut error) error {
	if err := t.out.Flush(); err != nil {
		return err
	}
	return conclude(t.cmd, view, fault, cut)
}

func conclude(cmd *cobra.Command, view traces.View, fault traces.Trace, cut error) error {
	var status error
	if cut != nil {
		cmd.PrintErrln("inconclusive:", why(cut))
		status = exit.Inconclusive
	}
	if isFault(fault.End) {
		printFault(cmd.ErrOrStderr(), view, fault)
		status = exit.BadInput
	}
	return status
}

// byWord sums the counts of ends that have one word.
func byWord(tally traces.Tally) map[traces.End]*big.Int {
	sums := map[traces.End]*big.Int{}
	for end, n := range tally.ByEnd {
		word := endingOf(end).End
		sums[word] = new(big.Int).Add(cmp.Or(sums[word], new(big.Int)), n)
	}
	return sums
}

func (t *tracer) printText(set *traces.Set, tally traces.Tally) {
	if tally.Depth < 0 {
		fmt.Fprintln(t.out, "no depth was completed")
		return
	}
	ends := byWord(tally)
	var parts []string
	for _, end := range slices.Sorted(maps.Keys(ends)) {
		parts = append(parts, grouped(ends[end])+" "+string(end))
	}
	depth := fmt.Sprintf(" at depth %d", tally.Depth)
	if ends[traces.Bound] == nil && !t.depth.given {
		depth = " in all"
	}
	fmt.Fprintf(t.out, "%s%s: %s\n", countedBig(tally.Total, "trace"), depth, strings.Join(parts, ", "))
	if t.count {
		return
	}
	listed := 0
	for trace := range set.All() {
		if t.show > 0 && listed == int(t.show) {
			break
		}
		listed++
		printTrace(t.out, fmt.Sprintf("%3d. ", listed), views[t.observe], trace)
	}
	printRest(t.out, new(big.Int).Sub(tally.Total, big.NewInt(int64(listed))))
}

func printRest(w io.Writer, rest *big.Int) {
	if rest.Sign() > 0 {
		fmt.Fprintf(w, "and %s more (--show N lists N)\n", grouped(rest))
	}
}

// header is what JSON says of a set besides its members.
type header struct {
	Count        string                `json:"count"`
	Depth        *int                  `json:"depth,omitempty"`
	Ends         map[traces.End]string `json:"ends,omitempty"`
	Endless      bool                  `json:"endless,omitempty"`
	Inconclusive string                `json:"inconclusive,omitempty"`
}

func reason(cut error) string {
	if cut == nil {
		return ""
	}
	return cut.Error()
}

func (t *tracer) printJSON(set *traces.Set, tally traces.Tally, cut error) {
	h := header{Count: tally.Total.String(), Depth: &tally.Depth, Ends: map[traces.End]string{}, Inconclusive: reason(cut)}
	for end, n := range byWord(tally) {
		h.Ends[end] = n.String()
	}
	t.printList(h, "traces", func(add func(string)) {
		for trace := range set.All() {
			add(encode(traceAsJSON(trace), ""))
		}
	})
}

// printList writes the header with one more field, whose members come one a line.
func (t *tracer) printList(h header, field string, members func(add func(string))) {
	if t.count {
		fmt.Fprintln(t.out, encode(h, ""))
		return
	}
	fmt.Fprintf(t.out, "%s,%q:[", strings.TrimSuffix(encode(h, ""), "}"), field)
	separator := "\n"
	members(func(member string) {
		fmt.Fprint(t.out, separator, member)
		separator = ",\n"
	})
	fmt.Fprintln(t.out, "\n]}")
}
