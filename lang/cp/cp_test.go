package cp

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"
	"testing"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

func loaded(t testing.TB, text string, options kit.Options) *kit.Program {
	t.Helper()
	p, err := load(&syntax.Source{Name: "t.cp", Text: text}, options)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// outcomes lists the answers and the other ends, on which both semantics must agree.
func outcomes(t *testing.T, text string, options kit.Options) (list []string) {
	t.Helper()
	for i, reading := range loaded(t, text, options).Readings {
		a, err := reading.Automaton(t.Context(), kit.Query{View: traces.Outcomes})
		if err != nil {
			t.Fatal(err)
		}
		set, err := traces.BuildOutcomes(t.Context(), a, traces.Unbounded, traces.Limits{States: 100_000})
		if err != nil {
			t.Fatalf("%s: %v", reading.Name, err)
		}
		found := mapped(set.List, func(o traces.Outcome) string {
			if o.End == traces.Done {
				return o.Answers[0]
			}
			line, _, _ := strings.Cut(string(o.End), "\n")
			return line
		})
		if set.Endless {
			found = append(found, "endless")
		}
		if i > 0 && !slices.Equal(list, found) {
			t.Errorf("the rules give %q, and the equations %q", list, found)
		}
		list = found
	}
	return list
}

func TestOutcomes(t *testing.T) {
	for _, c := range []struct{ name, text, want, printed string }{
		{"no clause", "p(a). ?- p(b).", "failure", "deadlock"},
		{"empty goal", "?- true.", "true", ""},
		{"wait succeeds", "p(↓a, ok). ?- p(X, R), X = a.", "X = a, R = ok", ""},
		{"wait fails", "p(?a). ?- p(X), X = b.", "failure", "deadlock"},
		{"wait suspends", "p(?a). ?- p(X).", "deadlock", ""},
		{"wait for the functor only", "p(?f(a)). ?- p(f(X)).", "X = a", ""},
		{"wait within", "p(?f(?a)). ?- p(f(X)).", "deadlock", ""},
		{"a later argument ends a wait", "p(?_, a). ?- p(X, X).", "X = a", ""},
		{"a later argument fails", "p(?a, a). ?- p(X, b).", "failure", "deadlock"},
		{"occurs check", "?- X = f(X).", "failure", "deadlock"},
		{"differ waits", `?- X \= Y, X = a, Y = b.`, "X = a, Y = b", ""},
		{"don't care", "p(X) <- | X = a. p(X) <- | X = b. ?- p(b).", "failure; true", "deadlock; true"},
		{"don't know", "p(X) <- & X = a. p(X) <- & X = b. ?- p(b).", "true", ""},
		{"don't know, one step ahead", "p <- & q. p. q <- fail. ?- p.", "failure; true", "deadlock; true"},
		{"don't know, a body that waits", "p(a, Y) <- & q(Y). q(?b). r(?a, b). ?- p(X, Y), r(X, Y).", "X = a, Y = b", "deadlock"},
		{"a guard searches", "m(a). m(b). p(X) <- m(X), X = b | . ?- p(X).", "X = b", ""},
		{"a guard keeps its bindings", "p(X, Y) <- X = a, w(Y) | . w(?b). q(?a, b). ?- p(X, Y), q(X, Y).", "deadlock", ""},
		{"a guard that has failed is tried again", "g(?a). g(_) <- fail. p(X) <- g(X) | . ?- p(X), X = a.", "X = a", ""},
		{"a loop", "p(X) <- p(Y). ?- p(a).", "endless", ""},
		{"a loop hides a failure", "p <- p. ?- fail, p.", "endless", ""},
		{"a loop in a guard", "l <- l. p <- l | . p. ?- p.", "true; endless", ""},
		{"a guard that calls itself", "p(a). p(b) <- p(X), X = a | . p(c) <- p(X), X = b | . ?- p(X).", "X = a; X = b; X = c; endless", ""},
		{"guards that call each other", "p(a). p(c) <- q(X), X = b | . q(b) <- p(X), X = a | . q(d) <- q(Y), p(X), X = c | . ?- q(X).", "X = b; X = d; endless", ""},
		{"arithmetic waits", "?- Y is X * X, X = 4294967296.", "Y = 18446744073709551616, X = 4294967296", ""},
		{"division", "?- X is -7 // 2, Y is -7 div 2, Z is -7 mod 2.", "X = -3, Y = -4, Z = 1", ""},
		{"an error in a guard", "p <- 1 // 0 > 0 | . ?- p.", "error: t.cp:1:6: evaluation_error(zero_divisor) in 1 // 0", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.printed == "" {
				c.printed = c.want
			}
			for printed, want := range map[bool]string{false: c.want, true: c.printed} {
				if got := strings.Join(outcomes(t, c.text, kit.Options{Printed: printed}), "; "); got != want {
					t.Errorf("with printed = %t: got %s, want %s", printed, got, want)
				}
			}
		})
	}
}

