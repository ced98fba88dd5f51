package lo

// The inference figures of 2.3, read from the conclusion up to the premises.

import (
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/lo/internal/observe"
	"github.com/dlpsem/dlpsem/lang/lo/internal/source"
	"github.com/dlpsem/dlpsem/opsem"
)

var termination = kit.Formula{Name: "Termination", Section: "2.3, figure I", Text: "" +
	"─────\n" +
	"#t, C"}

func terminate(_ logic.Term, _ multiset, σ state.State) opsem.Step { return premises(σ) }

var splitting = kit.Formula{Name: "Splitting", Section: "2.3, figure II", Text: "" +
	"G1, G2, C\n" +
	"──────────\n" +
	"G1 @ G2, C"}

func split(G logic.Term, C multiset, σ state.State) opsem.Step {
	return premises(σ, C.with(G.Arg(0), G.Arg(1)))
}

var duplication = kit.Formula{Name: "Duplication", Section: "2.3, figure III", Text: "" +
	"G1, C    G2, C\n" +
	"──────────────\n" +
	"  G1 & G2, C"}

func duplicate(G logic.Term, C multiset, σ state.State) opsem.Step {
	return premises(σ, C.with(G.Arg(0)), C.with(G.Arg(1)))
}

var partialMatch = kit.Formula{Name: "Partial", Section: "2.3, figure IV", Text: "" +
	"     G, C\n" +
	"──────────────   if A1 @ ... @ An ← G is an instance of a method\n" +
	"A1, ..., An, C\n" +
	"and C holds only atoms (corrected rules)"}

var totalMatch = kit.Formula{Name: "Total", Section: "2.3, figure V", Text: "" +
	"     G\n" +
	"───────────   if A1 @ ... @ An ⇐ G is an instance of a method\n" +
	"A1, ..., An"}

var suspension = kit.Formula{Name: "Suspension", Section: "3.3.2", Text: "" +
	"Partial and Total are postponed while one of A1, ..., An is a free variable in the context\n" +
	"and a context is suspended while every method that matches it is postponed"}

// propagate is figure V if total is set, and otherwise figure IV.
func (p *prover) propagate(total bool, context multiset, σ state.State) (steps []opsem.Step) {
	if !context.isFlat() && !p.options.Printed {
		return nil
	}
	for _, m := range p.methods {
		if m.Total != total {
			continue
		}
		for match := range m.matches(context, σ, boundAtoms) {
			switch called := p.call(match); called.verdict {
			case succeeded:
				step := premises(called.state(), match.rest().with(match.instance(m.body)))
				step.Label = called.label()
				steps = append(steps, step)
			case raised:
				steps = append(steps, opsem.Step{Label: called.label(), State: σ.Fail(logic.Term{}, called.err)})
			}
		}
	}
	return steps
}

// The paper stops at the figures. The last two rules say how a run ends.

var success = kit.Formula{Name: "Success", Section: "2.3", Text: "" +
	"?- G  —answer θ→  the next goal   if the proof of G has no open branch"}

func (p *prover) succeed(q query, σ state.State) []opsem.Step {
	if state.Read[state.Count](σ, openCell) > 0 {
		return nil
	}
	label := &observe.Solution{Bindings: substitution(σ).Apply(q.bindings).Plain()}
	next, σ := p.ask(q.index+1, σ)
	return []opsem.Step{{Label: label, Processes: next, State: σ}}
}

var failure = kit.Formula{Name: "Failure", Section: "3.3.2", Text: "" +
	"?- G has failed   if a context holds only atoms, and no method applies to it or is postponed on it\n" +
	"the other contexts go on, and no choice is taken back"}

func (p *prover) fail(goal, context opsem.Process, σ state.State) []opsem.Step {
	if len(p.candidates(context.(multiset), σ)) > 0 {
		return nil
	}
	q := goal.(query)
	q.failed = true
	return []opsem.Step{{Processes: []opsem.Process{q, context}, State: σ}}
}

// candidates returns the methods that apply to a context or are postponed on it.
func (p *prover) candidates(context multiset, σ state.State) (methods []*source.Method) {
	for _, m := range p.methods {
		for match := range m.matches(context, σ, allAtoms) {
			if match.takesFreeVariable() {
				p.fired(suspension)
			} else if p.call(match).verdict == failed {
				continue
			}
			methods = append(methods, m.Method)
			break
		}
	}
	return methods
}

// premises is the step that replaces a context by those above the line.
func premises(σ state.State, contexts ...multiset) opsem.Step {
	step := opsem.Step{State: σ}
	if more := state.Count(len(contexts) - 1); more != 0 {
		step.State = state.Write(σ, openCell, state.Read[state.Count](σ, openCell)+more)
	}
	for _, C := range contexts {
		step.Processes = append(step.Processes, C)
	}
	return step
}
