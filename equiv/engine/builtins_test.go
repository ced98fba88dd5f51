package engine_test

// L3 and the engine each have their own builtins, which must give the same answers and errors.

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/dlpsem/dlpsem/equiv"
	"github.com/dlpsem/dlpsem/equiv/engine"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/lang/dlp"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

func readFile(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

var sameEvents = equiv.Subject{Language: engine.Add(dlp.Language())[0], Properties: []equiv.Property{equiv.Agreement(traces.Events)}}

// tryGoal compares a goal's answers and its whole error term, to a depth in steps.
func tryGoal(t *testing.T, goal string, depth int) equiv.Tally {
	r := sameEvents.Try(t.Context(), "?- catch(("+goal+"), Error, true).\n", depth, nil)
	if r.Failure != nil {
		t.Errorf("%s: %s", goal, r.Failure.Detail)
	}
	return r.Properties[0]
}

func TestBuiltinsOfL3(t *testing.T) {
	for goal := range strings.Lines(readFile(t, "testdata/builtins.goals")) {
		if tally := tryGoal(t, goal, equiv.DefaultDepth); tally.Discarded() > 0 {
			t.Errorf("%s%v", goal, tally.Discards)
		}
	}
}

var holes = map[string][]string{
	"$term":     {"X", "a", "0", "2", "-1", "f(X)", "[]", "[2, 1]", "[1|Y]"},
	"$number":   {"X", "a", "0", "2", "-7", "0.0", "-0.0", "-1.5", "[1]"},
	"$goal":     {"_", "1", "nothing", "succ", "(write(a), 1)", "(true, _)", `(write(a), \+ (true ; 1))`, "member(X, [2, 1])"},
	"$party":    {"true", "P = a", "P = 1", "P = f(a)", "P = user", "P = self", "P = new(user)", "P = new(channel)", "P = user!true", "P = user(1)"},
	"$message":  {"_", "0", "true", "nothing"},
	"$list":     {"Z", "a", "[1, 2]"},
	"$operator": strings.Fields(`+ - * / // ** mod div`),
	"$binary":   strings.Fields(`+ - * / // ** ^ mod div rem min max gcd /\ xor << >>`),
	"$unary":    strings.Fields(`- + abs sign sqrt float integer truncate round floor ceiling`),
	"$test":     strings.Fields(`var nonvar atom number integer float atomic compound callable is_list ground writeq tab throw`),
	"$two":      strings.Fields(`\= =@= @< succ =.. copy_term term_variables msort sort memberchk length sum_list max_list`),
	"$three":    strings.Fields(`compare functor arg nth0 nth1 numlist between`),
}

var hole = regexp.MustCompile(`\$[a-z]+`)

func fill(pattern string, visit func(goal string)) {
	at := hole.FindStringIndex(pattern)
	if at == nil {
		visit(pattern)
		return
	}
	for _, text := range holes[pattern[at[0]:at[1]]] {
		fill(pattern[:at[0]]+text+pattern[at[1]:], visit)
	}
}

func TestBuiltinsOfL3OnAllKindsOfArgument(t *testing.T) {
	for _, pattern := range []string{
		"$test($term)", "$two($term, $term)", "$three($term, $term, $term)",
		"Z is $unary($number)", "Z is $binary($number, $number)", "Z = $operator($number, $number)", "<($number, $number)", "=($number, $number)",
		"G = $goal, G", "G = $goal, call(G, 1, Z)", `G = $goal, \+ G`, "G = $goal, once(G)", "G = $goal, forall(true, G)",
		"G = $goal, catch(throw(a), a, G)", "G = $goal, (G & true)", "G = $goal, user!G", "G = $goal, G@1",
		"$party, M = $message, P!M", "$party, M = $message, Q = P!M", "$party, P?0", "$party, X = P@v", "$party, P@v := 1", "$party, X = new(P)",
		"G = $goal, findall(X, G, $list)", "G = $goal, setof(X, G, $list)", "G = $goal, maplist(G, $list, W)",
	} {
		goals, held := 0, 0
		fill(pattern, func(goal string) {
			goals, held = goals+1, held+tryGoal(t, goal, 6).Held
		})
		if held < goals*9/10 { // the rest have endless answers, or need the occurs check
			t.Errorf("%s: only %d of %d goals counted", pattern, held, goals)
		}
	}
}

// What L3 lacks must be refused by name, and not be taken for undefined.
func TestL3KnowsEveryBuiltinOfTheEngine(t *testing.T) {
	manual := strings.ReplaceAll(readFile(t, "../../docs/builtins.md"), `\|`, "¦") // the engine's tests hold it complete
	goal := func(name string, arity int, argument string) string {
		quoted := "'" + strings.NewReplacer(`\`, `\\`, "¦", "|").Replace(name) + "'"
		if arity == 0 {
			return quoted
		}
		return quoted + "(" + argument + strings.Repeat(", "+argument, arity-1) + ")"
	}
	predicates, functions := 0, 0
	for _, row := range regexp.MustCompile(`(?m)^\| (.*?) \| `).FindAllStringSubmatch(manual, -1) {
		for _, m := range regexp.MustCompile("`([^` ]+)/([0-9,]+)`").FindAllStringSubmatch(row[1], -1) {
			for text := range strings.SplitSeq(m[2], ",") {
				var arity int
				fmt.Sscan(text, &arity)
				source := &syntax.Source{Name: "call.dlp", Text: "?- " + goal(m[1], arity, "_") + ".\n"}
				if _, err := dlp.Language().Load(source, kit.Options{}); err != nil && strings.Contains(err.Error(), "undefined") {
					t.Error(err)
				}
				predicates++
			}
		}
	}
	_, table, _ := strings.Cut(manual, "| functions | result |")
	table, _, _ = strings.Cut(table, "\n\n")
	for _, row := range regexp.MustCompile(`(?m)^\| (.*?) \| `).FindAllStringSubmatch(table, -1) {
		for _, m := range regexp.MustCompile("`([^`(]+)[^`]*`").FindAllStringSubmatch(row[1], -1) {
			for arity := range 3 {
				tryGoal(t, "_ is "+goal(m[1], arity, "1"), 6)
			}
			functions++
		}
	}
	if predicates < 300 || functions < 50 {
		t.Errorf("the manual was misread: %d predicates and %d functions", predicates, functions)
	}
}
