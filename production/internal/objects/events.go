package objects

import "github.com/dlpsem/dlpsem/term"

// EventKind is the name of an event's term.
type EventKind = term.Atom

// The events, and after them the hints.
const (
	New       EventKind = "new"
	Opened    EventKind = "channel"
	Called    EventKind = "call"
	Answered  EventKind = "answer"
	Exchanged EventKind = "exchange"
	Assigned  EventKind = "assign"
	Wrote     EventKind = "write"
	Solved    EventKind = "solution"

	Read        EventKind = "read"
	Exhausted   EventKind = "no_more"
	Refused     EventKind = "mismatch"
	LookedAhead EventKind = "look_ahead"
	Cancelled   EventKind = "cancelled"
	Examined    EventKind = "examine"
	Passed      EventKind = "pass"
	Taken       EventKind = "take"
	Initialised EventKind = "initialise"
)

// IsHint reports whether a kind stands for a step that is no event.
func IsHint(kind EventKind) bool {
	switch kind {
	case Read, Exhausted, Refused, LookedAhead, Cancelled, Examined, Passed, Taken, Initialised:
		return true
	}
	return false
}

// mainName is the name of the main process, and of the object that owns its variables.
const mainName term.Atom = "main"

// emit reports an event. It is called with the lock held, which orders the events.
func (r *Run) emit(kind EventKind, by Party, args ...term.Term) {
	if r.stop != nil || r.control != nil && !IsHint(kind) && !r.control.admits(r, kind) || r.Observe == nil {
		return
	}
	var event term.Term = kind
	if len(args) > 0 {
		event = term.Canonical(term.New(kind, args...))
	}
	r.Observe(label(by), kind, event)
}

// label names a party as events do.
func label(party Party) string {
	switch p := party.(type) {
	case *birth:
		return label(p.Party)
	case *newborn:
		return label(p.Party)
	case *caller:
		return p.label
	case *proxy:
		if p.label != "" {
			return p.label
		}
	case *Process:
		if p.isMain {
			return string(mainName)
		}
		if p.style&Hidden != 0 {
			return p.extra.sponsor
		}
	}
	return party.Name().String()
}

func partyTerm(party Party) term.Term {
	switch party := party.(type) {
	case *Process:
		if party.isMain {
			return mainName
		}
	case *proxy:
		if party.label == string(mainName) {
			return mainName
		}
	case *Object:
		if party == party.run.user {
			return mainName
		}
		if party == party.run.globals {
			return term.Atom("global")
		}
	}
	return party.Name()
}

// bare turns m() into m.
func bare(goal term.Term) term.Term {
	if c, ok := goal.(*term.Compound); ok && len(c.Args) == 0 {
		return c.Functor
	}
	return goal
}
