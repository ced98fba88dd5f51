package rules

import (
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/traces"
)

// Focus is a process ⟨Alpha, g; R : F⟩ : C, taken apart for the rule of its goal g.
type Focus struct {
	Alpha calculus.Name
	R     Success
	F     Failure
	C     Process
	Sigma state.State

	Program *calculus.Program
	System  *opsem.System
}

// With returns ⟨α, f⟩ : C.
func (at Focus) With(f Failure) Process { return Process{Name: at.Alpha, Failure: f}.Above(at.C) }

// Then returns ⟨α, g; R : F⟩ : C.
func (at Focus) Then(g calculus.Goal) Process { return at.With(at.F.Push(at.R.After(g))) }

// Succeed returns ⟨α, R : F⟩ : C.
func (at Focus) Succeed() Process { return at.With(at.F.Push(at.R)) }

// Fail returns ⟨α, F⟩ : C.
func (at Focus) Fail() Process { return at.With(at.F) }

// Silently returns a silent step to each of the processes, in the same state.
func (at Focus) Silently(choices ...Process) Steps {
	var steps Steps
	for _, p := range choices {
		steps = append(steps, Step(nil, at.Sigma, p)...)
	}
	return steps
}

// Steps are the conclusions of a rule.
type Steps = []opsem.Step

// Step returns the one step that shows label and leads to the processes, in state σ.
func Step(label traces.Label, σ state.State, processes ...Process) Steps {
	step := opsem.Step{Label: label, State: σ}
	for _, p := range processes {
		if !p.IsEmpty() {
			step.Processes = append(step.Processes, p)
		}
	}
	return Steps{step}
}

// Rule is a transition rule of a calculus. Make one with [For] or [Between].
type Rule struct {
	Name    string
	Section string // where the rule comes from
	Text    string // the rule in the thesis's notation

	takes         [2]func(calculus.Goal) bool // the next goals of its processes; every step tries every rule, so this comes first
	apply         func(context Focus, p Process) Steps
	joint         func(context Focus, p, q Process) Steps
	first, second func(Process) bool
	exclusive     bool
	interrupts    bool
}

// For returns the rule for a process whose next goal is a G.
func For[G calculus.Goal](name, section, text string, apply func(g G, at Focus) Steps) Rule {
	return Rule{Name: name, Section: section, Text: text, takes: [2]func(calculus.Goal) bool{is[G]}, apply: func(context Focus, p Process) Steps {
		return apply(p.Next().(G), context.on(p))
	}}
}

// Between returns the rule for two processes whose next goals are a G1 and a G2.
func Between[G1, G2 calculus.Goal](name, section, text string, apply func(g1 G1, at1 Focus, g2 G2, at2 Focus) Steps) Rule {
	return Rule{Name: name, Section: section, Text: text, takes: [2]func(calculus.Goal) bool{is[G1], is[G2]}, joint: func(context Focus, p, q Process) Steps {
		return apply(p.Next().(G1), context.on(p), q.Next().(G2), context.on(q))
	}}
}

// Exclusive returns a rule made by [Between], with the promise of [opsem.Rule.Exclusive].
func (r Rule) Exclusive() Rule {
	r.exclusive = true
	return r
}

// Interrupts returns a rule made by [Between], with the promise of [opsem.Rule.Interrupts].
func (r Rule) Interrupts() Rule {
	r.interrupts = true
	return r
}

// Only returns a rule made by [Between] that is tried only for processes that
// satisfy first and second. A process in no joint rule can have its steps fused.
func (r Rule) Only(first, second func(Process) bool) Rule {
	wasFirst, wasSecond := r.first, r.second
	r.first = func(p Process) bool { return (wasFirst == nil || wasFirst(p)) && first(p) }
	r.second = func(p Process) bool { return (wasSecond == nil || wasSecond(p)) && second(p) }
	return r
}

func is[G calculus.Goal](g calculus.Goal) bool {
	_, ok := g.(G)
	return ok
}

// next is [Process.Next], without copying the process.
func next(p opsem.Process) calculus.Goal {
	if g := p.(Process).Failure.top.goal; g != nil {
		return g
	}
	return p.(Process).Next()
}

func (at Focus) on(p Process) Focus {
	r, f := p.Failure.Pop()
	_, at.R = r.Pop()
	at.Alpha, at.F, at.C = p.Name, f, p.Below()
	return at
}

// Bind returns the rules as they apply to one program, in one system.
func Bind(rules []Rule, program *calculus.Program, system *opsem.System) []opsem.Rule {
	bound := make([]opsem.Rule, len(rules))
	for i, r := range rules {
		b := opsem.Rule{Name: r.Name, Section: r.Section, Text: r.Text, Exclusive: r.exclusive, Interrupts: r.interrupts}
		if r.apply != nil {
			b.Apply = func(p opsem.Process, σ state.State) Steps {
				if !r.takes[0](next(p)) {
					return nil
				}
				return r.apply(Focus{Sigma: σ, Program: program, System: system}, p.(Process))
			}
		} else {
			b.First = func(p opsem.Process) bool { return r.takes[0](next(p)) && (r.first == nil || r.first(p.(Process))) }
			b.Second = func(p opsem.Process) bool { return r.takes[1](next(p)) && (r.second == nil || r.second(p.(Process))) }
			b.Joint = func(p, q opsem.Process, σ state.State) Steps {
				return r.joint(Focus{Sigma: σ, Program: program, System: system}, p.(Process), q.(Process))
			}
		}
		bound[i] = b
	}
	return bound
}

// Status says what a [Process] means for the end of a run.
func Status(process opsem.Process) opsem.Status {
	p := process.(Process)
	status := opsem.Status{Finished: p.Failure.IsEmpty() && p.Below().IsEmpty()}
	// A has no Tick, so there a finished process stays at √.
	_, atEnd := p.Next().(Done)
	if patient, ok := p.Next().(calculus.Patient); ok {
		patience := patient.Patience()
		status.Idle = patience != calculus.Stuck
		status.Named = patience == calculus.Summoned || patience == calculus.Serving && p.Name == calculus.ObjectOf(p.Name)
	}
	if final, ok := p.Next().(calculus.Final); ok {
		status.End = final.End()
	}
	status.Idle = status.Idle || atEnd
	for frame := p; !frame.IsEmpty(); frame = frame.Below() {
		status.Names = append(status.Names, frame.Name)
		status.Initial = status.Initial || frame.Name.Functor() == calculus.Main && !(frame == p && atEnd)
	}
	return status
}
