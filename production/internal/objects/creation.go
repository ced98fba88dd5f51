package objects

import (
	"slices"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/term"
)

// node is the party that creates objects and channels in this run.
type node struct{ run *Run }

// Node returns the party that creates objects and channels in this run.
func (r *Run) Node() Party { return node{r} }

func (node) Name() term.Ref    { return term.Ref{Class: "node"} }
func (n node) Term() term.Term { return n.Name() }

func (n node) Receive(m Message) {
	r := n.run
	switch p, local := m.From.(*Process); {
	case r.mesh != nil && r.mesh.forNode(m):
	case m.Kind == nap:
		r.nap(p)
	case m.Kind == consult:
		r.result = m
		r.changed.Broadcast()
	case m.Kind == Withdraw && local:
		r.wake(p)
	case m.Kind != Create:
	case m.Details.Class == term.Channel:
		r.touch(0, acceptanceOrder, true)
		r.channels++
		c := &channel{run: r, id: r.newOwner(), number: r.channels}
		if r.watched {
			r.emit(Opened, m.From, c.Name())
		}
		m.From.Receive(Message{Kind: Created, From: c})
	default:
		if lack := r.lack(Create); lack != "" {
			m.From.Receive(raise(n, term.New("resource_error", lack)))
		} else {
			r.create(m)
		}
	}
}

// create makes an instance.
func (r *Run) create(m Message) {
	d := m.Details
	class := r.program.Class(d.Class)
	if class == nil {
		m.From.Receive(raise(r.Node(), term.New("existence_error", term.Atom("object"), d.Class)))
		return
	}
	original, local := d.Original.(*Object)
	if !local {
		original = r.named[class.Index]
	}
	for i := range original.slots {
		r.touch(original.id, firstSlot+i, false)
	}
	o := &Object{
		run: r, class: class, slots: slices.Clone(original.slots), instance: unnumbered,
		id: r.newOwner(), node: int32(d.Node), active: d.Active,
	}
	if b := (birth{m.From, o, m.Term}); class.Renewal == nil {
		b.complete()
	} else {
		if r.Hints {
			r.emit(Read, m.From, original.readings())
		}
		o.call(Message{Kind: Call, Style: Own | Hidden, From: new(b), Term: class.Renewal})
	}
}

// birth waits, in the name of the creator, for the initialisers of an instance.
type birth struct {
	Party
	object *Object
	spec   Value
}

func (b *birth) Receive(m Message) {
	switch m.Kind {
	case Answer:
		b.complete()
	case NoMore, Raised:
		b.Party.Receive(m)
	case Queued:
		if creator, local := b.Party.(*Process); local { // so that its cancellation reaches the initialisers
			creator.Receive(m)
		}
	}
}

func (b birth) complete() {
	o, r := b.object, b.object.run
	o.number()
	if r.watched {
		r.emit(New, b.Party, o.Name(), bare(r.term(b.spec)))
	}
	b.start()
}

func (b birth) start() {
	o, r := b.object, b.object.run
	r.register(o)
	if o.active {
		o.constructor = o.newProcess(b.spec)
		o.constructor.style = Named | Own
		r.ready(o.constructor)
	}
	b.Party.Receive(Message{Kind: Created, From: o})
}

// hasCreated reports whether there is a channel or an instance yet.
func (r *Run) hasCreated() bool {
	return r.channels > 0 || slices.ContainsFunc(r.instances, func(n int) bool { return n > 0 })
}

// unnumbered is the instance number of an object that nothing has named yet.
const unnumbered = -1

func (o *Object) number() {
	if r := o.run; o.instance == unnumbered {
		r.touch(r.named[o.class.Index].id, instanceOrder, true)
		r.instances[o.class.Index]++
		o.instance = r.instances[o.class.Index]
	}
}

// newObject is '$new'(Spec, Node, Object).
func newObject(m *machine.Machine, args []machine.Cell) bool {
	p, spec := processOf(m), args[0]
	reply, ok := p.reply()
	if !ok {
		return p.requestCreation(spec, p.placeAt(args[1]))
	}
	if reply.Kind != Created {
		return false
	}
	var variables machine.Cell
	if m.Kind(spec) == machine.KindCompound {
		variables = variablesOf(m, spec)
	}
	return m.Unify(args[2], m.OpaqueWith(reply.From, variables))
}

func (p *Process) requestCreation(spec machine.Cell, at int) bool {
	m, r := p.machine, p.run
	d := &Details{Node: at}
	original, _ := m.Handle(spec)
	switch o, isParty := original.(Party); {
	case spec == atomThis:
		return p.send(p.object, Message{Kind: split, Details: &Details{Node: at, Placed: true, Options: p.options(), Clauses: m.Database()}})
	case spec == atomSelf:
		d.Class, d.Original = p.object.class.Name, p.object
	case isParty:
		if o.Name().Process != 0 || isChannel(o) {
			return m.TypeError("object", spec)
		}
		d.Class, d.Original = o.Name().Class, o
	default:
		name, _ := m.Functor(m.MustCallable(spec))
		d.Class, d.Active = term.Atom(m.Name(name)), name != spec
	}
	return p.send(r.nodeNumbered(at), Message{Kind: Create, Term: m.Detach(spec), Details: d})
}

// initialise is '$initialise'(Object, Goal), for the initialisers of a named object.
func initialise(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	if _, ok := p.reply(); ok {
		return true
	}
	return p.send(p.party(args[0]), Message{Kind: Call, Style: Own | Hidden, Term: m.Detach(args[1])})
}

// nodeAt evaluates a node expression.
func (p *Process) nodeAt(e machine.Cell) int {
	if e == atomHere {
		return int(p.node)
	}
	n, fault := p.nodeNumber(p.machine.ToTerm(e))
	if fault != nil {
		p.machine.Raise(p.machine.FromTerm(fault, nil))
	}
	return n
}
