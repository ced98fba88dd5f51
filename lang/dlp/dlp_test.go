package dlp_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/rules"
	"github.com/dlpsem/dlpsem/lang"
	"github.com/dlpsem/dlpsem/lang/dlp"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l3"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

func load(t *testing.T, language kit.Language, text string) *kit.Program {
	t.Helper()
	program, err := language.Load(&syntax.Source{Name: "test" + language.Extension, Text: text}, kit.Options{})
	if err != nil {
		t.Fatalf("%v\nin\n%s", err, text)
	}
	return program
}

// outputs lists what the runs write, each with its end unless that is done.
func outputs(t *testing.T, reading kit.Reading) (list []string) {
	t.Helper()
	a, err := reading.Automaton(t.Context(), kit.Query{View: traces.Outcomes, Depth: traces.Unbounded})
	if err != nil {
		t.Fatal(err)
	}
	set, err := traces.BuildOutcomes(t.Context(), a, traces.Unbounded, traces.Limits{States: 100_000})
	if err != nil {
		t.Fatal(err)
	}
	for _, o := range set.List {
		if _, failed := o.End.Fault(); failed {
			o.Output += "/error"
		} else if o.End != traces.Done {
			o.Output += "/" + string(o.End)
		}
		list = append(list, o.Output)
	}
	slices.Sort(list)
	return slices.Compact(list)
}

const (
	source = "object s { s() :- accept(any), s(). two(1). two(2). loud(1). loud(2) :- write(ahead). bad(1). bad(_) :- throw(late). }\n"
	gate   = "object g { g() :- accept(open), write(opened). open() :- accept(never). }\n"
)

