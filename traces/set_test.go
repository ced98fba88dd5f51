package traces

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"
)

type arc struct {
	Label string
	To    State
}

// table is an automaton written out. A state without arcs has the end beside it.
type table []struct {
	Arcs []arc
	End  End
}

func (table) Start() (State, error) { return 0, nil }

func (a table) Next(s State, visit func(string, State)) (End, error) {
	for _, arc := range a[s].Arcs {
		visit(arc.Label, arc.To)
	}
	return a[s].End, nil
}

func tables(labels ...string) *rapid.Generator[table] {
	return rapid.Custom(func(t *rapid.T) table {
		a := make(table, rapid.IntRange(1, 6).Draw(t, "states"))
		for s := range a {
			for range rapid.IntRange(0, 3).Draw(t, "arcs") {
				to := State(rapid.IntRange(0, len(a)-1).Draw(t, "to"))
				a[s].Arcs = append(a[s].Arcs, arc{rapid.SampledFrom(labels).Draw(t, "label"), to})
			}
			if a[s].Arcs == nil {
				a[s].End = rapid.SampledFrom([]End{Done, Deadlock, Fault("x")}).Draw(t, "end")
			}
		}
		return a
	})
}

func (a table) hiddenReach(s State) []State {
	reach := []State{s}
	for i := 0; i < len(reach); i++ {
		for _, arc := range a[reach[i]].Arcs {
			if arc.Label == "" && !slices.Contains(reach, arc.To) {
				reach = append(reach, arc.To)
			}
		}
	}
	return reach
}

// list follows every run on its own, straight from the definition.
func (a table) list(depth int) []Trace {
	shows := func(s State) bool {
		return a[s].End != "" || slices.ContainsFunc(a[s].Arcs, func(x arc) bool { return x.Label != "" })
	}
	var all []Trace
	var walk func(State, []string)
	walk = func(from State, labels []string) {
		for _, s := range a.hiddenReach(from) {
			if a[s].End != "" {
				all = append(all, Trace{labels, a[s].End})
			}
			if !slices.ContainsFunc(a.hiddenReach(s), shows) {
				all = append(all, Trace{labels, Diverge})
			}
			for _, arc := range a[s].Arcs {
				switch {
				case arc.Label == "":
				case len(labels) == depth:
					all = append(all, Trace{labels, Bound})
				default:
					walk(arc.To, append(slices.Clip(labels), arc.Label))
				}
			}
		}
	}
	walk(0, []string{})
	slices.SortFunc(all, compareTraces)
	return slices.CompactFunc(all, func(x, y Trace) bool { return compareTraces(x, y) == 0 })
}

func compareTraces(x, y Trace) int {
	return cmp.Or(slices.Compare(x.Labels, y.Labels), cmp.Compare(x.End, y.End))
}

func has(list []Trace, t Trace) bool {
	_, ok := slices.BinarySearchFunc(list, t, compareTraces)
	return ok
}

func mustBuild(t rapid.TB, a Automaton, depth int) *Set {
	s, err := Build(context.Background(), a, depth, Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func wantTraces(t rapid.TB, s *Set, want []Trace) {
	t.Helper()
	if got := slices.Collect(s.All()); !slices.EqualFunc(got, want, func(x, y Trace) bool { return compareTraces(x, y) == 0 }) {
		t.Fatalf("traces differ (-want +got):\n%s", gocmp.Diff(want, got))
	}
	if got := s.Count(); got.Cmp(big.NewInt(int64(len(want)))) != 0 {
		t.Fatalf("counted %v traces, want %d", got, len(want))
	}
}

func TestSetHoldsTheListedTraces(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, depth := tables("", "b", "a").Draw(t, "a"), rapid.IntRange(0, 4).Draw(t, "depth")
		want := a.list(depth)
		s := mustBuild(t, a, depth)
		wantTraces(t, s, want)
		wantTraces(t, mustBuild(t, a, depth+2).Truncate(depth), want)

		var runs Runs
		for _, trace := range slices.Backward(want) {
			runs.Add(trace)
		}
		wantTraces(t, mustBuild(t, &runs, depth), want)

		for _, end := range []End{Bound, Done, Deadlock, Diverge} {
			shortest := -1
			for _, trace := range want {
				if trace.End == end && (shortest < 0 || len(trace.Labels) < shortest) {
					shortest = len(trace.Labels)
				}
			}
			got, ok := s.Shortest(func(e End) bool { return e == end })
			if ok != (shortest >= 0) || ok && (!has(want, got) || got.End != end || len(got.Labels) != shortest) {
				t.Fatalf("shortest %s trace is %v (%v), want length %d", end, got, ok, shortest)
			}
		}
	})
}

func TestDiffIsAShortestTraceOfOneSide(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, depth := tables("", "a", "b").Draw(t, "a"), rapid.IntRange(0, 4).Draw(t, "depth")
		b, other := slices.Clone(a), tables("", "a", "b").Draw(t, "other")
		changed := rapid.IntRange(0, len(b)-1).Draw(t, "changed")
		b[changed] = other[0]
		for i, arc := range b[changed].Arcs {
			b[changed].Arcs[i].To = arc.To % State(len(b))
		}
		left, right := a.list(depth), b.list(depth)
		leftSet, rightSet := mustBuild(t, a, depth), mustBuild(t, b, depth+1)
		shortest := -1
		for _, trace := range slices.Concat(left, right) {
			if leftSet.Contains(trace) != has(left, trace) {
				t.Fatalf("Contains(%v) is wrong", trace)
			}
			if has(left, trace) != has(right, trace) && (shortest < 0 || len(trace.Labels) < shortest) {
				shortest = len(trace.Labels)
			}
		}
		included := !slices.ContainsFunc(left, func(trace Trace) bool { return !has(right, trace) })
		if d := Missing(leftSet, rightSet); (d == nil) != included {
			t.Fatalf("Missing gave %v, but inclusion is %v", d, included)
		}
		d := Diff(leftSet, rightSet)
		if (d == nil) != (shortest < 0) {
			t.Fatalf("Diff gave %v, want length %d", d, shortest)
		}
		if d != nil && (len(d.Trace.Labels) != shortest || has(left, d.Trace) != d.InLeft || has(right, d.Trace) == d.InLeft) {
			t.Fatalf("Diff gave %v, want a trace of one side of length %d", d, shortest)
		}
	})
}

