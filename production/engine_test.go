package production_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/term"
)

func loaded(tb testing.TB, options production.Options, program string) *production.Engine {
	tb.Helper()
	e := production.New(options)
	if err := e.Load(tb.Context(), "t.dlp", []byte(program)); err != nil {
		tb.Fatal(err)
	}
	return e
}

// expect checks the answers of a query, and the first line of its error, joined by "; ".
func expect(t *testing.T, e *production.Engine, want, query string, args ...any) {
	t.Helper()
	var got []string
	for answer, err := range e.Query(t.Context(), query, args...) {
		if err != nil {
			line, _, _ := strings.Cut(err.Error(), "\n")
			got = append(got, line)
		} else {
			got = append(got, answer.String())
		}
	}
	if text := strings.Join(got, "; "); !fits(text, want) {
		t.Errorf("%s\n got %s\nwant %s", query, text, want)
	}
}

func first(t *testing.T, e *production.Engine, query string, args ...any) production.Answer {
	t.Helper()
	for answer, err := range e.Query(t.Context(), query, args...) {
		if err != nil {
			t.Fatal(err)
		}
		return answer
	}
	t.Fatalf("%s has no answer", query)
	return production.Answer{}
}

func TestArgumentsAreData(t *testing.T) {
	e := loaded(t, production.Options{}, `var n = 1.`)
	expect(t, e, "X = n, Y = 'a), halt, b(', Z = 1+2", "X = ?, Y = ?, Z = ?", "n", "a), halt, b(", term.New("+", term.Int(1), term.Int(2)))
	expect(t, e, "X = 3", "X = ? + n", 2)
	expect(t, e, "X = f(_0)", "X = ?", term.New("f", term.Var{Name: "X"}))
	expect(t, e, "goal:1:1: the goal has places for 1 arguments, and was given 2", "X = ?", 1, 2)
	expect(t, e, "cannot convert a value of type map[int]int to a term", "X = ?", map[int]int{})
}

func TestReferencesComeBack(t *testing.T) {
	e := loaded(t, production.Options{}, `object c { c(N) :- accept(next(N) -> true), c(N + 1). }`)
	o := first(t, e, "O = new(c(1))").Get("O")
	runtime.GC()
	expect(t, e, "A = 1, B = 2", "_O = ?, _O!next(A), _O!next(B)", o)
	expect(t, e, "E = existence_error(object,c#9)", "_O = ?, catch(_O!m, error(E, _), true)", term.Ref{Class: "c", Instance: 9})
}

func TestLeavingTheLoopCuts(t *testing.T) {
	var out page
	e := loaded(t, production.Options{Output: &out}, `object c { m(X) :- setup_call_cleanup(true, between(1, inf, X), write(callee)). }`)
	first(t, e, "setup_call_cleanup(true, c!m(_), write(main)), assertz(kept)")
	if err := e.Wait(t.Context()); err != nil {
		t.Fatal(err)
	}
	if got := out.text.String(); got != "maincallee" && got != "calleemain" {
		t.Errorf("the cleanup goals wrote %q", got)
	}
	expect(t, e, "true", "kept")
}

func TestTheEngineOutlivesErrors(t *testing.T) {
	e := loaded(t, production.Options{Inferences: 100_000, Memory: 1 << 20, Processes: 500}, `
		object c { deep :- c!deep, true. quiet :- accept(never). }
		loop :- loop.
		grow(X) :- grow(f(X, X, X, X, X, X, X, X)), true.`)
	for range 2 {
		expect(t, e, "goal:1:1: uncaught exception: oops", "throw(oops)")
		expect(t, e, "the limit of inferences was reached", "catch(loop, _, true)")
		expect(t, e, "E = resource_error(memory)", "catch(grow(a), error(E, _), true)")
		expect(t, e, "E = resource_error(processes)", "catch(c!deep, error(E, _), true)")
		expect(t, e, "deadlock: nothing can move", "c!quiet")
		expect(t, e, "X = 1", "X = 1")
	}
	expect(t, e, "the program halted with status 7", "halt(7)")
	expect(t, e, "the program halted with status 7", "true")
}

