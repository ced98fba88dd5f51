package cli

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/dlpsem/dlpsem/equiv"
	"github.com/dlpsem/dlpsem/internal/exit"
	"github.com/dlpsem/dlpsem/internal/limit"
	"github.com/dlpsem/dlpsem/internal/usage"
	"github.com/dlpsem/dlpsem/kit"
)

type fuzzer struct {
	*loader
	budget       limit.Budget
	small        uint
	programs     uint
	seed         uint64
	depth        depthFlag
	properties   []string
	choices      []uint
	save, format string
}

func (a *app) fuzzCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fuzz [LANGUAGE... | FILE...]",
		Short: "Test on generated programs that the semantics agree",
		Long: `Test on generated programs that the semantics agree: first on every small program,
then on random ones, on all cores, for every language or for those named.

For each language it shows how often each property held, how many cases it discarded,
and in how many programs each rule and equation fired. It stops at the first failure,
which it shrinks and saves with the command that replays it. Given files, it checks
the properties on those programs alone.`,
		Example: a.examples(
			"fuzz --time 10m",
			"fuzz --programs 500 --seed 1 --property steps",
			"fuzz FILE"),
	}
	f := &fuzzer{loader: a.takesPrograms(cmd, 0), budget: limit.Budget{Memory: 3 << 30}}
	cmd.Args = cobra.ArbitraryArgs
	flags := cmd.Flags()
	flags.DurationVar(&f.budget.Time, "time", 10*time.Second, "how long to go on; 0 for ever, which is the default with --programs")
	flags.UintVar(&f.programs, "programs", 0, "stop after this many random programs of each language")
	flags.UintVar(&f.small, "small", equiv.DefaultSmall, "enumerate whole sizes of programs first, up to this many of each language")
	flags.Uint64Var(&f.seed, "seed", 0, "the seed of the random programs (default a new one)")
	flags.Var(&f.depth, "depth", fmt.Sprintf("compare steps up to this many labels, and events up to half as many (default %d)", equiv.DefaultDepth))
	flags.StringSliceVar(&f.properties, "property", nil, "check only the properties of these `names`")
	flags.UintSliceVar(&f.choices, "choices", nil, "for a file, the `numbers` that pick the run or the schedule (default random)")
	flags.StringVar(&f.save, "save", "failures", "the `folder` in which a failure is saved")
	flags.Var(&f.budget.Memory, "max-memory", "stop at this much live heap; 0 for no limit")
	usage.Choice(cmd, &f.format, "format", "the output", "text", "json")
	cmd.RunE = func(_ *cobra.Command, args []string) error { return f.run(args) }
	return cmd
}

const maxFuzzDepth = 1000

func (f *fuzzer) run(args []string) error {
	flags := f.cmd.Flags()
	isFile := func(arg string) bool { return filepath.Ext(arg) != "" && filepath.Ext(arg) != arg }
	files := slices.ContainsFunc(args, isFile)
	switch {
	case f.depth.given && (f.depth.n < 1 || f.depth.n > maxFuzzDepth):
		return usage.Errorf(f.cmd, "--depth must be from 1 to %d", maxFuzzDepth)
	case f.budget.Time < 0:
		return usage.Errorf(f.cmd, "--time must not be negative")
	case f.choices != nil && !files:
		return usage.Errorf(f.cmd, "--choices replays a run of a file, and no file is given")
	}
	if !flags.Changed("seed") {
		f.seed = rand.Uint64N(1e9)
	}
	if !flags.Changed("time") && (flags.Changed("programs") || files) {
		f.budget.Time = 0
	}
	ctx, stop := limit.Watch(f.cmd.Context(), f.budget)
	defer stop()
	if files {
		return f.replay(ctx, args)
	}
	subjects, err := f.subjects(args)
	if err != nil {
		return err
	}
	if !flags.Changed("seed") { // at once, so that a search that is killed can be repeated
		f.cmd.PrintErrln("seed", f.seed)
	}
	return f.search(ctx, subjects)
}

