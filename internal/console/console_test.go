package console

import (
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestOutputAppearsInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		c := New(strings.NewReader("typed"), &screen, &screen)
		shows := func(when, want string) {
			c.mu.Lock()
			defer c.mu.Unlock()
			if screen.String() != want {
				t.Errorf("%s, the screen shows %q and not %q", when, &screen, want)
			}
			screen.Reset()
		}
		io.WriteString(c.Out, "prompt")
		shows("at first", "")
		io.ReadAll(c.In)
		shows("before input", "prompt")
		c.Line("answer")
		io.WriteString(c.Err, "warning")
		shows("after an error", "\nanswer\nwarning")
		c.Line("more")
		time.Sleep(2 * delay)
		shows("a moment later", "more\n")
	})
}
