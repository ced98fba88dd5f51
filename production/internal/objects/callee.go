package objects

// The life of the process of a synchronous call, after the rules Method and
// Result of section 8.3.1:
//
//	queued → ready ⇄ running → holding → resting → ready → ...  → ended
//
// It holds a result until its client has asked. Delivery releases the acceptor.
// Then it rests until it is asked again, or until nothing else can move. A
// process with no alternatives left says so with its answer, and ends at once.

import "slices"

// produced takes the result with which the machine has stopped.
func (p *Process) produced(result Message) {
	if p.isConstructor() || p.record != nil {
		p.keep(result)
		return
	}
	p.mail, p.state = result, holding
	p.offer()
}

func (p *Process) ask(m Message) {
	if p.isConstructor() || p.record != nil {
		p.askRecord(asker{m.From, int(m.Index)})
		return
	}
	p.asked, p.client = true, m.From // across nodes, one client can go by several names
	if p.state == resting {
		p.lookAhead()
	}
	p.offer()
}

func (p *Process) offer() {
	switch control := p.run.control; {
	case p.state != holding || !p.asked:
	case control != nil:
		control.enable(p.deliver, p, p.client)
	default:
		p.deliver()
	}
}

func (p *Process) deliver() {
	if p.cancelled || p.inherited {
		return
	}
	result, client := p.mail, p.client
	p.mail, p.asked = Message{}, false
	p.announce(result)
	client.Receive(result)
	if result.Last {
		p.leaveClient()
		p.state = ended
		return
	}
	if caller, local := client.(*Process); local && !p.listed {
		p.joinClient(caller)
	}
	p.rest()
}

func (p *Process) joinClient(caller *Process) {
	p.client, p.listed = caller, true
	caller.more().callees = append(caller.more().callees, p)
}

func (p *Process) leaveClient() {
	if p.listed {
		callees := &p.client.(*Process).extra.callees
		i := len(*callees) - 1
		for (*callees)[i] != p { // calls end in the reverse of their order, so this is short
			i--
		}
		*callees = slices.Delete(*callees, i, i+1)
	}
	p.client, p.listed = nil, false
}

// announce reports a delivery, and releases the acceptor.
func (p *Process) announce(result Message) {
	r := p.run
	if r.watched && p.style&Hidden == 0 {
		if result.Kind == Answer {
			shown := result.Term
			if result.Compact {
				shown = result.Details.Shown
			}
			r.emit(Answered, p, bare(r.term(shown)))
		}
		if result.Last && result.Kind != Raised && r.Hints {
			r.emit(Exhausted, p)
		}
	}
	if p.acceptor != nil {
		p.release(result.Kind == Answer)
	}
}

// release lets the acceptor go on, with the first answer if it wants one.
func (p *Process) release(answered bool) {
	a, m := p.acceptor, Message{Kind: Released, From: p}
	if answered && p.extra != nil {
		m.Term, p.extra.solved = p.extra.solved, nil
	}
	p.acceptor = nil
	if !a.cancelled {
		a.Receive(m)
	}
}

// rest leaves the search for the next answer until it is needed. Under a
// scheduler it starts at once, and whatever it does then waits for its turn.
func (p *Process) rest() {
	p.state = resting
	switch r := p.run; {
	case r.control != nil:
		p.lookAhead()
	case p.style&Named == 0:
		r.resting.push(p)
	default:
		if r.restingNamed.push(p); r.restingNamed.length > maxRestingNamed {
			r.restingNamed.first.lookAhead()
		}
	}
}

// maxRestingNamed bounds the named processes that rest. Nothing cancels one, so
// it can be freed only when it has looked ahead.
const maxRestingNamed = 4096

func (p *Process) lookAhead() {
	if p.run.Hints {
		p.run.emit(LookedAhead, p)
	}
	p.unlink()
	p.run.ready(p)
}
