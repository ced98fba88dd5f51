// Package exit names the exit statuses that every command shares.
package exit

import (
	"errors"
	"fmt"
	"io"
)

// Status is an exit status. As an error it means that the command has already
// said all there is to say.
type Status int

// The statuses.
const (
	OK           Status = 0
	Negative     Status = 1 // a goal had no answer, or a check found a difference
	BadInput     Status = 2 // bad usage, bad input, or an uncaught exception
	Deadlock     Status = 3
	Inconclusive Status = 4 // a time, state or memory limit was reached, or Ctrl-C
)

func (s Status) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// Report returns the status for a command's error, and prints any error that is
// not itself a [Status].
func Report(w io.Writer, err error) Status {
	var status Status
	if err == nil || errors.As(err, &status) {
		return status
	}
	fmt.Fprintln(w, err)
	return BadInput
}
