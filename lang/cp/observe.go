package cp

// What is observed of a step, and how long a step may take.

import (
	"fmt"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/traces"
)

// reduction is the label of a step. The steps view has the atom before and after
// it. The events view has what the paper observes, the substitution, as far as it
// concerns the variables of the goal.
type reduction struct {
	atom, instance logic.Term
	was, answer    logic.Term // the goal's variables before and after
}

func (r reduction) In(view traces.View) string {
	switch view {
	case traces.Steps:
		before, after := r.atom.Canonical(), r.instance.Canonical()
		if before == after {
			return text(before)
		}
		return text(before) + " → " + text(after)
	case traces.Events, traces.Messages:
		if answer := r.answer.Canonical(); answer != r.was.Canonical() {
			return event("bind", answer)
		}
	}
	return ""
}

// attempt is the label of a step that never ends, or ends in an error.
type attempt struct{ atom logic.Term }

func (a attempt) In(view traces.View) string {
	if view != traces.Steps {
		return ""
	}
	return text(a.atom.Canonical()) + " → …"
}

// solution is the label of the last step of a run that succeeds.
type solution struct{ answer logic.Term }

func (s solution) In(view traces.View) string {
	answer := s.answer.Canonical()
	switch view {
	case traces.Steps:
		return "√ " + answerText(answer.Plain())
	case traces.Outcomes:
		return traces.Answer(answerText(answer.Plain()))
	}
	return event("solution", answer)
}

func event(name string, answer logic.Term) string {
	return "main: " + logic.New(name, answer).Quoted()
}

// limit is an error that makes a result inconclusive.
type limit string

func (l limit) Error() string { return string(l) }
func (limit) Unwrap() error   { return logic.ErrTooLarge }

// A step holds whole runs of guards, so it needs a limit of its own.
const (
	maxReductions       = 10_000
	symbolsPerReduction = 100 // a reduction counts once more for each of these
)

// effort is the work done for one step.
type effort int

func (e *effort) spend(on logic.Term) {
	if *e += effort(symbolsPerReduction + on.Size()); *e > maxReductions*symbolsPerReduction {
		panic(limit(fmt.Sprintf("the guards of one step went past the limit of %d reductions", maxReductions)))
	}
}
