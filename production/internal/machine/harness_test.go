package machine

import (
	"errors"
	"io"
	"math"
	"strings"
	"sync"

	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// base has the core builtins, and output to a strings.Builder that is the machine's Host.
var base = sync.OnceValue(func() *Program {
	p := NewProgram()
	print := func(m *Machine, text string) bool {
		m.Host.(*strings.Builder).WriteString(text)
		return true
	}
	p.System.Define("write", 1, func(m *Machine, args []Cell) bool { return print(m, show(m.ToTerm(args[0]))) })
	p.System.Define("nl", 0, func(m *Machine, _ []Cell) bool { return print(m, "\n") })
	return p
})

// failer is what testing and rapid have in common.
type failer interface {
	Helper()
	Fatal(...any)
	Fatalf(string, ...any)
}

func show(t term.Term) string { return syntax.Prolog().Quoted(term.Canonical(t)) }

func parse(t failer, text string) term.Term {
	t.Helper()
	clause, err := syntax.ParseTerm(&syntax.Source{Name: "goal", Text: text}, syntax.Prolog())
	if err != nil {
		t.Fatal(err)
	}
	return clause.Term
}

// load returns a module with the clauses of text, in a new program.
func load(t failer, text string) *Module {
	t.Helper()
	p := base().Fork()
	mod := p.NewModule("user", p.System)
	consult(t, mod, text)
	return mod
}

func consult(t failer, mod *Module, text string) {
	t.Helper()
	parser := syntax.NewParser(&syntax.Source{Name: "program", Text: text}, syntax.Prolog())
	for {
		clause, err := parser.Clause()
		if errors.Is(err, io.EOF) {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		if directive, ok := term.Match(clause.Term, ":-", 1); ok {
			m := start(mod, directive[0])
			if status := m.Run(math.MaxInt); status != Answered {
				t.Fatalf("%s: %v", show(directive[0]), status)
			}
			m.Commit()
		} else if err := mod.AddClause(clause.Term, nil); err != nil {
			t.Fatal(err)
		}
	}
}

func start(mod *Module, goal term.Term) *Machine {
	m := New(mod.program)
	m.Host = new(strings.Builder)
	m.Start(mod, m.FromTerm(goal, nil))
	return m
}

func output(m *Machine) string { return m.Host.(*strings.Builder).String() }

// runner takes a machine to its next answer, or to its end.
type runner func(*Machine) Status

func plainly(m *Machine) Status { return m.Run(math.MaxInt) }

// collecting collects garbage before every inference, and leaves no spare storage.
func collecting(m *Machine) Status {
	for {
		status := m.Run(1)
		if m.Shrink(); status != Preempted {
			return status
		}
	}
}

// interpreting runs clauses from their records, as tracing does.
func interpreting(m *Machine) Status {
	m.Trace = func(*Machine, Port, Cell, int, int) {}
	return collecting(m)
}

const mostAnswers = 30

// transcript returns the output, the answers and the exception of a goal, separated by spaces.
// An answer is shown as the goal's first argument.
func transcript(m *Machine, run runner) string {
	out := m.Host.(*strings.Builder)
	for range mostAnswers {
		status := run(m)
		if status == Raised {
			ball := m.program.Term(m.Ball())
			if args, ok := term.Match(ball, "error", 2); ok {
				ball = args[0]
			}
			out.WriteString("!" + show(ball))
		}
		if status != Answered {
			break
		}
		out.WriteString(show(m.ToTerm(m.Arg(m.Goal(), 0))) + " ")
	}
	return strings.TrimSpace(out.String())
}

// succeed runs a goal to its first answer.
func succeed(t failer, mod *Module, goal string) *Machine {
	t.Helper()
	m := start(mod, parse(t, goal))
	if status := plainly(m); status == Raised {
		t.Fatalf("%s raised %s", goal, show(mod.program.Term(m.Ball())))
	} else if status != Answered {
		t.Fatalf("%s: %v", goal, status)
	}
	return m
}
