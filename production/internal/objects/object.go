package objects

import (
	"github.com/dlpsem/dlpsem/term"
)

// Object is a named object or an instance of one.
type Object struct {
	run         *Run
	class       *Class
	slots       []slot // the non-logical variables
	constructor *Process
	home        *proxy // if this is the shadow of an object on another node
	queues      []*queue
	acceptors   list
	unseen      *[]*Process // only for hints: the calls that no conditional accept has come to, in order
	instance    int
	processes   int // how many have been started, the constructor's aside
	arrivals    int // how many calls have been queued
	id          owner
	node        int32
	active      bool
}

// Name implements [Party].
func (o *Object) Name() term.Ref { return term.Ref{Class: o.class.Name, Instance: o.instance} }

// Term implements [Party].
func (o *Object) Term() term.Term { return o.Name() }

// Receive implements [Party].
func (o *Object) Receive(m Message) {
	if o.home != nil {
		o.home.Receive(m)
		return
	}
	switch m.Kind {
	case Call:
		o.call(m)
	case accept:
		o.await(m.From.(*Process))
	case take:
		o.take(m.From.(*Process), m.Term)
	case split:
		o.run.touch(o.id, acceptanceOrder, true)
		o.processes++
		m.From.Receive(Message{Kind: Created, From: &twin{o, o.processes, *m.Details}})
	case Ask, Withdraw:
		if o.constructor != nil {
			o.constructor.Receive(m)
		} else {
			refuse(o, m)
		}
	default:
		refuse(o, m)
	}
}

// refuse answers a request that makes no sense for the party.
func refuse(party Party, m Message) {
	expected := map[Kind]term.Atom{Call: "object", Ask: "process", Input: "channel", Output: "channel"}
	if kind, ok := expected[m.Kind]; ok {
		m.From.Receive(raise(party, term.New("type_error", kind, party.Name())))
	}
}

// raise returns the reply that raises an ISO error.
func raise(from Party, formal term.Term) Message {
	return Message{Kind: Raised, From: from, Details: &Details{Fault: &Exception{Ball: term.New("error", formal, term.Var{})}}}
}

// call makes the process for a call. It starts at once unless it must be accepted.
func (o *Object) call(m Message) {
	if lack := o.run.lack(Call); lack != "" {
		m.From.Receive(raise(o, term.New("resource_error", lack)))
		return
	}
	if mesh := o.run.mesh; mesh != nil && m.Details != nil && m.Details.Placed && mesh.place(o, m) {
		return
	}
	q := o.newProcess(m.Term)
	q.client, q.style = m.From, m.Style
	if q.style&Hidden != 0 {
		q.more().sponsor = label(m.From)
	}
	if d := m.Details; d != nil {
		extra := q.more()
		extra.body, extra.options, extra.clauses = d.Body, d.Options, d.Clauses
		if d.Placed {
			q.node = int32(d.Node)
		}
	}
	if q.style&Named != 0 || q.limited() && q.options()[Eager] != 0 {
		q.record = &record{ahead: q.limited() && q.options()[Eager] != 0}
	}
	m.From.Receive(Message{Kind: Queued, From: q})
	if o.active && m.Style&Own == 0 {
		o.enqueue(q, o.run.methodOf(m.Term))
	} else {
		o.admit(q, nil)
	}
}

// admit starts the process of a call. The acceptor, if there is one, waits for its first answer.
func (o *Object) admit(q, acceptor *Process) {
	r := o.run
	q.unlink()
	q.acceptor = acceptor
	if r.Hints && acceptor != nil && acceptor.number != 0 {
		r.emit(Taken, acceptor, partyTerm(q.client))
	}
	r.involve(q.client)
	if q.style&Hidden == 0 {
		r.touch(o.id, acceptanceOrder, true)
		o.processes++
		q.number = o.processes
		if r.watched && o.home == nil {
			r.emit(Called, q.client, q.Name(), bare(r.term(q.goal)))
		}
	}
	r.readyIn(q.queueAfter(q), q)
	switch client := q.client; {
	case q.style&Named != 0:
		q.client = nil
		client.Receive(Message{Kind: Accepted, From: q})
	case q.record != nil:
		q.record.askers = []asker{{party: client}}
	default:
		q.asked = true
	}
}

// objectOf returns the object whose variables a party has, or nil.
func objectOf(party Party) *Object {
	switch party := party.(type) {
	case *Object:
		return party
	case *twin:
		return party.object
	case *proxy:
		return party.object
	}
	return nil
}

// twin is what new(this) makes: it evaluates goals on the same object as the
// process that it was copied from, with that process's clauses and options.
type twin struct {
	object  *Object
	number  int
	details Details
}

func (t *twin) Name() term.Ref {
	name := t.object.Name()
	name.Process = t.number
	return name
}

func (t *twin) Term() term.Term { return t.Name() }

func (t *twin) Receive(m Message) {
	switch m.Kind {
	case Call:
		m.Style, m.Details = m.Style|Own, &t.details
		t.object.call(m)
	default:
		refuse(t, m)
	}
}