// Each program must be translated to the calculus named, and have those outputs
// under both semantics, as must its lowered text.
func TestMeanings(t *testing.T) {
	for _, c := range []struct{ name, calculus, text, want string }{
		{"clauses", "L0", "p(1). p(2). ?- p(X), p(Y), write(X - Y), nl.", "0\n-1\n1\n0\n"},
		{"heads are data", "L0", "var n = 1. p(n). p(1 + 1). ?- p(X), write(X).", "n1+1"},
		{"several goals", "L0", "?- fail. ?- (X = a ; X = b), write(X). :- write(X).", "ab_0"},
		{"quote and val", "L0", "var n = 1. ?- write([n, quote(n + 1), val(n), val(m)]).", "[1,n+1,1,val(m)]"},
		{"own write and u", "L0", "write(_) :- nl. u(_) :- nl. ?- write(a), u(b).", "\n\n"},
		{"comparisons", "L0", `?- 1 =:= 1.0, 1 =\= 2, write(yes), 1 =\= 1.`, "yes"},
		{"self and p()", "L0", "p() :- write(p). ?- self!p, p().", "pp"},
		{"control constructs as data", "L0", "?- X = (a, b ; c -> d ; e), X = (Y ; _), write(Y).", "a,b"},
		{"dynamic", "L0", ":- dynamic(p/1). ?- p(_) ; write(no).", "no"},
		{"use user", "L1", "hi :- write(hi). object o { use user. o() :- hi. } ?- new(o()).", "hi"},
		{"nosimplify", "L1", "object o { set nosimplify. var n = 1. o() :- write(n + 1). } ?- new(o()).", "n+1"},
		{"a variable on a channel", "L1", "var n = 1. object o { o(C) :- C?X, write(X). n. } ?- C = new(channel), new(o(C)), C!n.", "1"},
		{"a method named as a variable", "L2", "var n = 1. object o { o() :- accept(n). n :- write(m). } ?- O = new(o()), O!n.", "m"},
		{"inheritance", "L2", "object a : (b, c) { a() :- accept(w). w(x). } object b : a { var v = 1. w(v). w(X) :- X = v. } object c { var v = 2. w(y). }" +
			"?- O = new(a()), O!w(X), write(X).", "xv1y"},
		{"one arity", "L3", "object o { o() :- accept(m()). m. m(1). } ?- O = new(o()), O!m(_).", "/deadlock"},
		{"the library as a method", "L3", "object o { o() :- accept(any). } object k { last(_, k). } ?- O = new(o()), O!last([1], X), write(X).", "1"},
		{"new as an argument", "L1", "object o { o(C) :- C?X, write(X). } go(C) :- new(o(C)), C!new(a). ?- go(new(channel)).", "new(a)"},
		{"placement", "L3", "object c { m(1). } ?- O = new(c@1), (O!m(X))@2, member(Y, [a, b])@0:1, write([X, Y]).", "[1,a][1,b]"},
		{"override", "L3", "object a : b { set override. w(a). } object b { w(b). x(b). } ?- (a!w(X) ; a!x(X)), write(X).", "ab"},
		{"integer division", "L3", "?- X is -7 // 2, 7 // 2 =:= 3, write([X, 7 // 2]).", "[-3,1]"},

		{"cut in a disjunction", "L3", "p(X) :- (X = 1 ; X = 2, ! ; X = 3). p(4). ?- p(X), write(X). ?- write(next).", "12next"},
		{"opaque cuts", "L3", `p :- call(!), \+ (!, fail), (! -> true), catch(!, _, true), write(a). p :- write(b). ?- p.`, "ab"},
		{"a goal in a variable", "L3", "var n = 1. ?- G = quote((n := n + 1, write(n))), G, call(write, quote(n)).", "2n"},
		{"a cut stops look-ahead", "L3", source + "?- O = new(s()), O!loud(_), !, write(cut).", "aheadcut cut"},
		{"a cut spares Q", "L3", source + "?- O = new(s()), Q = O!loud(_), Q?, !, write(cut).", "aheadcut cutahead"},
		{"a cut releases an acceptor", "L3", gate + "object r { try(_). try(G) :- G!open(). } ?- G = new(g()), r!try(G), !.", " opened"},
		{"nested accept", "L3", "object o { o() :- accept(a), write(o). a() :- accept(b), write(a). b() :- write(b). }" +
			"?- O = new(o()), Q = O!a(), O!b(), Q?.", "bao"},

		{"guards and bindings", "L3", "object o { o(N) :- accept(add(X) : X > 0 -> M = N + X, get(N)), write(M). } " +
			"?- O = new(o(1)), O!add(2). ?- O = new(o(1)), O!add(0).", "3/deadlock"},
		{"a failed goal binds nothing", "L3", "object o { o() :- accept(m : A = 1 -> (B = 2, fail)), write([A, B]). } ?- O = new(o()), O!m.", "[1,_0]"},
		{"first come, first served", "L3", "object o { o() :- accept(m(X) : (write(X), fail), go), accept(m(Y)), write(Y). m(_). go. }" +
			"object c { c(O, X) :- O!m(X). } ?- O = new(o()), new(c(O, a)), new(c(O, b)), O!go.", "a aa aba b bab bb"},

		{"passive instances", "L3", "object c { var n = 0. inc :- n := n + 1. } ?- c!inc, O = new(c), O!inc, O@n := O@n * 5, write([c@n, O@n]).", "[1,10]"},
		{"an initialiser with new", "L3", "object k {} object c { var x = new(k). } ?- O = new(c), write([c@x, O@x]).", "[k#1,k#2]"},
		{"deterministic", "L3", "deterministic object c { p(1). p(2). } ?- c!p(X), write(X).", "1"},
		{"self in a variable", "L3", "object o { o() :- accept(m). m(S) :- S!n. n :- write(n). } ?- O = new(o()), O!m(self).", "n"},
		{"replay", "L3", source + "wait(Q) :- Q? . ?- O = new(s()), Q = O!two(X), (Y = a ; Y = b), wait(Q), write(X), write(Y).", "1a2a1b2b"},
		{"and-parallelism", "L3", "?- (write(a) & write(b)), write(c).", "abc bac"},

		{"an exception on backtracking", "L3", source + "?- O = new(s()), catch((O!bad(X), write(X), fail), E, write(E)), O!two(2), write(on).", "1lateon"},
		{"catch ends with its goal", "L3", "?- catch((X = 1 ; throw(in)), _, X = 2), write(X), X == 2, throw(out).", "12/error"},
		{"an unknown method", "L3", source + "?- O = new(s()), catch(O!nothing(1), error(E, _), write(E)).", "existence_error(procedure,nothing/1)"},
		{"arithmetic errors", "L3", "?- catch(X = 1 mod 0, error(E, _), write(E)).", "evaluation_error(zero_divisor)"},
		{"a constructor's exception", "L3", "object o { o() :- throw(a). } ?- new(o()), write(on).", "on/error"},
	} {
		t.Run(c.name, func(t *testing.T) {
			program := load(t, dlp.Language(), c.text)
			if program.Language != c.calculus {
				t.Fatalf("translated to %s", program.Language)
			}
			all := lang.All()
			lowered := load(t, all[slices.IndexFunc(all, func(l kit.Language) bool { return l.Name == c.calculus })], program.Text())
			for _, reading := range append(program.Readings, lowered.Readings[0]) {
				if got := strings.Join(outputs(t, reading), " "); got != c.want {
					t.Errorf("%s: got %q, want %q, from\n%s", reading.Name, got, c.want, program.Text())
				}
			}
		})
	}
}

