package executor

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/lang/lo/internal/observe"
	"github.com/dlpsem/dlpsem/term"
)

// World is what a run acts on.
type World struct {
	Effect func(observe.Effect) error
	Answer func(text string) // may be nil
	// Read, if set, returns more of the input, or none at its end. It is called
	// only when every process is suspended (3.3.2).
	Read func() ([]term.Term, error)
	// Seed, if set, makes the choices at random. Otherwise the processes take
	// turns, and each applies the first method that it can.
	Seed *uint64
}

// Failure is the error of a goal whose proof has a branch that cannot be closed.
type Failure struct{ Contexts []string }

func (f *Failure) Error() string { return strings.Join(f.Contexts, "\n") }

// maxListed is the most contexts that the report of a failure or a deadlock lists.
const maxListed = 20

// Run proves the goals in turn. If one has no proof the error is a [*Failure] or a [*kit.Deadlock].
func (p *Program) Run(ctx context.Context, world World) (err error) {
	defer catch(&err)
	m := p.newMachine(ctx)
	m.moreInput = world.Read != nil
	if world.Seed != nil {
		m.random = rand.New(rand.NewPCG(*world.Seed, 0))
	}
	for m.start(0); m.solution != nil; m.start(m.goal + 1) {
		if err := m.runOut(world); err != nil {
			return err
		}
		if m.living.Len() > 0 {
			contexts, failed := m.stuck()
			if failed {
				return &Failure{m.describe(contexts)}
			}
			return &kit.Deadlock{Waiting: m.describe(contexts)}
		}
		if world.Answer != nil {
			world.Answer(m.answer().Text())
		}
	}
	return nil
}

func (m *machine) describe(contexts []*process) (lines []string) {
	for i, p := range contexts {
		if i == maxListed {
			return append(lines, fmt.Sprintf("and %d more", len(contexts)-i))
		}
		var atoms []term.Term
		for _, atom := range p.atoms() {
			atoms = append(atoms, new(exporter).export(atom, observe.StuckDepth+2))
		}
		lines = append(lines, observe.Stuck(atoms, m.postponed(p)))
	}
	return lines
}

func (m *machine) answer() *observe.Solution {
	return &observe.Solution{Bindings: export(m.solution)[0]}
}

// runOut takes steps until no process can move.
func (m *machine) runOut(world World) error {
	for {
		for len(m.queue) > 0 {
			if err := m.turn(m.next(), world); err != nil {
				return err
			}
		}
		if !m.needsInput || len(m.readers) == 0 || m.living.Len() == 0 {
			return nil
		}
		terms, err := world.Read()
		if err != nil {
			return err
		}
		m.input, m.moreInput, m.needsInput = append(m.input, terms...), len(terms) > 0, false
		m.wakeReaders()
	}
}

// turn lets a process take one step, or fall asleep.
func (m *machine) turn(p *process, world World) error {
	m.tick(0)
	if !m.search(p, func() bool { return true }) {
		p.awake = false
		return nil
	}
	if m.fault != nil {
		return m.fault
	}
	for _, e := range m.observed() {
		if err := world.Effect(e); err != nil {
			return err
		}
	}
	m.apply()
	return nil
}
