package cp

// The transition system. A goal is a conjunction to which every binding has been
// applied, with its variables numbered in order, so a run that comes back to a
// variant of a goal has closed a loop. The premises of a rule are runs of this
// same system.

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/traces"
)

func rule(name, text string) *kit.Formula { return &kit.Formula{Name: name, Text: text} }

var (
	guardRule = rule("Guard", "a ⇒θ′ ∘ B\n"+
		"if h ← G ∘ B is a fresh clause, unify(h, a) = θ, and Gθ —θ″→* true, with θ′ = θθ″")
	commitRule = rule("Commit", "C1, a, C2 —θ→ (C1, B, C2)θ\n"+
		"if a ⇒θ | B, or a ⇒θ & true")
	chooseRule = rule("Choose", "C1, a, C2 —θθ′→ (C1, B′, C2)θθ′\n"+
		"if a ⇒θ & B, and Bθ —θ′→ B′")
	deferRule = rule("Defer", "C1, a, C2 —θ→ (C1, B, C2)θ\n"+
		"if a ⇒θ & B, and Bθ is deadlocked; not among the printed rules")
	builtinRule = rule("Builtin", "C1, b, C2 —θ→ (C1, C2)θ\n"+
		"if the built-in atom b succeeds with θ")
	divergeRule = rule("Diverge", "C1, a, C2 → diverge\n"+
		"if a premise of Guard or Choose for a can go on for ever")
	errorRule = rule("Error", "C1, a, C2 → error\n"+
		"if a, or a premise of Guard or Choose for a, meets an error in arithmetic")
	waitRule = rule("Wait", "a waits\n"+
		"if a has no step, and a is a built-in atom that suspends, or for some clause\n"+
		"unify(h, a) suspends or the guard can come to a deadlock;\n"+
		"a conjunction is deadlocked if all its atoms wait")
	failRule = rule("Fail", "C → failure\n"+
		"if no atom of C has a step, and one of them does not wait; as printed, this is a deadlock")
	answerRule = rule("Answer", "true —√→ done")

	transitionRules = []*kit.Formula{
		guardRule, commitRule, chooseRule, deferRule, builtinRule, divergeRule, errorRule, waitRule, failRule, answerRule,
	}
)

// goal is a conjunction, and a term that records its bindings: the variables of
// the main goal, or the rest of the clause of a guard.
type goal struct{ both logic.Term }

func newGoal(θ logic.Subst, record logic.Term, atoms ...logic.Term) goal {
	return goal{θ.Apply(pair(record, logic.List(atoms...))).Canonical()}
}

func (g goal) record() logic.Term  { return g.both.Arg(0) }
func (g goal) atoms() []logic.Term { return elements(g.both.Arg(1)) }

// move is what an atom or a goal can come to: another goal, or an end.
type move struct {
	rule *kit.Formula
	to   goal
	end  traces.End
}

var (
	diverges = move{rule: divergeRule, end: traces.Diverge}
	waits    = move{end: traces.Deadlock}
	fails    = move{end: traces.Failure}
)

func (m move) isStep() bool { return m.rule != nil }

// transition is a move of a goal, with the atom that made it.
type transition struct {
	move
	atom, instance logic.Term
}

// prover applies the rules.
type prover struct {
	*program
	kit.Options
	table
	effort
}

func newProver(p *program, options kit.Options) *prover {
	return &prover{program: p, Options: options, table: table{known: map[question][]move{}, open: map[question]*guess{}}}
}

func (p *prover) fire(rule *kit.Formula) *kit.Formula {
	if p.Fired != nil {
		p.Fired(*rule)
	}
	return rule
}

// transitions lets each atom move while the others stand by. If none can, it says how g has ended.
func (p *prover) transitions(g goal) (found []transition, end traces.End) {
	atoms := g.atoms()
	if len(atoms) == 0 {
		return nil, traces.Done
	}
	end = traces.Deadlock
	for i, atom := range atoms {
		if i > 0 && atoms[i-1] == atom {
			continue
		}
		for _, m := range p.moves(atom) {
			switch {
			case m == fails:
				end = traces.Failure
			case m == waits:
			case m.end != "":
				found = append(found, transition{move: m, atom: atom})
			default:
				fresh := goal{renamed(m.to.both, 1)}
				θ, _ := logic.Subst{}.Unify(atom, fresh.record()) // which is an instance of it
				m.to = newGoal(θ, g.record(), slices.Concat(atoms[:i], fresh.atoms(), atoms[i+1:])...)
				found = append(found, transition{m, atom, fresh.record()})
			}
		}
	}
	if len(found) > 0 {
		return found, ""
	}
	return nil, end
}

// moves gives the steps of an atom, each to a goal that records the atom's
// instance. If there is none, it gives waits or fails.
func (p *prover) moves(atom logic.Term) []move {
	atom = atom.Canonical()
	return p.solve(question{atom: atom}, func() (found []move) {
		p.spend(atom)
		if isBuiltin(predicateOf(atom)) {
			found = append(found, p.builtinMove(atom))
		}
		for _, c := range p.definitions[predicateOf(atom)] {
			found = append(found, p.try(c.renamed(1), atom)...)
		}
		if slices.ContainsFunc(found, move.isStep) {
			return slices.DeleteFunc(found, func(m move) bool { return !m.isStep() })
		}
		if slices.Contains(found, waits) {
			p.fire(waitRule)
			return []move{waits}
		}
		return []move{fails}
	})
}

func (p *prover) builtinMove(atom logic.Term) move {
	θ, result, err := p.builtin(logic.Subst{}, atom)
	switch {
	case err != nil:
		return move{rule: p.fire(errorRule), end: traces.Fault(err.Error())}
	case result == success:
		return move{rule: p.fire(builtinRule), to: newGoal(θ, atom)}
	case result == suspension:
		return waits
	}
	return fails
}

// try is the rule Guard, and then the rule for the clause's commit operator.
func (p *prover) try(c clause, atom logic.Term) (found []move) {
	θ, result := unify(logic.Subst{}, c.head, atom)
	switch result {
	case failure:
		return nil
	case suspension:
		return []move{waits}
	}
	for _, run := range p.runs(newGoal(θ, pair(atom, logic.List(c.body...)), c.guard...)) {
		if run.end != traces.Done {
			found = append(found, run)
			continue
		}
		p.fire(guardRule)
		body := goal{run.to.record()}
		if c.commit == dontCare || len(c.body) == 0 {
			found = append(found, move{rule: p.fire(commitRule), to: body})
		} else {
			found = append(found, p.choose(body)...)
		}
	}
	return found
}

// choose is the rules Choose and Defer.
func (p *prover) choose(body goal) (found []move) {
	steps, end := p.transitions(body)
	if end == traces.Deadlock {
		if p.Printed {
			return []move{waits}
		}
		return []move{{rule: p.fire(deferRule), to: body}}
	}
	for _, step := range steps {
		if step.end == "" {
			step.rule = p.fire(chooseRule)
		}
		found = append(found, step.move)
	}
	return found
}

// runs gives the ends of all the runs of a guard.
func (p *prover) runs(g goal) []move {
	return p.solve(question{guard: g}, func() (found []move) {
		steps, end := p.transitions(g)
		for range steps {
			p.spend(g.both)
		}
		switch end {
		case traces.Done:
			return []move{{to: g, end: end}}
		case traces.Deadlock, traces.Failure:
			return []move{{end: end}}
		}
		for _, step := range steps {
			if step.end != "" {
				found = append(found, step.move)
			} else {
				found = append(found, p.runs(step.to)...)
			}
		}
		return found
	})
}
