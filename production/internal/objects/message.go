// Package objects runs DLP's objects, processes and channels on the machine.
//
// Each process has a machine of its own, and shares no terms with another. A
// process computes until it needs somebody else. Then it stops, and its worker
// hands a [Message] to the [Party] concerned, under the run's one lock. All
// decisions are taken, and all events reported, by the party that receives the
// message. So computation is parallel, while interaction has a single order.
//
//	message.go                        the protocol
//	object.go callee.go recorded.go   who answers it, with channel.go and accept.go
//	calls.go creation.go store.go     the builtins that speak it
//	process.go turn.go                a process, and one turn of it
//	free.go control.go                who has the next turn: any worker, or a scheduler's choice
//	mesh.go                           the same across nodes
package objects

import (
	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/term"
)

// Value is a term that belongs to no process.
type Value = *machine.Record

// Party is an object, a process, a channel or a node. A reference in a term
// holds one. A proxy can stand in for a party that lives elsewhere.
type Party interface {
	machine.Handle
	Name() term.Ref
	// Receive is called with the run's lock held, and must not block.
	Receive(Message)
}

// Message is all that passes between parties. Two messages from one party to
// another must arrive in the order in which they were sent.
type Message struct {
	Kind    Kind
	Last    bool  // Answer: no other follows
	Compact bool  // Answer: Term lists the values of the call's variables, and is not the whole call
	Style   Style // Call
	Index   int32 // Ask: how many answers the asker has had
	From    Party
	Term    Value
	Details *Details
}

// Details are the parts that few messages have.
type Details struct {
	Class    term.Atom         // Create
	Original Party             // Create: the instance to copy, if it is not the named object
	Active   bool              // Create: Term is the call of a constructor
	Node     int               // Create, Call: the number that here will have
	Placed   bool              // Call: Node is set
	Body     Value             // Call: Term-Goal, if Goal is to run in place of Term
	Shown    Value             // Answer: the whole call, if the answer is Compact and there is an observer
	Options  *Options          // Call: the caller's, in place of the object's
	Clauses  *machine.Database // Call: those that a copied process had asserted
	Fault    *Exception        // Raised
}

// Style says how a call is made.
type Style uint8

// The styles, which can be combined.
const (
	Named  Style = 1 << iota // Q = O!G: answers are kept, and a cut cancels nothing
	Own                      // made by the object itself, so that it needs no accept
	Hidden                   // runs initialisers, and is no event
)

// Kind says what a message means.
type Kind uint8

// The requests, each with its receiver and its replies.
const (
	none Kind = iota

	Create     // node: Created
	Call       // object: Queued, then Accepted if Named, and otherwise as for Ask
	Ask        // process, or object for its constructor: Answer, NoMore or Raised
	Output     // channel: Answer with the common instance
	Input      // channel: Offer
	Matched    // channel: the offer unified, to give Term
	Mismatched // channel: the offer did not unify
	Withdraw   // whoever has a request of the sender: forget it

	accept  // the process's own object: Offer if the accept is conditional, else Released
	take    // likewise, for the call on offer: Released, or NoMore if it has gone
	split   // likewise: Created, with a copy of the process
	nap     // node: Released
	consult // the host: Answer with the goal that remains to be run, or Raised

	placed    // a node: as for a Call that its object has admitted, with the process's number as Index
	lock      // node 0: Released, once the sender has the lock on the store. Withdraw gives that up
	abandoned // a node: withdraw the sender's latest request, which ended at the node Index

	halted // a result of the main process, with the status as Index

	Created  // From is the new object or channel
	Queued   // From is the process that will evaluate the call, and takes any Withdraw
	Accepted // From is that process
	Answer
	NoMore
	Raised
	Offer
	Released // to a conditional accept, Term is the first answer if there is one
)

// isReply reports whether a process waits for messages of this kind.
func (k Kind) isReply() bool { return k >= Created }
