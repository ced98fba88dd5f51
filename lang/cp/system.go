package cp

import (
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/traces"
)

// network is the one process of a configuration: the main goal, and its end if
// a rule has given it one.
type network struct {
	goal
	end traces.End
}

func (n network) String() string {
	if n.end != "" {
		return string(n.end)
	}
	if len(elements(n.record())) == 0 {
		return conjunctionText(n.atoms())
	}
	return conjunctionText(n.atoms()) + " with " + answerText(n.record().Plain())
}

// bindings is the shared cell that every reduction reads. So the kit does
// not fuse hundreds of them, each of which copies the goal, between two looks at its limits.
var bindings = state.Cell{Component: "θ"}

// system presents the rules to the kit.
func (p *program) system(options kit.Options) *opsem.System {
	prover := newProver(p, options)
	var last network // the kit asks about one rule after another
	var lastSteps map[*kit.Formula][]opsem.Step
	system := &opsem.System{
		Start: opsem.Configuration{Processes: []opsem.Process{network{goal: newGoal(logic.Subst{}, p.answer, p.goal...)}}},
		Status: func(n opsem.Process) opsem.Status {
			return opsem.Status{Initial: true, End: n.(network).end}
		},
		Waiting: func(n opsem.Process, _ state.State) string { return prover.waiting(n.(network)) },
	}
	for _, rule := range transitionRules {
		system.Rules = append(system.Rules, opsem.Rule{Name: rule.Name, Text: rule.Text, Apply: func(n opsem.Process, σ state.State) []opsem.Step {
			if n := n.(network); n != last {
				lastSteps, last = prover.steps(n), n
			}
			steps := slices.Clone(lastSteps[rule])
			for i := range steps {
				if steps[i].State = σ; steps[i].Label != nil {
					σ.Get(bindings)
				}
			}
			return steps
		}})
	}
	return system
}

// steps gives the steps of the main goal, by rule.
func (p *prover) steps(n network) map[*kit.Formula][]opsem.Step {
	steps := map[*kit.Formula][]opsem.Step{}
	add := func(rule *kit.Formula, label traces.Label, next ...opsem.Process) {
		steps[rule] = append(steps[rule], opsem.Step{Label: label, Processes: next})
	}
	if n.end != "" {
		return nil
	}
	p.effort = 0
	transitions, end := p.transitions(n.goal)
	for _, t := range transitions {
		if p.fire(t.rule); t.end == "" {
			add(t.rule, reduction{t.atom, t.instance, n.record(), t.to.record()}, network{goal: t.to})
		} else {
			add(t.rule, attempt{t.atom}, network{newGoal(logic.Subst{}, logic.List(), t.atom), t.end})
		}
	}
	if end == traces.Done {
		add(p.fire(answerRule), solution{n.record()})
	} else if end == traces.Failure && !p.Printed {
		add(p.fire(failRule), nil, network{n.goal, end})
	}
	return steps
}

// waiting says why the atoms of a goal that has stopped cannot move.
func (p *prover) waiting(n network) string {
	var waiting, failed []string
	for _, atom := range elements(logic.List(n.atoms()...).Canonical()) {
		switch {
		case n.end == traces.Diverge:
			return text(atom) + " never comes to its commit"
		case slices.Contains(p.moves(atom), waits):
			waiting = append(waiting, text(atom)+" waits")
		default:
			failed = append(failed, text(atom)+" fails")
		}
	}
	if len(failed) > 0 {
		return strings.Join(failed, "; ")
	}
	return strings.Join(waiting, "; ")
}