func TestAShortageOfMemoryIsCaughtOnce(t *testing.T) {
	e := loaded(t, production.Options{}, `
		object c { deep :- c!deep, true. }
		hoard(Objects) :- hoard([new(c)|Objects]).`)
	must(t, e.Define("short", 0, func(context.Context, []term.Term) ([]term.Term, error) {
		e.ShortOfMemory()
		return []term.Term{}, nil
	}))
	for _, runaway := range []string{"hoard([])", "c!deep"} {
		expect(t, e, "E = resource_error(memory)", "short, catch("+runaway+", error(E, _), true), forall(between(1, 200, _), new(c)!true)")
	}
}

func TestKeptAnswersAreLimited(t *testing.T) {
	e := loaded(t, production.Options{Memory: 1 << 20, Warn: func(error) {}}, `
		object c { c(X) :- between(1, inf, X). }`)
	expect(t, e, "E = resource_error(memory)", "catch((_Q = c!between(1, inf, _), _Q?, fail), error(E, _), true)")
	expect(t, e, "E = resource_error(memory)", "catch((_O = new(c(_)), _O?, fail), error(E, _), true)")
}

func TestContextStopsAGoal(t *testing.T) {
	for _, goal := range []string{"stop, loop", "c!(stop, loop)", "loop & (stop, loop)", "stop, sleep(1000)", "stop, repeat, fail"} {
		ctx, cancel := context.WithCancel(t.Context())
		e := production.New(production.Options{})
		must(t, e.Define("stop", 0, func(context.Context, []term.Term) ([]term.Term, error) {
			cancel()
			return []term.Term{}, nil
		}))
		must(t, e.Load(ctx, "t.dlp", []byte(`loop :- loop. object c { use user. }`)))
		var last error
		for _, last = range e.Query(ctx, goal) {
		}
		if !errors.Is(last, context.Canceled) {
			t.Errorf("%s ended with %v", goal, last)
		}
		expect(t, e, "X = 1", "X = 1")
	}
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func TestABusyProcessStarvesNobody(t *testing.T) {
	const program = `
		object spin { spin(call) :- spin(call). spin(fork) :- true & true, spin(fork). spin(talk) :- repeat, echo!true, fail. }
		object echo { }`
	for _, options := range []production.Options{{}, {Seed: new(uint64)}} {
		expect(t, loaded(t, options, program), "true",
			"forall(member(_K, [call, call, call, fork, talk]), new(spin(_K))), forall(between(1, 50, _), echo!true & true)")
	}
}

func TestABlockedPredicateStarvesNobody(t *testing.T) {
	e, gate := production.New(production.Options{}), make(chan struct{})
	must(t, e.Define("pass", 1, func(_ context.Context, args []term.Term) ([]term.Term, error) {
		if args[0] == term.Atom("open") {
			close(gate)
		}
		<-gate
		return args, nil
	}))
	must(t, e.Load(t.Context(), "t.dlp", nil))
	expect(t, e, "true", "pass(open) & pass(a) & pass(b) & pass(c) & pass(d)")
}

func TestWaitingCallsAreServedInOrder(t *testing.T) {
	var out page
	e := loaded(t, production.Options{Output: &out, Inspect: true}, `
		object desk { var open = no. desk :- accept(start), repeat, accept(a, b), fail. start. a(X) :- write(X). b(X) :- write(X). }
		object client { client(D, M) :- D!M. }`)
	desk := first(t, e, "D = new(desk())").Get("D")
	calls := []string{"b(1)", "a(2)", "a(3)", "b(4)"}
	for _, call := range calls {
		first(t, e, "new(client(?, "+call+"))", desk)
		must(t, e.Wait(t.Context()))
	}
	objects := e.Objects()
	i := slices.IndexFunc(objects, func(o production.Object) bool { return o.Name == desk })
	want := production.Object{
		Name: desk.(term.Ref), Active: true, Accepting: []term.Atom{"start"}, Variables: []production.Binding{{Name: "open", Value: term.Atom("no")}},
	}
	for n, method := range []term.Atom{"b", "a", "a", "b"} {
		want.Queue = append(want.Queue, production.Waiting{Process: fmt.Sprint("client#", n+1), Call: term.New(method, term.Int(n+1))})
	}
	if diff := cmp.Diff(want, objects[i]); diff != "" {
		t.Error(diff)
	}
	first(t, e, "_D = ?, _D!start", desk)
	must(t, e.Wait(t.Context()))
	if got := out.text.String(); got != "1234" {
		t.Errorf("served in the order %s", got)
	}
}

func TestUnreachableObjectsAreFreed(t *testing.T) {
	e := loaded(t, production.Options{Inspect: true}, `object c { c :- accept(m), c. m. }`)
	first(t, e, "forall(between(1, 10000, _), (_O = new(c()), _O!m))")
	must(t, e.Wait(t.Context()))
	runtime.GC()
	if n := len(e.Objects()); n > 2000 {
		t.Errorf("%d of 10000 unreachable objects are alive", n)
	}
}

func TestBranchesThatAreCutAwayAreFreed(t *testing.T) {
	e := loaded(t, production.Options{Inspect: true}, `object c { } two(_, 1). two(_, 2).`)
	first(t, e, "forall(between(1, 15000, _), (_O = new(c), two(_O, _) & true))")
	runtime.GC()
	if n := len(e.Objects()); n > 7000 {
		t.Errorf("%d of 15000 branches are alive", n)
	}
}

func TestObjectsThatWaitLongKeepTheirState(t *testing.T) {
	e := loaded(t, production.Options{}, `
		object plain { plain(N, Next) :- X = f(N, Y, 1.5), accept(m), Y = 1, accept(get(X, Next) -> true). m. }
		object choosy { choosy(N, Next) :- assertz(k(N)), member(Y, [0, 1]), accept(m), Y == 1, k(K), accept(get(f(K, Y, 1.5), Next) -> true). m. }
		make(0, O, O) :- !.
		make(N, Next, O) :- ( N mod 2 =:= 0 -> P = new(plain(N, Next)) ; P = new(choosy(N, Next)), P!m ), make(N - 1, P, O).
		walk(end, N, N) :- !.
		walk(O, N, Last) :- O!m, O!get(f(N, 1, 1.5), Next), walk(Next, N + 1, Last).`)
	expect(t, e, "N = 3001", "make(3000, end, _O), walk(_O, 1, N)")
}

func TestLoadingAgain(t *testing.T) {
	e := loaded(t, production.Options{}, `object c { var n = 1. v(old). gone. }`)
	o := first(t, e, "O = new(c), c@n := 2, assertz(mine)").Get("O")
	must(t, e.Load(t.Context(), "more.dlp", []byte(`object d : c { var k = 1 + 1. }`)))
	expect(t, e, "", "catch(user!mine, _, fail)")
	expect(t, e, "X = 2, Y = 1, Z = old", "mine, X = c@n, Y = d@n, d!v(Z)")
	if e.Load(t.Context(), "t.dlp", []byte(`object c { v(broken) `)) == nil {
		t.Error("a faulty text was loaded")
	}
	expect(t, e, "X = old", "c!v(X)")
	must(t, e.Load(t.Context(), "t.dlp", []byte(`object c { var m = 5, n = 7. v(X) :- X = [m, n]. }`)))
	expect(t, e, "X = [5,7], Y = [5,7], Z = [[],1]", "c!v(X), d!v(Y), _O = ?, _O!v(Z), catch((c!gone, fail), _, true)", o)
}

func TestFiles(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"main.dlp":      "\ufeff:- ensure_loaded('lib/sums').\r\nvar n = 2.\r\ntotal(X, Y) :- sum(X), Y = (n +++ 1 + 1).",
		"lib/sums.pl":   ":- ensure_loaded(ops).\nsum(X) :- X = (n +++ 1 + 1).",
		"lib/ops.pl":    ":- op(700, xfx, +++).\n:- ensure_loaded(sums).",
		"late.pl":       ":- assertz(ran). late(1).",
		"lib/broken.pl": "a b.",
	} {
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	}
	e := production.New(production.Options{Files: true})
	must(t, e.LoadFile(t.Context(), filepath.Join(dir, "main.dlp")))
	expect(t, e, "X = +++(n,1+1), Y = +++(2,2)", "total(X, Y)")
	expect(t, e, "X = 1", "consult(?), ran, late(X)", filepath.Join(dir, "late"))
	expect(t, e, "true", "catch(consult(?), error(syntax_error(_), _), true)", filepath.Join(dir, "lib/broken"))
	expect(t, e, "true", "catch(consult(?), error(existence_error(source_sink, _), _), true)", filepath.Join(dir, "none"))

	closed := production.New(production.Options{})
	for _, goal := range []string{"consult(?)", "open(?, read, _)"} {
		expect(t, closed, "true", "catch(("+goal+", fail), error(permission_error(_, _, _), _), true)", filepath.Join(dir, "late.pl"))
	}
}

