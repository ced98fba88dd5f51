//go:build unix

package main

import (
	"context"
	"encoding/json"
	"flag"
	"os"
	"runtime/debug"
	"syscall"
	"testing"
	"time"

	"github.com/dlpsem/dlpsem/equiv"
	"github.com/dlpsem/dlpsem/equiv/engine"
	"github.com/dlpsem/dlpsem/lang"
)

var (
	result  = flag.String("hunt.result", "", "the file to which TestHunt writes what it caught")
	seed    = flag.Uint64("hunt.seed", 1, "the seed of TestHunt's programs")
	seconds = flag.Float64("hunt.seconds", 10, "the processor time that TestHunt may search for")
)

// processorTime doesn't depend on the number of cores, or on what else they do.
func processorTime() float64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only on bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

// TestHunt is the half of the command that is compiled with a bug.
func TestHunt(t *testing.T) {
	if *result == "" {
		t.Skip("go run ./equiv/seededbugs runs this")
	}
	debug.SetGCPercent(equiv.GCPercent)
	var subjects []equiv.Subject
	languages := engine.Add(lang.All()...)
	for _, language := range languages {
		if language.Grammar != nil {
			subjects = append(subjects, equiv.Standard(language, languages...))
		}
	}
	var c catch
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	plan := equiv.Plan{Small: equiv.DefaultSmall, Random: -1, Seed: *seed, Progress: func(programs int) {
		if c.Programs, c.Seconds = programs, processorTime(); c.Seconds > *seconds {
			cancel()
		}
	}}
	reports, err := equiv.Run(ctx, plan, subjects...)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range reports {
		if r.Failure != nil && c.Seconds <= *seconds {
			c.Failure = r.Failure
		}
	}
	data, err := json.Marshal(c)
	if err == nil {
		err = os.WriteFile(*result, data, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
}
