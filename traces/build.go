package traces

// The subset construction, breadth first. A node is the set of states that one
// sequence of labels leads to, before hidden steps. The automaton is asked about
// each state once; a node costs the steps of the states that it can reach
// unobserved.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Limits bounds the work of building a set. Time and memory are bounded through
// the context, whose cause is the reason reported.
type Limits struct {
	States   int              // the most states to unfold; 0 for no limit
	Progress func(states int) // if not nil, called now and then
}

// ErrStateLimit is wrapped by the error of work that [Limits].States cut short.
var ErrStateLimit = errors.New("state limit reached")

// ErrShortRun says that the automaton ended a run with [Bound] before the depth.
var ErrShortRun = errors.New("a run was not followed to the full depth")

// Build returns the trace set of a at the given depth. If a limit or an error of
// the automaton cuts the work short, it returns the reason, and with it the set
// at the last depth that was completed.
func Build(ctx context.Context, a Automaton, depth int, limits Limits) (*Set, error) {
	b := newBuilder(ctx, a, limits)
	return b.set, b.build(depth)
}

// A step is a label's number above a state, so that steps sort by label.
// Label 0 is hidden.
type step uint64

func (s step) label() uint32 { return uint32(s >> 32) }
func (s step) to() State     { return State(s) }

// unfolded is what the automaton said about a state.
type unfolded struct {
	from, to uint32 // its steps in builder.steps
	end      uint32 // in builder.ends
	seenBy   uint32 // one more than the last node whose closure holds it
	known    bool
	live     bool // hidden steps can take it to a label or an end
}

type builder struct {
	ctx       context.Context
	automaton Automaton
	limits    Limits
	set       *Set

	states   []unfolded
	steps    []step
	unfolded int
	work     int
	visit    func(string, State)
	labelIDs map[string]uint32
	ends     []End // ends[0] is none

	members   []State           // the nodes' states, end to end
	memberEnd []uint32          // node n has members[memberEnd[n]:memberEnd[n+1]]
	byHash    map[uint64]uint32 // a collision takes the next hash

	closure  []State
	observed []step
}

func newBuilder(ctx context.Context, a Automaton, limits Limits) *builder {
	b := &builder{
		ctx: ctx, automaton: a, limits: limits,
		set:       &Set{depth: -1, labels: []string{""}, endSets: [][]End{nil}},
		labelIDs:  map[string]uint32{"": 0},
		ends:      []End{""},
		memberEnd: []uint32{0},
		byHash:    map[uint64]uint32{},
	}
	b.visit = func(label string, to State) {
		id, ok := b.labelIDs[label]
		if !ok {
			id = uint32(len(b.set.labels))
			b.labelIDs[label] = id
			b.set.labels = append(b.set.labels, label)
		}
		b.steps = append(b.steps, step(id)<<32|step(to))
	}
	return b
}

func (b *builder) nodeCount() int { return len(b.memberEnd) - 1 }

func (b *builder) build(depth int) error {
	start, err := b.automaton.Start()
	if err != nil {
		return err
	}
	b.nodeOf([]step{step(start)})
	for level := 0; level <= depth; level++ {
		short := false
		for n, end := len(b.set.nodes), b.nodeCount(); n < end; n++ {
			open, err := b.expand(uint32(n), level == depth)
			if err != nil {
				return err
			}
			short = short || open
		}
		b.set.depth = level
		if short && level < depth {
			return ErrShortRun
		}
		if len(b.set.nodes) == b.nodeCount() {
			b.set.depth = depth
			break
		}
	}
	return nil
}

// expand adds node n to the set, and says whether one of its runs was left open
// by the automaton. After an error the node holds the ends met so far.
func (b *builder) expand(n uint32, last bool) (open bool, err error) {
	ends, err := b.close(n)
	if i := slices.Index(ends, Bound); i >= 0 {
		ends, open = slices.Delete(ends, i, i+1), true
	}
	set := b.set
	from := len(set.edges)
	if err == nil && !last {
		slices.Sort(b.observed)
		for rest := slices.Compact(b.observed); len(rest) > 0; {
			k := 1
			for k < len(rest) && rest[k].label() == rest[0].label() {
				k++
			}
			set.edges = append(set.edges, edge{rest[0].label(), b.nodeOf(rest[:k])})
			rest = rest[k:]
		}
		slices.SortFunc(set.edges[from:], func(x, y edge) int {
			return strings.Compare(set.labels[x.label], set.labels[y.label])
		})
		err = b.limits.allow(b.nodeCount())
	}
	set.nodes = append(set.nodes, node{
		from: uint32(from), to: uint32(len(set.edges)),
		ends: set.endSet(ends), goesOn: open || len(b.observed) > 0,
	})
	return open, err
}

