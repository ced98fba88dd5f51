package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/dlpsem/dlpsem/internal/console"
	"github.com/dlpsem/dlpsem/internal/exit"
	"github.com/dlpsem/dlpsem/internal/limit"
	"github.com/dlpsem/dlpsem/internal/pacing"
	"github.com/dlpsem/dlpsem/internal/runlog"
	"github.com/dlpsem/dlpsem/internal/usage"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/production"
)

// runFlags are the flags of dlpsem run.
type runFlags struct {
	goals   []string
	limit   uint
	quiet   bool
	seed    uint64
	record  string
	memory  limit.Bytes
	timeout time.Duration
	cluster nodesFlags
}

func runCommand() *cobra.Command {
	flags := runFlags{memory: production.DefaultMemory}
	cmd := &cobra.Command{
		Use:   "run FILE...",
		Short: "Run a program: DLP or Prolog on the engine, or one of a neighbouring language",
		Long: `Run loads .dlp and .pl files, and runs their goals in turn, each through all its answers.
The program ends when nothing can move, or at halt.

A .cp or .lo file is run on its own, in one schedule, and a goal has at most one answer.

With --nodes or --connect, new(c@N) and G@N run in other OS processes, over NATS.
` + credentialsHelp + `

The exit status is 1 if a goal had no answer, 2 after bad input or an uncaught
exception, 3 after a deadlock, and 4 after Ctrl-C or at a limit.`,
		Example: `  dlpsem run program.dlp
  dlpsem run lists.pl --goal 'append(X, Y, [1,2])' --limit 2
  dlpsem run race.dlp --seed 7 --quiet
  dlpsem run program.dlp --record run.jsonl
  dlpsem run program.dlp --nodes 3`,
		ValidArgsFunction: usage.CompleteFiles("dlp", "pl", "cp", "lo"),
		RunE: func(cmd *cobra.Command, files []string) error {
			if len(files) == 0 && len(flags.goals) == 0 {
				return usage.Errorf(cmd, "nothing to run: name a .dlp or .pl file, or give --goal")
			}
			for _, file := range files {
				if err := usage.CheckFile(file); err != nil {
					return err
				}
			}
			r := &runner{runFlags: flags, Console: console.New(cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr())}
			options := production.Options{
				Input: r.In, Output: r.Out, Errors: r.Err, Files: true, Memory: int64(flags.memory), Warn: r.warn,
			}
			if cmd.Flags().Changed("seed") {
				options.Seed = &flags.seed
			}
			language, found := otherLanguage(files)
			if err := flags.cluster.check(cmd, !found); err != nil {
				return err
			}
			if found {
				if flags.record != "" {
					return usage.Errorf(cmd, "--record is for .dlp programs")
				}
				if len(files) > 1 {
					return usage.Errorf(cmd, "a %s program is one file, and is run on its own", language.Extension)
				}
				return r.run(cmd.Context(), func(ctx context.Context) error { return r.other(ctx, language, files[0], options.Seed) })
			}
			var err error
			if r.recorder, err = newRecorder(flags.record, files, flags.goals, &options); err != nil {
				return err
			}
			return r.run(cmd.Context(), func(ctx context.Context) error {
				release, err := flags.cluster.gather(ctx, &options)
				if err != nil {
					return err
				}
				defer release()
				engine := production.New(options)
				return errors.Join(r.program(ctx, engine, files), engine.Close())
			})
		},
	}
	f := cmd.Flags()
	f.StringArrayVar(&flags.goals, "goal", nil, "run this `goal` in place of the files' goals (may be repeated)")
	f.UintVar(&flags.limit, "limit", 0, "cut each goal after `N` answers (0: no limit)")
	f.BoolVarP(&flags.quiet, "quiet", "q", false, "print only what the program writes, and not the answers")
	f.Uint64Var(&flags.seed, "seed", 0, "run on one thread, in the random but repeatable order that `N` gives")
	f.StringVar(&flags.record, "record", "", "write the run's events to this `file`, for check --log")
	f.Var(&flags.memory, "memory", "raise a resource_error in a process that needs more than this, or when all need twice as much; stop at four times")
	f.DurationVar(&flags.timeout, "timeout", 0, "stop after this `time`, such as 30s (0: never)")
	flags.cluster.add(cmd)
	return cmd
}

