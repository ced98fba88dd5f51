package limit

import (
	"context"
	"errors"
	"os"
	"runtime"
	"testing"
	"time"
)

func TestBytesReadAndWrite(t *testing.T) {
	for text, want := range map[string]string{
		"1.5GiB": "1.5GiB", "2g": "2GiB", "512 MB": "512MiB", "2048": "2KiB", "0": "0B",
		"": "", "-1M": "", "lots": "", "NaN": "", "1e30": "",
	} {
		var b Bytes
		if err := b.Set(text); (err != nil) != (want == "") || err == nil && b.String() != want {
			t.Errorf("%q reads as %v, %v; want %q", text, &b, err, want)
		}
	}
}

func TestWatchGivesTheCause(t *testing.T) {
	interrupt := func() {
		if self, err := os.FindProcess(os.Getpid()); err != nil || self.Signal(os.Interrupt) != nil {
			t.Skip("a process cannot interrupt itself here")
		}
	}
	for _, c := range []struct {
		budget Budget
		work   func()
		want   error
	}{
		{Budget{Time: time.Millisecond}, func() {}, ErrTime},
		{Budget{Memory: 1}, runtime.GC, ErrMemory},
		{Budget{}, interrupt, ErrInterrupted},
	} {
		ctx, stop := Watch(context.Background(), c.budget)
		c.work()
		<-ctx.Done()
		stop()
		if got := context.Cause(ctx); !errors.Is(got, c.want) {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
}