func TestAGuardThatGrowsForEverMeetsTheLimit(t *testing.T) {
	for _, reading := range loaded(t, "p(X) <- p(s(X)) | . ?- p(0).", kit.Options{}).Readings {
		a, err := reading.Automaton(t.Context(), kit.Query{})
		if err == nil {
			_, err = traces.Build(t.Context(), a, 2, traces.Limits{})
		}
		if !errors.Is(err, logic.ErrTooLarge) {
			t.Errorf("%s: got %v, want a limit", reading.Name, err)
		}
	}
}

func TestBadPrograms(t *testing.T) {
	for text, want := range map[string]string{
		"p.":                        "1:3: the program has no goal",
		"?- a = a. ?- a = a.":       "1:11: a program of Concurrent Prolog has one goal",
		":- p.":                     "1:1: Concurrent Prolog writes its goal as",
		"?- p(?X).":                 "1:6: the wait annotation stands only in the head",
		"p([?X]). ?- p(a).":         "1:4: a term that holds a wait annotation must be annotated too",
		"p(? ?X). ?- p(a).":         "1:5: this term is annotated already",
		"?p. ?- p.":                 "1:1: the wait annotation stands on the arguments",
		"p <- a | b & c. ?- p.":     "1:12: a clause has one commit operator",
		"p <- true &. ?- p.":        "1:11: `&.` is read as one symbol",
		"p <- X. ?- p.":             "1:6: expected an atom",
		"p <- (a ; b). ?- p.":       "Concurrent Prolog has no",
		"a = b. ?- a = b.":          "1:1: (=)/2 is built in",
		"p q. ?- p.":                "1:3: syntax error: expected `<-` or a full stop",
		"?- p('$at'(0, 1 < 2)).":    "",
		"?- '$at'(7, 1 < 2).":       "1:4: the name '$at' is reserved",
		"?- p(" + hugeList() + ").": "1:4: a declaration may have at most 20000 symbols",
	} {
		_, err := load(&syntax.Source{Name: "t.cp", Text: text}, kit.Options{})
		if want == "" && err != nil || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%.40s: got %v, want %s", text, err, want)
		}
	}
}

func hugeList() string { return "[" + strings.Repeat("a, ", 10_000) + "a]" }

// The readings are in one package, so their independence is judged by file.
func TestReadingsAreIndependent(t *testing.T) {
	readings := [][]string{
		{"rules.go", "table.go", "system.go"},
		{"process.go", "equations.go", "projection.go"},
		{"run.go", "search.go", "match.go", "heap.go"},
	}
	owners, files := map[string]int{}, map[*ast.File]int{}
	for i, names := range readings {
		for _, name := range names {
			file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
			if err != nil {
				t.Fatal(err)
			}
			files[file] = i
			for declared := range file.Scope.Objects {
				owners[declared] = i
			}
		}
	}
	for file, reading := range files {
		for _, used := range file.Unresolved {
			if owner, ok := owners[used.Name]; ok && owner != reading {
				t.Errorf("%s use %s of %s", readings[reading], used.Name, readings[owner])
			}
		}
	}
}
