package machine

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// programWriter makes programs that end, because p(i) calls only p(j) for j > i.
type programWriter struct {
	pick    func(n int) int
	arities []int
	pred    int
}

func (w *programWriter) oneOf(options ...string) string { return options[w.pick(len(options))] }
func (w *programWriter) variable() string               { return w.oneOf("A", "B", "C", "D", "E", "F", "G", "_") }

func (w *programWriter) term(depth int) string {
	switch n := w.pick(16); {
	case n < 9 || depth == 0 && n > 12:
		return w.variable()
	case n < 12:
		return w.oneOf("a", "b", "[]", "0", "1", "2")
	case n == 12:
		return w.oneOf("1.5", "2.5", "100000000000000000000", "1")
	case n == 13:
		return "[" + w.term(depth-1) + "|" + w.term(depth-1) + "]"
	}
	return w.oneOf("f", "g") + "(" + w.terms(1+w.pick(3), depth-1) + ")"
}

func (w *programWriter) terms(n, depth int) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = w.term(depth)
	}
	return strings.Join(parts, ",")
}

func (w *programWriter) call(pred int) string {
	return fmt.Sprintf("p%d(%s)", pred, w.terms(w.arities[pred], 2))
}

func (w *programWriter) goal(depth int) string {
	x, y, z := w.oneOf("A", "B", "C", "D"), w.oneOf("A", "B", "E", "F"), w.variable()
	inner := func(format string) string {
		parts := make([]any, strings.Count(format, "%s"))
		for i := range parts {
			parts[i] = w.body(depth-1, 2)
		}
		return fmt.Sprintf(format, parts...)
	}
	switch n := w.pick(13 + min(depth, 1)*11); n {
	case 0, 1:
		return z + " = " + w.term(2)
	case 2:
		return w.term(1) + w.oneOf(" = ", " == ", ` \== `, ` \= `) + w.term(1)
	case 3:
		return w.oneOf("var", "nonvar", "nonvar", "atom", "number", "compound", "atomic") + "(" + z + ")"
	case 4:
		return w.oneOf("!", "!", "true", "fail", "garbage_collect", "throw("+z+"-1)")
	case 5:
		return fmt.Sprintf("(number(%s) -> %s is %[1]s %[3]s ; true)", x, z, w.oneOf("+ 1", "* "+x+" - 2", "- abs("+x+")"))
	case 6:
		return fmt.Sprintf("(integer(%s), integer(%s), %[1]s %[3]s %[2]s -> %[4]s = a ; true)", x, y, w.oneOf("<", ">", "=<", ">=", "=:=", `=\=`), z)
	case 7:
		return w.oneOf("between(0,2,N), N = "+z, "copy_term("+x+","+z+")", "arg(2,f("+w.terms(2, 1)+"),"+z+")", "compare(O,"+x+",1), O = "+z)
	case 13, 14:
		return inner("(%s ; %s)")
	case 15, 16, 17:
		return inner("(%s -> %s ; %s)")
	case 18:
		return inner(w.oneOf("(%s -> %s)", "(%s *-> %s ; %s)"))
	case 19:
		return inner(w.oneOf(`\+ (%s)`, `\+ \+ (%s)`, "forall((%s), (%s))"))
	case 20:
		return inner(w.oneOf("once((%s))", "ignore((%s))", "call((%s))"))
	case 21:
		return inner("findall(" + x + ", (%s), L), L = " + z)
	case 22, 23:
		return inner("catch((%s), " + z + "-_, (%s))")
	}
	if later := len(w.arities) - w.pred - 1; later > 0 {
		return w.call(w.pred + 1 + w.pick(later))
	}
	return "true"
}

func (w *programWriter) body(depth, most int) string {
	goals := make([]string, 1+w.pick(most))
	for i := range goals {
		goals[i] = w.goal(depth)
	}
	return strings.Join(goals, ", ")
}

