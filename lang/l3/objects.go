package l3

import (
	"cmp"
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
	"github.com/dlpsem/dlpsem/traces"
)

// New is O :: new(c(t)), or for a passive object O :: new(c). In the place of that c, self or an instance is copied.
type New struct {
	Variable    logic.Term // O, or zero
	Constructor logic.Term
	Pos         syntax.Pos

	fresh logic.Term // the instance's values, if its initialisers create and have been run; otherwise zero
}

// With is with(X = O@v, a): the action a, in one step with the reading of another object's variable.
type With struct {
	Variable, Object logic.Term
	Name             string
	Action           calculus.Goal // a [calculus.Action]
	Pos              syntax.Pos
}

// AssignAt is O@v := t.
type AssignAt struct {
	Object logic.Term
	Name   string
	Value  logic.Term
	Pos    syntax.Pos

	initial bool // it gives a named object's variable its first value, which is no event
}

// Deterministic declares that an object gives at most one answer to a call.
type Deterministic struct{ Object string }

func (d Deterministic) String() string { return "deterministic " + logic.Atom(d.Object).Operand() }

// NoSimplify declares that an object does not simplify the goals that it runs by call.
type NoSimplify struct{ Object string }

func (d NoSimplify) String() string { return "nosimplify " + logic.Atom(d.Object).Operand() }

func simplifies(p *calculus.Program, α calculus.Name) bool {
	return p.Declared(NoSimplify{classAtom(p.ClassOf(α)).Functor()}.String()) == nil
}

func isDeterministic(p *calculus.Program, α calculus.Name) bool {
	return p.Declared(Deterministic{calculus.ClassOf(α)}.String()) != nil
}

func (g New) isActive() bool { return g.Constructor.Kind() == logic.Compound }

func (g New) String() string {
	if g.isActive() {
		return l1.New{Variable: g.Variable, Constructor: g.Constructor}.String()
	}
	return named(g.Variable, calculus.CallText("new", g.Constructor))
}

func remote(object logic.Term, name string) logic.Term {
	return logic.New("@", object, logic.Atom(name))
}

func (a With) String() string {
	return "with(" + a.Variable.Operand() + " = " + remote(a.Object, a.Name).Operand() + ", " + argument(a.Action) + ")"
}
func (a AssignAt) String() string {
	return remote(a.Object, a.Name).Operand() + " := " + a.Value.Operand()
}

// Map implements [calculus.Mapper].
func (g New) Map(m calculus.Mapping) calculus.Goal {
	constructor := g.Constructor.MapArgs(m.Term)
	if _, isInstance := constructor.Ref(); isInstance {
		constructor = m.Term(constructor)
	}
	return New{optional(g.Variable, m), constructor, g.Pos, optional(g.fresh, m)}
}

// Map implements [calculus.Mapper].
func (a With) Map(m calculus.Mapping) calculus.Goal {
	return With{m.Term(a.Variable), m.Term(a.Object), a.Name, m.Goal(a.Action), a.Pos}
}

// Map implements [calculus.Mapper].
func (a AssignAt) Map(m calculus.Mapping) calculus.Goal {
	return AssignAt{m.Term(a.Object), a.Name, m.Term(a.Value), a.Pos, a.initial}
}

// namedObject returns the object that a declaration is: its instance 0.
func namedObject(class string) calculus.Name {
	if class == calculus.Main {
		return logic.Atom(class)
	}
	return calculus.ObjectOf(logic.Name(term.Ref{Class: term.Atom(class)}))
}

func refOf(object calculus.Name) term.Ref {
	if ref, ok := object.Ref(); ok {
		return ref
	}
	return term.Ref{Class: calculus.User}
}

func isClass(p *calculus.Program, name string) bool {
	return name == calculus.User || name != calculus.Main && p.Object(name) != nil
}

// objectNamed returns the object for which a value stands, to process α.
func objectNamed(p *calculus.Program, α calculus.Name, t logic.Term) (calculus.Name, bool) {
	if ref, ok := t.Ref(); ok {
		return t, ref.Process == 0 && ref.Class != term.Channel
	}
	if t == self {
		return calculus.ObjectOf(α), true
	}
	if t.Kind() == logic.Constant && isClass(p, t.Functor()) {
		return namedObject(t.Functor()), true
	}
	return t, false
}

func notAnObject(t logic.Term) logic.Term {
	if isAtom(t) {
		return logic.New("existence_error", logic.Atom("object"), t)
	}
	return mistyped("object", t)
}

// passiveCell counts as private, since it never changes once anyone knows the object.
func passiveCell(object calculus.Name) state.Cell { return privateCell("passive", object) }

func isPassive(object calculus.Name, σ state.State) bool {
	return refOf(object).Instance == 0 || σ.Get(passiveCell(object)) != nil
}

