package lo

// The rules, put together as a transition system.

import (
	"fmt"
	"strconv"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/lo/internal/observe"
	"github.com/dlpsem/dlpsem/lang/lo/internal/source"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
	"github.com/dlpsem/dlpsem/traces"
)

// The state that all contexts share.
var (
	substitutionCell = state.Cell{Component: "θ"}
	renamingCell     = state.Cell{Component: "renamings"}
	inputCell        = state.Cell{Component: "read"} // how many terms of the input
	// openCell counts the open branches of the proof. Steps only add to it and take
	// from it while one is open, so they commute, as those on a private cell do.
	openCell = state.Cell{Component: "open", Private: true}
)

func substitution(σ state.State) logic.Subst { return state.Read[logic.Subst](σ, substitutionCell) }

// prover applies the rules to a program.
type prover struct {
	*source.Program
	options kit.Options
	methods []method
}

// query is the process that waits for the proof of a goal.
type query struct {
	index    int // among the program's goals
	bindings logic.Term
	failed   bool
}

func (q query) String() string {
	if q.failed {
		return "?- false"
	}
	return "?- " + source.AtomText(q.bindings.Plain())
}

// ask returns the processes with which a goal starts, or none after the last goal.
func (p *prover) ask(index int, σ state.State) ([]opsem.Process, state.State) {
	if index == len(p.Queries) {
		return nil, σ
	}
	q := p.Queries[index] // no variable of an earlier goal lives on, so θ starts afresh
	convert := converter(q.Variables)
	σ = σ.Set(substitutionCell, nil).Set(openCell, state.Count(1))
	return []opsem.Process{query{index: index, bindings: convert(q.Bindings())}, empty().with(convert(q.Goal))}, σ
}

// converter turns the terms of a clause into the kit's, with a name of its own for each _.
func converter(variables []syntax.Variable) func(term.Term) logic.Term {
	taken := map[string]bool{}
	for _, v := range variables {
		taken[v.Var.Name] = true
	}
	return func(t term.Term) logic.Term {
		return logic.From(term.Substitute(t, func(v term.Var) term.Term {
			name := v.Name
			if name == "_" {
				name = "_G" + strconv.Itoa(v.ID)
				for taken[name] {
					name += "x"
				}
			}
			return term.Var{Name: name}
		}))
	}
}

func (p *prover) fired(f kit.Formula) {
	if p.options.Fired != nil {
		p.options.Fired(f)
	}
}

func (p *prover) system(traces.View) *opsem.System {
	for _, m := range p.Methods[len(p.methods):] {
		p.methods = append(p.methods, newMethod(m))
	}
	system := &opsem.System{
		Rules:   p.rules(),
		Status:  status,
		Waiting: p.waiting,
		Fired:   func(r *opsem.Rule) { p.fired(kit.Formula{Name: r.Name, Section: r.Section, Text: r.Text}) },
		Normal:  normal,
	}
	if len(p.Queries) > 0 {
		processes, _ := p.ask(0, state.State{})
		system.Start = opsem.Configuration{Processes: processes, Entries: []state.Entry{{Cell: openCell, Value: state.Count(1)}}}
	}
	system.Derivation = func(steps []opsem.Transition) string { return proofTrees(system.Start, steps) }
	return system
}

func status(p opsem.Process) opsem.Status {
	q, isQuery := p.(query)
	if q.failed {
		return opsem.Status{End: traces.Failure}
	}
	return opsem.Status{Initial: isQuery}
}

func (p *prover) rules() []opsem.Rule {
	return []opsem.Rule{
		p.decomposition(termination, source.Top, terminate),
		p.decomposition(splitting, source.Par, split),
		p.decomposition(duplication, source.With, duplicate),
		rule(partialMatch, func(C multiset, σ state.State) []opsem.Step { return p.propagate(false, C, σ) }),
		rule(totalMatch, func(C multiset, σ state.State) []opsem.Step { return p.propagate(true, C, σ) }),
		rule(success, p.succeed),
		{
			Name: failure.Name, Section: failure.Section, Text: failure.Text, Joint: p.fail,
			First: func(process opsem.Process) bool { return status(process).Initial },
			Second: func(process opsem.Process) bool {
				context, ok := process.(multiset)
				return ok && context.isFlat()
			},
		},
	}
}

// rule makes a rule for the processes of type P.
func rule[P opsem.Process](f kit.Formula, apply func(P, state.State) []opsem.Step) opsem.Rule {
	return opsem.Rule{Name: f.Name, Section: f.Section, Text: f.Text, Apply: func(process opsem.Process, σ state.State) []opsem.Step {
		if p, ok := process.(P); ok {
			return apply(p, σ)
		}
		return nil
	}}
}

// decomposition makes the rule of a figure that takes a connective apart. Under
// the corrected rules all orders lead to the same contexts, so one order is enough.
func (p *prover) decomposition(f kit.Formula, connective string, figure func(logic.Term, multiset, state.State) opsem.Step) opsem.Rule {
	return rule(f, func(context multiset, σ state.State) (steps []opsem.Step) {
		for G, C := range context.formulas() {
			if G.Functor() == connective {
				steps = append(steps, figure(G, C, σ))
			}
			if !p.options.Printed {
				break
			}
		}
		return steps
	})
}

func (p *prover) waiting(process opsem.Process, σ state.State) string {
	if q, ok := process.(query); ok {
		return fmt.Sprintf("the goal (%v) has no proof", p.Queries[q.index].Pos)
	}
	context := process.(multiset)
	return observe.Stuck(plain(substitution(σ), items(context.atoms)), p.candidates(context, σ))
}

func plain(θ logic.Subst, terms []logic.Term) []term.Term {
	values := make([]term.Term, len(terms))
	for i, t := range terms {
		values[i] = θ.Apply(t).Plain()
	}
	return values
}
