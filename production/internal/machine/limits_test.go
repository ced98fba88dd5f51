package machine

import (
	"fmt"
	"runtime/debug"
	"testing"

	"github.com/dlpsem/dlpsem/term"
)

const shapes = `
list(0, []) :- !.
list(N, [N|T]) :- M is N - 1, list(M, T).
left(0, 0) :- !.
left(N, T + 1) :- M is N - 1, left(M, T).
goals(0, true) :- !.
goals(N, (T, true)) :- M is N - 1, goals(M, T).
`

func TestMillionCellTerms(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	mod := load(t, shapes)
	for _, shape := range []string{"list", "left"} {
		m := succeed(t, mod, shape+`(1000000, A), \+ \+ (copy_term(A, B), A = B, A =@= B, ground(A), acyclic_term(A)),
			\+ \+ (assertz(kept(A)), kept(B), garbage_collect, A == B)`)
		original := m.Arg(m.Arg(m.Goal(), 0), 1)
		if m.Compare(original, m.FromTerm(m.ToTerm(original), nil)) != 0 {
			t.Errorf("%s changed in conversion", shape)
		}
	}
	succeed(t, mod, "left(1000000, E), 1000000 =:= E, goals(100000, G), G, assertz((long :- G)), long")
}

func TestSharedTermsAreNotUnfolded(t *testing.T) {
	var doubled term.Term = term.Var{}
	for range 100 {
		doubled = term.New("f", doubled, doubled)
	}
	m := New(base().Fork())
	c := m.FromTerm(doubled, nil)
	if again := m.FromTerm(m.ToTerm(c), nil); len(m.Variables(again)) != 1 || !m.Unify(c, again) {
		t.Error("the term changed in conversion")
	}
}

const smallLimit = 4 << 20

func TestRunawaysRaiseACatchableError(t *testing.T) {
	mod := load(t, shapes+`
		deep :- deep, true.
		wide(L) :- wide([a|L]).
		kept(L) :- kept([a|L]), L = [].
		choices :- choices.
		choices.
		bigs(L) :- X is 7 ^ 3000, bigs([X|L]).
		catches :- catch(catches, none, true).
	`)
	for _, goal := range []string{
		"deep", "wide([])", "kept([])", "choices", "bigs([])", "catches",
		"findall(X, between(1, inf, X), _)", "length(_, 100000000000)", "functor(_, f, 10000000)",
		"G = (G, true), G", "G = (_, G), G", "between(1, inf, X), assertz(n(X)), fail",
	} {
		m := start(mod, parse(t, fmt.Sprintf(
			"catch((%s), error(resource_error(memory), _), write(caught)), retractall(n(_)), list(20000, _)", goal)))
		m.MemoryLimit = smallLimit
		if status := plainly(m); status != Answered || output(m) != "caught" {
			t.Errorf("%s: %v, %q", goal, status, output(m))
		}
	}
}

func TestLongLoopsRunInLittleMemory(t *testing.T) {
	mod := load(t, shapes+`
		loop(0, _) :- !.
		loop(N, G) :- copy_term(G, H), once(H), M is N - 1, loop(M, G).
		either(a). either(b).
		:- dynamic(n/1).
		n(0).
	`)
	for _, goal := range []string{
		"list(10, _)", "either(_)", "_ is 7 ^ 50 + 0.5", "catch(throw(a), _, true)", "findall(X, either(X), _)",
		"(retract(n(X)), Y is X + 1, asserta(n(Y)))", "call_cleanup(either(_), true)",
	} {
		// The choice point makes the machine trail, and the collector must clear that too.
		m := start(mod, parse(t, "either(_), loop(50000, "+goal+")"))
		m.MemoryLimit = 256 << 10
		if status := plainly(m); status != Answered {
			t.Errorf("%s: %v", goal, status)
		}
	}
}

func TestEndlessLoopsArePreempted(t *testing.T) {
	mod := load(t, "loop :- loop.")
	for _, goal := range []string{
		"loop", "repeat, fail", "between(1, inf, _), fail", "G = (true, G), G", "G = (!, G), G",
		"G = (fail ; G), G", "G = call(G), G", "G = '$expanded'(G), G",
	} {
		m := start(mod, parse(t, goal))
		for slices := int64(1); slices <= 3; slices++ {
			if status := m.Run(1000); status != Preempted || m.Inferences() != slices*1000 {
				t.Errorf("%s: %v after %d inferences", goal, status, m.Inferences())
			}
		}
	}
}

func TestAtomLimit(t *testing.T) {
	p := base().Fork()
	p.AtomLimit = 10000
	m := New(p)
	ball := m.Try(func() {
		for i := range 1000 {
			m.Atom(fmt.Sprint("atom", i))
		}
	})
	if ball == nil || show(p.Term(ball)) != "error(resource_error(atoms),_0)" {
		t.Errorf("got %v", ball)
	}
}
