package engine_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/dlpsem/dlpsem/equiv"
	"github.com/dlpsem/dlpsem/equiv/equivtest"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/gen"
	"github.com/dlpsem/dlpsem/lang/dlp"
	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

const (
	mostAnswers    = 8
	mostInferences = 120
)

var withControl = dlp.Pure.Extend(gen.Grammar{
	"goal": {
		"!", "!", "($goal -> $goal ; $goal)", "($goal -> $goal)", "($goal *-> $goal ; $goal)", `\+ ($goal)`,
		"once(($goal))", "call(($goal))", "findall($term, ($goal), L), $variable = L",
		"catch(($goal, throw(ball($term)) ; $goal), ball($variable), ($goal))",
	},
	"test": {"var($variable)", "nonvar($term)", "atomic($variable)", `$term \= $term`, "copy_term($term, $term)"},
})

func TestAnswersAreThoseOfSWIProlog(t *testing.T) {
	oracle := startOracle(t)
	for name, grammar := range map[string]gen.Grammar{"pure": dlp.Pure, "with control": withControl} {
		t.Run(name, func(t *testing.T) {
			language := kit.Language{Name: "Prolog", Extension: ".dlp", Grammar: grammar, Load: parse}
			equivtest.Check(t, equiv.Plan{Small: 400, Random: 600}, equiv.Subject{
				Language: language, Properties: []equiv.Property{{Name: "swipl", Check: oracle.sameAnswers}}, OnlyGenerated: true,
			})
		})
	}
}

func parse(source *syntax.Source, _ kit.Options) (*kit.Program, error) {
	_, err := syntax.ParseProgram(source, syntax.Prolog())
	return &kit.Program{}, err
}

// oracle is one SWI-Prolog process, which answers a program at a time.
type oracle struct {
	sync.Mutex
	in  io.Writer
	out *bufio.Reader
}

func startOracle(t *testing.T) *oracle {
	if _, err := exec.LookPath("swipl"); err != nil {
		t.Skip("swipl is not installed")
	}
	cmd := exec.CommandContext(t.Context(), "swipl", "-q", "-f", "none", "-g", "main", "-t", "halt", "testdata/oracle.pl")
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // the context has killed it
	return &oracle{in: in, out: bufio.NewReader(out)}
}

func (o *oracle) ask(clauses, goal string) (string, error) {
	o.Lock()
	defer o.Unlock()
	request := term.New("program", term.Atom(clauses), term.Atom("t(X, Y, Z)-("+goal+")"), term.Int(mostAnswers), term.Int(mostInferences))
	if _, err := fmt.Fprintln(o.in, syntax.Prolog().Quoted(request)+"."); err != nil {
		return "", err
	}
	return o.out.ReadString('\n')
}

func shown(t term.Term) string { return syntax.Prolog().Quoted(term.Canonical(t)) }

func (o *oracle) sameAnswers(ctx context.Context, c *equiv.Case) error {
	clauses, goal, ok := strings.Cut(strings.TrimSuffix(c.Text, ".\n"), "?- ")
	if !ok {
		return equiv.IllFormed
	}
	line, err := o.ask(clauses, goal)
	if err != nil {
		return err
	}
	reply, err := syntax.ParseTerm(&syntax.Source{Name: "swipl", Text: line}, syntax.Prolog())
	switch {
	case err != nil:
		return err
	case reply.Term == term.Atom("cyclic"):
		return equiv.OccursCheck
	case reply.Term == term.Atom("error"):
		return equiv.ProgramError
	}
	var want []string
	items, _ := term.Items(reply.Term)
	for _, item := range items {
		want = append(want, shown(item))
	}
	most := mostAnswers
	if i := slices.Index(want, "limit"); i == 0 {
		return equiv.TooLarge
	} else if i > 0 {
		want, most = want[:i], i
	}
	for _, name := range []string{"program.pl", "program.dlp"} {
		if got, err := answers(ctx, name, clauses, goal, most); err != nil || !slices.Equal(got, want) {
			return fmt.Errorf("as %s, the engine gives t(X, Y, Z) = %q (error: %v), and SWI-Prolog %q", name, got, err, want)
		}
	}
	return nil
}

func answers(ctx context.Context, name, clauses, goal string, most int) (list []string, err error) {
	e := production.New(production.Options{Inferences: 1000 * mostInferences})
	defer e.Close()
	if err := e.Load(ctx, name, []byte(clauses)); err != nil {
		return nil, err
	}
	for answer, err := range e.Query(ctx, "Answer = t(X, Y, Z), ("+goal+")") {
		if err != nil {
			return list, err
		}
		if list = append(list, shown(answer.Get("Answer"))); len(list) == most {
			break
		}
	}
	return list, nil
}
