package traces

// Outcomes are read off the deterministic graph by a breadth-first search of
// (node, answers so far, output so far), with both histories interned, so that
// runs that differ only in how the output was cut into writes are followed once.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Unbounded is the depth at which [BuildOutcomes] follows every run to its end.
const Unbounded = math.MaxInt

// Reasons for which a list of outcomes is partial.
var (
	ErrInfinite = errors.New("there are infinitely many outcomes")
	errTooLarge = fmt.Errorf("the outcomes take more than %d MiB", maxOutcomeBytes>>20)
)

const (
	maxOutcomeBytes = 256 << 20
	// Once the list is known to be partial, only this much more is searched.
	sampleOutcomes = 100
	sampleStates   = 200_000
)

// Outcome is what a finished run leaves behind.
type Outcome struct {
	Answers []string `json:"answers"`
	Output  string   `json:"output"`
	End     End      `json:"end"`
}

// String writes the outcome on one line.
func (o Outcome) String() string {
	return fmt.Sprintf("answers [%s], output %q | %s", strings.Join(o.Answers, "; "), o.Output, o.End)
}

func (o Outcome) compare(p Outcome) int {
	return cmp.Or(slices.Compare(o.Answers, p.Answers), cmp.Compare(o.Output, p.Output), cmp.Compare(o.End, p.End))
}

func (o Outcome) size() int { return len(o.Answers) + len(o.Output) }

// OutcomeSet is the outcomes of a program.
type OutcomeSet struct {
	List    []Outcome // sorted by answers, output and end
	Partial bool      // there may be others
	Endless bool      // a run can come to a point from which it never finishes
}

// Contains says whether o is listed.
func (s OutcomeSet) Contains(o Outcome) bool {
	_, ok := slices.BinarySearchFunc(s.List, o, Outcome.compare)
	return ok
}

// OutcomeDifference is an outcome that only one of two sets has.
type OutcomeDifference struct {
	Outcome Outcome
	InLeft  bool
}

// DiffOutcomes returns a least outcome that one set has and the other is known to
// lack, or nil. So nil means equality only if neither set is partial.
func DiffOutcomes(left, right OutcomeSet) *OutcomeDifference {
	var least *OutcomeDifference
	search := func(has, lacks OutcomeSet, inLeft bool) {
		for _, o := range has.List {
			if !lacks.Partial && !lacks.Contains(o) && (least == nil || o.size() < least.Outcome.size()) {
				least = &OutcomeDifference{o, inLeft}
			}
		}
	}
	search(left, right, true)
	search(right, left, false)
	return least
}

// BuildOutcomes returns the outcomes of an automaton in the [Outcomes] view. A run
// that never finishes has none. At a depth other than [Unbounded], a run that can
// give more answers and writes than that is cut there, with the end [Bound].
// With an error comes a partial set, of outcomes found early.
func BuildOutcomes(ctx context.Context, a Automaton, depth int, limits Limits) (OutcomeSet, error) {
	b := newBuilder(ctx, a, limits)
	if depth == Unbounded {
		b.labelIDs[Output("")] = 0 // so that every cycle of labels adds to the outcome
	}
	err := b.build(depth)
	s := b.set
	if len(s.nodes) == 0 {
		return OutcomeSet{Partial: true}, err
	}
	// The nodes not reached lead nowhere, and all others count, even on an unfinished level.
	s.nodes = append(s.nodes, make([]node, b.nodeCount()-len(s.nodes))...)
	s.depth = depth
	search := outcomeSearch{set: s, limits: limits, stopped: err}
	if depth == Unbounded {
		var cyclic bool
		if search.useful, cyclic = s.canFinish(); cyclic && err == nil {
			search.stopped = ErrInfinite
		}
	}
	list := search.run(ctx)
	slices.SortFunc(list, Outcome.compare)
	endless := err == nil && slices.Contains(search.useful, false) ||
		slices.ContainsFunc(s.endSets, func(ends []End) bool { return slices.Contains(ends, Diverge) })
	return OutcomeSet{list, search.stopped != nil, endless}, search.stopped
}

