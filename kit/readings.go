package kit

import (
	"context"
	"slices"

	"github.com/dlpsem/dlpsem/densem"
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/equations"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/rules"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/term"
	"github.com/dlpsem/dlpsem/traces"
)

// Program gives a program, read or translated, both its semantics.
func (c Calculus) Program(text *calculus.Program, options Options) *Program {
	text.Printed, text.OccursCheck = options.Printed, options.OccursCheck
	l := loaded{c, text, options}
	program := &Program{
		Language: c.Name,
		Text:     text.String,
		System:   l.system,
		Readings: []Reading{OperationalReading(l.system), {Name: Denotational, Automaton: l.denotation}},
	}
	if !c.Unproved {
		program.Meaning = l.meaning
	}
	return program
}

type loaded struct {
	Calculus
	text    *calculus.Program
	options Options
}

func (l loaded) start(view traces.View) (calculus.Goal, []state.Entry) {
	if l.Start == nil {
		return l.text.Queries[0].Goal, nil
	}
	g, σ := l.Start(l.text, view)
	entries := slices.DeleteFunc(σ.Changes(), func(e state.Entry) bool { return e.Value == nil })
	slices.Reverse(entries)
	return g, entries
}

// system is 𝒪⟦⟨D | g⟩⟧ = 𝒯⟦{⟨α₀, g; √ : Δ⟩ : Ξ}⟧.
func (l loaded) system(view traces.View) *opsem.System {
	g, σ := l.start(view)
	system := &opsem.System{
		Start:   opsem.Configuration{Processes: []opsem.Process{rules.Start(logic.Atom(calculus.Main), g)}, Entries: σ},
		Status:  rules.Status,
		Waiting: l.waiting,
		Awaits:  l.awaits,
	}
	system.Rules = rules.Bind(l.Rules, l.text, system)
	if l.Notation != nil {
		system.Show = func(p opsem.Process) string { return l.Notation(p.(rules.Process)) }
	}
	if fired := l.options.Fired; fired != nil {
		system.Fired = func(r *opsem.Rule) { fired(Formula{Name: r.Name, Section: r.Section, Text: r.Text}) }
	}
	if len(l.Tidy) > 0 && !l.options.Printed {
		system.Reduction = &opsem.Reduction{
			Tidy: rules.Bind(l.Tidy, l.text, system),
			Rename: func(p opsem.Process, rename func(term.Ref) term.Ref) opsem.Process {
				return p.(rules.Process).MapTerms(func(t logic.Term) logic.Term { return t.Rename(rename) })
			},
			ProcessesVisible: l.WritesProcesses != nil && l.WritesProcesses(l.text),
		}
	}
	return system
}

func (l loaded) waiting(process opsem.Process, σ state.State) string {
	p := process.(rules.Process)
	g := p.Next()
	if g == nil {
		g = rules.Done{}
	}
	if l.Resolve != nil {
		number := logic.Numbering(0)
		g = calculus.Rewrite(g, func(t logic.Term) logic.Term { return l.Resolve(l.text, p.Name, σ, t).Substitute(number) }, nil)
	}
	text := p.Name.String() + " waits at " + g.String()
	for held := p.Below(); !held.IsEmpty(); held = held.Below() {
		text += ", and holds " + held.Name.String()
	}
	return text
}

func (l loaded) awaits(process opsem.Process, σ state.State) (names []logic.Term) {
	p, seen, resolve, text := process.(rules.Process), map[logic.Term]bool{}, l.Resolve, l.text // so that l is not copied to the heap
	if g := p.Next(); g != nil && resolve != nil {
		calculus.Rewrite(g, func(t logic.Term) logic.Term {
			return resolve(text, p.Name, σ, t).Rename(func(ref term.Ref) term.Ref {
				if name := logic.Name(ref); !seen[name] {
					seen[name], names = true, append(names, name)
				}
				return ref
			})
		}, nil)
	}
	return names
}

func (l loaded) equations() equations.Denotation {
	var fired func(*equations.Equation)
	if l.options.Fired != nil {
		fired = func(e *equations.Equation) { l.options.Fired(Formula{e.Name, e.Section, e.Text, true}) }
	}
	return equations.New(l.Equations, l.text, fired)
}

// denotation is π ∘ ℳ⟦⟨D | g⟩⟧, with ℳ⟦⟨D | g⟩⟧ = 𝒟⟦g⟧α₀R₀F₀.
func (l loaded) denotation(_ context.Context, q Query) (traces.Automaton, error) {
	d := l.equations()
	g, σ := l.start(q.View)
	return d.Project(d.Start(d.Alpha, g), σ, densem.Observer{View: q.View, Initial: d.Alpha, Reduce: q.reduces()}), nil
}

func (l loaded) meaning() Meaning {
	d := l.equations()
	return Meaning{
		Domain:   d.Domain,
		C:        func(p opsem.Process) densem.Process { return meaningOfProcess(d, p.(rules.Process)) },
		Observer: densem.Observer{Initial: d.Alpha},
	}
}

// The functions of definition 8.3.4, which take syntactic continuations to semantic ones.

// ℛ⟦√⟧α = λρ.ρ, and ℛ⟦g; R⟧α = 𝒟⟦g⟧α ℛ⟦R⟧α.
func meaningOfSuccess(d equations.Denotation, r rules.Success) equations.Success {
	if r.IsEmpty() {
		return equations.Success{}
	}
	g, rest := r.Pop()
	return d.Then(g, meaningOfSuccess(d, rest))
}

// ℱ⟦Δ⟧α = δ, and ℱ⟦R : F⟧α = ℛ⟦R⟧α ℱ⟦F⟧α.
func meaningOfFailure(d equations.Denotation, f rules.Failure) equations.Failure {
	if f.IsEmpty() {
		return equations.Failure{}
	}
	r, rest := f.Pop()
	return meaningOfSuccess(d, r).Apply(meaningOfFailure(d, rest))
}

// 𝒞⟦⟨α, F⟩ : Ξ⟧ = ℱ⟦F⟧α, and 𝒞⟦⟨α, F⟩ : C⟧ = 𝒞⟦C⟧ ▷α ℱ⟦F⟧α.
func meaningOfProcess(d equations.Denotation, p rules.Process) densem.Process {
	top, below := meaningOfFailure(d.As(p.Name), p.Failure), p.Below()
	if below.IsEmpty() {
		return top
	}
	return d.Insert(meaningOfProcess(d, below), below.Name, p.Name, top)
}