func (f *fuzzer) subjects(args []string) ([]equiv.Subject, error) {
	var chosen []kit.Language
	var known []string
	generated := slices.DeleteFunc(slices.Clone(f.languages), func(l kit.Language) bool { return l.Grammar == nil })
	for _, l := range generated {
		known = append(known, l.Name)
	}
	if len(known) == 0 {
		return nil, errors.New("no language has a grammar to generate programs from")
	}
	for _, arg := range args {
		i := slices.IndexFunc(generated, func(l kit.Language) bool {
			return strings.EqualFold(l.Name, arg) || strings.EqualFold(l.Extension, "."+strings.TrimPrefix(arg, "."))
		})
		if i < 0 {
			return nil, usage.Errorf(f.cmd, "there is no generator for %q, only for %s%s", arg, usage.List(known, "and"), usage.Suggest(arg, known))
		}
		chosen = append(chosen, generated[i])
	}
	if len(args) == 0 {
		chosen = generated
	}
	return f.withProperties(chosen...)
}

// withProperties gives the languages the properties that were asked for, and drops any that has none.
func (f *fuzzer) withProperties(languages ...kit.Language) (subjects []equiv.Subject, err error) {
	var known []string
	for _, language := range languages {
		if f.rules == "printed" {
			language = equiv.Printed(language)
		}
		s := equiv.Standard(language, f.languages...)
		s.Properties = slices.DeleteFunc(s.Properties, func(p equiv.Property) bool {
			if !slices.Contains(known, p.Name) {
				known = append(known, p.Name)
			}
			return f.properties != nil && !slices.Contains(f.properties, p.Name)
		})
		if len(s.Properties) > 0 {
			subjects = append(subjects, s)
		}
	}
	for _, name := range f.properties {
		if !slices.Contains(known, name) {
			return nil, usage.Errorf(f.cmd, "there is no property %q here, only %s%s", name, usage.List(known, "and"), usage.Suggest(name, known))
		}
	}
	if len(subjects) == 0 {
		return nil, usage.Errorf(f.cmd, "there is no property to check")
	}
	return subjects, nil
}

// findings is the result, and the JSON output.
type findings struct {
	Seed     uint64          `json:"seed"`
	Programs int             `json:"programs"`
	Seconds  float64         `json:"seconds"`
	Reports  []*equiv.Report `json:"languages"`
	Replay   string          `json:"replay,omitempty"`
}

func (f *fuzzer) search(ctx context.Context, subjects []equiv.Subject) (err error) {
	defer debug.SetGCPercent(debug.SetGCPercent(equiv.GCPercent))
	found, start, progress := findings{Seed: f.seed}, time.Now(), newProgress(f.cmd.ErrOrStderr())
	plan := equiv.Plan{Small: int(min(f.small, 1e7)), Random: -1, Seed: f.seed, Depth: f.depth.n, Progress: func(programs int) {
		found.Programs, found.Seconds = programs, time.Since(start).Seconds()
		if progress != nil && time.Now().After(progress.next) {
			progress.next, progress.shown = time.Now().Add(time.Second/5), true
			fmt.Fprintf(progress.terminal, "\r%s (Ctrl-C stops)\x1b[K", found.pace())
		}
	}}
	counting := f.cmd.Flags().Changed("programs")
	if counting {
		plan.Random = int(min(f.programs, 1e15))
	}
	found.Reports, err = equiv.Run(ctx, plan, subjects...)
	if progress.clear(); err != nil {
		return err
	}
	var failure *equiv.Failure
	if i := slices.IndexFunc(found.Reports, func(r *equiv.Report) bool { return r.Failure != nil }); i >= 0 {
		command := f.name + " fuzz"
		if f.rules == "printed" {
			command += " --rules printed"
		}
		failure = found.Reports[i].Failure
		if found.Replay, err = failure.Save(f.save, command); err != nil {
			f.cmd.PrintErrln("warning: the failure could not be saved:", err)
		}
	}
	f.print(found, failure)
	switch cause := context.Cause(ctx); {
	case failure != nil:
		return exit.Negative
	case cause != nil && (counting || !errors.Is(cause, limit.ErrTime)):
		f.cmd.PrintErrln("inconclusive:", cause)
		return exit.Inconclusive
	}
	return f.warnOfGaps(found.Reports)
}

