package l1

import (
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
	"github.com/dlpsem/dlpsem/traces"
)

// NewChannel is C :: new(channel).
type NewChannel struct {
	Variable logic.Term
	Pos      syntax.Pos
}

// Output is C!t.
type Output struct {
	Channel, Term logic.Term
	Pos           syntax.Pos
}

// Input is C?t.
type Input struct {
	Channel, Term logic.Term
	Pos           syntax.Pos
}

func (g NewChannel) String() string { return g.Variable.Operand() + " :: new(channel)" }
func (g Output) String() string     { return calculus.Beside(g.Channel, "!", g.Term) }
func (g Input) String() string      { return calculus.Beside(g.Channel, "?", g.Term) }

// Map implements [calculus.Mapper].
func (g NewChannel) Map(m calculus.Mapping) calculus.Goal {
	return NewChannel{m.Term(g.Variable), g.Pos}
}

// Map implements [calculus.Mapper].
func (g Output) Map(m calculus.Mapping) calculus.Goal {
	return Output{m.Term(g.Channel), m.Term(g.Term), g.Pos}
}

// Map implements [calculus.Mapper].
func (g Input) Map(m calculus.Mapping) calculus.Goal {
	return Input{m.Term(g.Channel), m.Term(g.Term), g.Pos}
}

// Patience implements [calculus.Patient].
func (Input) Patience() calculus.Patience { return calculus.Idle }

// Open is σ(C :: new(channel))(α).
func (g NewChannel) Open(p *calculus.Program, α calculus.Name, σ state.State) (traces.Label, state.State) {
	γ, σ := σ.NewInstance(string(term.Channel))
	c := l0.In(p, α, σ)
	bindName(c, g.Variable, γ, g.Pos)
	return c.Unless(calculus.Event(α, "channel", γ)), c.State
}

// exchange is σ(γ!t1, γ?t2)(α, β). It reports false unless both goals name the same channel γ.
func exchange(p *calculus.Program, σ state.State, α calculus.Name, out Output, β calculus.Name, in Input) (calculus.Effect, bool) {
	γ := l0.In(p, α, σ).Evaluate(out.Channel, out.Pos)
	if ref, _ := γ.Ref(); ref.Class != term.Channel || γ != l0.In(p, β, σ).Evaluate(in.Channel, in.Pos) {
		return calculus.Effect{}, false
	}
	sender := l0.In(p, α, σ)
	t1 := sender.Evaluate(out.Term, out.Pos)
	receiver := l0.In(p, β, sender.State)
	t2 := receiver.Evaluate(in.Term, in.Pos)
	if receiver.Failed() {
		return calculus.Effect{Defined: true, Label: calculus.Star, State: receiver.State}, true
	}
	u1, u2 := t1, t2
	if !p.Printed { // each process has variables of its own, even where their names agree
		u1, u2 = t1.Substitute(logic.Numbering(1)), t2.Substitute(logic.Numbering(2))
	}
	ζ, ok := logic.Subst{}.Unify(u1, u2)
	if !ok {
		sender.NoteClash(ζ, u1, u2)
		return calculus.Effect{Label: calculus.Note(α, "mismatch", γ, β), State: σ}, true
	}
	instance := ζ.Apply(u1)
	learn := func(c *l0.Context, t logic.Term) {
		if p.Printed {
			c.Compose(ζ)
		} else {
			c.Unify(t, c.Receive(instance))
		}
	}
	learn(receiver, t2)
	sender.State = receiver.State
	learn(sender, t1)
	return calculus.Effect{Defined: true, Label: calculus.Event(α, "exchange", γ, β, instance), State: sender.State}, true
}
