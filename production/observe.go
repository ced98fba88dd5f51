package production

import (
	"fmt"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/production/internal/objects"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Event is something that a process does and that the formal semantics sees too:
//
//	new(O, c(Args))      it creates an object
//	channel(C)           it creates a channel
//	call(Q, m(Args))     its call is accepted, and Q is the process that evaluates it
//	answer(m(Args))      its answer is delivered
//	exchange(C, R, T)    it sends on C, R receives, and T is the common instance
//	assign(O, v, T)      it assigns to a variable of O
//	write(Text)          it writes
//	solution(['X' = T])  the main goal has an answer
//
// A hint is a step that is no event, and helps to follow a run through the semantics:
//
//	read([O@v = T])      a goal that neither assigns nor writes reads these variables, or new copies them before its initialisers run
//	no_more              its caller learns that it has no more answers. That may come with its last answer
//	mismatch(C, P)       its input from C does not unify with the output of P
//	look_ahead           it starts to look for its next answer
//	cancelled            a cut ends it
//	examine(P)           its conditional accept turns to the call of P
//	pass(P)              its conditional accept passes over the call of P, which it does not mention
//	take(P)              it accepts the call of P, and is no constructor
//	initialise(O, v)     it gives a named object's variable its first value, after something has been created
type Event struct {
	// Process is main, c#n for the constructor of instance n of c, or c#n.k for the kth other process of that object.
	Process string
	// Kind is the name of Term.
	Kind string
	// Term has its variables numbered from 0.
	Term term.Term
}

// IsHint reports whether e is a hint.
func (e Event) IsHint() bool { return objects.IsHint(term.Atom(e.Kind)) }

// String returns the label that the semantics gives the event.
func (e Event) String() string {
	return e.Process + ": " + syntax.DLP().Write(e.Term, syntax.WriteOptions{Quoted: true, MaxDepth: writingDepth(e.Term)})
}

func observer(observe func(Event)) func(string, objects.EventKind, term.Term) {
	return func(process string, kind objects.EventKind, event term.Term) {
		observe(Event{process, string(kind), event})
	}
}

// Port is a goal's passage through a port of the box model.
type Port struct {
	Kind    string // Call, Exit, Redo, Fail or Exception
	Process string
	Caller  string    // the process that waits for this one's answers in a synchronous call, if any
	Goal    term.Term // after simplification
	Depth   int       // within the process
	Pos     syntax.Pos
	Builtin bool // the goal is neither a predicate of the object nor a special form
	Level   int  // the option trace of the process
}

var portNames = map[machine.Port]string{
	machine.PortCall: "Call", machine.PortExit: "Exit", machine.PortRedo: "Redo", machine.PortFail: "Fail", machine.PortException: "Exception",
}

// String returns the process, the port, the depth and the goal.
func (p Port) String() string {
	return fmt.Sprintf("%s: %s (%d) %s", p.Process, p.Kind, p.Depth, shown(p.Goal))
}

// Traced returns what the option trace prints for p, which may be nothing. It
// shows builtins from level 2, and places from level 3.
func (p Port) Traced() string {
	switch {
	case p.Level >= 3 && p.Pos.IsValid():
		return fmt.Sprintf("%v at %v\n", p, p.Pos)
	case p.Level >= 2 || !p.Builtin:
		return p.String() + "\n"
	}
	return ""
}

func (e *Engine) port(inner objects.Port) {
	p := Port{portNames[inner.Kind], inner.Process, inner.Caller, term.Canonical(inner.Goal), inner.Depth, inner.Pos, inner.Builtin, inner.Level}
	e.porting.Lock()
	defer e.porting.Unlock()
	if e.options.Port != nil {
		e.options.Port(p)
	} else {
		fmt.Fprint(e.errors, p.Traced())
	}
}

// Debug turns tracing on or off for all processes, as the goals debug and
// nodebug do. It may be called at any time, and takes effect at each one's next
// turn, or at once in a process whose [Predicate] calls it.
func (e *Engine) Debug(on bool) { e.run.Debug(on) }

// Object is a snapshot of an object.
type Object struct {
	Name      term.Ref
	Active    bool
	Variables []Binding
	Accepting []term.Atom // the methods of the accept that it waits in
	Queue     []Waiting   // oldest first
}

// Waiting is a call that has not been accepted.
type Waiting struct {
	Process string
	Call    term.Term
}

// Objects returns the named objects, and with [Options.Inspect] the instances
// that have not been freed. It may be called while a goal is being solved.
func (e *Engine) Objects() (list []Object) {
	for _, s := range e.run.Objects() {
		o := Object{Name: s.Name, Active: s.Active, Accepting: s.Accepting}
		for i, value := range s.Values {
			o.Variables = append(o.Variables, Binding{string(s.Names[i]), term.Canonical(value)})
		}
		for i, call := range s.Calls {
			o.Queue = append(o.Queue, Waiting{s.Callers[i], term.Canonical(call)})
		}
		list = append(list, o)
	}
	return list
}