// canFinish marks the nodes from which a run can finish, and says whether there
// is a cycle among them.
func (s *Set) canFinish() (useful []bool, cyclic bool) {
	sources := make([][]uint32, len(s.nodes))
	useful = make([]bool, len(s.nodes))
	var found []uint32
	for n := range uint32(len(s.nodes)) {
		for _, e := range s.edgesOf(n) {
			sources[e.to] = append(sources[e.to], n)
		}
		if slices.ContainsFunc(s.endSets[s.nodes[n].ends], func(e End) bool { return e != Diverge }) {
			useful[n], found = true, append(found, n)
		}
	}
	successors := make([]uint32, len(s.nodes))
	for i := 0; i < len(found); i++ {
		for _, n := range sources[found[i]] {
			if successors[n]++; !useful[n] {
				useful[n], found = true, append(found, n)
			}
		}
	}
	// Peel off the nodes without successors; only a cycle can keep one.
	peeled := slices.DeleteFunc(slices.Clone(found), func(n uint32) bool { return successors[n] > 0 })
	for i := 0; i < len(peeled); i++ {
		for _, n := range sources[peeled[i]] {
			if successors[n]--; successors[n] == 0 {
				peeled = append(peeled, n)
			}
		}
	}
	return useful, len(peeled) < len(found)
}

type outcomeSearch struct {
	set             *Set
	useful          []bool // nil if every node is
	limits          Limits
	stopped         error
	answers, output history
}

type position struct{ node, length, answers, output uint32 }

func (o *outcomeSearch) run(ctx context.Context) []Outcome {
	type result struct {
		answers, output uint32
		end             End
	}
	list, listed, bytes := []Outcome{}, map[result]bool{}, 0
	queue, seen := []position{{}}, map[position]bool{{}: true}
	sampling := o.stopped != nil
	for i := 0; i < len(queue); i++ {
		if bytes > maxOutcomeBytes {
			o.stopped = cmp.Or(o.stopped, errTooLarge)
			break
		}
		if sampling {
			if len(list) >= sampleOutcomes || i >= sampleStates {
				break
			}
		} else if o.stopped = cmp.Or(context.Cause(ctx), o.limits.allow(i)); o.stopped != nil {
			break
		}
		p := queue[i]
		for _, end := range o.set.endsAt(p.node, int(p.length)) {
			if r := (result{p.answers, p.output, end}); end != Diverge && !listed[r] {
				outcome := o.outcome(p, end)
				listed[r], list = true, append(list, outcome)
				bytes += 16*len(outcome.Answers) + len(outcome.Output)
			}
		}
		if int(p.length) == o.set.depth {
			continue
		}
		for _, e := range o.set.edgesOf(p.node) {
			if o.useful == nil || o.useful[e.to] {
				if next := o.after(p, e); !seen[next] {
					seen[next], queue = true, append(queue, next)
				}
			}
		}
	}
	return list
}

func (o *outcomeSearch) after(p position, e edge) position {
	p.node = e.to
	if o.set.depth != Unbounded {
		p.length++
	}
	if text, ok := strings.CutPrefix(o.set.labels[e.label], outputMark); ok {
		for _, b := range []byte(text) {
			p.output = o.output.add(p.output, uint32(b))
		}
	} else {
		p.answers = o.answers.add(p.answers, e.label)
	}
	return p
}

func (o *outcomeSearch) outcome(p position, end End) Outcome {
	answers := []string{}
	for _, label := range o.answers.items(p.answers) {
		answers = append(answers, strings.TrimPrefix(o.set.labels[label], answerMark))
	}
	var output []byte
	for _, b := range o.output.items(p.output) {
		output = append(output, byte(b))
	}
	return Outcome{answers, string(output), end}
}

// history numbers sequences, so that equal ones have equal numbers. The empty one is 0.
type history struct {
	links []link // sequence n ends with links[n-1]
	ids   map[link]uint32
}

type link struct{ before, item uint32 }

func (h *history) add(before, item uint32) uint32 {
	l := link{before, item}
	id, ok := h.ids[l]
	if !ok {
		if h.ids == nil {
			h.ids = map[link]uint32{}
		}
		h.links = append(h.links, l)
		id = uint32(len(h.links))
		h.ids[l] = id
	}
	return id
}

func (h *history) items(id uint32) (items []uint32) {
	for ; id != 0; id = h.links[id-1].before {
		items = append(items, h.links[id-1].item)
	}
	slices.Reverse(items)
	return items
}
