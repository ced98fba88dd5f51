package repl

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/dlpsem/dlpsem/internal/limit"
	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// parse reads a goal. Each $Name becomes the hidden variable _Name, which is as
// long, so that positions hold for the text as it was typed.
func (s *session) parse(text string) (production.Goal, error) {
	tokens := tokensOf(&syntax.Source{Name: "goal", Text: text})
	if declaresObject(tokens) {
		return production.Goal{}, tokens[0].Pos.Errorf(`this is no goal: to declare an object here, first type "[user]."`)
	}
	rewritten, recalled := []byte(text), map[string]term.Term{}
	for i, token := range tokens {
		if i == 0 || token.Kind != syntax.VariableToken || token.Spaced || tokens[i-1].Kind != syntax.NameToken || text[token.Pos.Offset-1] != '$' {
			continue
		}
		value, known := s.earlier[token.Text]
		if !known {
			return production.Goal{}, token.Pos.Errorf("no earlier answer has given %s a value", token.Text)
		}
		rewritten[token.Pos.Offset-1], recalled["_"+token.Text] = '_', value
	}
	for _, token := range tokens {
		if token.Kind == syntax.VariableToken && recalled[token.Text] != nil {
			return production.Goal{}, token.Pos.Errorf("a goal cannot have both %s and $%s: rename this variable", token.Text, token.Text[1:])
		}
	}
	goal, err := s.engine.ParseGoal(string(rewritten))
	if fault, ok := errors.AsType[*syntax.Error](err); ok && fault.Pos.IsValid() {
		fault.Pos.Source.Text = text
	}
	if err != nil {
		return goal, err
	}
	goal.Pos().Source.Text = text
	for name, value := range recalled {
		goal = goal.Bind(name, apart(name, value))
	}
	return goal, nil
}

func declaresObject(tokens []syntax.Token) bool {
	if len(tokens) > 0 && tokens[0].Text == "deterministic" {
		tokens = tokens[1:]
	}
	return len(tokens) > 2 && tokens[0].Text == "object" && tokens[1].Kind == syntax.NameToken && tokens[2].Text == "{"
}

// apart gives a term variables that no other earlier value has.
func apart(name string, t term.Term) term.Term {
	return term.Substitute(t, func(v term.Var) term.Term { return term.Var{Name: name, ID: v.ID} })
}

func tokensOf(source *syntax.Source) (tokens []syntax.Token) {
	parser := syntax.NewParser(source, syntax.DLP())
	for token := parser.Next(); token.Kind != syntax.EOF; token = parser.Next() {
		tokens = append(tokens, token)
	}
	return tokens
}

// attempt does work that Ctrl-C, the debugger or the limit on memory may stop.
func (s *session) attempt(parent context.Context, work func(context.Context) error) error {
	watched, finish := limit.Watch(parent, limit.Budget{Memory: 4 * min(s.Memory, 1<<60), Short: s.engine.ShortOfMemory})
	defer finish()
	ctx, cancel := context.WithCancelCause(watched)
	defer cancel(nil)
	s.user.attend(ctx, cancel)
	s.debugger.reset()
	err := work(ctx)
	if _, halted := errors.AsType[*production.Halt](err); ctx.Err() != nil && !halted {
		if watched.Err() != nil && s.user.terminal != nil {
			s.console.Line("") // after the terminal's ^C
		}
		return fmt.Errorf("%% %w", context.Cause(ctx))
	}
	return err
}

// solve prints a goal's answers for as long as the user asks.
func (s *session) solve(ctx context.Context, goal production.Goal) error {
	end, all := "false.", false
	for answer, err := range s.engine.Solve(ctx, goal) {
		if err != nil {
			return err
		}
		s.remember(answer)
		text := answer.TopLevel()
		if !answer.More {
			end = text + "."
			break
		}
		if all {
			s.console.Line(text + " ;")
			continue
		}
		reply := s.user.choose(text+" ", afterAnswer)
		if all = reply == allAnswers; reply == stopHere {
			end = ""
			break
		}
		s.debugger.reset()
	}
	if end != "" {
		s.console.Line(end)
	}
	return s.rest(ctx)
}

func (s *session) remember(answer production.Answer) {
	for _, b := range answer.Bindings {
		if _, unbound := b.Value.(term.Var); !unbound {
			s.earlier[b.Name] = b.Value
		}
	}
}

var (
	nextAnswer = &choice{keys: "; nr\t", word: ";", help: "look for the next answer"}
	allAnswers = &choice{keys: "*", word: ";", help: "show all the other answers"}
	stopHere   = &choice{keys: "\n.ca", word: ".", help: "stop"}

	afterAnswer = menu{choices: []*choice{nextAnswer, allAnswers, stopHere}, silence: stopHere, interrupt: stopHere}
)

// How long processes may go on after a goal: at first, and once they are known to be busy.
const (
	restTime     = 2 * time.Second
	restTimeBusy = 50 * time.Millisecond
)

var errStillBusy = errors.New("still busy")

// rest lets the objects run until nothing can move, so that the next goal finds
// them as the last one has left them. Some never rest, so it gives up after a
// time in which the user has not been asked anything.
func (s *session) rest(parent context.Context) error {
	patience := restTime
	if s.busy {
		patience = restTimeBusy
	}
	ctx, cancel := context.WithCancelCause(parent)
	defer cancel(nil)
	go func() {
		for asked := true; asked; {
			questions := s.user.questions.Load()
			select {
			case <-ctx.Done():
				return
			case <-time.After(patience):
			}
			asked = questions%2 == 1 || questions != s.user.questions.Load()
		}
		cancel(errStillBusy)
	}()
	s.resting = true
	err := s.engine.Wait(ctx)
	s.resting = false
	wasBusy := s.busy
	if s.busy = err == errStillBusy; !s.busy {
		return err
	}
	if !wasBusy {
		s.console.EndLine()
		fmt.Fprintln(s.console.Err, "% Some processes are still running. They pause at the prompt, and go on during the next goal.")
	}
	return nil
}

// listObjects leaves out the object user, unless it has something to show.
func (s *session) listObjects() {
	var lines []string
	for _, o := range s.engine.Objects() {
		if o.Name.Class != "user" || o.Name.Instance > 0 || len(o.Variables)+len(o.Accepting)+len(o.Queue) > 0 {
			lines = append(lines, describe(o)...)
		}
	}
	if len(lines) == 0 {
		lines = []string{"There are no objects."}
	}
	s.console.Line(strings.Join(lines, "\n"))
}

// shownCalls is how much of a queue is listed.
const shownCalls = 20

func describe(o production.Object) []string {
	heading := o.Name.String() + " (passive)"
	if o.Active {
		heading = o.Name.String() + " (active)"
	} else if o.Name.Instance == 0 {
		heading = show(o.Name.Class) + " (named)"
	}
	lines := []string{heading}
	for _, v := range o.Variables {
		lines = append(lines, "  var "+v.Name+" = "+show(v.Value))
	}
	if len(o.Accepting) > 0 {
		names := make([]string, len(o.Accepting))
		for i, name := range o.Accepting {
			names[i] = show(name)
		}
		lines = append(lines, "  accepts "+strings.Join(names, ", "))
	}
	for _, w := range o.Queue[:min(len(o.Queue), shownCalls)] {
		lines = append(lines, "  queued "+show(w.Call)+" from "+w.Process)
	}
	if rest := len(o.Queue) - shownCalls; rest > 0 {
		lines = append(lines, fmt.Sprintf("  and %d more calls", rest))
	}
	return lines
}