func TestMessages(t *testing.T) {
	for _, c := range []struct {
		text    string
		printed bool
		want    string
	}{
		{"p :- q.\n?- p.", false, "test.dlp:1:6: undefined procedure q/0"},
		{"?- assertz(a).", false, "test.dlp:1:4: the builtin assertz/1 is outside the calculi"},
		{"object o {}\n?- o!assertz(a).", false, "test.dlp:2:6: the builtin assertz/1 is outside the calculi"},
		{"global g.\n?- true.", false, "test.dlp:1:8: a global variable (appendix A) is outside the calculi"},
		{"object a : b {}\n?- true.", false, "test.dlp:1:12: undefined object b"},
		{"object a {}\n?- new(a(1)).", false, "test.dlp:2:8: undefined procedure a/1"},
		{"?- n := 1.", false, "test.dlp:1:4: n is not a non-logical variable"},
		{"p.", false, "the program has no goal"},
		{"?- p(" + strings.Repeat("a, ", 20_000) + "a).", false, "at most 20000 symbols"},
		{"p :- true, !.\n?- p.", true, "test.dlp:1:12: the cut is outside L0, L1 and L2"},
		{"object o { o() :- accept(m).\nm :- accept(m). }\n?- O = new(o()), O!m.", true, "test.dlp:2:6: an accept within a method is outside"},
		{"object o { o(_) :- accept(m). }\n?- C = new(channel), new(o(C)).", true, "test.dlp:1:20: accept in a program with channels is outside"},
		{"?- X = 7 // 2.", false, "test.dlp:1:8: warning: `//` is the remainder here"},
	} {
		program, err := dlp.Language().Load(&syntax.Source{Name: "test.dlp", Text: c.text}, kit.Options{Printed: c.printed})
		if err == nil {
			err = program.Warnings.Err()
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q gives %.300v, want %s", c.text, err, c.want)
		}
	}
}

// A u in the goal of an accept belongs to the new process, and must not bring the acceptor's θ there.
func TestUndoInAnAcceptedGoal(t *testing.T) {
	program := load(t, l3.Calculus.Language(), `
		object c { c(T) <- V0 = f(V1); serve(V0). serve(V0) <- accept(m(Y) -> (Y = 1 [] u(Y); write(g(Y, V0)))). }
		?- O :: new(c(0)); O!m(X).`)
	for _, reading := range program.Readings {
		if got := outputs(t, reading); !slices.Equal(got, []string{"g(_0,f(_1))"}) {
			t.Errorf("%s: %q", reading.Name, got)
		}
	}
	undos := 0
	system := program.System(traces.Steps)
	for c := system.Start; undos == 0; {
		next, err := system.Transitions(c)
		if err != nil || len(next) == 0 {
			t.Fatalf("no u reached the new process: %v", err)
		}
		c = next[0].To
		for _, p := range c.Processes {
			if p := p.(rules.Process); p.Name.String() == "c#1.1" {
				calculus.Rewrite(p.Next(), func(x logic.Term) logic.Term { return x }, func(g calculus.Goal) calculus.Goal {
					if u, ok := g.(l0.Undo); ok {
						if undos++; !u.Saved.IsEmpty() {
							t.Errorf("u restores %v", u.Saved)
						}
					}
					return g
				})
			}
		}
	}
}
