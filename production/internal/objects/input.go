package objects

import "github.com/dlpsem/dlpsem/production/internal/machine"

// receive is '$receive'(Channel, Term), for Channel?Term. It runs once to ask for
// an output, and again to try it.
func receive(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	offer, ok := p.reply()
	if !ok {
		if from := p.partyOrNil(args[0]); (from == nil || !isChannel(from)) && m.Kind(args[0]) != machine.KindVar {
			return m.TypeError("channel", args[0])
		}
		return p.send(p.party(args[0]), Message{Kind: Input})
	}
	var sent machine.Cell
	defer func() {
		if sent == 0 { // there was no room for the term
			p.tell(offer.From, Message{Kind: Mismatched}, atOnce)
		}
	}()
	sent = m.Attach(offer.Term)
	return p.exchange(offer.From, args[1], sent)
}

// exchange unifies an input with an output, and tells the channel. It holds the
// lock throughout, so that a cut cannot take away either side in between.
func (p *Process) exchange(from Party, pattern, sent machine.Cell) bool {
	m, r := p.machine, p.run
	r.mu.Lock()
	defer r.mu.Unlock()
	if p.cancelled && !p.closing {
		return m.Suspend() // its withdrawal gives the output back
	}
	verdict := Message{Kind: Mismatched, From: p}
	defer func() { p.tellNow(from, verdict) }()
	if c, local := from.(*channel); local && c.hasLostSenderOf(p) {
		return p.send(c, Message{Kind: Input})
	}
	if m.Unify(pattern, sent) {
		verdict.Term = m.Detach(pattern)
		verdict.Kind = Matched
	}
	return verdict.Kind == Matched
}