func TestPredicatesInGo(t *testing.T) {
	e, stopped := production.New(production.Options{}), 0
	must(t, e.Define("host", 2, func(_ context.Context, args []term.Term) ([]term.Term, error) {
		switch args[0] {
		case term.Atom("fail"):
			return nil, nil
		case term.Atom("error"):
			return nil, errors.New("no disk")
		case term.Atom("ball"):
			return nil, &production.Exception{Ball: term.Atom("mine")}
		case term.Atom("panic"):
			panic("oh")
		case term.Atom("short"):
			return args[:1], nil
		}
		return []term.Term{nil, term.New("twice", args[0], args[0])}, nil
	}))
	must(t, e.DefineGenerator("upto", 2, func(_ context.Context, args []term.Term) iter.Seq2[[]term.Term, error] {
		return func(yield func([]term.Term, error) bool) {
			defer func() { stopped++ }()
			for i := term.Int(1); i <= args[0].(term.Int) && yield([]term.Term{nil, i}, nil); i++ {
			}
		}
	}))
	must(t, e.Load(t.Context(), "t.dlp", []byte(`object c { m(X) :- upto(3, X). }`)))
	expect(t, e, "X = 1, Y = twice(f(1),f(1))", "host(f(X), Y), X = 1")
	expect(t, e, "", "host(fail, _)")
	expect(t, e, "E = system_error('no disk')", "catch(host(error, _), error(E, _), true)")
	expect(t, e, "E = mine", "catch(host(ball, _), E, true)")
	expect(t, e, "E = system_error('panic: oh')", "catch(host(panic, _), error(E, _), true)")
	expect(t, e, "true", "catch((host(short, _), fail), error(system_error(_), _), true)")
	expect(t, e, "X = 1; X = 2; X = 3", "c!m(X)")
	expect(t, e, "X = 2", "upto(9, X), X > 1, !")
	expect(t, e, "true", "catch((upto(x, _), fail), error(system_error(_), _), true)")
	expect(t, e, "true", "_Q = c!m(_), _Q?, !")
	must(t, e.Close())
	if stopped != 4 {
		t.Errorf("%d of 4 generators were stopped", stopped)
	}
	if e.Define(",", 2, nil) == nil {
		t.Error("a control construct was defined")
	}
	expect(t, e, "the engine is closed", "true")
}