func TestLimitKeepsTheLastCompletedDepth(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := tables("", "a", "b").Draw(t, "a")
		s, err := Build(context.Background(), a, 4, Limits{States: rapid.IntRange(1, 4).Draw(t, "limit")})
		if errors.Is(err, ErrStateLimit) != (s.Depth() < 4) {
			t.Fatalf("depth %d with error %v", s.Depth(), err)
		}
		if s.Depth() < 0 {
			wantTraces(t, s, nil)
		} else {
			wantTraces(t, s, a.list(s.Depth()))
		}
	})
}

func TestCancellationGivesItsCause(t *testing.T) {
	ctx, cancel := context.WithCancelCause(context.Background())
	cause := errors.New("enough")
	cancel(cause)
	loop := table{{Arcs: []arc{{"a", 0}}}}
	if _, err := Build(ctx, loop, 3, Limits{}); err != cause {
		t.Errorf("got %v, want the cause", err)
	}
	if tally := mustBuild(t, loop, 1<<30).Tally(ctx); tally.Depth != 0 || tally.Total.Int64() != 1 {
		t.Errorf("got %v, want one trace at depth 0", tally)
	}
}

func TestCountIsExactBeyondAWord(t *testing.T) {
	s := mustBuild(t, table{{Arcs: []arc{{"a", 0}, {"b", 0}, {"c", 0}}}}, 500)
	if want := new(big.Int).Exp(big.NewInt(3), big.NewInt(500), nil); s.Count().Cmp(want) != 0 {
		t.Errorf("got %v, want 3^500", s.Count())
	}
}

func TestShortRunCutsTheDepth(t *testing.T) {
	var runs Runs
	runs.Add(Trace{[]string{"a", "", "b", "c"}, Done})
	runs.Add(Trace{[]string{"b"}, Bound})
	s, err := Build(context.Background(), &runs, 5, Limits{})
	if err != ErrShortRun {
		t.Errorf("got %v, want ErrShortRun", err)
	}
	wantTraces(t, s, []Trace{{[]string{"a"}, Bound}, {[]string{"b"}, Bound}})
}

func outcomesOf(list []Trace) []Outcome {
	outcomes := []Outcome{}
	for _, trace := range list {
		o := Outcome{Answers: []string{}, End: trace.End}
		for _, label := range trace.Labels {
			if text, ok := strings.CutPrefix(label, outputMark); ok {
				o.Output += text
			} else {
				o.Answers = append(o.Answers, strings.TrimPrefix(label, answerMark))
			}
		}
		if o.End != Diverge {
			outcomes = append(outcomes, o)
		}
	}
	slices.SortFunc(outcomes, Outcome.compare)
	return slices.CompactFunc(outcomes, func(x, y Outcome) bool { return x.compare(y) == 0 })
}

func TestOutcomesAreThoseOfTheListedTraces(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := tables("", Output("a"), Output("aa"), Answer("true")).Draw(t, "a")
		got, err := BuildOutcomes(context.Background(), a, 3, Limits{})
		if diff := gocmp.Diff(outcomesOf(a.list(3)), got.List); diff != "" || err != nil {
			t.Fatalf("at depth 3: %v\n%s", err, diff)
		}

		// A finished run with as many labels as there are states has gone round a
		// cycle, and if there is one, there is one less than twice as long.
		finishes := func(e End) bool { return e != Bound && e != Diverge }
		finished := func(depth int) *big.Int {
			sum := new(big.Int)
			for end, n := range mustBuild(t, a, depth).Tally(context.Background()).ByEnd {
				if finishes(end) {
					sum.Add(sum, n)
				}
			}
			return sum
		}
		infinite := finished(len(a)-1).Cmp(finished(2*len(a))) != 0
		got, err = BuildOutcomes(context.Background(), a, Unbounded, Limits{})
		if (err == ErrInfinite) != infinite || got.Partial != infinite {
			t.Fatalf("got %v, but infinite is %v", err, infinite)
		}
		if !infinite {
			all := slices.Collect(mustBuild(t, a, len(a)).All())
			want := outcomesOf(slices.DeleteFunc(all, func(trace Trace) bool { return !finishes(trace.End) }))
			if diff := gocmp.Diff(want, got.List); diff != "" {
				t.Fatal(diff)
			}
		}
	})
}

func TestDiffOutcomesTrustsOnlyCompleteSets(t *testing.T) {
	short, long := Outcome{Output: "b", End: Done}, Outcome{Output: "aa", End: Done}
	left, right := OutcomeSet{List: []Outcome{long}}, OutcomeSet{List: []Outcome{short}}
	if diff := gocmp.Diff(&OutcomeDifference{short, false}, DiffOutcomes(left, right)); diff != "" {
		t.Error(diff)
	}
	left.Partial = true
	if diff := gocmp.Diff(&OutcomeDifference{long, true}, DiffOutcomes(left, right)); diff != "" {
		t.Error(diff)
	}
	if d := DiffOutcomes(right, right); d != nil {
		t.Errorf("a set differs from itself: %v", d)
	}
}