func (found findings) pace() string {
	return fmt.Sprintf("%s in %.1f s, %.0f a second", counted(found.Programs, "program"), found.Seconds, float64(found.Programs)/max(found.Seconds, 1e-3))
}

func (f *fuzzer) print(found findings, failure *equiv.Failure) {
	out := f.cmd.OutOrStdout()
	if f.format == "json" {
		fmt.Fprintln(out, encode(found, "  "))
		return
	}
	if failure == nil {
		for _, r := range found.Reports {
			fmt.Fprintln(out, r)
		}
		fmt.Fprintf(out, "seed %d: no failure among %s\n", found.Seed, found.pace())
		return
	}
	fmt.Fprintf(out, "seed %d: after %s, %s\n", found.Seed, counted(found.Programs, "program"), failure)
	if found.Replay != "" {
		fmt.Fprintf(out, "\nsaved; replay it with\n  %s\n", found.Replay)
	}
}

// warnOfGaps says where the search has shown nothing. A property that counted no case makes it inconclusive.
func (f *fuzzer) warnOfGaps(reports []*equiv.Report) (err error) {
	for _, r := range reports {
		if unfired := r.Coverage().Unfired(); len(unfired) > 0 {
			f.cmd.PrintErrf("warning: in %s, the %s never fired\n", r.Language, usage.List(unfired, "and"))
		}
		for _, t := range r.Properties {
			if t.Held == 0 {
				f.cmd.PrintErrf("inconclusive: in %s, no case counted for the property %q\n", r.Language, t.Name)
				err = exit.Inconclusive
			}
		}
	}
	return err
}

// replay checks the properties on files.
func (f *fuzzer) replay(ctx context.Context, paths []string) error {
	depth := f.depth.or(equiv.DefaultDepth)
	choices := equiv.RandomChoices(f.seed, 0, depth)
	if f.choices != nil {
		choices = choices[:0]
		for _, c := range f.choices {
			choices = append(choices, int(c%(equiv.MaxChoice<<20)))
		}
	}
	found, status, out := findings{Seed: f.seed, Programs: len(paths)}, exit.OK, f.cmd.OutOrStdout()
	for _, path := range paths {
		if err := usage.CheckFile(path); err != nil {
			return err
		}
		p, err := f.load(path)
		if err != nil {
			return err
		}
		language := f.languages[slices.Index(f.extensions(), strings.ToLower(filepath.Ext(path)))]
		subjects, err := f.withProperties(language)
		if err != nil {
			return err
		}
		r := subjects[0].Try(ctx, p.source.Text, depth, choices)
		found.Reports = append(found.Reports, r)
		var lines []string
		for _, t := range r.Properties {
			if t.Held > 0 {
				lines = append(lines, fmt.Sprintf("%s: holds up to depth %d", t.Name, depth))
			}
			for reason := range t.Discards {
				lines = append(lines, fmt.Sprintf("%s: discarded: %s", t.Name, reason))
				if status == exit.OK && (reason == equiv.TooLarge || ctx.Err() != nil) {
					status = exit.Inconclusive
				}
			}
		}
		if r.Failure != nil {
			status, lines = exit.Negative, append(lines, fmt.Sprintf("%s: fails, with %s\n%s", r.Failure.Property, r.Failure.Flags(), r.Failure.Detail))
		}
		if f.format == "text" {
			fmt.Fprintln(out, path+": "+strings.Join(lines, "\n"+path+": "))
		}
	}
	if f.format == "json" {
		fmt.Fprintln(out, encode(found, "  "))
	}
	if status != exit.OK {
		return status
	}
	return nil
}
