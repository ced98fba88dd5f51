package cli

import (
	"errors"
	"fmt"
	"io"
	"math/big"

	"github.com/dlpsem/dlpsem/internal/usage"
	"github.com/dlpsem/dlpsem/kit/cli/internal/runs"
	"github.com/dlpsem/dlpsem/kit/cli/internal/sequence"
	"github.com/dlpsem/dlpsem/traces"
)

// single derives or draws the trace that --pick names.
func (t *tracer) single(set *traces.Set, tally traces.Tally, cut error) error {
	if tally.Depth < 0 {
		return nil
	}
	if t.pick < 1 || t.pick > maxListed || tally.Total.Cmp(big.NewInt(int64(t.pick))) < 0 {
		return usage.Errorf(t.cmd, "--pick %d: the set has %s, and the first %s can be picked",
			t.pick, countedBig(tally.Total, "trace"), grouped(big.NewInt(maxListed)))
	}
	var trace traces.Trace
	n := uint(0)
	for trace = range set.All() {
		if n++; n == t.pick {
			break
		}
	}
	w, done := t.limits.extra(t.cmd, cut)
	defer done()
	view := views[t.observe]
	if !t.derivation {
		return w.draw(t.out, t.program, view, trace, len(trace.Labels))
	}
	run, err := w.derive(t.program, view, trace)
	if err != nil {
		return fmt.Errorf("%s: trace %d: %w", t.program.source.Name, t.pick, err)
	}
	fmt.Fprintf(t.out, "trace %d of %s\n", t.pick, grouped(tally.Total))
	run.Print(t.out)
	fmt.Fprintf(t.out, "  | %s\n", endingOf(trace.End).End)
	return nil
}

// derive returns a run of the rules that has the trace.
func (w work) derive(p *program, view traces.View, t traces.Trace) (*runs.Run, error) {
	system, err := p.system(view)
	if err != nil {
		return nil, runs.ErrNoRun
	}
	run, err := runs.Start(system)
	if err != nil {
		return nil, err
	}
	return run, run.Follow(w.ctx, view, t)
}

// draw writes the sequence diagram of a trace. A run of the rules supplies the
// messages that the view leaves out. If they allow only the first shared labels,
// the others are drawn as they are.
func (w work) draw(out io.Writer, p *program, view traces.View, t traces.Trace, shared int) error {
	run, err := w.derive(p, view, t)
	var rest []string
	if errors.Is(err, runs.ErrNoRun) {
		run, err = w.derive(p, view, traces.Trace{Labels: t.Labels[:shared]})
		rest = t.Labels[shared:]
	}
	if err == nil {
		t.Labels = append(run.Trace(traces.Messages).Labels, rest...)
	}
	return sequence.WriteSVG(out, p.source.Name, t)
}
