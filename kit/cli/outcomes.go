package cli

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/traces"
)

// outcomes is trace --observe outcomes.
func (t *tracer) outcomes() error {
	w, done := t.limits.start(t.cmd)
	set, cut := w.outcomes(t.program, t.reading, t.query(t.depth.or(traces.Unbounded)))
	done()
	if t.format == "json" {
		h := header{Count: strconv.Itoa(len(set.List)), Endless: set.Endless, Inconclusive: reason(cut)}
		if t.depth.given {
			h.Depth = &t.depth.n
		}
		t.printList(h, "outcomes", func(add func(string)) {
			for _, o := range set.List {
				add(encode(outcomeAsJSON(o), ""))
			}
		})
	} else {
		t.printOutcomes(set)
	}
	w, done = t.limits.extra(t.cmd, cut)
	fault := w.faultAmong(t.program, set)
	done()
	return t.finish(traces.Steps, fault, cut)
}

func (t *tracer) printOutcomes(set traces.OutcomeSet) {
	heading := counted(len(set.List), "outcome")
	if t.depth.given {
		heading += fmt.Sprintf(" at depth %d", t.depth.n)
	}
	if set.Partial {
		heading += " so far"
	}
	if set.Endless {
		heading += "; some runs never end"
	}
	fmt.Fprintln(t.out, heading)
	if t.count {
		return
	}
	shown := set.List
	if t.show > 0 {
		shown = shown[:min(uint(len(shown)), t.show)]
	}
	for i, o := range shown {
		printOutcome(t.out, fmt.Sprintf("%3d. ", i+1), o)
	}
	printRest(t.out, big.NewInt(int64(len(set.List)-len(shown))))
}

// faultAmong returns the steps to an outcome that is an error of the program, if
// there is one. The labels are nil if the rules do not soon lead there.
func (w work) faultAmong(p *program, set traces.OutcomeSet) traces.Trace {
	i := slices.IndexFunc(set.List, func(o traces.Outcome) bool { return isFault(o.End) })
	if i < 0 {
		return traces.Trace{}
	}
	end := set.List[i].End
	if p.System != nil {
		if way, found, _ := w.search(p.System(traces.Steps), func(e opsem.Ending) bool { return e.End == end }); found {
			return way.retold(w.ctx, p.System(traces.Steps)).trace(traces.Steps)
		}
	}
	return traces.Trace{End: end}
}
