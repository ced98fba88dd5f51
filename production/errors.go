package production

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/dlpsem/dlpsem/production/internal/objects"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Errors that have no details.
var (
	ErrBusy           = errors.New("the engine is busy with another goal")
	ErrClosed         = objects.ErrClosed
	ErrInferenceLimit = objects.ErrInferenceLimit
	// ErrNoAnswer is wrapped by the warning about a directive that failed.
	ErrNoAnswer = errors.New("no answer")
)

// public converts an error of the runtime.
func public(err error) error {
	switch err := err.(type) {
	case *objects.Halt:
		return &Halt{Status: err.Status}
	case *objects.Exception:
		e := &Exception{Ball: err.Ball, omitted: err.Omitted}
		for _, f := range err.Frames {
			e.Calls = append(e.Calls, Call(f))
		}
		return e
	}
	return err
}

// sourceError returns the ISO error for a file that cannot be loaded.
func sourceError(err error, spec term.Term) error {
	formal := term.New("permission_error", term.Atom("open"), term.Atom("source_sink"), spec)
	if errors.Is(err, fs.ErrNotExist) {
		formal = term.New("existence_error", term.Atom("source_sink"), spec)
	} else if errors.Is(err, fs.ErrInvalid) {
		formal = term.New("domain_error", term.Atom("source_sink"), spec)
	}
	return &objects.Exception{Ball: term.New("error", formal, term.Var{})}
}

// Halt says that the program has called halt/0 or halt/1.
type Halt struct{ Status int }

func (h *Halt) Error() string { return fmt.Sprintf("the program halted with status %d", h.Status) }

// Exception is a ball that nothing caught. A predicate defined in Go throws one by returning it.
type Exception struct {
	Ball term.Term
	// Calls were in progress when it was thrown, innermost first and across
	// objects. Last calls leave no trace, and a long chain loses its middle.
	Calls []Call

	omitted int
}

// Call is a goal in progress.
type Call struct {
	Process   string
	Predicate string // name/arity of the clause that has the goal, or empty
	Pos       syntax.Pos
}

// shownDepth keeps a large term from flooding a message.
const shownDepth = 12

func shown(t term.Term) string {
	return syntax.DLP().Write(t, syntax.WriteOptions{Quoted: true, Spacing: true, MaxDepth: shownDepth})
}

// Error returns the place, the ball, and the chain of calls.
func (e *Exception) Error() string {
	var text strings.Builder
	message := "uncaught exception: " + e.describe()
	for _, call := range e.Calls {
		if call.Pos.IsValid() {
			message = call.Pos.Errorf("%s", message).Error()
			break
		}
	}
	text.WriteString(message)
	for i, repeats := 0, 1; i < len(e.Calls); i += repeats {
		call := e.Calls[i]
		if call.Process == "main" && call.Predicate == "" && len(e.Calls) == 1 {
			break
		}
		if i >= len(e.Calls)/2 && i-repeats < len(e.Calls)/2 && e.omitted > 0 {
			fmt.Fprintf(&text, "\n  ... %d more calls", e.omitted)
		}
		for repeats = 1; i+repeats < len(e.Calls) && e.Calls[i+repeats] == call; {
			repeats++
		}
		text.WriteString("\n  " + call.describe())
		if repeats > 1 {
			text.WriteString(", recursively")
		}
	}
	return text.String()
}

func (c Call) describe() string {
	text := "in " + c.Process
	if c.Predicate != "" {
		text += ", " + c.Predicate
	}
	if c.Pos.IsValid() {
		text += " at " + c.Pos.String()
	}
	return text
}

// describe returns the ball. Of an ISO error it keeps the formal part and the culprit's name.
func (e *Exception) describe() string {
	parts, ok := term.Match(e.Ball, "error", 2)
	if !ok {
		return shown(e.Ball)
	}
	if _, unknown := parts[1].(term.Var); unknown {
		return shown(parts[0])
	}
	if _, ok := term.Match(parts[1], "/", 2); ok {
		return shown(parts[0])
	}
	context, ok := term.Match(parts[1], "context", 2)
	if !ok {
		return shown(e.Ball)
	}
	text := shown(parts[0])
	if culprit, ok := term.Match(context[0], "/", 2); ok && !strings.HasPrefix(shown(culprit[0]), "'$") {
		text += " in " + shown(context[0])
	}
	if message, ok := context[1].(term.Atom); ok {
		text += ": " + string(message)
	}
	return text
}

// Deadlock says that nothing can move, although the goal has not finished.
type Deadlock struct {
	// Waits starts with the main process. Each process is followed by the one that it waits for.
	Waits []Wait
}

// Wait is what one process is waiting for.
type Wait struct {
	Process string
	What    string // such as "waits for fork#1 to accept take()"
	Pos     syntax.Pos
}

func deadlockOf(waits []objects.Wait) *Deadlock {
	d := &Deadlock{}
	for _, w := range waits {
		d.Waits = append(d.Waits, Wait(w))
	}
	return d
}

// shownWaits is how many processes a message names.
const shownWaits = 20

func (d *Deadlock) Error() string { return "deadlock: nothing can move" + d.explanation() }

func (d *Deadlock) explanation() string {
	var text strings.Builder
	for _, w := range d.Waits[:min(len(d.Waits), shownWaits)] {
		fmt.Fprintf(&text, "\n  %s %s", w.Process, w.What)
		if w.Pos.IsValid() {
			fmt.Fprintf(&text, ", at %v", w.Pos)
		}
	}
	if rest := len(d.Waits) - shownWaits; rest > 0 {
		fmt.Fprintf(&text, "\n  and %d more", rest)
	}
	return text.String()
}
