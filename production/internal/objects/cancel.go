package objects

// Cancelling a call also cancels the synchronous calls that it has made: newest
// first, and each one's own before the next. A free run does that in one go. Under
// a scheduler each is a step of the canceller, as it is a message between nodes.

// withdraw forgets a client. That is the end of a process that nothing names.
func (p *Process) withdraw(client Party) {
	switch {
	case p.inherited: // the message is from its cancelled caller
	case p.style&Named != 0 && p.state != queued:
		p.forget(client)
	default:
		p.cancel()
	}
}

// cancel ends a process wherever it is. One that has a machine gets a last turn, for its cleanup goals.
func (p *Process) cancel() {
	r := p.run
	if p.state == ended || p.cancelled {
		return
	}
	canceller, _ := p.client.(*Process)
	p.cancelled = true
	p.leaveClient()
	if callee := p.unansweredCallee(); callee != nil {
		callee.joinClient(p)
	}
	if r.control != nil {
		r.cutOff()
		if canceller != nil && !canceller.cancelled {
			canceller.inherit(p)
		}
		p.dropOutbox()
	}
	if r.Hints && p.number != 0 && p.state != queued {
		r.emit(Cancelled, p)
	}
	if p.acceptor != nil {
		p.release(false)
	}
	for p.extra != nil && len(p.extra.callees) > 0 {
		p.extra.callees[len(p.extra.callees)-1].cancel()
	}
	if p.state != running {
		p.abandon()
	}
}

// unansweredCallee returns the accepted call whose first answer the process waits for, if there is one.
func (p *Process) unansweredCallee() *Process {
	if q, local := p.to.(*Process); local && q.client == Party(p) && !q.listed && q.state != queued && q.record == nil {
		return q
	}
	return nil
}

// inherit takes over the calls of a process that p has just cancelled. They go on
// until p gets to them, but nobody asks for their answers.
func (p *Process) inherit(cancelled *Process) {
	extra := cancelled.more()
	for _, callee := range extra.callees {
		callee.inherited = true
		callee.joinClient(p)
		p.postNext(callee.cancel)
	}
	extra.callees = nil
}

// abandon is the part of cancelling that must wait until the process has stopped.
func (p *Process) abandon() {
	p.unlink()
	p.mail = Message{}
	if to := p.to; !p.run.mesh.withdraw(p) && to != nil && to != Party(p.object) {
		to.Receive(Message{Kind: Withdraw, From: p})
	}
	p.to = nil
	if p.hasStarted() {
		p.run.ready(p)
		return
	}
	p.end()
}