// program returns clauses for p0, p1, ... and main/1, whose answers are never cyclic.
func (w *programWriter) program(dynamic bool) string {
	var text strings.Builder
	w.arities = make([]int, 2+w.pick(3))
	for i := range w.arities {
		if w.arities[i] = 1 + w.pick(5); dynamic {
			fmt.Fprintf(&text, ":- dynamic(p%d/%d).\n", i, w.arities[i])
		}
	}
	for w.pred = range w.arities {
		for range 1 + w.pick(4) + 8*(w.pick(8)/7) {
			if text.WriteString(w.call(w.pred)); w.pick(3) > 0 {
				text.WriteString(" :- " + w.body(2, 5))
			}
			text.WriteString(".\n")
		}
	}
	fmt.Fprintf(&text, "main(R) :- T = t(A,B,C,D,E,X), catch(%s, X, true), (acyclic_term(T) -> R = T ; R = cyclic).\n", w.call(0))
	return text.String()
}

// withinBudget makes a runner report failure for a program that takes too long, and notes it.
func withinBudget(exceeded *bool) runner {
	return func(m *Machine) Status {
		status := m.Run(3000)
		*exceeded = *exceeded || status == Preempted
		return status
	}
}

var programCount = flag.Int("programs", 600, "how many random programs each test tries")

func TestEveryWayOfRunningAgrees(t *testing.T) {
	for seed := range uint64(*programCount) {
		agree(t, &programWriter{pick: rand.New(rand.NewPCG(seed, 1)).IntN})
	}
}

// TestSmallProgramsAgree is the same property, with a generator that shrinks.
func TestSmallProgramsAgree(t *testing.T) {
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		_ = seed.Set("1")
	}
	rapid.Check(t, func(t *rapid.T) {
		agree(t, &programWriter{pick: func(n int) int { return rapid.IntRange(0, n-1).Draw(t, "choice") }})
	})
}

func agree(t failer, w *programWriter) {
	text := w.program(w.pick(4) == 0)
	mod, goal, tooLong := load(t, text), parse(t, "main(_)"), false
	compiled := transcript(start(mod, goal), withinBudget(&tooLong))
	if tooLong {
		return
	}
	for name, run := range map[string]runner{"collecting": collecting, "interpreting": interpreting} {
		if got := transcript(start(mod, goal), run); got != compiled {
			t.Fatalf("%s\ncompiled: %s\n%s: %s", text, compiled, name, got)
		}
	}
}

func TestAnswersAreThoseOfSWIProlog(t *testing.T) {
	if _, err := exec.LookPath("swipl"); err != nil {
		t.Skip("swipl is not installed")
	}
	var script strings.Builder
	var programs, want []string
	script.WriteString(`:- style_check(-singleton), style_check(-no_effect), style_check(-var_branches).
		:- set_prolog_flag(optimise_unify, false).
		name_variable(V, I, J) :- atom_concat('_', I, V), J is I + 1.
		run(M) :- forall(limit(30, M:main(R)), (
			term_variables(R, Vs), foldl(name_variable, Vs, 0, _),
			write(R), write(' '))), nl.
	`)
	for seed := range uint64(*programCount) {
		w := programWriter{pick: rand.New(rand.NewPCG(seed, 2)).IntN}
		text, tooLong := w.program(false), false
		got := transcript(start(load(t, text), parse(t, "main(_)")), withinBudget(&tooLong))
		if !tooLong {
			programs, want = append(programs, text), append(want, got)
			fmt.Fprintf(&script, ":- forall(member(Clause, [(%s)]), assertz(m%d:Clause)), run(m%[2]d).\n", clauseList(text), seed)
		}
	}
	path := filepath.Join(t.TempDir(), "programs.pl")
	if err := os.WriteFile(path, []byte(script.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	out, err := exec.Command("swipl", "--traditional", "-q", "-g", "halt", path).Output()
	lines := strings.Split(string(out), "\n")
	if err != nil || len(lines) != len(want)+1 {
		t.Fatalf("swipl gave %d lines for %d programs: %v", len(lines)-1, len(want), err)
	}
	for i, ours := range want {
		if theirs := strings.TrimSpace(lines[i]); theirs != ours {
			t.Errorf("%s\nours:  %s\nswipl: %s", programs[i], ours, theirs)
		}
	}
}

func clauseList(text string) string {
	return strings.ReplaceAll(strings.TrimSuffix(text, ".\n"), ".\n", "),(")
}
