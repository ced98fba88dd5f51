// Package console buffers a program's output without the user noticing: what is
// written appears within a moment, and before any error message or wait for input.
package console

import (
	"bufio"
	"io"
	"sync"
	"time"
)

// delay is the longest that output stays in the buffer.
const delay = 10 * time.Millisecond

// Console is the three standard streams. It is safe for concurrent use.
type Console struct {
	In       io.Reader
	Out, Err io.Writer

	mu        sync.Mutex
	buffer    *bufio.Writer
	midLine   bool
	scheduled bool
}

// stream makes a reader or a writer of a function.
type stream func([]byte) (int, error)

func (s stream) Read(p []byte) (int, error)  { return s(p) }
func (s stream) Write(p []byte) (int, error) { return s(p) }

// New returns a console over these streams.
func New(in io.Reader, out, errors io.Writer) *Console {
	c := &Console{buffer: bufio.NewWriterSize(out, 32<<10)}
	c.In, c.Out, c.Err = c.afterFlush(in.Read), stream(c.write), c.afterFlush(errors.Write)
	return c
}

func (c *Console) afterFlush(s stream) stream {
	return func(p []byte) (int, error) {
		_ = c.Flush() // the buffer remembers an error, for the next write
		return s(p)
	}
}

func (c *Console) write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(p) > 0 {
		c.midLine = p[len(p)-1] != '\n'
	}
	if !c.scheduled {
		c.scheduled = true
		time.AfterFunc(delay, func() { _ = c.Flush() })
	}
	return c.buffer.Write(p)
}

// Flush writes what is in the buffer, and returns the first error that any write met.
func (c *Console) Flush() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.scheduled = false
	return c.buffer.Flush()
}

// EndLine ends the line that the output is in the middle of, if there is one.
func (c *Console) EndLine() {
	c.mu.Lock()
	midLine := c.midLine
	c.mu.Unlock()
	if midLine {
		_, _ = c.write([]byte{'\n'})
	}
}

// Line writes text on a line of its own. [Console.Flush] reports any error.
func (c *Console) Line(text string) {
	c.EndLine()
	_, _ = c.write([]byte(text + "\n"))
}
