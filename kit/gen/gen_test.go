package gen_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dlpsem/dlpsem/kit/gen"
)

var sample = gen.Grammar{
	"program": {"$?p$?o?- $goal."},
	"goal":    {"a", "b", "p", "o", "($goal; $goal)", "($goal; $goal)"},
	"p":       {"p <- $goal. "},
	"o":       {"o { $?p$goal } "},
}

func compile(t *testing.T, g gen.Grammar) *gen.Generator {
	t.Helper()
	generator, err := g.Compile()
	if err != nil {
		t.Fatal(err)
	}
	return generator
}

func ofSize(g *gen.Generator, size int) (texts []string) {
	for p := range g.OfSize(size) {
		texts = append(texts, p.String())
	}
	return texts
}

func TestSmallestPrograms(t *testing.T) {
	g := compile(t, sample)
	want := []string{"?- a.", "?- b.", "p <- a. ?- p.", "o { a } ?- o.", "?- (a; a)."}
	if diff := cmp.Diff(want, append(ofSize(g, 0), ofSize(g, 1)...)); diff != "" {
		t.Error(diff)
	}
}

func TestEnumerationCountsBinaryTrees(t *testing.T) {
	g := compile(t, gen.Grammar{"program": {"$$", "($program ${program})"}})
	for size, catalan := range []int{1, 1, 2, 5, 14, 42, 132} {
		texts, distinct := ofSize(g, size), map[string]bool{}
		for _, text := range texts {
			distinct[text] = true
		}
		if len(texts) != catalan || len(distinct) != catalan {
			t.Errorf("size %d: %d programs, %d distinct, want %d", size, len(texts), len(distinct), catalan)
		}
	}
}

func TestAWordRefersToTheNearestDeclaration(t *testing.T) {
	all := strings.Join(ofSize(compile(t, sample), 2), "\n") + "\n"
	if want := "\no { p <- a. p } ?- o.\n"; !strings.Contains(all, want) {
		t.Errorf("no %q in\n%s", want, all)
	}
}

func TestExtendLeavesTheOriginal(t *testing.T) {
	larger := sample.Extend(gen.Grammar{"goal": {"c"}})
	if a, b := len(ofSize(compile(t, sample), 1)), len(ofSize(compile(t, larger), 1)); a != 4 || b != 5 {
		t.Errorf("%d and %d programs, want 4 and 5", a, b)
	}
}

func TestBadGrammars(t *testing.T) {
	for want, g := range map[string]gen.Grammar{
		"no production for $program": {"goal": {"a"}},
		"$gaol has no production":    {"program": {"$gaol"}},
		"leads back to $goal":        {"program": {"$goal"}, "goal": {"$goal; a", "a"}},
	} {
		if _, err := g.Compile(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestRandomProgramsAreSeededAndShrinkToTheLeast(t *testing.T) {
	g := compile(t, sample)
	twoBs := func(text string) bool { return strings.Contains(text, "(b; b)") }
	shrunk := 0
	for i := range uint64(300) {
		p := g.Random(7, i)
		if again := g.Random(7, i); again.String() != p.String() {
			t.Fatalf("%q, then %q", p, again)
		}
		if twoBs(p.String()) {
			shrunk++
			if got := p.Shrink(twoBs).String(); got != "?- (b; b)." {
				t.Errorf("%q shrinks to %q", p, got)
			}
		}
	}
	if shrunk == 0 {
		t.Error("nothing to shrink")
	}
}

func TestTrim(t *testing.T) {
	got := gen.Trim("p <- a.\n?- a; f(x, y); b.\n", func(text string) bool {
		return strings.HasPrefix(strings.TrimPrefix(text, "p <- a.\n"), "?- ") && strings.HasSuffix(text, "b.\n")
	})
	if got != "?- b.\n" {
		t.Errorf("got %q", got)
	}
}

func TestUnionKeepsNonterminalsApart(t *testing.T) {
	g := compile(t, gen.Union(gen.Grammar{"program": {"$goal"}, "goal": {"x", "y"}}, sample))
	want := []string{"y", "?- a.", "?- b.", "p <- a. ?- p.", "o { a } ?- o.", "?- (a; a)."}
	if diff := cmp.Diff(want, append(ofSize(g, 1), ofSize(g, 2)...)); diff != "" {
		t.Error(diff)
	}
}
