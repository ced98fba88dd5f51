package l0

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/syntax"
)

// Context is σ = (θ, s, i) as one process sees and changes it, within one step.
// The effect functions of L0 and of the languages after it are written with it.
type Context struct {
	Program *calculus.Program
	Alpha   calculus.Name
	State   state.State

	copies map[logic.Term]logic.Term // of the non-logical variables read in this step
}

// In returns σ as process α sees it.
func In(p *calculus.Program, α calculus.Name, σ state.State) *Context {
	return &Context{Program: p, Alpha: α, State: σ}
}

func (c *Context) thetaCell() state.Cell {
	return state.Cell{Component: "θ", Owner: c.Alpha, Private: true}
}
func (c *Context) countCell() state.Cell {
	return state.Cell{Component: "ν", Owner: c.Alpha, Private: true}
}

// StoreCell returns the cell of a non-logical variable of an object.
func StoreCell(object calculus.Name, variable string) state.Cell {
	return state.Cell{Component: "s", Owner: object, Name: variable}
}

// Theta returns θα.
func (c *Context) Theta() logic.Subst { return state.Read[logic.Subst](c.State, c.thetaCell()) }

// SetTheta replaces θα.
func (c *Context) SetTheta(θ logic.Subst) { c.State = state.Write(c.State, c.thetaCell(), θ) }

// Forget empties θα and starts α's renamings afresh. It is for a process whose
// goals no longer have a bound or a renamed variable.
func (c *Context) Forget() { c.State = c.State.Set(c.thetaCell(), nil).Set(c.countCell(), nil) }

// IsFresh reports whether α has made no renaming since it began, or last forgot.
func (c *Context) IsFresh() bool { return c.State.Get(c.countCell()) == nil }

// Instantiate returns tθα. The printed rules keep θ composed, and apply it once.
func (c *Context) Instantiate(t logic.Term) logic.Term {
	switch {
	case t.IsGround():
		return t
	case c.Program.Printed:
		return t.Substitute(c.Theta().Lookup)
	}
	return c.Theta().Apply(t)
}

// Unify extends θα by the most general unifier of two evaluated terms, if they have one.
func (c *Context) Unify(a, b logic.Term) bool {
	if a.IsGround() && b.IsGround() {
		return a == b
	}
	if c.Program.Printed {
		ζ, ok := logic.Subst{}.Unify(a, b)
		c.Compose(ζ)
		return ok
	}
	θ, ok := c.Theta().Unify(a, b)
	if !ok {
		c.NoteClash(θ, a, b)
	}
	c.SetTheta(θ)
	return ok
}

// NoteClash tells the program's listener if aθ and bθ fail to unify by the occurs check.
func (c *Context) NoteClash(θ logic.Subst, a, b logic.Term) {
	if heard := c.Program.OccursCheck; heard != nil && θ.Cyclic(a, b) {
		heard()
	}
}

// Compose makes θα into ζ ∘ θα, as the printed rules do.
func (c *Context) Compose(ζ logic.Subst) {
	old := c.Theta()
	θ := old.Map(ζ.Apply)
	variables, _ := ζ.Bindings()
	for _, v := range variables {
		if old.Lookup(v) == v {
			θ = θ.Bind(v, ζ.Apply(v))
		}
	}
	c.SetTheta(θ)
}

// Unbind makes θα into θα{X/X} for each of the variables, as the printed rules do.
func (c *Context) Unbind(unbound ...logic.Term) {
	var θ logic.Subst
	variables, values := c.Theta().Bindings()
	for i, v := range variables {
		if !slices.Contains(unbound, v) {
			θ = θ.Bind(v, values[i])
		}
	}
	c.SetTheta(θ)
}

// NextRenaming returns the index of a renaming ν that α has not used.
func (c *Context) NextRenaming() (index int) {
	index, c.State = c.State.Next(c.countCell())
	return index
}

// Receive returns a term that comes to α from the store or from another process.
// It gets fresh variables, except under the printed rules: see the third correction.
func (c *Context) Receive(t logic.Term) logic.Term {
	if c.Program.Printed || t.IsGround() {
		return t
	}
	index, taken := c.NextRenaming(), map[string]bool{}
	return t.Substitute(logic.Renaming(func(v logic.Term, ordinal int) logic.Term {
		name := v.Functor() // kept where it can be, for the reader of a trace
		for n := ordinal; taken[name] || strings.HasPrefix(name, "_"); n++ {
			name = "V" + strconv.Itoa(n)
		}
		taken[name] = true
		return logic.Renamed(name, index, logic.Term{})
	}))
}

// Evaluate returns s(t)θα, with its written arithmetic done. If that is an error
// of the program, the state says so, and names pos.
func (c *Context) Evaluate(t logic.Term, pos syntax.Pos) logic.Term {
	value, err := t.Evaluate(func(v logic.Term) logic.Term {
		if v.Kind() == logic.Variable {
			return c.Instantiate(v)
		}
		return c.read(v)
	})
	if arithmetic, ok := errors.AsType[*logic.ArithmeticError](err); ok {
		c.Fail(arithmetic.Formal, pos, "%v in %v", arithmetic.Formal, value.Canonical())
	}
	return value
}

func (c *Context) read(v logic.Term) logic.Term {
	value, ok := c.copies[v]
	if ok {
		return value
	}
	if value, ok = c.State.Get(StoreCell(calculus.ObjectOf(c.Alpha), v.Functor())).(logic.Term); !ok {
		return logic.List()
	}
	if value.IsGround() {
		return value
	}
	if c.copies == nil {
		c.copies = map[logic.Term]logic.Term{}
	}
	c.copies[v] = c.Instantiate(c.Receive(value))
	return c.copies[v]
}

// Store gives a non-logical variable of α's object a value.
func (c *Context) Store(variable string, value logic.Term) {
	if !c.Program.Printed {
		value = value.Canonical()
	}
	c.State = c.State.Set(StoreCell(calculus.ObjectOf(c.Alpha), variable), value)
}

// Initialise gives the non-logical variables of α's object their initial values.
func (c *Context) Initialise() {
	for _, v := range c.Program.ClassOf(c.Alpha).Variables {
		c.Store(v.Name, c.Evaluate(v.Initial, v.Pos))
	}
}

// Fail ends the run with an error of the program, unless it has one already.
func (c *Context) Fail(formal logic.Term, pos syntax.Pos, format string, args ...any) {
	if c.Failed() {
		return
	}
	err := fmt.Errorf(format, args...)
	if pos.IsValid() {
		err = pos.Errorf("%v", err)
	}
	c.State = c.State.Fail(formal, err)
}

// Blame names the builtin of a goal in the error that this step has met, if it has met one.
func (c *Context) Blame(goal logic.Term) {
	if c.Failed() {
		fault := state.Read[state.Fault](c.State, state.FaultCell)
		fault.Builtin = logic.New("/", logic.Atom(goal.Functor()), logic.Int(goal.Arity()))
		c.State = c.State.Set(state.FaultCell, fault)
	}
}

// Failed reports whether this step has met an error of the program.
func (c *Context) Failed() bool {
	// Reading the cell would make every step look as if it depended on other processes.
	return slices.ContainsFunc(c.State.Changes(), func(e state.Entry) bool { return e.Cell == state.FaultCell && e.Value != nil })
}
