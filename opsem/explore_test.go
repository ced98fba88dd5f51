package opsem_test

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/lang/b1"
	"github.com/dlpsem/dlpsem/lang/l2"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

var reduced = opsem.Options{Reduce: true, Blind: true}

func system(t testing.TB, c kit.Calculus, text string) *opsem.System {
	t.Helper()
	program, err := c.Language().Load(&syntax.Source{Text: text}, kit.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return program.System(traces.Steps)
}

// workers start one after another, and each then passes through eight states.
func workers(n int) string {
	var declarations string
	var goals []string
	for i := range n {
		declarations += fmt.Sprintf("object w%d = p.\n", i)
		goals = append(goals, fmt.Sprintf("new(w%d)", i))
	}
	return declarations + "p <- (a [] b); (c [] d).\n?- " + strings.Join(goals, "; ") + "."
}

// ring has n diners who eat for ever. The last takes its forks in the given order.
func ring(n int, lastForks string) string {
	text := `
object fork { fork <- accept(take); accept(drop); fork. take <- a = a. drop <- a = a. }
object diner { diner(L, R) <- L!take; R!take; write(eats); L!drop; R!drop; diner(L, R). }
?- F1 :: new(fork())`
	for i := 2; i <= n; i++ {
		text += fmt.Sprintf("; F%d :: new(fork()); _ :: new(diner(F%d, F%[1]d))", i, i-1)
	}
	return text + "; diner(" + lastForks + ").\ndiner(L, R) <- L!take; R!take; L!drop; R!drop; diner(L, R)."
}

func TestCountsAreExactOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, cores := range []int{1, 4} {
		runtime.GOMAXPROCS(cores)
		got := system(t, b1.Calculus, workers(5)).Space(opsem.Options{}).Explore(t.Context(), opsem.Bounds{})
		const configurations = 1 + 8 + 8*8 + 8*8*8 + 8*8*8*8 + 8*8*8*8*8
		want := opsem.Exploration{
			Configurations: configurations, Transitions: 163840, Depth: 40,
			Endings: []opsem.Ending{{End: traces.Done, Count: 1, Example: configurations - 1}},
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("on %d cores (-want +got):\n%s", cores, diff)
		}
	}
}

func TestBounds(t *testing.T) {
	explore := func(ctx context.Context, bounds opsem.Bounds) opsem.Exploration {
		return system(t, b1.Calculus, workers(4)).Space(opsem.Options{}).Explore(ctx, bounds)
	}
	if x := explore(t.Context(), opsem.Bounds{Depth: 2}); x.Cut != nil || x.Configurations != 4 || x.Frontier != 2 {
		t.Errorf("at depth 2: %+v", x)
	}
	if x := explore(t.Context(), opsem.Bounds{Configurations: 100}); x.Cut == nil || x.Configurations > 110 || x.Frontier == 0 {
		t.Errorf("at 100 configurations: %+v", x)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if x := explore(cancelled, opsem.Bounds{}); x.Cut != context.Canceled {
		t.Errorf("cancelled: %+v", x)
	}
}

func TestNameUsedAgainWhileAliveGetsAWarning(t *testing.T) {
	for goal, want := range map[string]int{"new(o); new(o)": 1, "new(o); c!x": 0} {
		space := system(t, b1.Calculus, "object o = p. p <- c?x. ?- "+goal+".").Space(opsem.Options{})
		if space.Explore(t.Context(), opsem.Bounds{}); len(space.Warnings()) != want {
			t.Errorf("%s: %q", goal, space.Warnings())
		}
	}
}

func TestReductionMakesEndlessServersFinite(t *testing.T) {
	for name, text := range map[string]string{
		"diners who agree on an order": ring(4, "F1, F4"),
		"an object for each round": `
			object cell { cell(X) <- accept(get); cell(X). get(V) <- V = 1 [] u(V); 1 = 2. }
			round <- C :: new(cell(_)); C!get(X); round.
			?- round.`,
	} {
		x := system(t, l2.Calculus, text).Space(reduced).Explore(t.Context(), opsem.Bounds{Configurations: 50_000})
		if x.Cut != nil || len(x.Endings) > 0 {
			t.Errorf("%s: %+v", name, x)
		}
	}
}

func TestPathToAReducedDeadlockIsARealRun(t *testing.T) {
	s := system(t, l2.Calculus, ring(4, "F4, F1"))
	space := s.Space(reduced)
	x := space.Explore(t.Context(), opsem.Bounds{Configurations: 50_000})
	if x.Cut != nil || len(x.Endings) == 0 || x.Endings[0].End != traces.Deadlock {
		t.Fatalf("%+v", x)
	}
	path, _, err := space.Path(x.Endings[0].Example)
	if err != nil {
		t.Fatal(err)
	}
	want := traces.Trace{End: traces.Deadlock}
	for _, move := range path {
		if label := move.Label.In(traces.Events); label != "" {
			want.Labels = append(want.Labels, label)
		}
	}
	// Follow those events through the rules, with no tidying and no renaming.
	plain := s.Space(opsem.Options{View: traces.Events, Reduce: true})
	at, err := plain.Start()
	for _, label := range slices.Concat(want.Labels, []string{"the end"}) {
		from, found := at, false
		end, _ := plain.Next(from, func(text string, to traces.State) {
			if text == label {
				at, found = to, true
			}
		})
		if err != nil || !found && (label != "the end" || end != want.End) {
			t.Fatalf("the rules refuse %s in %v", label, want)
		}
	}
}

func BenchmarkExplore(b *testing.B) {
	for b.Loop() {
		system(b, b1.Calculus, workers(6)).Space(opsem.Options{}).Explore(b.Context(), opsem.Bounds{})
	}
}

// Either maker's cell may be made first, and get either number.
func TestConfigurationsThatDifferOnlyInNamesCountAsOne(t *testing.T) {
	const text = `
object cell { cell <- accept(never). never <- fail. get <- fail. }
object maker { maker(Peer) <- C :: new(cell()); D :: new(cell()); C!get(D, Peer). }
?- A :: new(maker(none)); B :: new(maker(A)); C :: new(maker(B)); C!get.`
	x := system(t, l2.Calculus, text).Space(reduced).Explore(t.Context(), opsem.Bounds{})
	if len(x.Endings) != 1 || x.Endings[0].Count != 1 {
		t.Errorf("%+v", x.Endings)
	}
}