func TestOneThingAtATime(t *testing.T) {
	e := loaded(t, production.Options{}, ``)
	for range e.Query(t.Context(), "true") {
		expect(t, e, production.ErrBusy.Error(), "true")
	}
	expect(t, e, "true", "true")
}

func TestEnginesShareNothing(t *testing.T) {
	var all sync.WaitGroup
	for i := range 4 {
		all.Go(func() {
			e := loaded(t, production.Options{}, `global g = 0.`)
			expect(t, e, "true", `\+ current_op(_, _, mine), \+ catch(f(_), _, fail), op(700, xfx, mine), assertz(f(?)), global(g) := global(g) + 1`, i)
			expect(t, e, fmt.Sprintf("X = %d, Y = 1", i), "f(X), Y = global(g)")
		})
	}
	all.Wait()
}

func TestLargeTermsInAGoal(t *testing.T) {
	const n = 30_000
	e := loaded(t, production.Options{}, "var k = 1. object c { private p. m(L) :- L = ["+strings.Repeat("p,", n)+"p]. }\n"+
		"sum(X) :- X = ["+strings.Repeat("k,", n)+"k].")
	expect(t, e, fmt.Sprintf("N = %d, P = p_c", n+1), "sum(_L), sum_list(_L, N), c!m([P|_])")
}

