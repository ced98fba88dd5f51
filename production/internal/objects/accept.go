package objects

// An object keeps one queue for each method name, and numbers the calls as they
// arrive. So finding the first call that an accept lists takes time in the
// number of names, however many calls wait.

import (
	"slices"

	"github.com/dlpsem/dlpsem/term"
)

// anyMethod in an accept list stands for every name.
const anyMethod term.Atom = "any"

// keptQueues is how many queues an object keeps although they are empty.
const keptQueues = 8

type queue struct {
	method term.Atom
	calls  list
}

// search is the progress of a conditional accept through the waiting calls, each of which it tries once.
type search struct {
	each    []term.Atom // methods of which a later call may fit when the first does not
	tried   int         // the arrival number of the last call offered
	latest  []*Process  // the last call of each method that has been dealt with
	offered *Process
}

func lists(methods []term.Atom, name term.Atom) bool {
	for _, m := range methods {
		if m == name || m == anyMethod {
			return true
		}
	}
	return false
}

// enqueue makes a call wait for an accept.
func (o *Object) enqueue(q *Process, method term.Atom) {
	o.run.touch(o.id, arrivalOrder, true)
	o.arrivals++
	q.number = o.arrivals
	o.queueOf(method).calls.push(q)
	if o.run.Hints {
		o.noteArrival(q)
	}
	for a := o.acceptors.first; a != nil; {
		next := a.next
		o.consider(a)
		a = next
	}
}

func (o *Object) queueOf(method term.Atom) *queue {
	for _, q := range o.queues {
		if q.method == method {
			return q
		}
	}
	if len(o.queues) >= keptQueues {
		o.queues = slices.DeleteFunc(o.queues, func(q *queue) bool { return q.calls.empty() })
	}
	q := &queue{method: method}
	o.queues = append(o.queues, q)
	return q
}

// await makes an acceptor wait for a call.
func (o *Object) await(a *Process) {
	o.run.touch(o.id, acceptanceOrder, false) // had it come sooner, it could have got a call that another acceptor took
	o.acceptors.push(a)
	o.consider(a)
}

// consider serves a waiting acceptor, if there is a call for it.
func (o *Object) consider(a *Process) {
	q := o.candidate(a)
	if q == nil {
		return
	}
	a.unlink()
	if control := o.run.control; control != nil {
		control.enable(func() { o.serveLater(a) }, a)
	} else {
		o.serve(a, q)
	}
}

// serveLater allows for what has happened since an acceptor was given its turn.
func (o *Object) serveLater(a *Process) {
	if a.cancelled {
		return
	}
	o.run.touch(o.id, acceptanceOrder, true)
	if q := o.candidate(a); q != nil {
		o.serve(a, q)
		return
	}
	o.run.touch(o.id, arrivalOrder, false)
	o.acceptors.push(a)
}

// candidate returns the next call that an acceptor should get, or nil.
func (o *Object) candidate(a *Process) (first *Process) {
	s := a.search()
	for _, queue := range o.queues {
		q := queue.calls.first
		if q == nil || !lists(a.methods, queue.method) {
			continue
		}
		if s != nil {
			q = s.untried(queue)
		}
		if q != nil && (first == nil || q.number < first.number) {
			first = q
		}
	}
	return first
}

func (s *search) untried(queue *queue) *Process {
	q := queue.calls.first
	for _, latest := range s.latest {
		if latest.in == &queue.calls {
			q = latest.next
		}
	}
	for q != nil && q.number <= s.tried {
		q = q.next
	}
	return q
}

func (o *Object) serve(a, q *Process) {
	s := a.search()
	if s == nil {
		o.admit(q, a)
		return
	}
	if o.run.Hints {
		o.passOver(a, q)
		o.run.emit(Examined, a, partyTerm(q.client))
	}
	s.tried, s.offered = q.number, q
	latest := q
	if !lists(s.each, o.run.methodOf(q.goal)) && o.run.control == nil && !o.run.Hints {
		latest = q.in.last // if this call is refused, so would be those behind it, tried at the same moment
	}
	s.latest = append(slices.DeleteFunc(s.latest, func(p *Process) bool { return p.in == q.in || p.state != queued }), latest)
	if caller, local := q.client.(*Process); local && o.run.control != nil {
		o.run.control.follow(caller.more().lastStep) // an offer leaves the caller to other acceptors too
	}
	a.Receive(Message{Kind: Offer, From: q, Term: q.goal})
}

func (o *Object) noteArrival(q *Process) {
	if o.unseen == nil {
		o.unseen = new([]*Process)
	}
	for len(*o.unseen) > 0 && (*o.unseen)[0].state != queued {
		shift(o.unseen)
	}
	*o.unseen = append(*o.unseen, q)
}

// passOver gives a hint for each call that waits before q, and that a's accept does not mention.
func (o *Object) passOver(a, q *Process) {
	for len(*o.unseen) > 0 {
		first := (*o.unseen)[0]
		if first.state == queued && first.number > q.number {
			return
		}
		if shift(o.unseen); first.state == queued && first != q {
			o.run.emit(Passed, a, partyTerm(first.client))
		}
	}
}

// take accepts the call on offer, as the accept expression has instantiated it.
func (o *Object) take(a *Process, body Value) {
	o.run.touch(o.id, acceptanceOrder, true)
	q := a.search().offered
	if q.state != queued {
		a.search().latest = nil // another acceptor took it, and not those behind it
		a.Receive(Message{Kind: NoMore, From: o})
		return
	}
	q.more().body = body
	o.admit(q, a)
}
