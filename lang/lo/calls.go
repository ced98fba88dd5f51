package lo

import (
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/lo/internal/observe"
	"github.com/dlpsem/dlpsem/lang/lo/internal/primitive"
	"github.com/dlpsem/dlpsem/lang/lo/internal/source"
	"github.com/dlpsem/dlpsem/term"
)

var systemCalls = kit.Formula{Name: "Calls", Section: "3.1.1", Text: "" +
	"V `S1 ... `Sk ← G applies as V ← G does, in one step, if S1, ..., Sk succeed in that order\n" +
	"and is postponed while one of them needs the value of a free variable; the same for ⇐"}

type verdict int

const (
	succeeded verdict = iota
	failed
	postponed
	raised
)

// called is a match after its system calls.
type called struct {
	match
	verdict verdict
	err     error
	read    state.Count // terms of the input, up to here
	figures map[int]primitive.Figure
}

func (p *prover) call(m match) *called {
	c := &called{match: m, read: state.Read[state.Count](m.σ, inputCell), figures: map[int]primitive.Figure{}}
	hasRead := false
	for i, call := range m.Calls {
		p.fired(systemCalls)
		var err error
		if c.verdict, err = c.perform(i, p.Input); err != nil {
			c.verdict, c.err = raised, call.Pos.Errorf("%v", err)
		}
		if hasRead = hasRead || call.Kind == source.Read; hasRead && c.verdict == failed {
			c.verdict = postponed // the term is left for another method, and the next may suit this one
		}
		if c.verdict != succeeded {
			break
		}
	}
	return c
}

func (c *called) values(terms []logic.Term) []logic.Term {
	values := make([]logic.Term, len(terms))
	for i, t := range terms {
		values[i] = c.θ.Apply(c.instance(t))
	}
	return values
}

// perform makes call i. A test decides only when no further binding could change its result.
func (c *called) perform(i int, input []term.Term) (verdict, error) {
	call, x := c.Calls[i], c.values(c.args[i])
	if call.Kind == source.Is && !x[1].IsGround() || needsGround(call.Kind) && !logic.List(x...).IsGround() {
		return postponed, nil
	}
	switch call.Kind {
	case source.Unify:
		return c.unify(x[0], x[1]), nil
	case source.Same, source.Differ:
		if _, unifiable := c.θ.Unify(x[0], x[1]); unifiable && x[0] != x[1] {
			return postponed, nil
		}
		return test((x[0] == x[1]) == (call.Kind == source.Same)), nil
	case source.Is:
		value, err := primitive.Evaluate(x[1].Plain())
		if err != nil {
			return raised, err
		}
		return c.unify(x[0], logic.From(value)), nil
	case source.Compare:
		holds, err := primitive.Compare(call.Name, x[0].Plain(), x[1].Plain())
		return test(holds), err
	case source.TypeTest:
		if x[0].Kind() == logic.Variable {
			return postponed, nil
		}
		return test(primitive.HasType(call.Name, x[0].Plain())), nil
	case source.Read:
		if int(c.read) == len(input) {
			return c.unify(x[0], logic.From(source.EndOfInput)), nil
		}
		c.read++
		return c.unify(x[0], logic.From(input[c.read-1])), nil
	case source.Draw:
		var err error
		c.figures[i], err = primitive.Draw(call.Name, plain(c.θ, x))
		return succeeded, err
	}
	return succeeded, nil
}

func needsGround(kind source.CallKind) bool {
	return kind == source.Compare || kind == source.Ground || kind == source.Draw
}

func test(holds bool) verdict {
	if holds {
		return succeeded
	}
	return failed
}

func (c *called) unify(a, b logic.Term) verdict {
	var ok bool
	c.θ, ok = c.θ.Unify(a, b)
	return test(ok)
}

// state returns σ after the step.
func (c *called) state() state.State {
	σ := state.Write(c.σ, substitutionCell, c.θ)
	if len(c.Variables) > 0 {
		σ = σ.Set(renamingCell, state.Count(c.renaming))
	}
	return state.Write(σ, inputCell, c.read)
}

func (c *called) label() *observe.Firing {
	label := &observe.Firing{Method: c.Method, Head: plain(logic.Subst{}, c.values(c.head))}
	for i := range c.Calls {
		call := &c.Calls[i]
		if c.verdict == succeeded && (call.Kind == source.Write || call.Kind == source.Read || call.Kind == source.Draw) {
			label.Effects = append(label.Effects, observe.Effect{Call: call, Args: plain(logic.Subst{}, c.values(c.args[i])), Figure: c.figures[i]})
		}
	}
	return label
}
