package calculus

import (
	"fmt"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/traces"
)

// Label is a step's label in every view. The zero Label is the thesis's ⋆.
type Label struct {
	Step    fmt.Stringer // in the steps view; nil for *
	By      Name         // the process of the event
	Event   logic.Term   // zero if the step is no event
	Note    bool         // Event shows only in the messages view
	Outcome string       // made by traces.Output or traces.Answer, or ""
}

// Star is the label of a step that cannot be inspected further.
var Star traces.Label = Label{}

// Event returns the label of a * step that is an event of process α.
func Event(α Name, kind string, data ...logic.Term) Label {
	if len(data) == 0 {
		return Label{By: α, Event: logic.Atom(kind)}
	}
	return Label{By: α, Event: logic.New(kind, data...)}
}

// Note returns the label of a * step that is no event, but shows in a sequence diagram.
func Note(α Name, kind string, data ...logic.Term) Label {
	label := Event(α, kind, data...)
	label.Note = true
	return label
}

// In implements [traces.Label].
func (l Label) In(view traces.View) string {
	switch {
	case view == traces.Steps && l.Step == nil:
		return "*"
	case view == traces.Steps:
		return l.Step.String()
	case view == traces.Outcomes:
		return l.Outcome
	case l.Event.IsZero(), l.Note && view == traces.Events:
		return ""
	}
	return l.By.Quoted() + ": " + l.Event.Canonical().Quoted()
}
