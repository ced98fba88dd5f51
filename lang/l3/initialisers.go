package l3

// Initialisers that contain new are goals, which the creator runs.

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// prepare copies the original's values, and puts the creations in the class's initialisers before g.
func (g New) prepare(c *l0.Context, original calculus.Name) birth {
	class := c.Program.ClassOf(original)
	i := initialisation{class: class, index: c.NextRenaming(), instance: map[string]logic.Term{}}
	var values []logic.Term
	for _, v := range class.Variables {
		i.instance[v.Name] = c.Receive(cmp.Or(state.Read[logic.Term](c.State, l0.StoreCell(original, v.Name)), logic.List()))
	}
	for _, v := range class.Variables {
		if creates(v) {
			i.instance[v.Name] = i.value(v.Initial, v.Pos)
		}
		values = append(values, i.instance[v.Name])
	}
	g.fresh = logic.List(values...)
	return birth{caller: Sequence(append(i.goals, g)...), label: calculus.Note(c.Alpha, "read", original), state: c.State}
}

func creates(v calculus.Variable) bool { return containsNew(v.Initial) }

func containsNew(t logic.Term) bool {
	return t.Arity() == 1 && t.Functor() == "new" || slices.ContainsFunc(t.Args(), containsNew)
}

// initialisation collects the goals by which another process works out a class's initialisers.
type initialisation struct {
	class *calculus.Object
	index int // of the renaming from which its variables come
	goals []calculus.Goal
	// instance has the values so far of an instance's variables. It is nil for a named object, which has a store already.
	instance map[string]logic.Term
}

func (i *initialisation) value(t logic.Term, pos syntax.Pos) logic.Term {
	variable := func() logic.Term { return logic.Renamed(fmt.Sprint("_New", len(i.goals)), i.index, logic.Term{}) }
	part := func(t logic.Term) logic.Term { return i.value(t, pos) }
	var g calculus.Goal
	switch {
	case t.Kind() == logic.Variable:
		return logic.Renamed(t.Functor(), i.index, logic.Term{})
	case t.Kind() == logic.NonLogical && i.instance != nil:
		return i.instance[t.Functor()]
	case t.Kind() == logic.NonLogical:
		g = With{variable(), classAtom(i.class), t.Functor(), l0.Unify{Left: variable(), Right: variable()}, pos}
	case t.Arity() != 1 || t.Functor() != "new":
		return t.MapArgs(part)
	case t.Arg(0) == logic.Atom(string(term.Channel)):
		g = l1.NewChannel{Variable: variable(), Pos: pos}
	default:
		constructor := t.Arg(0).MapArgs(part)
		g = New{Variable: variable(), Constructor: constructor, Pos: pos}
	}
	t, i.goals = variable(), append(i.goals, g)
	return t
}

func classAtom(class *calculus.Object) logic.Term {
	if class.Name == calculus.Main {
		return logic.Atom(calculus.User)
	}
	return logic.Atom(class.Name)
}

// initialiseNamed gives the named objects their values. From an object's first
// initialiser with new, that is left to a goal for the main process.
func initialiseNamed(p *calculus.Program, σ state.State) (calculus.Goal, state.State) {
	var i initialisation
	for _, i.class = range p.Objects {
		c, late := l0.In(p, namedObject(i.class.Name), σ), false
		for _, v := range i.class.Variables {
			if late = late || creates(v); late {
				value := i.value(v.Initial, v.Pos)
				i.goals = append(i.goals, AssignAt{classAtom(i.class), v.Name, value, v.Pos, true})
			} else {
				c.Store(v.Name, c.Evaluate(v.Initial, v.Pos))
			}
		}
		σ = c.State
	}
	return Sequence(i.goals...), σ
}