// open is σ(C :: new(channel))(α). Unlike L1, it unifies C with the channel.
func open(g l1.NewChannel, p *calculus.Program, α calculus.Name, σ state.State) (label traces.Label, holds bool, _ state.State) {
	γ, σ := σ.NewInstance(string(term.Channel))
	c := l0.In(p, α, σ)
	holds = c.Unify(c.Evaluate(g.Variable, g.Pos), γ)
	return c.Unless(calculus.Event(α, "channel", γ)), holds, c.State
}

// create is σ(O :: new(c(t)))(α).
func (g New) create(p *calculus.Program, α calculus.Name, σ state.State) birth {
	creator := l0.In(p, α, σ)
	original, _ := objectNamed(p, α, nameOf(g.Constructor))
	class := p.ClassOf(original)
	if g.fresh.IsZero() && slices.ContainsFunc(class.Variables, creates) {
		return g.prepare(creator, original)
	}
	constructor, fresh := l1.EvaluateArguments(creator, g.Constructor, g.Pos), items(g.fresh)
	for i := range fresh {
		fresh[i] = creator.Evaluate(fresh[i], class.Variables[i].Pos).Canonical()
	}
	if e, failed := raised(creator.State); failed {
		return birth{caller: e.throw(), label: calculus.Star, state: σ}
	}
	b := birth{caller: True{}}
	b.process, creator.State = creator.State.NewInstance(classAtom(class).Functor())
	for i, v := range class.Variables {
		var value state.Value
		if fresh == nil {
			value = σ.Get(l0.StoreCell(original, v.Name))
		} else {
			value = fresh[i]
		}
		creator.State = creator.State.Set(l0.StoreCell(b.process, v.Name), value)
	}
	if !g.Variable.IsZero() && !creator.Unify(creator.Evaluate(g.Variable, g.Pos), b.process) {
		b.caller = l0.Fail{}
	}
	object := l0.In(p, b.process, creator.State)
	if g.isActive() {
		b.goal = invocation(class, object.Receive(constructor), g.Pos)
	} else {
		object.State = object.State.Set(passiveCell(b.process), logic.Atom("true"))
	}
	b.label, b.state = calculus.Event(α, "new", b.process, shown(constructor)), object.State
	return b
}

// cellAt returns the cell of O@name, or fails with an error of the program.
func cellAt(c *l0.Context, o logic.Term, name string, pos syntax.Pos) (state.Cell, bool) {
	o = c.Evaluate(o, pos)
	object, ok := objectNamed(c.Program, c.Alpha, o)
	if !ok {
		c.Fail(notAnObject(o), pos, "%v is not an object", o.Canonical())
	} else if !c.Program.ClassOf(object).HasVariable(name) {
		c.Fail(logic.New("existence_error", logic.Atom("variable"), remote(o, name)), pos, "%v has no variable %v", o, logic.Atom(name))
	}
	return l0.StoreCell(object, name), !c.Failed()
}

// Effect is σ(with(X = O@v, a))(α). If O is no object, O@v stays a term.
// A failure is a * step, as any that depends on the store.
func (a With) Effect(p *calculus.Program, α calculus.Name, σ state.State) calculus.Effect {
	c := l0.In(p, α, σ)
	o := c.Evaluate(a.Object, a.Pos)
	object, isObject := objectNamed(p, α, o)
	value, read := remote(o, a.Name), calculus.Note(α, "read", calculus.ObjectOf(α))
	if isObject {
		cell, _ := cellAt(c, o, a.Name, a.Pos)
		value, read = c.Receive(cmp.Or(state.Read[logic.Term](σ, cell), logic.List())), calculus.Note(α, "read", object)
	}
	if c.Failed() {
		return c.Did(a, calculus.Label{})
	}
	if c.Unify(c.Evaluate(a.Variable, a.Pos), value) {
		if effect := a.Action.(calculus.Action).Effect(p, α, c.State); effect.Defined {
			if label, _ := effect.Label.(calculus.Label); label.Event.IsZero() {
				read.Step = a
				effect.Label = read
			}
			return effect
		}
	}
	return calculus.Effect{Label: read, State: σ}
}

// Effect is σ(O@v := t)(α).
func (a AssignAt) Effect(p *calculus.Program, α calculus.Name, σ state.State) calculus.Effect {
	c := l0.In(p, α, σ)
	value := c.Evaluate(a.Value, a.Pos)
	cell, ok := cellAt(c, a.Object, a.Name, a.Pos)
	if ok {
		c.State = c.State.Set(cell, value.Canonical())
	}
	if !ok {
		return c.Did(a, calculus.Label{})
	} else if a.initial {
		return c.Did(a, calculus.Note(α, "initialise", cell.Owner, logic.Atom(a.Name)))
	}
	return c.Did(a, calculus.Event(α, "assign", cell.Owner, logic.Atom(a.Name), value))
}