type failingWriter struct{}

func (failingWriter) Write([]byte) (int, error) { return 0, errors.New("disk full") }

func TestAFailedWriteEndsTheRun(t *testing.T) {
	expect(t, loaded(t, production.Options{Output: failingWriter{}}, ``), "disk full", "repeat, write(a), fail")
}

func TestPortHook(t *testing.T) {
	var ports []string
	e := loaded(t, production.Options{Port: func(p production.Port) { ports = append(ports, p.String()) }}, `object c { m(1). m(2). }`)
	e.Debug(true)
	first(t, e, "c!m(X), X > 1")
	want := []string{
		"main: Call (1) c!m(_0)", "c#0.1: Call (1) m(_0)", "c#0.1: Exit (1) m(1)", "main: Exit (1) c!m(1)", "main: Call (1) 1>1", "main: Fail (1) 1>1",
		"main: Redo (1) c!m(1)", "c#0.1: Redo (1) m(1)", "c#0.1: Exit (1) m(2)", "main: Exit (1) c!m(2)", "main: Call (1) 2>1", "main: Exit (1) 2>1",
	}
	if diff := cmp.Diff(want, ports); diff != "" {
		t.Error(diff)
	}
}

func TestTopLevel(t *testing.T) {
	e := loaded(t, production.Options{}, `:- op(700, xfx, likes).`)
	for query, want := range map[string]string{
		"length(L, 0), var(X), _Y = 1":  "L = []",
		"X = Y, Z = f(Y, _, W)":         "X = Y,\nZ = f(X, _A, W)",
		"X = (a likes 'B'), Y = (a:-b)": "X = (a likes 'B'),\nY = (a:-b)",
		"var(X)":                        "true",
	} {
		if got := first(t, e, query).TopLevel(); got != want {
			t.Errorf("%s prints %q, and not %q", query, got, want)
		}
	}
}

func TestConversion(t *testing.T) {
	roundTrip(t, int8(-3))
	roundTrip(t, uint64(math.MaxUint64))
	roundTrip(t, [][]float64{{1.5}, {}})
	roundTrip(t, []string{"ä", ""})
	roundTrip(t, true)
	roundTrip(t, []term.Term{term.New("f", term.Nil)})
	var n *big.Int
	if err := first(t, production.New(production.Options{}), "X is 2 ^ 70").Scan("X", &n); err != nil || n.BitLen() != 71 {
		t.Errorf("2^70 gave %v, %v", n, err)
	}
	for _, c := range []struct {
		value  term.Term
		target any
	}{
		{term.Int(300), new(int8)}, {term.Int(-1), new(uint)}, {term.Float(1.5), new(int)}, {term.Var{}, new(string)},
		{term.PartialList([]term.Term{term.Int(1)}, term.Var{}), new([]int)}, {term.Int(1), 0}, {nil, new(int)},
	} {
		if production.FromTerm(c.value, c.target) == nil {
			t.Errorf("%v was stored in a %T", c.value, c.target)
		}
	}
	cyclic := []any{nil}
	cyclic[0] = cyclic
	for _, value := range []any{nil, math.NaN(), struct{}{}, cyclic} {
		if _, err := production.ToTerm(value); err == nil {
			t.Errorf("a %T was converted", value)
		}
	}
}

func roundTrip[T any](t *testing.T, value T) {
	t.Helper()
	converted, err := production.ToTerm(value)
	must(t, err)
	var back T
	must(t, production.FromTerm(converted, &back))
	if diff := cmp.Diff(value, back); diff != "" {
		t.Error(diff)
	}
}

func TestAnExtensionInCapitals(t *testing.T) {
	e := production.New(production.Options{})
	must(t, e.Load(t.Context(), "A.PL", []byte("p(X) :- X = 1 + 2.")))
	must(t, e.Load(t.Context(), "B.DLP", []byte("q(X) :- X = 1 + 2.")))
	expect(t, e, "X = 1+2, Y = 3", "p(X), q(Y)")
}
