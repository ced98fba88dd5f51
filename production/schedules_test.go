package production_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dlpsem/dlpsem/production"
)

var programCount = flag.Int("programs", 40, "how many random programs each property tries")

func traceOf(s production.Schedule) string { return fmt.Sprintf("%v %s", s.Events, s.End) }

func outcomeOf(s production.Schedule) string {
	return fmt.Sprintf("%v %s %s", s.Answers, s.Output, s.End)
}

// behaviours returns what all schedules show, or nil if there are more than most.
func behaviours(t *testing.T, e *production.Engine, search production.Search, most int, view func(production.Schedule) string) []string {
	t.Helper()
	set, count := map[string]bool{}, 0
	for s, err := range e.Schedules(t.Context(), search) {
		if err != nil {
			t.Fatal(err)
		}
		if count++; count > most {
			return nil
		}
		set[view(s)] = true
	}
	return slices.Sorted(maps.Keys(set))
}

func TestOutcomes(t *testing.T) {
	for _, c := range []struct {
		name, program string
		want          []string
	}{
		{"an update in two goals can be lost", `var n = 0. up :- X = n, n := X + 1. ?- up & up, N = n.`,
			[]string{"[N = 1]  done", "[N = 2]  done"}},
		{"a write is one step with its reads", `var n = 0. show :- write(n). ?- show & (n := 1, write(x)).`,
			[]string{"[true] 0x done", "[true] 1x done", "[true] x1 done"}},
		{"either waiting call is accepted first", `object c { c :- accept(m), accept(m). m(X) :- write(X). }
			?- _O = new(c()), _O!m(a) & _O!m(b).`,
			[]string{"[true] ab done", "[true] ba done"}},
		{"a callee may look ahead before a cut", `object c { m. m :- write(ahead). } ?- c!m, !.`,
			[]string{"[true]  done", "[true] ahead done"}},
		{"a sender that did not match may be overtaken", `object s { s(C, X) :- C!X. }
			?- _C = new(channel), new(s(_C, a)), new(s(_C, b)), ( _C?c ; _C?X ).`,
			[]string{"[X = a]  done", "[X = b]  done"}},
		{"one order deadlocks", `object c { c :- accept(a, b), accept(b). a. b. } ?- _O = new(c()), _O!a & _O!b.`,
			[]string{"[]  deadlock", "[true]  done"}},
		{"halt cuts others off", `object c { c :- write(a), write(b). } ?- new(c()), halt.`,
			[]string{"[]  halt", "[] a halt", "[] ab halt"}},
		{"nothing follows a deadlock", `object c { c :- accept(m), write(late). m :- accept(never). } ?- _O = new(c()), _O!m.`, []string{"[]  deadlock"}},
		{"a guard is tried once for each call", `object c { var open = no. c :- accept(m : open == yes). m. }
			?- _O = new(c()), _O!m & (_O@open := yes).`, []string{"[]  deadlock", "[true]  done"}},
		{"a constructor's exception ends only itself", `object c { c :- throw(x). } ?- new(c()).`, []string{"[true]  done"}},
		{"a call that is withdrawn meets no later guard", `object c { c :- accept(n, any : write(g)). n. } object p { m(_). m(O) :- O!n. }
			?- _O = new(c()), once(p!m(_O)).`, []string{"[true]  done"}},
		{"a cut ends the calls of the calls that it cuts", `object c { m. m :- write(a). } object e { m(_). m(C) :- c!m, C!x. }
			?- _C = new(channel), once(e!m(_C)), write(cut).`, []string{"[true] acut done", "[true] cut done"}},
		{"a goal's exception ends the run", `?- throw(x).`, []string{"[]  exception"}},
		{"a loop reaches the step limit", `loop :- loop. ?- loop.`, []string{"[]  step limit"}},
	} {
		got := behaviours(t, loaded(t, production.Options{}, c.program), production.Search{Steps: 100}, 1000, outcomeOf)
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Errorf("%s:\n%s", c.name, diff)
		}
	}
}

