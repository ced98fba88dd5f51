package objects

// The variables of an object that a proxy stands in for.

import (
	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/term"
)

// splitRemote returns a goal that takes the steps one by one, if any of them may
// concern another node, and otherwise 0.
func (p *Process) splitRemote(steps machine.Cell) machine.Cell {
	m := p.machine
	items := m.MustList(steps)
	remote := false
	for _, step := range items {
		if place := m.Arg(step, 0); m.Match(place, atomAt, 2) {
			unknown := len(items) > 1 && m.Kind(m.Arg(place, 0)) == machine.KindVar
			remote = remote || unknown || p.isProxy(m.Arg(place, 0))
		}
	}
	switch {
	case !remote:
		return 0
	case len(items) == 1:
		return m.Compound(atomRemotely, items[0])
	}
	return m.Compound(atomComma, m.Compound(atomAtomically, m.List(items[0])), m.Compound(atomAtomically, m.List(items[1:]...)))
}

func (p *Process) isProxy(c machine.Cell) bool {
	switch p.partyOrNil(c).(type) {
	case nil, *Object, *twin, *Process, *channel:
		return false
	}
	return true
}

// remotely is '$remotely'(Step), for a get or a put of Object@Name.
func remotely(m *machine.Machine, args []machine.Cell) bool {
	p, place, value := processOf(m), m.Arg(args[0], 0), m.Arg(args[0], 1)
	isRead := m.Match(args[0], atomGet, 2)
	reply, ok := p.reply()
	switch {
	case !ok && isRead:
		return p.send(p.party(m.Arg(place, 0)), Message{Kind: Fetch, Term: m.Detach(m.Arg(place, 1))})
	case !ok:
		return p.send(p.party(m.Arg(place, 0)), Message{Kind: Assign, Term: m.Detach(m.Arg(place, 1)), Details: &Details{Body: m.Detach(value)}})
	case reply.Kind != Answer:
		return m.ExistenceError("variable", place)
	}
	return !isRead || m.Unify(value, m.Attach(reply.Term))
}

// accessFor answers a Fetch or an Assign.
func (o *Object) accessFor(m Message) {
	r := o.run
	name, _ := r.term(m.Term).(term.Atom)
	index, declared := o.class.Variable(name)
	reply := Message{Kind: Answer, From: o, Last: true}
	o.grow()
	switch {
	case !declared:
		reply.Kind = NoMore
	case m.Kind == Assign:
		o.put(index, slot{record: m.Details.Body}, m.From, true)
	case o.slots[index].record != nil:
		reply.Term = o.slots[index].record
	default:
		reply.Term = r.program.Machine.Record(o.slots[index].term(r))
	}
	m.From.Receive(reply)
}
