package opsem

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/traces"
)

// Configuration is the thesis's (Γ, σ): a multiset of processes, and a state.
type Configuration struct {
	Processes []Process
	Entries   []state.Entry // the cells of σ that are not empty
}

// State returns σ.
func (c Configuration) State() state.State {
	return state.Over(func(cell state.Cell) state.Value {
		if i := c.find(cell); i >= 0 {
			return c.Entries[i].Value
		}
		return nil
	})
}

func (c Configuration) find(cell state.Cell) int {
	return slices.IndexFunc(c.Entries, func(e state.Entry) bool { return e.Cell == cell })
}

// Transition is one application of a rule to a configuration.
type Transition struct {
	Rule  *Rule
	Label traces.Label // nil for a silent step
	Parts []int        // the places, in the old configuration, of the processes that took part
	// Forced marks a silent step that nothing else can affect, which a [Space] takes at once.
	Forced bool
	To     Configuration
}

// Transitions returns every step from c, silent ones too. Finished processes
// leave the configuration. An error means that a limit was reached.
func (s *System) Transitions(c Configuration) (transitions []Transition, err error) {
	defer logic.CatchLimit(&err)
	σ := c.State()
	if σ.Get(state.FaultCell) != nil {
		return nil, nil
	}
	for i, p := range c.Processes {
		alone, private := s.alone(p, σ)
		for _, step := range alone {
			forced := private && step.Label == nil
			transitions = append(transitions, Transition{step.rule, step.Label, []int{i}, forced, s.after(c, step.Step, i)})
		}
		for j, q := range c.Processes {
			if i != j {
				s.applyJointly(s.Rules, p, q, σ, func(rule *Rule, step Step) {
					transitions = append(transitions, Transition{rule, step.Label, []int{i, j}, false, s.after(c, step, i, j)})
				})
			}
		}
	}
	return transitions, nil
}

type ruledStep struct {
	Step
	rule *Rule
}

// alone returns p's own steps, and whether there is just one, which is all that
// p can do and touches only private cells.
func (s *System) alone(p Process, σ state.State) (steps []ruledStep, private bool) {
	private = true
	watched := state.Over(func(cell state.Cell) state.Value {
		private = private && cell.Private
		return σ.Get(cell)
	})
	s.apply(s.Rules, p, watched, func(rule *Rule, step Step) { steps = append(steps, ruledStep{step, rule}) })
	if len(steps) != 1 || !private {
		return steps, false
	}
	_, _, free := roles(s.Rules, p)
	shared := slices.ContainsFunc(steps[0].State.Changes(), func(e state.Entry) bool { return !e.Cell.Private })
	return steps, free && !shared
}

// PrivateStep returns p's next step if that is all that p can do, and it touches
// only private cells. Such a step commutes with every step of other processes.
func (s *System) PrivateStep(p Process, σ state.State) (step Step, ok bool) {
	steps, private := s.alone(p, σ)
	if !private {
		return Step{}, false
	}
	step = steps[0].Step
	for _, e := range step.State.Changes() {
		σ = σ.Set(e.Cell, e.Value)
	}
	step.State = σ
	return step, true
}

// after puts the step's processes in the places of its parts, so that a reader
// finds each process where it was.
func (s *System) after(c Configuration, step Step, parts ...int) Configuration {
	processes, made := slices.Clone(c.Processes), step.Processes
	for _, i := range parts {
		if processes[i] = nil; len(made) > 0 {
			processes[i], made = made[0], made[1:]
		}
	}
	processes = slices.DeleteFunc(append(processes, made...), func(p Process) bool { return p == nil || s.Status(p).Finished })
	next := Configuration{processes, slices.Clone(c.Entries)}
	for _, e := range slices.Backward(step.State.Changes()) {
		if i := next.find(e.Cell); i >= 0 {
			next.Entries[i] = e
		} else {
			next.Entries = append(next.Entries, e)
		}
	}
	next.Entries = slices.DeleteFunc(next.Entries, func(e state.Entry) bool { return e.Value == nil })
	return next
}

// End says how the run has ended if nothing can move in c.
func (s *System) End(c Configuration) traces.End {
	if fault := c.State().Get(state.FaultCell); fault != nil {
		return traces.Fault(fault.String())
	}
	return endOf(c.Processes, s.Status)
}

func endOf[P any](processes []P, status func(P) Status) traces.End {
	end, own := traces.Done, traces.End("")
	for _, p := range processes {
		if s := status(p); s.End != "" {
			own = min(cmp.Or(own, s.End), s.End)
		} else if s.Initial {
			end = traces.Deadlock
		}
	}
	return cmp.Or(own, end)
}

// Waiters says who waits for what if nothing can move in c: after a deadlock every
// process, after an error none, and otherwise those that are stuck.
func (s *System) Waiters(c Configuration) (lines []string) {
	end := s.End(c)
	if _, failed := end.Fault(); failed || s.Waiting == nil {
		return nil
	}
	for _, p := range c.Processes {
		if !s.Status(p).Idle || end == traces.Deadlock {
			lines = append(lines, s.Waiting(p, c.State()))
		}
	}
	slices.Sort(lines)
	return lines
}

// Format writes a configuration on one line, in the thesis's notation.
func (s *System) Format(c Configuration) string {
	var processes, entries []string
	for _, p := range c.Processes {
		processes = append(processes, s.Text(p))
	}
	for _, e := range c.Entries {
		entries = append(entries, e.Cell.String()+" = "+e.Value.String())
	}
	text := "{" + strings.Join(processes, ", ") + "}"
	if len(entries) > 0 {
		text += " with " + strings.Join(entries, ", ")
	}
	return text
}
