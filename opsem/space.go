package opsem

// A configuration is stored as a vector: the number of its processes, their
// sorted numbers, and a snapshot of σ. The steps of a process, or of a pair, are
// computed once for each set of values that they read, and kept as moves.

import (
	"github.com/dlpsem/dlpsem/internal/intern"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/traces"
)

// Options says what a [Space] observes.
type Options struct {
	View traces.View
	// Reduce takes at once the private steps that View hides, which keeps the
	// traces in View and their ends. In the outcomes view it also applies the
	// system's [Reduction].
	Reduce bool
	// Blind observes nothing but how runs end. With Reduce it hides every label,
	// and lets the names of objects and channels be exchanged too.
	Blind bool
	// Verbatim does without the system's Normal, so that the configurations are
	// those that [System.Transitions] gives.
	Verbatim bool
}

// Space is the part of a system's state space that has been met so far. Silent
// steps that are forced have been taken in all its configurations. It is a
// [traces.Automaton], and is for one goroutine at a time.
type Space struct {
	system         *System
	options        Options
	reduction      *Reduction // nil unless it is applied
	configurations intern.Vectors
	states         *intern.States
	processes      []*process
	numbers        map[Process]uint32
	rules, tidy    ruleSet
	names          *renamer
	worker         worker
	parents        []traces.State // set by Explore
	warnings       []string
}

// Space returns an empty state space.
func (s *System) Space(options Options) *Space {
	space := &Space{system: s, options: options, states: intern.NewStates(), numbers: map[Process]uint32{}}
	space.rules = ruleSet{rules: s.Rules, index: ordinary}
	if s.Reduction != nil && options.Reduce && (options.Blind || options.View == traces.Outcomes) {
		space.reduction = s.Reduction
		space.tidy = ruleSet{rules: s.Reduction.Tidy, index: tidying}
		if s.Reduction.Rename != nil && (options.Blind || !s.Reduction.ProcessesVisible) {
			space.names = newRenamer(space)
		}
	}
	space.worker.Space = space
	return space
}

// Len returns the number of configurations met so far.
func (s *Space) Len() int { return s.configurations.Len() }

// Warnings returns what has been noticed so far: names that were used again while alive.
func (s *Space) Warnings() []string { return s.warnings }

// Start returns the system's first configuration.
func (s *Space) Start() (traces.State, error) { return s.Add(s.system.Start) }

// Add returns the number of c, once its forced steps have been taken.
func (s *Space) Add(c Configuration) (id traces.State, err error) {
	defer logic.CatchLimit(&err)
	return s.add(s.worker.begin(c)), nil
}

func (s *Space) add(vector []uint32) traces.State {
	id, _ := s.configurations.Add(vector, intern.Hash(vector))
	return traces.State(id)
}

// Configuration returns the configuration with that number.
func (s *Space) Configuration(id traces.State) Configuration {
	return s.decode(s.configurations.At(uint32(id)))
}

func (s *Space) decode(vector []uint32) (c Configuration) {
	processes, σ := split(vector)
	for _, p := range processes {
		c.Processes = append(c.Processes, s.processes[p].Process)
	}
	for _, entry := range σ {
		c.Entries = append(c.Entries, s.states.Entry(entry))
	}
	return c
}

func split(vector []uint32) (processes []uint32, σ intern.Snapshot) {
	return vector[1 : 1+vector[0]], vector[1+vector[0]:]
}

// Next implements [traces.Automaton].
func (s *Space) Next(from traces.State, visit func(label string, to traces.State)) (end traces.End, err error) {
	defer logic.CatchLimit(&err)
	vector := s.configurations.At(uint32(from))
	if s.worker.expand(vector, func(m *move, to []uint32) { visit(m.text, s.add(to)) }) > 0 {
		return "", nil
	}
	return s.end(vector), nil
}

// Edge is a step between two configurations of a [Space].
type Edge struct {
	Rule  *Rule
	Label traces.Label // nil for a silent step
	To    traces.State
}

// Edges returns the steps from a configuration. If there is none it says how the run has ended.
func (s *Space) Edges(from traces.State) (edges []Edge, end traces.End, err error) {
	defer logic.CatchLimit(&err)
	vector := s.configurations.At(uint32(from))
	if s.worker.expand(vector, func(m *move, to []uint32) { edges = append(edges, Edge{m.rule, m.label, s.add(to)}) }) == 0 {
		end = s.end(vector)
	}
	return edges, end, nil
}

func (s *Space) end(vector []uint32) traces.End {
	processes, σ := split(vector)
	if message, ok := s.states.Fault(σ); ok {
		return traces.Fault(message)
	}
	return endOf(processes, func(p uint32) Status { return s.processes[p].status })
}
