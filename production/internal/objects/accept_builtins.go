package objects

// The builtins into which accept is translated. The queues that they ask are in accept.go.

import (
	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/term"
)

// acceptNames is '$accept'(Methods), for an accept that has only names.
func acceptNames(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	if _, ok := p.reply(); ok {
		return true
	}
	p.mustNotBeInGuard()
	p.methods = p.methods[:0]
	for name, rest, ok := m.ListCell(args[0]); ok; name, rest, ok = m.ListCell(rest) {
		p.methods = append(p.methods, term.Atom(m.MustAtom(name)))
	}
	return p.send(p.object, Message{Kind: accept})
}

// mustNotBeInGuard refuses an accept that would start while another is trying a call.
func (p *Process) mustNotBeInGuard() {
	if p.search() != nil {
		p.machine.PermissionError("nest", "accept", atomGuard)
	}
}

// candidates is the choice point of '$candidate'(Methods, Call), which gives
// the waiting calls in turn, and waits for more when there are none.
type candidates struct {
	search
	process *Process
	methods []term.Atom
}

func candidate(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	if p.mail.Kind.isReply() {
		return p.extra.candidates.Redo(m, args)
	}
	p.mustNotBeInGuard()
	c := &candidates{process: p}
	for _, method := range m.MustList(args[0]) {
		if m.Match(method, atomEach, 1) {
			method = m.Arg(method, 0)
			c.each = append(c.each, term.Atom(m.MustAtom(method)))
		}
		c.methods = append(c.methods, term.Atom(m.MustAtom(method)))
	}
	return c.Redo(m, args)
}

func (c *candidates) Redo(m *machine.Machine, args []machine.Cell) bool {
	p := c.process
	if p.mail.Kind == Raised { // the object's node is lost, and no choice point is left to cancel the search
		c.Cancel()
	}
	offer, ok := p.reply()
	if !ok {
		p.methods = append(p.methods[:0], c.methods...)
		p.setSearch(c)
		return p.send(p.object, Message{Kind: accept})
	}
	m.PushRedo(c)
	return m.Unify(args[1], m.Attach(offer.Term))
}

func (c *candidates) Cancel() { c.process.setSearch(nil) }

func (p *Process) setSearch(c *candidates) {
	if c != nil || p.search() != nil {
		p.run.mu.Lock()
		defer p.run.mu.Unlock()
		p.more().candidates = c
	}
}

// takeCall is '$take'(Call, Goal): it accepts the call on offer, to be answered
// by Goal, or by its method if Goal is []. Both share in the first answer.
func takeCall(m *machine.Machine, args []machine.Cell) bool {
	p, body := processOf(m), m.Compound(atomMinus, args[0], args[1])
	reply, ok := p.reply()
	switch {
	case !ok && p.search() == nil: // only a program that calls it by name gets here
		return false
	case !ok:
		return p.send(p.object, Message{Kind: take, Term: m.Detach(body)})
	}
	return reply.Kind == Released && (reply.Term == nil || m.Unify(body, m.Attach(reply.Term)))
}

// matches is '$matches'(Call, Pattern), where a bare name matches any call of that method.
func matches(m *machine.Machine, args []machine.Cell) bool {
	name, arity := m.Functor(args[0])
	wanted, wantedArity := m.Functor(args[1])
	if wanted == args[1] {
		return wanted == name || wanted == atomAny
	}
	if arity == 0 {
		return wanted == name && wantedArity == 0
	}
	return m.Unify(args[0], args[1])
}
