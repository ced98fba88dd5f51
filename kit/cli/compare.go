package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/traces"
)

// verdict is the result of comparing the readings of one file in one view.
type verdict struct {
	File         string      `json:"file"`
	Observe      string      `json:"observe"`
	Readings     []string    `json:"readings"`
	Verdict      string      `json:"verdict"` // agree, differ or inconclusive
	Depth        *int        `json:"depth,omitempty"`
	Complete     bool        `json:"complete"` // no run goes on beyond what was compared
	Count        string      `json:"count,omitempty"`
	Difference   *difference `json:"difference,omitempty"`
	Inconclusive string      `json:"inconclusive,omitempty"`

	size      string
	cut       error
	fault     traces.Trace
	faultView traces.View
}

type difference struct {
	Has     string       `json:"has"`
	Lacks   string       `json:"lacks"`
	Trace   *traceJSON   `json:"trace,omitempty"`
	Outcome *outcomeJSON `json:"outcome,omitempty"`
	Shared  int          `json:"shared"`            // the labels of the trace that both have
	Instead []string     `json:"instead,omitempty"` // what the side that lacks it has next

	trace   traces.Trace
	outcome traces.Outcome
}

// comparison compares the first reading that gives a view with each of the others.
type comparison struct {
	work
	program  *program
	observe  string
	view     traces.View
	readings []kit.Reading
}

func newComparison(w work, p *program, observe string) comparison {
	view := views[observe]
	readings := slices.DeleteFunc(slices.Clone(p.Readings), func(r kit.Reading) bool { return !gives(r, view) })
	return comparison{w, p, observe, view, readings}
}

// decide fills in what follows from the rest of a verdict.
func (c comparison) decide(v verdict) verdict {
	v.File, v.Observe, v.Verdict = c.program.source.Name, c.observe, "agree"
	if v.Difference != nil {
		v.Verdict = "differ"
	} else if v.cut != nil {
		v.Verdict, v.Inconclusive = "inconclusive", v.cut.Error()
	}
	return v
}

func (c comparison) traces(depth depthFlag) verdict {
	v := c.tracesAt(depth.or(deeper[0]))
	if depth.given {
		return c.decide(v)
	}
	modest := c
	var cancel context.CancelFunc
	modest.work, cancel = c.briefly()
	defer cancel()
	for _, depth := range deeper[1:] {
		if v.Complete || v.Difference != nil || v.cut != nil || isFault(v.fault.End) {
			break
		}
		next := modest.tracesAt(depth)
		cut := next.cut
		if next.Difference != nil || *next.Depth > *v.Depth {
			v = next
		}
		if v.cut = cut; c.enough(modest.work, cut) {
			v.cut = nil
			break
		}
	}
	return c.decide(v)
}

func (c comparison) tracesAt(depth int) (v verdict) {
	var first *traces.Set
	for _, r := range c.readings {
		if isFault(v.fault.End) && !meetsFaults(r) {
			continue
		}
		v.Readings = append(v.Readings, r.Name)
		// Once a limit has stopped one reading, the others need look no deeper.
		set, cut := c.work.traces(c.program, r, kit.Query{View: c.view, Depth: max(depth, 0)})
		if cut != nil {
			depth, v.cut = min(depth, set.Depth()), cmp.Or(v.cut, fmt.Errorf("%s: %w", r.Name, cut))
		}
		if first == nil {
			first, v.faultView = set, c.view
			v.fault, _ = set.Shortest(isFault)
		} else if d := traces.Diff(first, set); d != nil {
			v.Depth, v.Difference = &depth, c.differ(r, d.InLeft)
			lacks := first.Truncate(depth)
			if d.InLeft {
				lacks = set
			}
			v.Difference.explain(d, lacks)
			return v
		}
	}
	counting, cancel := context.WithTimeout(context.Background(), deeperTime)
	defer cancel()
	first = first.Truncate(depth)
	v.Depth, v.Complete, v.size = &depth, !goesOn(first), "too many traces to count"
	if tally := first.Tally(counting); tally.Depth == depth {
		v.Count, v.size = tally.Total.String(), countedBig(tally.Total, "trace")
	}
	return v
}

// meetsFaults says whether a reading meets an error of the program as the rules do.
// One that takes no steps of theirs raises it at another moment, in other words.
func meetsFaults(r kit.Reading) bool { return gives(r, traces.Steps) }

func (c comparison) differ(other kit.Reading, inFirst bool) *difference {
	if inFirst {
		return &difference{Has: c.readings[0].Name, Lacks: other.Name}
	}
	return &difference{Has: other.Name, Lacks: c.readings[0].Name}
}

func (d *difference) explain(found *traces.Difference, lacks *traces.Set) {
	d.trace, d.Trace, d.Shared = found.Trace, new(traceAsJSON(found.Trace)), found.Shared
	labels, ends := lacks.After(found.Trace.Labels[:found.Shared])
	d.Instead = labels
	for _, end := range ends {
		d.Instead = append(d.Instead, "| "+string(end))
	}
}

func (c comparison) outcomes(depth int) verdict {
	var v verdict
	var first traces.OutcomeSet
	for i, r := range c.readings {
		if isFault(v.fault.End) && !meetsFaults(r) {
			continue
		}
		v.Readings = append(v.Readings, r.Name)
		set, cut := c.work.outcomes(c.program, r, kit.Query{View: traces.Outcomes, Depth: depth})
		if cut != nil {
			v.cut = cmp.Or(v.cut, fmt.Errorf("%s: %w", r.Name, cut))
		}
		if i == 0 {
			first, v.fault = set, c.faultAmong(c.program, set)
		} else if d := traces.DiffOutcomes(first, set); d != nil {
			v.Difference = c.differ(r, d.InLeft)
			v.Difference.outcome, v.Difference.Outcome = d.Outcome, new(outcomeAsJSON(d.Outcome))
			return c.decide(v)
		}
	}
	if v.cut == nil {
		if depth != traces.Unbounded {
			v.Depth = &depth
		}
		v.Complete = !first.Endless && !slices.ContainsFunc(first.List, func(o traces.Outcome) bool { return o.End == traces.Bound })
		v.Count, v.size = fmt.Sprint(len(first.List)), counted(len(first.List), "outcome")
	}
	return c.decide(v)
}
