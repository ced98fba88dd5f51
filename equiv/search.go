package equiv

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/gen"
	"github.com/dlpsem/dlpsem/traces"
)

// Subject is a language, and what is claimed of it.
type Subject struct {
	Language   kit.Language
	Properties []Property
	// OnlyGenerated says that the claims are made only of the programs that the
	// grammar generates, so that shrinking must stay among those.
	OnlyGenerated bool
}

// Settings for a search that has no better ones.
const (
	// DefaultSmall is a [Plan]'s Small that leaves most of a few seconds to random programs.
	DefaultSmall = 100
	// GCPercent is for [runtime/debug.SetGCPercent]. Little stays alive in a search, so
	// the collector would otherwise run all the time.
	GCPercent = 800
)

// Plan says which programs are tried for each subject.
type Plan struct {
	// Small is the most programs to enumerate. Only whole sizes are tried.
	Small int
	// Random is the number of random programs that follow; if negative, they go on until the context ends.
	Random int
	Seed   uint64
	Depth  int // 0 means DefaultDepth
	// Progress, if set, is called after each program with the number tried so far.
	Progress func(programs int)
}

// Run tries the subjects' programs on all cores, until the plan is done, the
// context ends, or a property fails. A larger grammar gets more turns. It then
// shrinks the failure, for which
// it no longer heeds the context's deadline. There is a report for each subject;
// a plan that is done gives the same reports on any machine.
func Run(ctx context.Context, plan Plan, subjects ...Subject) ([]*Report, error) {
	s := search{plan: plan}
	for _, subject := range subjects {
		g, err := subject.Language.Grammar.Compile()
		if err != nil {
			return nil, fmt.Errorf("the generator of %s: %w", subject.Language.Name, err)
		}
		l := &lane{Subject: subject, generator: g, report: newReport(subject, plan)}
		l.weight = leastWeight
		for _, productions := range subject.Language.Grammar {
			l.weight += len(productions)
		}
		l.enumerate(ctx, plan.Small)
		s.lanes = append(s.lanes, l)
	}
	next, stop := iter.Pull(s.trials)
	defer stop()
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() { s.work(ctx, next) })
	}
	workers.Wait()
	if t := s.failed; t != nil {
		t.report.Failure = t.Shrink(ctx, t.failure, t.program)
	}
	var reports []*Report
	for _, l := range s.lanes {
		reports = append(reports, l.report)
	}
	return reports, nil
}

// Distinguish returns a smallest program of a's grammar whose steps differ in a
// and b under a reading that both have, or nil if the plan has none. The report
// says how far it looked. To ask what one rule or equation is for, replace it in b.
//
// A program found by enumeration is of the least size that the grammar has; one
// found at random is shrunk until no neighbour differs.
func Distinguish(ctx context.Context, plan Plan, a, b kit.Language) (*Failure, *Report, error) {
	reports, err := Run(ctx, plan, Subject{Language: a, Properties: []Property{SameAs(b, traces.Steps)}})
	if err != nil {
		return nil, nil, err
	}
	return reports[0].Failure, reports[0], nil
}

type search struct {
	plan  Plan
	lanes []*lane

	mutex  sync.Mutex // guards the rest, and the lanes' reports
	tried  int
	failed *trial // the earliest
}

// A lane is the search of one subject.
type lane struct {
	Subject
	generator *gen.Generator
	small     []gen.Program
	sizeEnds  []int // for each size, how many programs are no larger
	weight    int   // leastWeight, and one for each production
	begun     int
	report    *Report
}

type trial struct {
	*lane
	order, index int // among all trials, and in its lane
	program      gen.Program
	failure      *Failure
}

// leastWeight keeps a small grammar from being starved by a large one.
const leastWeight = 60

// emptySizes is how many sizes without a program end an enumeration, which may be finite.
const emptySizes = 3

func (l *lane) enumerate(ctx context.Context, most int) {
	for size, empty := 0, 0; empty < emptySizes; size++ {
		smaller := len(l.small)
		for p := range l.generator.OfSize(size) {
			if l.small = append(l.small, p); len(l.small) > most || ctx.Err() != nil {
				l.small = l.small[:smaller]
				return
			}
		}
		if len(l.small) == smaller {
			empty++
		}
		l.sizeEnds = append(l.sizeEnds, len(l.small))
	}
}

// trials takes from the lanes in proportion to their weights.
func (s *search) trials(yield func(*trial) bool) {
	for order := 0; ; order++ {
		var next *lane
		for _, l := range s.lanes {
			open := s.plan.Random < 0 || l.begun < len(l.small)+s.plan.Random
			if open && (next == nil || l.begun*next.weight < next.begun*l.weight) {
				next = l
			}
		}
		if next == nil || !yield(&trial{lane: next, order: order, index: next.begun}) {
			return
		}
		next.begun++
	}
}

func (s *search) work(ctx context.Context, next func() (*trial, bool)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for s.failed == nil && ctx.Err() == nil {
		t, ok := next()
		if !ok {
			return
		}
		s.mutex.Unlock()
		found := t.try(ctx, s.plan)
		s.mutex.Lock()
		if t.failure = found.Failure; t.failure != nil && (s.failed == nil || t.order < s.failed.order) {
			s.failed = t
		}
		if ctx.Err() != nil && t.failure == nil {
			return
		}
		t.count(found)
		if s.tried++; s.plan.Progress != nil {
			s.plan.Progress(s.tried)
		}
	}
}

func (t *trial) try(ctx context.Context, plan Plan) *Report {
	index := uint64(t.index - len(t.small))
	if t.index < len(t.small) {
		t.program = t.small[t.index]
	} else {
		t.program = t.generator.Random(plan.Seed, index)
	}
	depth := cmp.Or(plan.Depth, DefaultDepth)
	occasion := plan.Random >= 0 || t.index < len(t.small) || index%4 == 0 ||
		!slices.ContainsFunc(t.Properties, func(p Property) bool { return !p.Occasional })
	return t.Subject.try(ctx, t.program.String(), depth, RandomChoices(plan.Seed, index, depth), occasion)
}

func (t *trial) count(found *Report) {
	r := t.report
	r.add(found)
	if t.index < len(t.small) {
		r.Small++
	}
	for r.Size+1 < len(t.sizeEnds) && r.Small >= t.sizeEnds[r.Size+1] {
		r.Size++
	}
}

// MaxChoice bounds the choices that are drawn. Every small number divides it, so no way to go on is favoured.
const MaxChoice = 840

// RandomChoices returns enough choices for a run of that depth.
func RandomChoices(seed, index uint64, depth int) []int {
	r, choices := rand.New(rand.NewPCG(index, seed)), make([]int, 2*depth)
	for i := range choices {
		choices[i] = r.IntN(MaxChoice)
	}
	return choices
}

// Only returns the subject with just the properties of those names.
func (s Subject) Only(names ...string) Subject {
	s.Properties = slices.DeleteFunc(slices.Clone(s.Properties), func(p Property) bool { return !slices.Contains(names, p.Name) })
	return s
}
