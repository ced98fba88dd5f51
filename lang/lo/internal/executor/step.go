package executor

// Finding a method that applies, and applying it.

import (
	"container/list"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/dlpsem/dlpsem/lang/lo/internal/source"
	"github.com/dlpsem/dlpsem/term"
)

// machine is one run.
type machine struct {
	*Program
	bindings
	living list.List  // of *process
	queue  []*process // those that are awake
	random *rand.Rand // nil to take the first choice each time

	goal     int   // the index of the one being proved
	solution *cell // its bindings

	input      []term.Term // what has not been read
	moreInput  bool        // the user may add to it
	needsInput bool        // and a method waits for that
	readers    []*process

	attempt
	// distinct skips a match that differs from another only in which of two equal atoms it takes.
	distinct bool
	emptied  []*symbol
}

// attempt is a method that is being tried on a context.
type attempt struct {
	candidate
	process *process
	taken   []place
	free    []*cell // the context's free variables, if they are to be matched too
	read    int     // terms of the input
	effects []effect
	fault   error
}

// freeSlot is the slot, in a place, of the free variables.
const freeSlot = -1

func (p *Program) newMachine(ctx context.Context) *machine {
	m := &machine{Program: p, input: p.source.Input}
	m.interrupt = func() {
		if ctx.Err() != nil {
			panic(halt{context.Cause(ctx)})
		}
	}
	return m
}

// start begins the proof of a goal, if there is one with that index.
func (m *machine) start(goal int) {
	if m.goal, m.solution = goal, nil; goal == len(m.source.Queries) {
		return
	}
	q := m.source.Queries[goal]
	m.open(len(q.Variables))
	solution := m.pattern(q.Bindings())
	m.solution, m.emptied = m.build(&solution), nil
	m.branch(m.spawn(m.kind(nil)), m.branches(q.Goal))
}

func (m *machine) choose(n int) int {
	if m.random == nil || n < 2 {
		return 0
	}
	return m.random.IntN(n)
}

// search offers each method that applies to p to accept, and stops at the first
// that it takes, whose bindings then stand. It lets p sleep on what the postponed
// methods wait for.
func (m *machine) search(p *process, accept func() bool) bool {
	candidates := m.candidates(p.kind)
	first := m.choose(len(candidates))
	for i := range candidates {
		if m.try(p, candidates[(first+i)%len(candidates)], nil, func() bool { return m.callAll() == proceed && accept() }) {
			return true
		}
	}
	return false
}

// try calls matched for each match of a method's head, until it returns true.
func (m *machine) try(p *process, c candidate, free []*cell, matched func() bool) bool {
	if c.Total && len(c.head) != p.size+len(p.channels) {
		return false
	}
	m.open(len(c.Variables))
	m.candidate, m.process, m.taken, m.free = c, p, m.taken[:0], free
	return m.extend(matched)
}

func (m *machine) extend(matched func() bool) bool {
	n := len(m.taken)
	if n == len(m.head) {
		return matched()
	}
	for slot := m.slots[n].first; slot < m.slots[n].last; slot++ {
		if m.extendFrom(slot, m.process.slots[slot], matched) {
			return true
		}
	}
	return m.free != nil && m.extendFrom(freeSlot, m.free, matched)
}

func (m *machine) extendFrom(slot int, atoms []*cell, matched func() bool) bool {
	n, before, first := len(m.taken), m.mark(), m.choose(len(atoms))
	for i := range atoms {
		m.tick(0)
		at := place{slot, first + i}
		if at.index >= len(atoms) {
			at.index -= len(atoms)
		}
		if slices.Contains(m.taken, at) ||
			m.distinct && i > 0 && !slices.Contains(m.taken, place{slot, i - 1}) && m.identical(atoms[i-1], atoms[i]) {
			continue
		}
		if m.match(&m.head[n], atoms[at.index]) {
			if m.taken = append(m.taken, at); m.extend(matched) {
				return true
			}
			m.taken = m.taken[:n]
		}
		m.undo(before)
	}
	return false
}

// apply replaces the atoms that the attempt has taken by the method's body.
func (m *machine) apply() {
	p := m.process
	m.emptied = m.emptied[:0]
	for _, at := range m.taken {
		m.emptied = append(m.emptied, p.kind.symbols[at.slot])
	}
	p.remove(m.taken)
	m.commit()
	if m.read > 0 {
		m.input = m.input[m.read:]
		m.wakeReaders()
	}
	m.branch(p, m.body)
}

// branch gives each branch a copy of p, and the last one p itself.
func (m *machine) branch(p *process, branches [][]pattern) {
	for i, atoms := range branches {
		q := p
		if i < len(branches)-1 {
			q = m.clone(p)
		}
		for j := range atoms {
			m.tick(0)
			m.add(q, m.build(&atoms[j]))
		}
		m.dropEmptySlots(q, m.emptied)
		q.awake, m.queue = true, append(m.queue, q)
	}
	if len(branches) == 0 {
		m.terminate(p)
	}
	m.undo(mark{})
}

func (m *machine) wakeReaders() {
	for _, p := range m.readers {
		p.reading = false
		m.wake(p)
	}
	m.readers = nil
}

// next takes a process from the queue.
func (m *machine) next() *process {
	i := m.choose(len(m.queue))
	p := m.queue[i]
	m.queue[i] = m.queue[0]
	m.queue[0], m.queue = nil, m.queue[1:]
	return p
}

// postponed returns the methods that wait to apply to a context to which none applies now.
func (m *machine) postponed(p *process) (methods []*source.Method) {
	free := p.freeVariables()
	waits := func() bool {
		return slices.ContainsFunc(m.taken, func(at place) bool { return at.slot == freeSlot }) || m.callAll() == wait
	}
	for _, method := range m.methods {
		if c, _ := p.kind.locate(method); m.try(p, c, free, waits) {
			methods = append(methods, method.Method)
			m.undo(mark{})
		}
	}
	return methods
}

// stuck returns, when nothing can move, the contexts that have failed, or else all.
func (m *machine) stuck() (contexts []*process, failed bool) {
	var suspended []*process
	for e := m.living.Front(); e != nil; e = e.Next() {
		if p := e.Value.(*process); m.postponed(p) == nil {
			contexts = append(contexts, p)
		} else {
			suspended = append(suspended, p)
		}
	}
	if contexts == nil {
		return suspended, false
	}
	return contexts, true
}
