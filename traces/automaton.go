// Package traces holds bounded trace sets as shared graphs, so that they can be
// counted and compared without being listed. It knows no language: every
// reading presents itself as an [Automaton].
package traces

import "strings"

// State names one state of an [Automaton]. States are small numbers, given out
// from 0 as they are met.
type State uint32

// Automaton is a program's behaviour in one [View], unfolded on demand. It may
// be nondeterministic, have hidden steps, and be infinite. An error from it
// means that a limit was reached, and that the result is inconclusive.
type Automaton interface {
	Start() (State, error)
	// Next calls visit for each step from s; the label of a hidden step is "".
	// If there is no step it says how the run has ended, and otherwise gives "".
	// visit must not call Next.
	Next(s State, visit func(label string, to State)) (End, error)
}

// View says which steps are observed.
type View int

// The views.
const (
	Steps    View = iota // the thesis's labels
	Events               // what an optimising engine still does
	Outcomes             // only labels made by [Output] and [Answer]
	Messages             // events, and the other steps that involve the store or a second process
)

// Label is what a transition displays. A nil Label is the silent one.
type Label interface {
	// In returns the label's text in a view, or "" if the view hides it.
	In(View) string
}

// Text is l.In(view), for a label that may be silent.
func Text(l Label, view View) string {
	if l == nil {
		return ""
	}
	return l.In(view)
}

const (
	outputMark = "write "
	answerMark = "answer "
	faultMark  = "error: "
)

// Output is the label, in the [Outcomes] view, of a step that writes text.
func Output(text string) string { return outputMark + text }

// Answer is the label, in the [Outcomes] view, of an answer to the main goal.
func Answer(text string) string { return answerMark + text }

// End says how a trace ends.
type End string

// The ends, besides those made by [Fault].
const (
	Bound    End = "bound"    // the depth is reached, and the run can go on
	Deadlock End = "deadlock" // nothing can move, and the initial process has not finished
	Done     End = "done"
	Failure  End = "failure" // the goal has failed, in a language that cannot backtrack out of that
)

// Fault is the end of a run that met an error of the program. The message may
// have more lines, which show the place in the source.
func Fault(message string) End { return End(faultMark + message) }

// Fault returns the message of an end made by [Fault].
func (e End) Fault() (message string, ok bool) { return strings.CutPrefix(string(e), faultMark) }