// runner prints what an engine does.
type runner struct {
	runFlags
	*console.Console
	unanswered, raised atomic.Bool
	recorder           *recorder
	engine             atomic.Pointer[production.Engine] // once the program has one
}

func (r *runner) shortOfMemory() {
	if engine := r.engine.Load(); engine != nil {
		engine.ShortOfMemory()
	}
}

// runGrace is how long a program has to stop. One that waits for input does not.
const runGrace = 500 * time.Millisecond

func (r *runner) run(parent context.Context, program func(context.Context) error) error {
	ctx, stop := limit.Watch(parent, limit.Budget{Time: r.timeout, Memory: 4 * min(r.memory, 1<<60), Short: r.shortOfMemory})
	defer stop()
	defer pacing.Start()()
	finished := make(chan error, 1)
	go func() { finished <- program(ctx) }()
	var err error
	select {
	case err = <-finished:
	case <-ctx.Done():
		select {
		case <-finished:
		case <-time.After(runGrace):
		}
	}
	status := exit.Inconclusive
	if ctx.Err() == nil {
		status = r.conclude(err)
	} else {
		r.complain(context.Cause(ctx))
	}
	if err := errors.Join(r.Flush(), r.recorder.close(cmp.Or(ctx.Err(), err))); err != nil {
		return err
	}
	if status == exit.OK {
		return nil
	}
	return status
}

func (r *runner) program(ctx context.Context, engine *production.Engine, files []string) error {
	r.engine.Store(engine)
	if err := engine.LoadFile(ctx, files...); err != nil {
		return err
	}
	goals := engine.Goals()
	if len(r.goals) > 0 {
		goals = nil
	}
	for _, text := range r.goals {
		goal, err := engine.ParseGoal(text)
		if err != nil {
			return err
		}
		goals = append(goals, goal)
	}
	for _, goal := range goals {
		if err := r.solve(ctx, engine, goal); err != nil {
			return err
		}
	}
	return engine.Wait(ctx)
}

// solve prints a goal's answers as a top level does for someone who always types ";".
func (r *runner) solve(ctx context.Context, engine *production.Engine, goal production.Goal) error {
	var count uint
	for answer, err := range engine.Solve(ctx, goal) {
		if err != nil {
			return err
		}
		if count++; count == r.limit || !answer.More {
			r.show(answer, ".")
			if answer.More { // the semantics knows no such cut
				return r.recorder.end(runlog.Stopped)
			}
			return nil
		}
		r.show(answer, " ;")
	}
	if count == 0 {
		r.unanswered.Store(true)
	}
	if !r.quiet {
		r.Line("false.")
	}
	return nil
}

func (r *runner) show(answer production.Answer, end string) {
	if !r.quiet {
		r.Line(answer.TopLevel() + end)
	}
}

func (r *runner) warn(warning error) {
	if _, raised := errors.AsType[*production.Exception](warning); raised {
		r.raised.Store(true)
		_ = r.recorder.end(runlog.Stopped) // close reports the error
	}
	if errors.Is(warning, production.ErrNoAnswer) {
		r.unanswered.Store(true)
	}
	r.complain(warning)
}

func (r *runner) complain(err error) {
	if !r.quiet {
		r.EndLine()
	}
	fmt.Fprintln(r.Err, err)
}

// conclude reports what ended the program, and returns the exit status.
func (r *runner) conclude(err error) exit.Status {
	halt, halted := errors.AsType[*production.Halt](err)
	if err != nil && !halted {
		r.complain(err)
	}
	_, deadlocked := errors.AsType[*production.Deadlock](err)
	if _, ok := errors.AsType[*kit.Deadlock](err); ok {
		deadlocked = true
	}
	switch {
	case errors.Is(err, logic.ErrTooLarge):
		return exit.Inconclusive
	case halted && halt.Status != 0:
		return exit.Status(halt.Status)
	case r.raised.Load() || err != nil && !halted && !deadlocked:
		return exit.BadInput
	case deadlocked:
		return exit.Deadlock
	case r.unanswered.Load() && !halted:
		return exit.Negative
	}
	return exit.OK
}
