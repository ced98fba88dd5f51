// Package equations lets a calculus state its denotational semantics
//
//	𝒟⟦·⟧ : Goal → Proc → Succ → Fail → ℙ,  with Succ = Fail → ℙ and Fail = ℙ
//
// as one equation for each kind of goal. 𝒟 is memoised here, so that equal
// arguments give the same process and the equations need not care.
package equations

import (
	"fmt"

	"github.com/dlpsem/dlpsem/densem"
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
)

// Failure is a semantic failure continuation. The zero Failure is F₀ = δ.
type Failure = densem.Process

// Success is a semantic success continuation. The zero Success is R₀ = λρ.ρ.
type Success struct{ apply *func(Failure) densem.Process }

// Apply returns R F.
func (r Success) Apply(f Failure) densem.Process {
	if r.apply == nil {
		return f
	}
	return (*r.apply)(f)
}

// Equation is a case of 𝒟, made by [For] or [Around], or of the communication operator, made by [Between].
type Equation struct {
	Name    string
	Section string // where the equation comes from
	Text    string // the equation in the thesis's notation

	define func(g calculus.Goal, d Denotation, r Success, f Failure) (densem.Process, bool)
	around func(d Denotation, ρ densem.Process) densem.Process
	meet   func(ξ1, ξ2 densem.Item, p *calculus.Program, σ state.State) []densem.Contact
}

// For returns the equation for 𝒟⟦g⟧αRF, where g is a G.
func For[G calculus.Goal](name, section, text string, define func(g G, d Denotation, r Success, f Failure) densem.Process) Equation {
	return Equation{Name: name, Section: section, Text: text, define: func(goal calculus.Goal, d Denotation, r Success, f Failure) (densem.Process, bool) {
		if g, ok := goal.(G); ok {
			return define(g, d, r, f), true
		}
		return densem.Process{}, false
	}}
}

// Around returns an equation that holds for every goal: 𝒟⟦g⟧αRF is what it
// makes of the ρ that g's own equation gives.
func Around(name, section, text string, around func(d Denotation, ρ densem.Process) densem.Process) Equation {
	return Equation{Name: name, Section: section, Text: text, around: around}
}

// Pair is where two intentions meet: that of process Alpha and that of Beta.
type Pair struct {
	Alpha, Beta calculus.Name
	Sigma       state.State
	Program     *calculus.Program
}

// Between returns the case of ξ1 |σ ξ2 for intentions that are a C1 and a C2.
func Between[C1, C2 fmt.Stringer](name, section, text string, meet func(c1 C1, c2 C2, at Pair) []densem.Contact) Equation {
	return Equation{Name: name, Section: section, Text: text, meet: func(ξ1, ξ2 densem.Item, p *calculus.Program, σ state.State) []densem.Contact {
		c1, ok1 := ξ1.Intention.(C1)
		c2, ok2 := ξ2.Intention.(C2)
		if !ok1 || !ok2 {
			return nil
		}
		return meet(c1, c2, Pair{ξ1.By, ξ2.By, σ, p})
	}}
}

// Denotation is 𝒟⟦·⟧α, for one program. It also has an environment of named
// failure continuations, which the thesis does not need but a cut does.
type Denotation struct {
	*meaning
	Alpha calculus.Name
	env   *environment
}

type meaning struct {
	*densem.Domain
	Program *calculus.Program

	equations    []Equation
	fired        func(*Equation)
	goals        map[arguments]densem.Process
	successes    map[arguments]Success
	environments map[environment]*environment
}

type arguments struct {
	goal calculus.Goal
	α    calculus.Name
	env  *environment
	r    Success
	f    Failure
}

type environment struct {
	name  logic.Term
	value Failure
	outer *environment
}

// New returns 𝒟⟦·⟧α₀ for a program. If fired is not nil, it hears of an equation
// whenever that is used for new arguments.
func New(equations []Equation, program *calculus.Program, fired func(*Equation)) Denotation {
	if fired == nil {
		fired = func(*Equation) {}
	}
	m := &meaning{
		Program: program, equations: equations, fired: fired,
		goals: map[arguments]densem.Process{}, successes: map[arguments]Success{}, environments: map[environment]*environment{},
	}
	var meetings []*Equation
	for i := range equations {
		if equations[i].meet != nil {
			meetings = append(meetings, &equations[i])
		}
	}
	m.Domain = densem.NewDomain(func(ξ1, ξ2 densem.Item, σ state.State) (contacts []densem.Contact) {
		for _, e := range meetings {
			if found := e.meet(ξ1, ξ2, program, σ); found != nil {
				fired(e)
				contacts = append(contacts, found...)
			}
		}
		return contacts
	})
	return Denotation{meaning: m, Alpha: logic.Atom(calculus.Main)}
}

// Goal returns 𝒟⟦g⟧αRF. Of two equations for g, the later one holds.
func (d Denotation) Goal(g calculus.Goal, r Success, f Failure) densem.Process {
	key := arguments{g, d.Alpha, d.env, r, f}
	if ρ, ok := d.goals[key]; ok {
		return ρ
	}
	for i := len(d.equations) - 1; i >= 0; i-- {
		if e := &d.equations[i]; e.define != nil {
			if ρ, ok := e.define(g, d, r, f); ok {
				d.fired(e)
				ρ = d.surround(ρ)
				d.goals[key] = ρ
				return ρ
			}
		}
	}
	panic(fmt.Sprintf("the language has no equation for the goal %v, a %T", g, g))
}

func (d Denotation) surround(ρ densem.Process) densem.Process {
	for i := range d.equations {
		if e := &d.equations[i]; e.around != nil {
			if whole := e.around(d, ρ); whole != ρ {
				d.fired(e)
				ρ = whole
			}
		}
	}
	return ρ
}

// Then returns the success continuation 𝒟⟦g⟧αR.
func (d Denotation) Then(g calculus.Goal, r Success) Success {
	key := arguments{goal: g, α: d.Alpha, env: d.env, r: r}
	then, ok := d.successes[key]
	if !ok {
		apply := func(f Failure) densem.Process { return d.Goal(g, r, f) }
		then = Success{&apply}
		d.successes[key] = then
	}
	return then
}

// As returns 𝒟⟦·⟧β, with an empty environment.
func (d Denotation) As(β calculus.Name) Denotation { return Denotation{meaning: d.meaning, Alpha: β} }

// Start returns 𝒟⟦g⟧βR₀F₀, the meaning of a new process.
func (d Denotation) Start(β calculus.Name, g calculus.Goal) densem.Process {
	return d.As(β).Goal(g, Success{}, Failure{})
}

// With returns d with name standing for a failure continuation, in place of what it stood for.
func (d Denotation) With(name logic.Term, f Failure) Denotation {
	d.env = d.bind(name, f, d.without(name, d.env))
	return d
}

// Named returns the failure continuation that name stands for, or δ.
func (d Denotation) Named(name logic.Term) Failure {
	for env := d.env; env != nil; env = env.outer {
		if env.name == name {
			return env.value
		}
	}
	return Failure{}
}

func (m *meaning) without(name logic.Term, env *environment) *environment {
	switch {
	case env == nil:
		return nil
	case env.name == name:
		return env.outer
	}
	return m.bind(env.name, env.value, m.without(name, env.outer))
}

func (m *meaning) bind(name logic.Term, f Failure, outer *environment) *environment {
	env := environment{name, f, outer}
	if m.environments[env] == nil {
		m.environments[env] = &env
	}
	return m.environments[env]
}
