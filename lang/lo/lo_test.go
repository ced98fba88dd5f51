package lo_test

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/lang/lo"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

func load(t testing.TB, text string, options kit.Options) *kit.Program {
	t.Helper()
	p, err := lo.Language().Load(syntax.NewSource("t.lo", []byte(text)), options)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func example(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile("../../examples/" + name + ".lo")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// outcomes lists each outcome as output|answers|end, with the first line of an error for its end.
func outcomes(t *testing.T, r kit.Reading) (list []string) {
	t.Helper()
	a, err := r.Automaton(t.Context(), kit.Query{View: traces.Outcomes, Depth: traces.Unbounded})
	if err != nil {
		t.Fatal(err)
	}
	set, err := traces.BuildOutcomes(t.Context(), a, traces.Unbounded, traces.Limits{States: 20_000})
	if err != nil {
		t.Fatal(err)
	}
	for _, o := range set.List {
		end, _, _ := strings.Cut(string(o.End), "\n")
		list = append(list, o.Output+"|"+strings.Join(o.Answers, "; ")+"|"+end)
	}
	if set.Endless {
		list = append(list, "endless")
	}
	return list
}

// run returns what a run prints, with each answer in brackets.
func run(ctx context.Context, p *kit.Program, input io.Reader) (string, error) {
	var out strings.Builder
	answered, err := p.Run(ctx, kit.Console{Input: input, Output: &out, Answer: func(text string) { fmt.Fprintf(&out, "[%s]", text) }})
	if !answered && err == nil {
		out.WriteString("[false]")
	}
	return out.String(), err
}

func TestOutcomes(t *testing.T) {
	const proved, failed, deadlocked = "|true|done", "||failure", "||deadlock"
	for _, c := range []struct {
		name, text string
		want       []string
	}{
		{"top closes any context", "?- a @ #t @ b.", []string{proved}},
		{"the paper's symbols", "p ‘write(x) ← q. q ⇐ ⊤. ?- p.", []string{"x|true|done"}},
		{"no spaces", "p@q<-r&#t. r<=#t. ?-q@p.", []string{proved}},
		{"a partial match leaves the rest", "p <- q. q @ r <= #t. ?- r @ p.", []string{proved}},
		{"a total match takes all", "p <= #t. ?- p @ q.", []string{failed}},
		{"a total match counts free variables", "p <= #t. ?- p @ _.", []string{failed}},
		{"a context is a multiset", "p @ p <- #t. ?- p.", []string{failed}},
		{"each copy is used", "p `write(x) <- q. q @ q <= #t. ?- p @ p.", []string{"xx|true|done"}},
		{"with copies the context", "a @ s(X) `write(X) <= #t. b @ s(_) <= #t. ?- s(1) @ (a & b & a).", []string{"11|true|done"}},
		{"with keeps contexts apart", "p @ q <- #t. ?- p & q.", []string{failed}},
		{"no choice is taken back", "p <- q. p <- #t. ?- p.", []string{failed, proved}},
		{"a failure stops no other context", "p `write(x) <- #t. ?- q & p.", []string{"x||failure"}},
		{"a free variable suspends", "p @ [a] <- #t. ?- p @ _.", []string{deadlocked}},
		{"a binding resumes", "p @ [a] <- #t. q([a]) <= #t. ?- p @ S & q(S).", []string{"|S = [a]|done"}},
		{"a binding may not fit", "p @ [a] <- #t. q([b]) <= #t. ?- p @ S & q(S).", []string{failed}},
		{"a head cannot fill its own channel", "p(a) @ a <- #t. ?- p(X) @ X.", []string{deadlocked}},
		{"a variable in a head waits too", "p @ _ <- #t. ?- p @ _.", []string{deadlocked}},
		{"both clones hear a shared stream", "[X] `write(X) <- #t. p <- a & b. q([x]) <= #t. ?- _S @ p & q(_S).", []string{"x|true|done", "xx|true|done"}},
		{"a variable inside an atom is bound", "p([a]) <= #t. q([b]) <= #t. ?- p(S) & q(S).", []string{failed}},
		{"a call waits for its value", "p(X) `X > 0 <= #t. q(1) <= #t. ?- p(X) & q(X).", []string{"|X = 1|done"}},
		{"also under another name", "p(X, X) `X > 0 <= #t. q(1) <= #t. ?- p(X, Y) & q(X) & p(W, Z) & q(Z).", []string{"|X = 1, Y = 1, W = 1, Z = 1|done"}},
		{"also when the head has joined two", "p(X, X) `X > 0 <= #t. q(1) <= #t. ?- p(X, Y) & q(Y).", []string{"|X = 1, Y = 1|done"}},
		{"difference waits on both sides", "p(X, Y) `X \\= Y <= #t. q(b) <= #t. ?- p(a, Y) & q(Y).", []string{"|Y = b|done"}},
		{"identity waits for an alias", "p(X, Y) `X == Y <= #t. q(X, X) <= #t. ?- p(X, Y) & q(X, Y).", []string{"|X = _0, Y = _0|done"}},
		{"a failed call leaves no effect", "p(X) `write(x) `X = 1 `1 > 2 <= #t. p(_) <= #t. ?- p(X).", []string{"|X = _0|done"}},
		{"occurs check", "p(X, f(X)) <= #t. ?- p(Y, Y).", []string{failed}},
		{"input", ":- input([a, b]). p `read_input(X) `X \\= end_of_input `write(X) <= p. p `read_input(end_of_input) <= #t. ?- p.", []string{"ab|true|done"}},
		{"input that does not fit is left", ":- input([a, b]). p(X) `read_input(X) `write(X) <= #t. ?- p(b) & p(a).", []string{"ab|true|done"}},
		{"goals in turn", "p(1) <= #t. ?- p(X). ?- p(2). ?- p(X).", []string{"|X = 1|failure"}},
		{"an error has its place", "p `_ is 1 / 0 <- #t. ?- p.", []string{"||error: t.lo:1:4: evaluation_error(zero_divisor)"}},
		{"a colour is no address", "p `draw_line(m(0,0), m(1,1), 'url(x)') <- #t. ?- p.", []string{"||error: t.lo:1:4: type_error(colour, 'url(x)')"}},
		{"account", example(t, "account"), []string{"|A = 1, B = 3|done", "|A = 3, B = 2|done"}},
		{"counters", example(t, "counters"), []string{"|Original = 3, Clone = 1|done"}},
		{"sieve", example(t, "sieve"), []string{"|Primes = [2,3,5,7,11]|done"}},
	} {
		for _, r := range load(t, c.text, kit.Options{}).Readings {
			if diff := cmp.Diff(c.want, outcomes(t, r)); diff != "" {
				t.Errorf("%s, %s (-want +got):\n%s", c.name, r.Name, diff)
			}
		}
	}
}

func TestArithmetic(t *testing.T) {
	for expression, want := range map[string]string{
		"7 - 2 * 3": "1", "-7 // 2": "-3", "-7 div 2": "-4", "-7 mod 2": "1", "7 mod -2": "-1", "1 / 2": "0.5",
		"4294967296 * 4294967296": "18446744073709551616", "9223372036854775807 + 1": "9223372036854775808",
		"abs(-2.5)": "2.5", "min(1, 2) + max(1, 3)": "4", "round(sqrt(2) * 10)": "14", "cos(pi)": "-1.0",
		"m(1,2) + 2 * m(3,4)": "m(7,10)", "-m(1,2) - m(1,1) * 2": "m(-3,-4)",
		"m(1,2,3,4) * m(5,6)": "m(17,39)", "m(1,2,3,4) * m(5,6,7,8)": "m(19,22,43,50)",
	} {
		for _, r := range load(t, "p(X) `X is "+expression+" <= #t. ?- p(X).", kit.Options{}).Readings {
			if got := outcomes(t, r); !slices.Equal(got, []string{"|X = " + want + "|done"}) {
				t.Errorf("%s, %s: got %q, want %s", expression, r.Name, got, want)
			}
		}
	}
}

func TestFigureFourAsPrinted(t *testing.T) {
	for text, want := range map[string][]string{
		example(t, "corrections/termination"): {"x|true|done", "xx|true|done"},
		"p `write(x) <- #t. ?- p @ (a & b).":  {"x|true|done", "xx|true|done"},
	} {
		if got := outcomes(t, load(t, text, kit.Options{Printed: true}).Readings[0]); !slices.Equal(got, want) {
			t.Errorf("%s\nas printed: got %q, want %q", text, got, want)
		}
		if got := outcomes(t, load(t, text, kit.Options{}).Readings[0]); len(got) != 1 {
			t.Errorf("%s\ncorrected: got %q, want one outcome", text, got)
		}
	}
}

func TestPerpetualProcessesHaveFinitelyManyConfigurations(t *testing.T) {
	p := load(t, "player @ [ball|In] @ out([ball|Out]) <- player @ In @ out(Out).\n"+
		"?- player @ [ball|_A] @ out(_B) & player @ _B @ out(_A).", kit.Options{})
	found := p.System(traces.Steps).Space(opsem.Options{}).Explore(t.Context(), opsem.Bounds{Configurations: 10})
	if found.Cut != nil || len(found.Endings) > 0 {
		t.Errorf("got %+v, want a cycle", found)
	}
	for _, r := range p.Readings {
		if got := outcomes(t, r); !slices.Equal(got, []string{"endless"}) {
			t.Errorf("%s: got %q", r.Name, got)
		}
	}
}

func TestBadPrograms(t *testing.T) {
	for text, want := range map[string]string{
		"p.":                           "1:2: syntax error: expected <- or <=",
		"p :- q.":                      "1:3: syntax error: expected <- or <=",
		"p <- q, r.":                   "1:7: syntax error: expected @, & or a full stop",
		"p & q <- r.":                  "1:1: the head of a method joins atoms with @, and cannot hold &",
		"p <- q(a @ b).":               "1:8: the connective @ cannot stand inside an atom",
		"p <- 3.":                      "1:6: a number cannot be an atom",
		"p <- #f.":                     "1:6: the only name that starts with # is #t",
		"p `print(x) <- q.":            "1:4: this is no system call",
		"p <- `write(x) q.":            "1:6: a system call stands between the head and the arrow",
		":- p.":                        "1:4: the only directive is",
		":- input([X]).":               "1:11: the input cannot hold a variable",
		"p <- .\nq <- r.\nr <- (a b).": "3:9: syntax error",
		"?- a" + strings.Repeat(" @ (a & b)", 60) + ".":                                  "past the limit of 50000 atoms",
		"?- " + strings.Repeat("f(", 300_000) + "a" + strings.Repeat(")", 300_000) + ".": "past the limit of 250000 symbols",
	} {
		_, err := lo.Language().Load(syntax.NewSource("t.lo", []byte(text)), kit.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %q", text, err, want)
		}
	}
}

func TestDrawingIsWellFormedHoweverTheRunEnds(t *testing.T) {
	const hostile = "p `draw_text(m(0,0), '</text><script>&\\x1\\') `write('</desc>]]>') <- q(_).\n"
	for _, c := range []struct {
		text, caption string
		lines         int
	}{
		{example(t, "drawing"), "<LO> & behold", 25},
		{hostile + "?- p.", "</text><script>&\uFFFD", 0},
		{hostile + "q(X) `X > 0 <- #t. ?- p.", "</text><script>&\uFFFD", 0},
		{hostile + "q(_) `a > 0 <- #t. ?- p.", "</text><script>&\uFFFD", 0},
	} {
		var out strings.Builder
		_, _ = load(t, c.text, kit.Options{}).Run(t.Context(), kit.Console{Output: &out}) // three of them go wrong
		var svg struct {
			Lines    []struct{} `xml:"g>line"`
			Captions []string   `xml:"g>text"`
		}
		err := xml.Unmarshal([]byte(out.String()), &svg)
		if err != nil || len(svg.Lines) != c.lines || !slices.Equal(svg.Captions, []string{c.caption}) || !strings.HasSuffix(out.String(), "</svg>\n") {
			t.Errorf("%v in\n%s", err, &out)
		}
	}
}

// turns gives one line at each read, and notes what had been written by then.
type turns struct {
	lines   []string
	written *strings.Builder
	seen    []string
}

func (r *turns) Read(buffer []byte) (int, error) {
	if r.seen = append(r.seen, r.written.String()); len(r.seen) > len(r.lines) {
		return 0, io.EOF
	}
	return copy(buffer, r.lines[len(r.seen)-1]), nil
}

const echo = "in([X|S]) `read_input(X) `X \\= end_of_input <= in(S). in([]) `read_input(end_of_input) <= #t.\n" +
	"[X|S] `write(X) <= S. [] <= #t. ?- in(_S) & _S."

func TestInputIsReadWhenAllAreSuspended(t *testing.T) {
	var out strings.Builder
	input := &turns{lines: []string{"a.\r\n", "% none.\n", "b, f(\n", "c).\n"}, written: &out}
	answered, err := load(t, echo, kit.Options{}).Run(t.Context(), kit.Console{Input: input, Output: &out})
	if want := []string{"", "a", "a", "a", "abf(c)"}; !answered || err != nil || !slices.Equal(input.seen, want) {
		t.Errorf("got %t, %v and %q, want %q", answered, err, input.seen, want)
	}
	if _, err := run(t.Context(), load(t, echo, kit.Options{}), strings.NewReader("a.\nb.\nc d.\n")); err == nil || !strings.HasPrefix(err.Error(), "input:3:3: ") {
		t.Errorf("got %v, want an error at input:3:3", err)
	}
}

func TestBothReadingsSayWhoWaitsForWhat(t *testing.T) {
	p := load(t, "p @ [a] <- #t.\nr <- #t.\n?- _ @ p.", kit.Options{})
	const want = "⟨p, _⟩ is suspended, and waits to apply m1 (t.lo:1:1)"
	_, err := run(t.Context(), p, nil)
	if deadlock, ok := errors.AsType[*kit.Deadlock](err); !ok || !slices.Equal(deadlock.Waiting, []string{want}) {
		t.Errorf("running: got %v", err)
	}
	endings := p.System(traces.Steps).Space(opsem.Options{}).Explore(t.Context(), opsem.Bounds{}).Endings
	if len(endings) != 1 || !slices.Contains(endings[0].Waiting, want) {
		t.Errorf("exploring: got %+v", endings)
	}
}

func TestLargeRuns(t *testing.T) {
	const count = "n(N) `N > 0 `M is N - 1 <- "
	for name, c := range map[string]struct{ text, want string }{
		"a large context": {count + "n(M) @ item(N). n(0) <- sum(0). sum(S) @ item(N) `T is S + N <- sum(T). sum(S) `write(S) <= #t. ?- n(50000).", "1250025000[true]"},
		"many clones":     {count + "n(M) & n(M). n(0) <= #t. ?- n(15).", "[true]"},
		"many channels":   {count + "n(M) @ S & new(S). new(go) <- #t. n(0) <- m. m @ go <- m. m <= #t. ?- n(1000).", "[true]"},
		"a long list":     {"l(N, L) `N > 0 `M is N - 1 <= l(M, [_|L]). l(0, L) `_ = f(L) <= #t. ?- l(300000, []).", "[true]"},
	} {
		if got, err := run(t.Context(), load(t, c.text, kit.Options{}), nil); got != c.want || err != nil {
			t.Errorf("%s: got %q and %v, want %q", name, got, err, c.want)
		}
	}
}

func TestLimits(t *testing.T) {
	stopped := errors.New("stopped")
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(stopped)
	if _, err := run(ctx, load(t, "p <- p. ?- p.", kit.Options{}), nil); !errors.Is(err, stopped) {
		t.Errorf("an endless run: got %v", err)
	}
	doubling := load(t, "p(N, X) `N > 0 `M is N - 1 <= p(M, f(X, X)). p(0, X) `write(X) <= #t. ?- p(60, a).", kit.Options{})
	if _, err := run(t.Context(), doubling, nil); !errors.Is(err, logic.ErrTooLarge) {
		t.Errorf("running with a doubling term: got %v", err)
	}
	if found := doubling.System(traces.Steps).Space(opsem.Options{}).Explore(t.Context(), opsem.Bounds{}); !errors.Is(found.Cut, logic.ErrTooLarge) {
		t.Errorf("exploring with a doubling term: got %v", found.Cut)
	}
}

func TestProofTree(t *testing.T) {
	for text, want := range map[string]string{
		"p(a) <- q & #t. ?- p(X) @ r.": "" +
			"  p(a) @ r   (Splitting)\n" +
			"  p(a), r   (Partial m1, step 1)\n" +
			"  r, q & #t   (Duplication)\n" +
			"  ├─ r, q   (open)\n" +
			"  └─ r, #t   (Termination)\n",
		"p(f(X, X)) <- p(X). ?- p(_).": "  the rest cannot be shown: " + logic.ErrTooLarge.Error() + "\n",
	} {
		system := load(t, text, kit.Options{}).System(traces.Steps)
		var steps []opsem.Transition
		for c := system.Start; len(steps) < 30; c = steps[len(steps)-1].To {
			next, err := system.Transitions(c)
			if err != nil || len(next) == 0 {
				break
			}
			steps = append(steps, next[0])
		}
		if got := system.Derivation(steps); got != want {
			t.Errorf("%s: got\n%swant\n%s", text, got, want)
		}
	}
}

func BenchmarkSieve(b *testing.B) {
	p := load(b, example(b, "sieve"), kit.Options{Goal: &syntax.Source{Text: "primes(10000, _)"}})
	for b.Loop() {
		if got, err := run(b.Context(), p, nil); got != "[true]" {
			b.Fatal(got, err)
		}
	}
}

// The time of a step should not grow with the methods that other kinds of context have.
func BenchmarkOtherMethods(b *testing.B) {
	for _, others := range []int{0, 10_000} {
		var text strings.Builder
		for i := range others {
			fmt.Fprintf(&text, "class%d @ n(N) <- n(N).\n", i)
		}
		p := load(b, text.String()+"n(N) `N > 0 `M is N - 1 <- n(M). n(0) <= #t. ?- n(1000000).", kit.Options{})
		b.Run(fmt.Sprint(others), func(b *testing.B) {
			for b.Loop() {
				if got, err := run(b.Context(), p, nil); got != "[true]" {
					b.Fatal(got, err)
				}
			}
		})
	}
}
