package opsem

import (
	"slices"

	"github.com/dlpsem/dlpsem/internal/intern"
	"github.com/dlpsem/dlpsem/traces"
)

// The two sets of rules that a space may have.
const (
	ordinary = iota
	tidying
)

type ruleSet struct {
	rules []Rule
	index int
}

// process is an interned Process.
type process struct {
	Process
	status Status
	under  [2]struct { // by rule set
		first, second uint64 // its roles in joint rules
		free          bool   // it needs no other process for its next step
		alone         intern.Memo[moves]
		with          map[uint32]*intern.Memo[moves] // by the second process
	}
}

// move is a Step with its processes and writes interned.
type move struct {
	rule      *Rule
	label     traces.Label
	text      string // the label in the space's view
	processes []uint32
	writes    []intern.Write
	grows     bool // it may bring a new name to life
}

type moves struct {
	list   []move
	forced bool // the only move is to be taken at once
}

var noMoves = &moves{}

// number interns p. It gives false for a finished process.
func (s *Space) number(p Process) (uint32, bool) {
	id, ok := s.numbers[p]
	if !ok {
		interned := &process{Process: p, status: s.system.Status(p)}
		for _, set := range []ruleSet{s.rules, s.tidy} {
			if set.rules != nil {
				under := &interned.under[set.index]
				under.first, under.second, under.free = roles(set.rules, p)
			}
		}
		id = uint32(len(s.processes))
		s.numbers[p], s.processes = id, append(s.processes, interned)
	}
	return id, !s.processes[id].status.Finished
}

// alone returns the moves of one process in σ.
func (w *worker) alone(set *ruleSet, id uint32, σ intern.Snapshot) *moves {
	p := w.processes[id]
	under := &p.under[set.index]
	if known := under.alone.Lookup(w.states, σ); known != nil {
		return known
	}
	if w.miss() {
		return noMoves
	}
	reading, found := w.states.Watch(σ), &moves{forced: under.free}
	w.system.apply(set.rules, p.Process, reading.State, func(rule *Rule, step Step) { w.collect(found, rule, step, p) })
	w.decide(set, found, reading)
	under.alone.Store(reading, found)
	return found
}

// jointly returns the moves of two processes in σ.
func (w *worker) jointly(set *ruleSet, first, second uint32, σ intern.Snapshot) *moves {
	p, q := w.processes[first], w.processes[second]
	under := &p.under[set.index]
	memo := under.with[second]
	if memo != nil {
		if known := memo.Lookup(w.states, σ); known != nil {
			return known
		}
	}
	if w.miss() {
		return noMoves
	}
	if memo == nil {
		if memo = new(intern.Memo[moves]); under.with == nil {
			under.with = map[uint32]*intern.Memo[moves]{}
		}
		under.with[second] = memo
	}
	reading, found := w.states.Watch(σ), &moves{forced: w.options.Reduce}
	w.system.applyJointly(set.rules, p.Process, q.Process, reading.State, func(rule *Rule, step Step) {
		found.forced = found.forced && rule.Exclusive
		w.collect(found, rule, step, p, q)
	})
	w.decide(set, found, reading)
	memo.Store(reading, found)
	return found
}

func (s *Space) collect(found *moves, rule *Rule, step Step, parts ...*process) {
	m := move{rule: rule, label: step.Label}
	if !s.options.Blind {
		m.text = traces.Text(step.Label, s.options.View)
	}
	growth := 0
	for _, p := range step.Processes {
		if id, alive := s.number(p); alive {
			m.processes = append(m.processes, id)
			growth += len(s.processes[id].status.Names)
		}
	}
	for _, p := range parts {
		growth -= len(p.status.Names)
	}
	var private bool
	m.writes, private = s.states.Writes(step.State.Changes())
	m.grows = growth > 0
	hidden := m.label == nil || s.options.Reduce && m.text == ""
	found.list, found.forced = append(found.list, m), found.forced && private && hidden
}

func (s *Space) decide(set *ruleSet, found *moves, reading *intern.Reading) {
	if set.index == tidying {
		found.forced = len(found.list) > 0
	} else {
		found.forced = found.forced && len(found.list) == 1 && reading.Private()
	}
}

// noticeReuse warns of a name that a move has given to a second living process.
func (w *worker) noticeReuse(m *move, processes []uint32) {
	for _, made := range m.processes {
		for _, name := range w.processes[made].status.Names {
			count := 0
			for _, p := range processes {
				for _, other := range w.processes[p].status.Names {
					if other == name {
						count++
					}
				}
			}
			if count < 2 {
				continue
			}
			warning := "the name " + name.String() + " is used again while its process is alive"
			if !slices.Contains(w.warnings, warning) && !w.miss() {
				w.warnings = append(w.warnings, warning)
			}
		}
	}
}