// close follows the hidden steps from node n. It leaves the observed steps in
// b.observed, and returns the ends that it met.
func (b *builder) close(n uint32) (ends []End, err error) {
	b.closure, b.observed = b.closure[:0], b.observed[:0]
	reach := func(s State) {
		if missing := int(s) + 1 - len(b.states); missing > 0 {
			b.states = append(b.states, make([]unfolded, missing)...)
		}
		if b.states[s].seenBy != n+1 {
			b.states[s].seenBy = n + 1
			b.closure = append(b.closure, s)
		}
	}
	for _, s := range b.members[b.memberEnd[n]:b.memberEnd[n+1]] {
		reach(s)
	}
	for i := 0; i < len(b.closure); i++ {
		s := b.closure[i]
		if err := b.unfold(s); err != nil {
			return ends, err
		}
		state := b.states[s]
		if end := b.ends[state.end]; end != "" && !slices.Contains(ends, end) {
			ends = append(ends, end)
		}
		for _, step := range b.steps[state.from:state.to] {
			if step.label() == 0 {
				reach(step.to())
			} else {
				b.observed = append(b.observed, step)
			}
		}
	}
	if b.diverges() {
		ends = append(ends, Diverge)
	}
	return ends, nil
}

func (b *builder) unfold(s State) error {
	if b.ctx.Err() != nil {
		return context.Cause(b.ctx)
	}
	if b.work++; b.work%16 == 0 && b.limits.Progress != nil {
		b.limits.Progress(b.unfolded)
	}
	state := &b.states[s]
	if state.known {
		return nil
	}
	b.unfolded++
	if err := b.limits.allow(b.unfolded); err != nil {
		return err
	}
	from := len(b.steps)
	end, err := b.automaton.Next(s, b.visit)
	if err != nil {
		return err
	}
	id := slices.Index(b.ends, end)
	if id < 0 {
		id, b.ends = len(b.ends), append(b.ends, end)
	}
	state.from, state.to, state.end, state.known = uint32(from), uint32(len(b.steps)), uint32(id), true
	state.live = end != "" || slices.ContainsFunc(b.steps[from:], func(s step) bool { return s.label() != 0 })
	return nil
}

// diverges says whether the closure holds a state from which no label and no
// end can be reached. Backward sweeps settle all states but those on cycles at once.
func (b *builder) diverges() bool {
	isLive := func(s step) bool { return b.states[s.to()].live }
	for {
		changed, stuck := false, false
		for _, s := range slices.Backward(b.closure) {
			if state := &b.states[s]; !state.live {
				state.live = slices.ContainsFunc(b.steps[state.from:state.to], isLive)
				changed, stuck = changed || state.live, stuck || !state.live
			}
		}
		if !stuck || !changed {
			return stuck
		}
	}
}

// nodeOf returns the node for the targets of some sorted steps.
func (b *builder) nodeOf(steps []step) uint32 {
	from := len(b.members)
	var hash uint64
	for _, s := range steps {
		b.members = append(b.members, s.to())
		hash = (hash ^ hash>>29 + uint64(s.to()) + 1) * 0x9e3779b97f4a7c15
	}
	for ; ; hash++ {
		n, ok := b.byHash[hash]
		if !ok {
			n = uint32(b.nodeCount())
			b.byHash[hash] = n
			b.memberEnd = append(b.memberEnd, uint32(len(b.members)))
			return n
		}
		if slices.Equal(b.members[b.memberEnd[n]:b.memberEnd[n+1]], b.members[from:]) {
			b.members = b.members[:from]
			return n
		}
	}
}

func (l Limits) allow(states int) error {
	if l.States > 0 && states > l.States {
		return fmt.Errorf("%w (%d states)", ErrStateLimit, l.States)
	}
	return nil
}