func TestEventsAndHints(t *testing.T) {
	var got []string
	e := loaded(t, production.Options{Replay: []int{}, Hints: true, Observe: func(e production.Event) { got = append(got, e.String()) }}, `
		var seen = 0.
		object c { c(C) :- accept(m), ( C?no ; C?f(1, _) ). m(_, a). m(_, b). }
		?- _C = new(channel), _O = new(c(_C)), once(_O!m(_, X)), _C!f(_, Z), seen := X, write(g(Z, _, Z)).`)
	for _, err := range e.Solve(t.Context(), e.Goals()[0]) {
		if err != nil {
			t.Fatal(err)
		}
	}
	for _, err := range e.Query(t.Context(), "c!m(_, b), seen == a") {
		if err != nil {
			t.Fatal(err)
		}
	}
	want := []string{
		"main: channel(channel#1)", "main: new(c#1,c(channel#1))", "main: call(c#1.1,m(_0,_1))", "c#1.1: answer(m(_0,a))",
		"c#1.1: look_ahead", "c#1.1: cancelled", "c#1: mismatch(channel#1,main)", "main: exchange(channel#1,c#1,f(1,_0))",
		"main: assign(main,seen,a)", "main: write('g(_0,_1,_0)')", "main: solution(['X'=a,'Z'=_0])",
		"main: call(c#0.1,m(_0,b))", "c#0.1: answer(m(_0,b))", "c#0.1: no_more", "main: read([main@seen=a])", "main: solution([])",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestDepthBoundsOnlyWhatCanGoOn(t *testing.T) {
	e := loaded(t, production.Options{}, `?- write(a), write(b), fail.`)
	for depth, want := range map[int]string{1: "[main: write(a)] bound", 2: "[main: write(a) main: write(b)] done"} {
		if got := behaviours(t, e, production.Search{Depth: depth}, 10, traceOf); !slices.Equal(got, []string{want}) {
			t.Errorf("depth %d gives %q", depth, got)
		}
	}
}

// randomProgram mixes all the ways in which processes interact.
func randomProgram(seed uint64) string {
	r := rand.New(rand.NewPCG(seed, 1))
	body := func(most int, goals ...string) string {
		parts := make([]string, 1+r.IntN(most))
		for i := range parts {
			parts[i] = goals[r.IntN(len(goals))]
		}
		return strings.Join(parts, ", ")
	}
	method := func() string {
		return body(2, "X = n", "n := n + 1", "write(n)", "n == 0", "true", "true", "C!X", "p!k(X)", "!", "accept(b)", "accept(any : true)")
	}
	client := func(most int) string {
		return body(most, "O!a(C, _)", "O!b(C, _)", "once(O!a(C, _))", "(Q = O!a(C, _), Q?)", "O@n := 5", "write(w)", "C?_", "C?0", "C!1",
			"(write(l) & O!b(C, _))", "O?", "once(p!k(_))", "new(p)", "(O@n == 0 -> true ; write(z))",
			"(Q = p!k(_), (Q?) & (Q?))", "((C?1 ; C?_) & C!2)", "once(O!a(C, _) & p!k(_))", "\\+ O!b(C, 1)")
	}
	return fmt.Sprintf(`
		object p { var v = 0. k(1). k(X) :- X = v, v := 2. }
		object s { var n = 0. s :- %s. a(C, X) :- %s. a(C, X) :- %s. b(C, X) :- %s. }
		object u { u(O, C) :- %s. }
		?- O = new(s()), C = new(channel), new(u(O, C)), %s.`,
		body(3, "accept(a)", "accept(any)", "accept(a, b)", "accept(a : n > 0, b)", "accept(b(_, K) -> K = n)", "n := 1", "write(s)"),
		method(), method(), method(), client(1), client(2))
}

// A call that has been offered to one acceptor can still go to another.
const twoAcceptors = `
	object c { c :- accept(m(_)), write(c), c. m(_) :- true ; accept(m : true). }
	object d { d(O) :- O!m(_). }
	?- O = new(c()), new(d(O)), O!m(_).`

func TestReductionLosesNothing(t *testing.T) {
	compared := 0
	programs := []string{twoAcceptors}
	for seed := range uint64(*programCount) {
		programs = append(programs, randomProgram(seed))
	}
	for _, program := range programs {
		e := loaded(t, production.Options{Warn: func(error) {}}, program)
		for _, c := range []struct {
			search production.Search
			view   func(production.Schedule) string
		}{{production.Search{}, outcomeOf}, {production.Search{Events: true}, traceOf}, {production.Search{Depth: 5}, traceOf}, {production.Search{Depth: 7}, traceOf}} {
			all := c.search
			all.Unreduced = true
			want := behaviours(t, e, all, 300, c.view)
			if want == nil {
				continue
			}
			compared++
			if diff := cmp.Diff(want, behaviours(t, e, c.search, 300, c.view)); diff != "" {
				t.Fatalf("%+v:%s\n%s", c.search, program, diff)
			}
		}
	}
	if compared < *programCount {
		t.Errorf("only %d searches were small enough to compare", compared)
	}
}

func recorded(t *testing.T, program string, options production.Options) string {
	var events []production.Event
	options.Observe, options.Warn = func(e production.Event) { events = append(events, e) }, func(error) {}
	s := production.Schedule{End: production.Done}
	if err := loaded(t, options, program).Run(t.Context()); err != nil {
		s.End = production.Deadlocked
	}
	s.Events = events
	return traceOf(s)
}

func TestEveryRunIsAmongTheSchedules(t *testing.T) {
	for seed := range uint64(*programCount) {
		program := randomProgram(seed)
		all := behaviours(t, loaded(t, production.Options{Warn: func(error) {}}, program), production.Search{Events: true}, 300, traceOf)
		if all == nil || strings.Contains(strings.Join(all, ""), "exception") {
			continue
		}
		for _, options := range []production.Options{{}, {Spread: true}, {Spread: true}, {Seed: &seed}} {
			if got := recorded(t, program, options); !slices.Contains(all, got) {
				t.Fatalf("seed %d, %+v: no schedule has %s%s", seed, options, got, program)
			}
		}
	}
}

func TestSeedsAndChoicesRepeatARun(t *testing.T) {
	const program = `var n = 0. up(X) :- n := n + X, write(n). ?- up(1) & up(2) & up(4).`
	distinct := map[string]bool{}
	for seed := range uint64(20) {
		first := recorded(t, program, production.Options{Seed: &seed})
		if second := recorded(t, program, production.Options{Seed: &seed}); first != second {
			t.Fatalf("seed %d gave %s and then %s", seed, first, second)
		}
		distinct[first] = true
	}
	if len(distinct) < 10 {
		t.Errorf("20 seeds gave only %d traces", len(distinct))
	}
	count := 0
	for s := range loaded(t, production.Options{}, program).Schedules(t.Context(), production.Search{Events: true}) {
		if got := recorded(t, program, production.Options{Replay: s.Choices}); got != traceOf(s) {
			t.Fatalf("%v replays as %s and not %s", s.Choices, got, traceOf(s))
		}
		if count++; count == 100 {
			break
		}
	}
}

func BenchmarkLoadAndSearch(b *testing.B) {
	for i := 0; b.Loop(); i++ {
		e := loaded(b, production.Options{Warn: func(error) {}}, randomProgram(uint64(i%64)))
		for range e.Schedules(b.Context(), production.Search{Depth: 5}) {
		}
	}
}
