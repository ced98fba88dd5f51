package machine

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"weak"

	"github.com/dlpsem/dlpsem/term"
)

func expect[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func answers(t *testing.T, mod *Module, goal string) string {
	t.Helper()
	return transcript(start(mod, parse(t, goal)), plainly)
}

// mailbox gives one answer for each message, and suspends while there is none.
type mailbox struct {
	messages  []int
	cancelled int
}

func (b *mailbox) Cancel() { b.cancelled++ }

func (b *mailbox) Redo(m *Machine, args []Cell) bool {
	if len(b.messages) == 0 {
		return m.Suspend()
	}
	message := b.messages[0]
	b.messages = b.messages[1:]
	m.PushRedo(b)
	return m.Unify(args[0], m.List(SmallInt(message)))
}

func TestSuspendingAndCancelling(t *testing.T) {
	for name, end := range map[string]func(*Machine, *mailbox){
		"cut": func(m *Machine, b *mailbox) {
			b.messages = []int{3}
			expect(t, transcript(m, collecting), "c[3]")
		},
		"interrupt": func(m *Machine, _ *mailbox) {
			m.Interrupt(m.program.Record(term.Atom("stop")))
			expect(t, transcript(m, collecting), "c!stop")
		},
		"stop": func(m *Machine, _ *mailbox) {
			m.Stop()
			expect(t, transcript(m, collecting), "c")
		},
		"reset": func(m *Machine, _ *mailbox) { m.Reset() },
	} {
		mod, b := load(t, "take(X) :- call_cleanup(receive(X), write(c)), X == [3], !."), new(mailbox)
		mod.DefineControl("receive", 1, b.Redo)
		m := start(mod, parse(t, "take(_)"))
		for _, messages := range [][]int{nil, nil, {1, 2}, nil} {
			b.messages = messages
			expect(t, collecting(m), Suspended)
		}
		if end(m, b); b.cancelled != 1 {
			t.Errorf("%s: cancelled %d times", name, b.cancelled)
		}
	}
}

func TestAFrozenComputationGoesOnInAnotherMachine(t *testing.T) {
	mod, b := load(t, "take(X-Y) :- Y is 10 ^ 20, receive(X), !, Y > 0.5."), new(mailbox)
	mod.DefineControl("receive", 1, b.Redo)
	m := start(mod, parse(t, "take(_)"))
	expect(t, plainly(m), Suspended)
	other := New(mod.program)
	other.Host, b.messages = m.Host, []int{1}
	other.Thaw(m.Freeze())
	expect(t, transcript(other, collecting), "[1]-100000000000000000000")
}

func TestAPanicInABuiltinIsAnException(t *testing.T) {
	mod := load(t, "")
	mod.Define("broken", 1, func(*Machine, []Cell) bool { panic("oops") })
	expect(t, answers(t, mod, "broken(_)"), "!system_error(oops)")
}

type token struct{ number, _, _ int }

func (k *token) Term() term.Term { return term.Ref{Class: "token", Instance: k.number} }

func TestDeadHandlesAreDropped(t *testing.T) {
	mod := load(t, "main(X) :- token(_, a), token(T, f(X)), token(_, b), garbage_collect, attached(T, f(T)).")
	var tokens []weak.Pointer[token]
	mod.Define("token", 2, func(m *Machine, args []Cell) bool {
		k := &token{number: len(tokens)}
		tokens = append(tokens, weak.Make(k))
		return m.Unify(args[0], m.OpaqueWith(k, args[1]))
	})
	mod.Define("attached", 2, func(m *Machine, args []Cell) bool {
		_, attached := m.Handle(args[0])
		return m.Unify(args[1], attached)
	})
	m := succeed(t, mod, "main(_)")
	runtime.GC()
	for i, k := range tokens {
		expect(t, k.Value() != nil, i == 1)
	}
	expect(t, show(m.ToTerm(m.Goal())), "main(token#1)")
}

func TestAModuleHidesItsParent(t *testing.T) {
	library := load(t, "helper(library). uses(X) :- helper(X). applies(G, X) :- call(G, X).")
	mod := library.program.NewModule("object", library)
	consult(t, mod, "all([A, B, C, D]) :- helper(A), uses(B), applies(helper, C), ( var(D) -> true ; D = hidden ).")
	expect(t, answers(t, mod, "all(_)"), "[library,library,library,_0]")
	consult(t, mod, "helper(own). var(_) :- fail.")
	expect(t, answers(t, mod, "all(_)"), "[own,library,own,hidden]")
	mod.Remove("helper", 1)
	expect(t, answers(t, mod, "all(_)"), "[library,library,library,hidden]")
	if mod.AddClause(parse(t, "(a ; b)"), nil) == nil {
		t.Error("a control construct was hidden")
	}
}

func TestExpandSeesOnlyGoalsThatAreTerms(t *testing.T) {
	mod := load(t, "p(_, _).")
	var seen []string
	mod.Expand = func(m *Machine, goal Cell, added int) Cell {
		seen = append(seen, fmt.Sprint(show(m.ToTerm(goal)), added))
		return goal
	}
	succeed(t, mod, "p(0, 0), G = p(1, 1), G, call(p(2), 2), call('$expanded'(p(3, 3))), assertz((q :- p(4, 4))), q")
	expect(t, strings.Join(seen, " "), "p(1,1)0 p(2,2)1 p(4,4)0")
}

func TestClausesAreEachMachinesOwn(t *testing.T) {
	mod := load(t, ":- dynamic(n/1). n(1). n(2).")
	m := succeed(t, mod, "retract(n(1)), assertz(n(3))")
	expect(t, answers(t, mod, "n(_)"), "1 2")
	for range 2 {
		heir := start(mod, parse(t, "retract(n(_))"))
		heir.SetDatabase(m.Database())
		expect(t, transcript(heir, plainly), "n(2) n(3)")
	}
	m.Commit()
	expect(t, answers(t, mod, "n(_)"), "2 3")
}

func TestMachinesShareCodeAcrossGoroutines(t *testing.T) {
	mod := load(t, shapes+`
		:- dynamic(square/2), forall(between(1, 200, I), (J is I * I, assertz((square(I, J) :- I > 0)))).
		main(X) :- list(2000, _), square(X, 144), square(7, 49), retract((square(1, _) :- _)), assertz(new(X)), new(X).`)
	var group sync.WaitGroup
	for i := range 8 {
		group.Go(func() {
			if err := mod.AddClause(term.New(term.Atom(fmt.Sprint("late", i))), nil); err != nil {
				t.Error(err)
			}
			expect(t, answers(t, mod, "main(_)"), "12")
		})
	}
	group.Wait()
}

func TestBacktrace(t *testing.T) {
	mod := load(t, `
		outer(G) :- '$at'(1, middle(G)), '$at'(2, true), write(x).
		middle(G) :- '$at'(3, done), '$at'(4, G), write(x).
		done.
		inline :- '$at'(5, done), '$at'(6, _ is a), write(x).
		last :- '$at'(7, missing).
		tidy :- '$at'(8, call_cleanup(last, true)), write(x).`)
	for goal, want := range map[string]string{
		"inline": "inline:6 middle:4 outer:1",
		"last":   "last:7 middle:4 outer:1",
		"tidy":   "last:7 tidy:8 middle:4 outer:1",
	} {
		m := start(mod, parse(t, "outer("+goal+")"))
		expect(t, plainly(m), Raised)
		var got []string
		for _, s := range m.Backtrace() {
			got = append(got, fmt.Sprint(s.Pred.Name(), ":", s.Pos))
		}
		expect(t, strings.Join(got, " "), want)
	}
}

func TestPorts(t *testing.T) {
	m := start(load(t, "p(X) :- q(X), X > 1, throw(a). q(1). q(2)."), parse(t, "p(_)"))
	var got []string
	m.Trace = func(m *Machine, port Port, goal Cell, depth, _ int) {
		got = append(got, fmt.Sprint(depth, " ", port, " ", show(m.ToTerm(goal))))
	}
	expect(t, plainly(m), Raised)
	want := []string{
		"1 call p(_0)", "2 call q(_0)", "2 exit q(1)", "2 call 1>1", "2 fail 1>1", "2 redo q(1)", "2 exit q(2)",
		"2 call 2>1", "2 exit 2>1", "2 call throw(a)", "2 exception throw(a)", "1 exception p(2)",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
