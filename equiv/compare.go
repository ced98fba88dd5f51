package equiv

import (
	"context"
	"fmt"
	"slices"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/traces"
)

// metered stops an automaton once the case has used up its rules and equations.
type metered struct {
	traces.Automaton
	c *Case
}

func (m metered) Next(s traces.State, visit func(string, traces.State)) (traces.End, error) {
	if m.c.uses > maxUses {
		return "", TooLarge
	}
	return m.Automaton.Next(s, visit)
}

// Traces builds a trace set within the case's limits. If they cut it short, its
// Depth is less than depth.
func (c *Case) Traces(ctx context.Context, a traces.Automaton, depth int) *traces.Set {
	c.uses = 0
	set, _ := traces.Build(ctx, metered{a, c}, depth, traces.Limits{States: maxStates})
	c.uses = 0
	return set
}

// sameTraces says how two sets differ, or that they were not both built to the depth.
func sameTraces(leftName string, left *traces.Set, rightName string, right *traces.Set, depth int) error {
	if d := traces.Diff(left, right); d != nil {
		return onlyIn(d.InLeft, leftName, rightName, d.Trace)
	}
	if min(left.Depth(), right.Depth()) < depth {
		return TooLarge
	}
	return nil
}

func onlyIn(inLeft bool, left, right string, what fmt.Stringer) error {
	if !inLeft {
		left, right = right, left
	}
	return fmt.Errorf("%s has this, and %s has not:\n  %s", left, right, what)
}

// A side is one of the things compared.
type side struct {
	name      string
	reading   kit.Reading
	unreduced bool
}

// sides lists the program's readings that can give a view.
func sides(p *kit.Program, view traces.View) (list []side) {
	for _, r := range p.Readings {
		if r.Views == nil || slices.Contains(r.Views, view) {
			list = append(list, side{name: "the " + r.Name + " reading", reading: r})
		}
	}
	return list
}

// behaviour is a side's traces, or in the outcomes view its outcomes.
type behaviour struct {
	set      *traces.Set
	outcomes traces.OutcomeSet
}

func isFault(end traces.End) bool {
	_, failed := end.Fault()
	return failed
}

// isUndefined reports whether a run ends in an error after which an engine may do as it likes.
func (c *Case) isUndefined(end traces.End) bool {
	message, failed := end.Fault()
	return failed && (c.Program.IsException == nil || !c.Program.IsException(message))
}

// unworded gives all uncaught exceptions one end, since each reading words them in its own way.
type unworded struct {
	traces.Automaton
	c *Case
}

func (u unworded) Next(s traces.State, visit func(string, traces.State)) (traces.End, error) {
	end, err := u.Automaton.Next(s, visit)
	if isFault(end) && !u.c.isUndefined(end) {
		end = "exception"
	}
	return end, err
}

func (b behaviour) hasFault() bool {
	if b.set == nil {
		return slices.ContainsFunc(b.outcomes.List, func(o traces.Outcome) bool { return isFault(o.End) })
	}
	_, found := b.set.Shortest(isFault)
	return found
}

// beyondEngine gives the reason, if there is one, why an engine need not behave as the rules just have.
func (c *Case) beyondEngine(rules behaviour, depth int) error {
	switch {
	case c.cyclic:
		return OccursCheck
	case rules.hasFault():
		return ProgramError
	case rules.set != nil && rules.set.Depth() < depth: // either may lie in the part not built
		return TooLarge
	}
	return nil
}

// behaviour builds a side's behaviour, to be compared with first unless that is nil.
func (c *Case) behaviour(ctx context.Context, s side, view traces.View, first *behaviour) (behaviour, error) {
	depth := c.DepthIn(view)
	if c.unfinished && (view == traces.Outcomes || s.unreduced) {
		return behaviour{}, TooLarge
	}
	c.uses = 0
	a, err := s.reading.Automaton(ctx, kit.Query{View: view, Depth: depth, Unreduced: s.unreduced})
	if err != nil {
		return behaviour{}, TooLarge
	}
	if engine, ok := a.(Engine); ok {
		engine.Limit(maxEngineSteps)
		if first != nil {
			if err := c.beyondEngine(*first, depth); err != nil {
				return behaviour{}, err
			}
		}
	}
	if view != traces.Steps {
		a = unworded{a, c}
	}
	if view != traces.Outcomes {
		tells := !c.unfinished && view == traces.Events && s.reading.Name == kit.Operational
		c.unfinished = c.unfinished || tells // for the case that Traces doesn't return
		set := c.Traces(ctx, a, depth)
		if tells {
			c.unfinished = set.Depth() < depth
		}
		if set.Depth() < 1 && depth > 0 {
			return behaviour{}, TooLarge
		}
		return behaviour{set: set}, nil
	}
	outcomes, err := traces.BuildOutcomes(ctx, metered{a, c}, depth, traces.Limits{States: maxStates})
	if err != nil {
		return behaviour{}, TooLarge
	}
	return behaviour{outcomes: outcomes}, nil
}

// compare checks that every side behaves in a view as the first does.
func (c *Case) compare(ctx context.Context, view traces.View, all ...side) error {
	if len(all) < 2 {
		return Inapplicable
	}
	first, err := c.behaviour(ctx, all[0], view, nil)
	if err != nil {
		return err
	}
	var verdict verdict
	for _, s := range all[1:] {
		other, err := c.behaviour(ctx, s, view, &first)
		if err == nil && view != traces.Outcomes {
			err = sameTraces(all[0].name, first.set, s.name, other.set, c.DepthIn(view))
		} else if err == nil {
			if d := traces.DiffOutcomes(first.outcomes, other.outcomes); d != nil {
				err = onlyIn(d.InLeft, all[0].name, s.name, d.Outcome)
			}
		}
		if verdict.add(err) {
			break
		}
	}
	return verdict.err
}

// verdict joins the results of several comparisons: a failure outweighs a discard.
type verdict struct{ err error }

// add reports whether the verdict is now a failure.
func (v *verdict) add(err error) bool {
	if err != nil && !isFailure(v.err) {
		v.err = err
	}
	return isFailure(v.err)
}
