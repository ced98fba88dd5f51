package library

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/syntax"
)

// testHost keeps each piece of output. It refuses each one once, so that every
// test also covers the retry after a suspension.
type testHost struct {
	process Process
	pieces  []string
	refused bool
}

func (h *testHost) Library() *Process { return &h.process }

func (h *testHost) Output(_ *machine.Machine, text string) bool {
	if h.refused = !h.refused; !h.refused {
		h.pieces = append(h.pieces, text)
	}
	return !h.refused
}

// run proves goal once, after loading clauses, and returns the pieces that it wrote.
func run(t *testing.T, state *State, clauses, goal string) []string {
	t.Helper()
	program := Base().Fork()
	user := program.NewModule("user", program.System)
	parsed, err := syntax.ParseProgram(&syntax.Source{Text: clauses + "\n:- " + goal + "."}, syntax.Prolog())
	if err != nil {
		t.Error(err)
		return nil
	}
	for _, clause := range parsed.User.Clauses {
		if err := user.AddClause(clause.Term, nil); err != nil {
			t.Error(err)
		}
	}
	m, host := machine.New(program), &testHost{process: Process{State: state}}
	m.Host, m.MemoryLimit = host, 32<<20
	m.Start(user, m.FromTerm(parsed.User.Directives[0].Term, nil))
	for {
		switch m.Run(1000) {
		case machine.Suspended, machine.Preempted:
			continue
		case machine.Answered:
		case machine.Raised:
			t.Errorf("%s raised %s", goal, syntax.Prolog().Quoted(program.Term(m.Ball())))
		default:
			t.Errorf("%s failed", goal)
		}
		return host.pieces
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// checkCases runs each file of goals that matches pattern in an empty folder.
// A line is a goal, then %= and the line that testdata/driver.pl must write for it.
func checkCases(t *testing.T, pattern string, solve func(t *testing.T, driver, goals string) string) {
	driver := readFile(t, "testdata/driver.pl")
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatal("no cases")
	}
	for _, path := range paths {
		text := readFile(t, path)
		t.Run(path, func(t *testing.T) {
			t.Chdir(t.TempDir())
			results := strings.Split(solve(t, driver, text), "\n")
			for i, match := range regexp.MustCompile(`(?m)^(.*)  %= (.*)$`).FindAllStringSubmatch(text, -1) {
				if i >= len(results) {
					t.Fatalf("no result for %s", match[1])
				} else if results[i] != match[2] {
					t.Errorf("%s\n got %s\nwant %s", match[1], results[i], match[2])
				}
			}
		})
	}
}

func TestCases(t *testing.T) {
	checkCases(t, "testdata/*/*.pl", func(t *testing.T, driver, goals string) string {
		state := NewState(Config{Input: strings.NewReader(goals), Files: true})
		defer state.Close()
		return strings.Join(run(t, state, driver, "run_cases(user_input)"), "")
	})
}

// The results in testdata/common are SWI-Prolog's too.
func TestCasesOnSWIProlog(t *testing.T) {
	if _, err := exec.LookPath("swipl"); err != nil {
		t.Skip("swipl is not installed")
	}
	checkCases(t, "testdata/common/*.pl", func(t *testing.T, driver, goals string) string {
		if err := os.WriteFile("driver.pl", []byte(driver), 0o600); err != nil {
			t.Fatal(err)
		}
		command := exec.Command("swipl", "--traditional", "-q", "-g", "prompt(_, ''), run_cases(user_input)", "-t", "halt", "driver.pl")
		command.Stdin, command.Env = strings.NewReader(goals), append(os.Environ(), "LC_ALL=C.UTF-8")
		output, err := command.Output()
		if err != nil {
			t.Error(err)
		}
		return string(output)
	})
}

func TestEachOutputGoalIsOnePiece(t *testing.T) {
	got := run(t, NewState(Config{LocalNames: true}), "",
		`write(f(X, Y, X)), write(Y), write(''), format("~w ~w~n", [Y, X]), writeln([a]), portray_clause((a :- b))`)
	if diff := cmp.Diff([]string{"f(_0,_1,_0)", "_0", "_0 _1\n", "[a]\n", "a :-\n    b.\n"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestLibraryIgnoresTheProgramsDefinitions(t *testing.T) {
	got := run(t, NewState(Config{}), "member(_, _) :- throw(x). close(_) :- throw(x). arg(_, _, _) :- throw(x). p(1).",
		`with_output_to(atom(a), write(a)), stream_property(_, alias(user_error)), listing([p/1]),
		aggregate_all(max(X, w), p(X), max(1, w)), setof(X, p(X), [1])`)
	if diff := cmp.Diff([]string{"p(1).\n\n"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestFilesAreOffByDefault(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, goal := range []string{"open(f, write, _)", "open(f, read, _)", "tell(f)", "see(f)", "exists_file(f)", "delete_file(f)"} {
		run(t, NewState(Config{}), "", "catch(("+goal+", fail), error(permission_error(_, source_sink, f), _), true)")
	}
	if entries, _ := os.ReadDir("."); len(entries) > 0 {
		t.Errorf("made %v", entries)
	}
}

func TestCloseFlushesAndFilesAreDecoded(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("in", []byte("\xff\xfe\xe9\x00.\x00\r\x00\n\x00"), 0o600); err != nil {
		t.Fatal(err)
	}
	state := NewState(Config{Files: true})
	run(t, state, "", "see(in), read(X), tell(out), write(X)")
	if err := state.Close(); err != nil || readFile(t, "out") != "é" {
		t.Errorf("wrote %q, %v", readFile(t, "out"), err)
	}
}

func TestOpenStreamsAreLimited(t *testing.T) {
	run(t, NewState(Config{}), "", "catch((repeat, open_string(a, _), fail), error(resource_error(open_streams), _), true)")
}

func TestStatesAreIndependent(t *testing.T) {
	first := NewState(Config{})
	run(t, first, "", "op(700, xfx, likes)")
	run(t, first.Fork(Config{}), "", "current_op(700, xfx, likes), op(0, xfx, likes)")
	run(t, first, "", "current_op(700, xfx, likes)")
	run(t, NewState(Config{}), "", `\+ current_op(_, _, likes)`)
}

func TestProcessesShareStreamsSafely(t *testing.T) {
	const processes, lines = 4, 200
	var errors bytes.Buffer
	state := NewState(Config{Errors: &errors, Input: strings.NewReader(strings.Repeat("t(a,\nb).\n", processes*lines))})
	var group sync.WaitGroup
	for range processes {
		group.Go(func() {
			run(t, state, "", fmt.Sprintf(`forall(between(1, %d, _), ( read(T), op(200, xfx, o), random(_),
				with_output_to(atom(A), write(T)), format(user_error, "~w~w~n", [A, A]) ))`, lines))
		})
	}
	group.Wait()
	if errors.String() != strings.Repeat("t(a,b)t(a,b)\n", processes*lines) {
		t.Errorf("wrote %q", errors.String())
	}
}

func TestAssocStaysBalanced(t *testing.T) {
	run(t, NewState(Config{Seed: new(uint64(1))}), `
		balanced(t, 0).
		balanced(t(_, _, H, L, R), H) :- balanced(L, A), balanced(R, B), abs(A - B) =< 1, H =:= max(A, B) + 1.
		step(_, Tree0-Set0, Tree-Set) :-
			random_between(1, 60, K),
			(   del_assoc(K, Tree0, _, Tree) -> ord_del_element(Set0, K, Set)
			;   put_assoc(K, Tree0, v, Tree), ord_add_element(Set0, K, Set)
			),
			balanced(Tree, _), assoc_to_keys(Tree, Set), !.`,
		"numlist(1, 2000, Steps), foldl(step, Steps, t-[], _)")
}

func TestDeterministicCallsLeaveNoChoicePoint(t *testing.T) {
	for _, goal := range []string{
		"append([a], [b], _)", "member(_, [a])", "nth1(2, [a,b,c], _)", "last([a,b], _)", "maplist(succ, [1,2], _)",
		"foldl(plus, [1], 0, _)", "sub_atom(abc, _, _, _, b)", "atom_concat(a, _, ab)", "setof(X, member(X, [b,a]), _)",
		"put_assoc(a, t, 1, _)", "ord_union([a], [b], _)", "predsort(compare, [b,a], _)", "current_prolog_flag(bounded, _)",
		"aggregate_all(max(X), member(X, [1,2]), _)", "nb_setval(a, 1), nb_getval(a, _)", "phrase([a], _)", "numlist(1, 3, _)",
	} {
		run(t, NewState(Config{}), "", "call_cleanup(("+goal+"), Done = true), Done == true")
	}
}

func TestTranslateGrammarRule(t *testing.T) {
	for rule, want := range map[string]string{
		"a(X) --> [X], !, b": "a(X,_1,_2):-_1=[X|_3],(!,_3=_4),b(_4,_2)",
		"a --> 1":            "this grammar rule cannot be translated: type_error(callable,1)",
	} {
		parsed, _ := syntax.ParseTerm(&syntax.Source{Text: rule}, syntax.Prolog())
		clause, err := TranslateGrammarRule(Base().Fork(), parsed.Term)
		got := syntax.Prolog().Quoted(clause)
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %s", rule, got)
		}
	}
}

func BenchmarkInstall(b *testing.B) {
	for b.Loop() {
		Install(machine.NewProgram().System)
	}
}
