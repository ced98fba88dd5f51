package executor

// All the runs of the executor, for comparing with the rules. A state is a machine
// written as a term. Each step is taken by a machine read back from it, with the
// code that Run uses. The term says which processes sleep, and these are offered no
// step, so a process that nothing woke shows as a difference.

import (
	"context"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/lang/lo/internal/observe"
	"github.com/dlpsem/dlpsem/lang/lo/internal/source"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
	"github.com/dlpsem/dlpsem/traces"
)

type automaton struct {
	*Program
	ctx     context.Context
	view    traces.View
	meter   func()
	states  []snapshot
	numbers map[snapshotKey]traces.State
}

type snapshotKey struct {
	goal, unread int
	fault        string
	text         string // of the solution and the contexts
}

type snapshot struct {
	snapshotKey
	variables int
	solution  term.Term
	contexts  []term.Term // awake(A1, ...) or asleep(A1, ...)
}

// symbolsPerUnit is how much of a state takes about as long to save as a rule takes to apply.
const symbolsPerUnit = 100

// Automaton returns every run that the executor may take, with the input of the
// program's directives. It calls meter for each unit of work.
func (p *Program) Automaton(ctx context.Context, view traces.View, meter func()) traces.Automaton {
	return &automaton{Program: p, ctx: ctx, view: view, meter: meter, numbers: map[snapshotKey]traces.State{}}
}

func (a *automaton) Start() (s traces.State, err error) {
	defer catch(&err)
	m := a.newMachine(a.ctx)
	m.start(0)
	return a.save(m), nil
}

func (a *automaton) Next(from traces.State, visit func(string, traces.State)) (end traces.End, err error) {
	defer catch(&err)
	s := a.states[from]
	if s.fault != "" {
		return traces.Fault(s.fault), nil
	}
	if s.solution == nil {
		return traces.Done, nil
	}
	m, processes := a.restore(s)
	if len(processes) == 0 {
		label := m.answer().In(a.view)
		m.start(m.goal + 1)
		visit(label, a.save(m))
		return "", nil
	}
	moved := false
	for i, p := range processes {
		if !p.awake || i > 0 && term.Equal(s.contexts[i-1], s.contexts[i]) {
			continue
		}
		choices := 0
		m.search(p, func() bool { choices++; return false })
		for choice := range choices {
			visit(a.step(s, i, choice))
			moved = true
		}
	}
	if moved {
		return "", nil
	}
	if _, failed := m.stuck(); failed {
		return traces.Failure, nil
	}
	return traces.Deadlock, nil
}

// step lets one process take one of its choices.
func (a *automaton) step(s snapshot, process, choice int) (string, traces.State) {
	m, processes := a.restore(s)
	m.search(processes[process], func() bool { choice--; return choice < 0 })
	label := &observe.Firing{Method: m.Method, Head: export(m.buildAll(m.head)...), Effects: m.observed()}
	if m.fault != nil {
		return label.In(a.view), a.number(snapshot{snapshotKey: snapshotKey{fault: m.fault.Error()}})
	}
	m.apply()
	return label.In(a.view), a.save(m)
}

func (a *automaton) number(s snapshot) traces.State {
	n, known := a.numbers[s.snapshotKey]
	if !known {
		n = traces.State(len(a.states))
		a.numbers[s.snapshotKey], a.states = n, append(a.states, s)
	}
	return n
}

func (a *automaton) save(m *machine) traces.State {
	s := snapshot{snapshotKey: snapshotKey{goal: m.goal, unread: len(m.input)}}
	if m.solution == nil {
		return a.number(s)
	}
	var e exporter
	solution := e.export(m.solution, whole)
	var contexts []term.Term
	for at := m.living.Front(); at != nil; at = at.Next() {
		p, state := at.Value.(*process), term.Atom("asleep")
		if p.awake && m.search(p, func() bool { return true }) {
			m.undo(mark{})
			state = "awake"
		}
		contexts = append(contexts, term.New(state, sortByShape(e.exportAll(p.atoms(), whole))...))
	}
	for range 1 + e.size/symbolsPerUnit {
		a.meter()
	}
	all := term.Canonical(term.New("state", append([]term.Term{solution}, sortByShape(contexts)...)...)).(*term.Compound)
	s.variables, s.solution, s.contexts = len(e.variables), all.Args[0], all.Args[1:]
	s.text = source.Dialect().Quoted(all)
	return a.number(s)
}

// sortByShape sorts terms in place, with no regard to which variables they have.
func sortByShape(terms []term.Term) []term.Term {
	shapes := make(map[term.Term]string, len(terms))
	for _, t := range terms {
		shapes[t] = source.Dialect().Write(t, syntax.WriteOptions{Quoted: true, VarName: func(term.Var) string { return "_" }})
	}
	slices.SortStableFunc(terms, func(x, y term.Term) int { return strings.Compare(shapes[x], shapes[y]) })
	return terms
}

func (a *automaton) restore(s snapshot) (m *machine, processes []*process) {
	m = a.newMachine(a.ctx)
	m.goal, m.input, m.distinct = s.goal, m.input[len(m.input)-s.unread:], true
	m.open(s.variables)
	solution := m.pattern(s.solution)
	m.solution = m.build(&solution)
	for _, context := range s.contexts {
		state, atoms, _ := term.Callable(context)
		p := m.spawn(m.kind(nil))
		for _, atom := range m.buildAll(m.patterns(atoms)) {
			m.add(p, atom)
		}
		p.awake, processes = state == "awake", append(processes, p)
	}
	m.undo(mark{})
	for _, p := range processes {
		if !p.awake {
			m.search(p, func() bool { return false }) // so that it sleeps on its variables again
		}
	}
	return m, processes
}
