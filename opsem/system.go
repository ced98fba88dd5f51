// Package opsem runs transition systems in general. A language gives named rules
// over one or two processes; this package supplies the general rule that the
// other processes stand by, derivations, and fast exploration.
//
// [System.Transitions] applies the rules plainly, for people to follow. A [Space]
// gives the same steps, interned and memoised, for exploring.
package opsem

import (
	"fmt"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/term"
	"github.com/dlpsem/dlpsem/traces"
)

// Process is one member of a configuration. It must be comparable with ==.
type Process interface{ fmt.Stringer }

// Step is what a rule makes of its processes.
type Step struct {
	Label     traces.Label // nil for a silent step
	Processes []Process    // these replace the ones that took part
	State     state.State
}

// Rule is an axiom of a transition system. It has either Apply or Joint, which
// must be pure functions of their arguments.
//
// A silent step is taken at once when it is all that its process can do and it
// touches only private cells. Silent steps must not go on for ever.
type Rule struct {
	Name    string
	Section string // where the rule comes from
	Text    string // the rule in the thesis's notation

	// Apply gives the steps of one process.
	Apply func(p Process, σ state.State) []Step

	// Joint gives the steps of two processes that satisfy First and Second.
	Joint         func(p, q Process, σ state.State) []Step
	First, Second func(Process) bool
	// Exclusive promises that when Joint applies, neither process can take part
	// in any other step, now or later, until this one is taken.
	Exclusive bool
	// Interrupts promises that Joint ends the second process, with the same result
	// whatever hidden private steps that has taken. Those are still taken at once.
	Interrupts bool
}

// Status is what a process means for the end of a run.
type Status struct {
	Finished bool // it has nothing left to do, and leaves the configuration
	Initial  bool // it is, or holds, the initial process, which has not finished
	Idle     bool // it only waits to serve others, so it is not stuck
	// End, if set, is how a run that stops with this process has ended, in place of done or deadlock.
	End traces.End
	// Named says that it is idle, and that only a process that knows one of its
	// Names can move it. Reduction drops it when none does.
	Named bool
	Names []logic.Term // the processes that it is or holds
}

// System is a program's transition system.
type System struct {
	Start  Configuration
	Rules  []Rule
	Status func(Process) Status
	// Show writes a process in the language's notation. The default is its String.
	Show func(Process) string
	// Waiting, if set, says who waits for what, of a process that cannot move.
	Waiting func(Process, state.State) string
	// Awaits, if set, gives the processes, objects and channels that a process's
	// next step names. It lets a long run be followed without trying every pair.
	Awaits func(Process, state.State) []logic.Term
	// Fired, if set, hears of a rule whenever it is computed to apply.
	Fired func(*Rule)
	// Reduction, if set, lets a reduced [Space] count more configurations as one.
	Reduction *Reduction
	// Normal, if set, gives the form in which a [Space] stores a configuration that
	// has no forced step: one with the same behaviour, say with its variables
	// renamed in order. It must leave its own results as they are.
	Normal func(Configuration) Configuration
	// Derivation, if set, writes a run from Start in the language's own form, such
	// as a proof tree.
	Derivation func([]Transition) string
}

// Reduction says which configurations count as one.
type Reduction struct {
	// Tidy are silent rules that remove what can no longer matter. They are
	// applied until none applies, so each must give at most one step.
	Tidy []Rule
	// Rename replaces the names that state.State's NewInstance and NewProcess made.
	Rename func(Process, func(term.Ref) term.Ref) Process
	// ProcessesVisible says that the program can write the name of a process.
	ProcessesVisible bool
}

// Text writes a process in the language's notation.
func (s *System) Text(p Process) string {
	if s.Show != nil {
		return s.Show(p)
	}
	return p.String()
}

// apply calls visit for each step that the rules allow p alone.
func (s *System) apply(rules []Rule, p Process, σ state.State, visit func(*Rule, Step)) {
	for i := range rules {
		if rule := &rules[i]; rule.Apply != nil {
			s.fire(rule, rule.Apply(p, σ), visit)
		}
	}
}

// applyJointly calls visit for each step that the rules allow p and q together, in that order.
func (s *System) applyJointly(rules []Rule, p, q Process, σ state.State, visit func(*Rule, Step)) {
	for i := range rules {
		if rule := &rules[i]; rule.Joint != nil && rule.First(p) && rule.Second(q) {
			s.fire(rule, rule.Joint(p, q, σ), visit)
		}
	}
}

func (s *System) fire(rule *Rule, steps []Step, visit func(*Rule, Step)) {
	for _, step := range steps {
		if s.Fired != nil {
			s.Fired(rule)
		}
		visit(rule, step)
	}
}

// roles returns, as bits, the joint rules in which p could be first and second,
// and whether p needs no other process for its next step.
func roles(rules []Rule, p Process) (first, second uint64, free bool) {
	free = true
	bit := uint64(1)
	for i := range rules {
		if rule := &rules[i]; rule.Joint != nil {
			if rule.First(p) {
				first, free = first|bit, false
			}
			if rule.Second(p) {
				second, free = second|bit, free && rule.Interrupts
			}
			bit = max(bit<<1, 1) // rules may share a bit: that only costs a wasted try
		}
	}
	return first, second, free
}
