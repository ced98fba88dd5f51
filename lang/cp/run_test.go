package cp

import (
	"context"
	"os"
	"strings"
	"testing"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/syntax"
)

func example(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// ran gives the answer, or why there is none.
func ran(ctx context.Context, t testing.TB, text, goal string) (said string) {
	t.Helper()
	_, err := loaded(t, text, kit.Options{Goal: &syntax.Source{Name: "goal", Text: goal}}).Run(ctx, kit.Console{
		Answer: func(text string) { said = text },
		Warn:   func(err error) { said = err.Error() },
	})
	if err != nil {
		return err.Error()
	}
	return said
}

const deepLength = `
	length(?[], 0).
	length(?[_|T], N) <- length(T, M), N is M + 1 | true.`

func TestRun(t *testing.T) {
	streams := example(t, "../../examples/streams.cp")
	for _, c := range []struct{ text, goal, want string }{
		{example(t, "../../examples/buffer.cp"), "buffer(20000, Sum)", "Sum = 200010000"},
		{streams + deepLength, "primes(500, _Primes), length(_Primes, N)", "N = 95"},
		{streams + deepLength, "numbers(1, 200, _Ns), length(_Ns, N).", "N = 200"},
		{example(t, "testdata/queens.cp"), "queens(6, Rows)", "Rows = [5,3,1,6,4,2]"},
		{example(t, "testdata/queens.cp"), "queens(3, Rows)", "fails"},
		{"p(?a, b).", "p(X, Y), p(Y, X)", "\n  p(_0, _1) waits\n  p(_1, _0) waits"},
		{"p(?a). p(b) <- & fail.", "p(X)", "p(_0) waits"},
		{"p(?a). p(b) <- & fail, 1 = 1.", "p(X)", "fail fails"},
		{"p(a).", "p(b)", "p(b) fails"},
		{"", "X is 2 * 4611686018427387904 - -7 mod 3", "X = 9223372036854775806"},
		{"", "X is a + 1", "goal:1:1: type_error(evaluable, a / 0) in a + 1"},
		{"p <- p | .", "p", "guards were nested past the limit of 100000"},
		// The body must make the next step, so it cannot wait for r to make Y = b.
		{"p(a, Y) <- & q(Y). q(?b). q(c) <- & true. r(?a, b).", "p(X, Y), r(X, Y)", "r(a, c) fails"},
		{"p(Y) <- & q(Y). q(?b). q(c) <- & true.", "p(Y), Y = b", "Y = b"},
	} {
		if got := ran(t.Context(), t, c.text, c.goal); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.goal, got, c.want)
		}
	}
}

func TestRunStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got := ran(ctx, t, "p <- p.", "p"); got != context.Canceled.Error() {
		t.Errorf("got %q", got)
	}
}

func BenchmarkSieve(b *testing.B) {
	text := example(b, "../../examples/streams.cp")
	for b.Loop() {
		ran(b.Context(), b, text, "primes(3000, _)")
	}
}
