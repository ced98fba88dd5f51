// Package limit ends long work at a limit of time or memory, or at Ctrl-C, by
// cancelling its context with the reason as the cause.
package limit

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/dlpsem/dlpsem/internal/exit"
)

// The causes of a cancellation wrap one of these.
var (
	ErrInterrupted = errors.New("interrupted")
	ErrTime        = errors.New("time limit reached")
	ErrMemory      = errors.New("memory limit reached")
)

// Budget is what some work may use. A zero field sets no limit.
type Budget struct {
	Time   time.Duration
	Memory Bytes // of live heap
	// Short, if set, is called after each collection that leaves more than half of Memory live.
	Short func()
}

const (
	pollInterval = 10 * time.Millisecond
	// Work that ignores its context for this long is ended with the whole process.
	grace = 20 * time.Second
)

// Watch returns a context that ends when the budget is spent or at Ctrl-C, and a
// function to call when the work has returned. A second Ctrl-C ends the process.
func Watch(parent context.Context, b Budget) (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(parent)
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	previous := debug.SetMemoryLimit(-1)
	if b.Memory > 0 {
		// The live heap is known only after a collection, so have one soon after the limit is passed.
		debug.SetMemoryLimit(min(previous, int64(b.Memory+b.Memory/4+32<<20)))
	}
	finished, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		b.watch(ctx, cancel, interrupts, finished)
	}()
	return ctx, func() {
		close(finished)
		<-stopped
		signal.Stop(interrupts)
		debug.SetMemoryLimit(previous)
		cancel(nil)
	}
}

func (b Budget) watch(ctx context.Context, cancel context.CancelCauseFunc, interrupts <-chan os.Signal, finished <-chan struct{}) {
	ticker := time.NewTicker(pollInterval)
	defer ticker.Stop()
	start := time.Now()
	lastAlive := start
	heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	var reported Bytes
	for {
		select {
		case <-finished:
			return
		case <-interrupts:
			if ctx.Err() != nil {
				abandon(ctx)
			}
			cancel(ErrInterrupted)
		case <-ticker.C:
		}
		metrics.Read(heap)
		live := Bytes(heap[0].Value.Uint64())
		switch {
		case ctx.Err() != nil:
			if time.Since(lastAlive) > grace || b.Memory > 0 && live > 2*b.Memory+1<<30 {
				abandon(ctx)
			}
		case b.Memory > 0 && live > b.Memory:
			cancel(fmt.Errorf("%w (%v)", ErrMemory, &b.Memory))
		case b.Time > 0 && time.Since(start) > b.Time:
			cancel(fmt.Errorf("%w (%v)", ErrTime, b.Time))
		case b.Short != nil && live > b.Memory/2 && live != reported:
			reported = live
			b.Short()
		default:
			lastAlive = time.Now()
		}
	}
}

func abandon(ctx context.Context) {
	fmt.Fprintf(os.Stderr, "\ninconclusive: %v, in the middle of a step\n", context.Cause(ctx))
	os.Exit(int(exit.Inconclusive))
}
