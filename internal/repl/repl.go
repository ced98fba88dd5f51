// Package repl is the engine's top level and its port debugger.
//
// A session (repl.go) reads goals and prints their answers (goal.go). It talks to
// a user (user.go), who is a terminal or a script. The debugger (debugger.go) is
// called by the processes themselves, so the user is shared between goroutines.
package repl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/internal/console"
	"github.com/dlpsem/dlpsem/internal/exit"
	"github.com/dlpsem/dlpsem/internal/limit"
	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Config describes a session.
type Config struct {
	In       io.Reader
	Out, Err io.Writer
	Files    []string // to be loaded first
	Echo     bool     // print piped goals after their prompts
	Seed     *uint64
	Memory   limit.Bytes // of one process
}

type session struct {
	Config
	console  *console.Console
	user     *user
	engine   *production.Engine
	debugger *debugger

	earlier map[string]term.Term // the last value of each variable, for $Name
	files   []string             // that the user has named, whether they could be loaded or not
	typed   int                  // how many texts [user] has loaded
	busy    bool                 // processes were still running after the last goal
	resting bool                 // they are being given time to come to rest
}

// Run holds a session until halt or the end of the input. Its error is an [exit.Status] unless output failed.
func Run(ctx context.Context, config Config) error {
	s := &session{Config: config, earlier: map[string]term.Term{}, files: config.Files}
	s.user = newUser(config, s.complete)
	s.console = s.user.console
	s.debugger = newDebugger(s.user, s.listObjects)
	s.engine = production.New(production.Options{
		Input: s.user, Output: s.user, Errors: s.console.Err, Files: true, Inspect: true,
		Seed: config.Seed, Memory: int64(config.Memory), Warn: s.warn, Port: s.debugger.port,
	})
	status := s.converse(ctx)
	s.user.close()
	if err := errors.Join(s.engine.Close(), s.console.Flush()); err != nil {
		return err
	}
	if status == exit.OK {
		return nil
	}
	return status
}

// errLeave ends the session in good order.
var errLeave = &production.Halt{}

func (s *session) converse(ctx context.Context) exit.Status {
	if s.user.terminal != nil {
		s.console.Line(`DLP top level. End a goal with a full stop; "help." tells more, and "halt." leaves.`)
	}
	err := s.attempt(ctx, s.start)
	if _, halted := errors.AsType[*production.Halt](err); err != nil && !halted && s.user.terminal == nil {
		s.complain(err)
		return exit.BadInput // the goals were meant for a program that is not there
	}
	for {
		if halt, halted := errors.AsType[*production.Halt](err); halted {
			return exit.Status(halt.Status)
		}
		if err != nil {
			s.complain(err)
		}
		if s.console.Flush() != nil {
			return exit.BadInput
		}
		err = s.next(ctx)
	}
}

func (s *session) start(ctx context.Context) error {
	if err := errors.Join(s.debugger.install(s.engine), s.define("help", s.help), s.define("objects", s.listObjects)); err != nil {
		return err
	}
	if len(s.Files) == 0 {
		return s.engine.Load(ctx, ownName(0), nil) // so that goals are DLP
	}
	if err := s.engine.LoadFile(ctx, s.Files...); err != nil {
		return err
	}
	if len(s.engine.Goals()) > 0 && s.user.terminal != nil {
		s.console.Line(`% The program's own goals have not been run: "run_goals." runs them.`)
	}
	return nil
}

func (s *session) define(name string, action func()) error {
	return s.engine.Define(name, 0, func(context.Context, []term.Term) ([]term.Term, error) {
		action()
		return []term.Term{}, nil
	})
}

// next reads a goal and does what it says.
func (s *session) next(ctx context.Context) error {
	text, err := s.user.goal(s.debugger.prompt())
	switch {
	case err == io.EOF:
		return errLeave
	case errors.Is(err, limit.ErrInterrupted):
		return nil
	case err != nil:
		s.complain(err)
		return &production.Halt{Status: int(exit.BadInput)}
	}
	goal, err := s.parse(text)
	if err != nil {
		return err
	}
	return s.attempt(ctx, func(ctx context.Context) error {
		switch goal.String() {
		case "make":
			return s.confirm(s.engine.LoadFile(ctx, s.loaded()...))
		case "[user]", "consult(user)":
			return s.confirm(s.loadTyped(ctx))
		case "run_goals":
			return s.runGoals(ctx)
		}
		return s.solve(ctx, goal)
	})
}

func (s *session) confirm(err error) error {
	if err == nil {
		s.console.Line("true.")
	}
	return err
}

// ownName names the nth text that is no file.
func ownName(n int) string { return fmt.Sprintf("%s%d).dlp", ownPrefix, n) }

const ownPrefix = "(typed "

// loaded returns the files that make loads again.
func (s *session) loaded() []string {
	paths := slices.Clone(s.files)
	for _, source := range s.engine.Sources() {
		if !strings.HasPrefix(source.Name, ownPrefix) && !slices.Contains(paths, source.Name) {
			paths = append(paths, source.Name)
		}
	}
	return slices.DeleteFunc(paths, func(path string) bool {
		_, err := os.Stat(path)
		if err != nil {
			s.complain(fmt.Errorf("warning: %s is gone, and stays as it was loaded", path))
		}
		return err != nil
	})
}

func (s *session) loadTyped(ctx context.Context) error {
	text, err := s.user.program()
	if err != nil {
		return err
	}
	s.typed++
	return s.engine.Load(ctx, ownName(s.typed), []byte(text))
}

func (s *session) runGoals(ctx context.Context) error {
	goals := s.engine.Goals()
	if len(goals) == 0 {
		return errors.New("the program has no goals of its own")
	}
	for _, goal := range goals {
		s.console.Line("% " + goal.Pos().String() + ": ?- " + goal.String() + ".")
		if err := s.solve(ctx, goal); err != nil {
			return err
		}
	}
	return nil
}

func (s *session) warn(warning error) {
	// A call that waits is no fault here, since a later goal may have it accepted.
	if _, raised := errors.AsType[*production.Exception](warning); raised || !s.resting {
		s.complain(warning)
	}
}

func (s *session) complain(err error) {
	s.console.EndLine()
	fmt.Fprintln(s.console.Err, err)
}

// show writes a term on one line, and only so much of a large one.
func show(t term.Term) string {
	return syntax.DLP().Write(t, syntax.WriteOptions{Quoted: true, Spacing: true, MaxDepth: 24, Priority: 699})
}

func (s *session) help() { s.console.Line(help) }

const help = `A goal ends with a full stop. After an answer, ; asks for the next, * for all, and Enter stops.
$X is the value that X had in an earlier answer: after C = new(counter()), try $C!value(N).
Ctrl-C stops a goal. Tab completes a name, and the arrows recall earlier goals.

  [file].          load file.dlp or file.pl, or load it again
  make.            load all files again
  [user].          type clauses and objects, up to Ctrl-D or end_of_file.
  run_goals.       run the goals that the files have
  objects.         list the objects, with their variables, accept lists and queues
  trace.           stop at every port; notrace. ends that
  spy(Name/Arity). stop at this predicate; nospy(Name/Arity). and nospyall. end that
  debugging.       show the debugger's mode and the spy points
  halt.            leave, as Ctrl-D does`
