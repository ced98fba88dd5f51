package objects

import (
	"math"
	"math/rand/v2"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/production/internal/wire"
	"github.com/dlpsem/dlpsem/term"
)

// placeAt evaluates the node expression of a new object or process.
func (p *Process) placeAt(e machine.Cell) int {
	if m := p.run.mesh; m != nil && m.Scatter && e == atomHere {
		return rand.IntN(len(m.peers))
	}
	return p.nodeAt(e)
}

// nodes returns how many nodes the run has.
func (r *Run) nodes() int64 {
	if r.mesh == nil {
		return 1
	}
	return int64(len(r.mesh.peers))
}

// nodeNumbered returns who creates objects on a node.
func (r *Run) nodeNumbered(number int) Party {
	if m := r.mesh; m != nil && m.site(number) != m.self {
		return m.peers[m.site(number)].node
	}
	return r.Node()
}

// newborn is an object or a channel whose creation needs other nodes.
type newborn struct {
	birth // with no object for a channel
	mesh  *Mesh
}

// errand is what a creation needs of one node.
type errand struct {
	original *Object   // to be copied
	class    term.Atom // of what is to be numbered or announced
	number   int       // or unnumbered
	creator  string    // if the creation is to be announced
	spec     term.Term
	slots    []slot // of the original, once the errand is done
}

// create makes what a Create asks for, and reports false if it needs no other node.
func (m *Mesh) create(msg Message) bool {
	r, d := m.run, msg.Details
	b := &newborn{birth{Party: msg.From, spec: msg.Term}, m}
	if d.Class == term.Channel {
		if m.self != 0 {
			b.complete()
		}
		return m.self != 0
	}
	class := r.program.Class(d.Class)
	if class == nil || r.isCrowded() {
		return false
	}
	original, given := d.Original.(*Object)
	if !given {
		original = r.named[class.Index]
	}
	if m.self == 0 && original.home == nil {
		return false
	}
	o := &Object{run: r, class: class, instance: unnumbered, id: r.newOwner(), node: int32(d.Node), active: d.Active}
	b.object = o
	e, site := errand{original: original}, m.siteOf(original)
	announced := site == 0 && class.Renewal == nil
	if announced {
		e = b.announcement()
		e.original = original
	}
	b.send(site, e, func(e errand) {
		switch o.slots = e.slots; {
		case announced:
			b.start(e)
		case class.Renewal == nil:
			b.complete()
		case m.mentionsSelf(class.Renewal):
			b.send(0, errand{class: class.Name, number: unnumbered}, func(e errand) {
				o.instance = e.number
				b.renew()
			})
		default:
			b.renew()
		}
	})
	return true
}

func (m *Mesh) mentionsSelf(goal Value) bool {
	for t := range term.Subterms(m.run.term(goal)) {
		if _, ok := term.Match(t, "$self", 1); ok {
			return true
		}
	}
	return false
}

func (b *newborn) renew() {
	b.object.call(Message{Kind: Call, Style: Own | Hidden, From: b, Term: b.object.class.Renewal})
}

func (b *newborn) Receive(m Message) {
	if m.Kind == Answer {
		b.complete()
	} else {
		b.birth.Receive(m)
	}
}

func (b *newborn) announcement() errand {
	e := errand{class: term.Channel, number: unnumbered}
	if b.object != nil {
		e.class, e.number = b.object.class.Name, b.object.instance
	}
	if r := b.mesh.run; r.watched {
		e.creator, e.spec = label(b.Party), bare(r.term(b.spec))
	}
	return e
}

func (b *newborn) complete() { b.send(0, b.announcement(), b.start) }

func (b *newborn) start(e errand) {
	r := b.mesh.run
	if b.object == nil {
		b.Party.Receive(Message{Kind: Created, From: &channel{run: r, id: r.newOwner(), number: e.number}})
		return
	}
	b.object.instance = e.number
	b.birth.start()
}

// send has an errand done at a node.
func (b *newborn) send(site int, e errand, then func(errand)) {
	m, l := b.mesh, link{b.mesh, site}
	if site == m.self {
		m.do(&e)
		then(e)
		return
	}
	answered := func(in *wire.Reader) {
		if in == nil {
			b.Party.Receive(nodeDown(site))
			return
		}
		e.number = int(in.Int())
		for range in.Len() {
			e.slots = append(e.slots, slotFor(m.run.program.Machine.ReadRecord(in, l)))
		}
		then(e)
	}
	if m.peers[site].down {
		answered(nil)
		return
	}
	w := m.beginQuestion(site, topicBirth, answered)
	w.Text(string(e.class))
	w.Int(int64(e.number))
	if w.Bool(e.original != nil) {
		l.writeParty(w, e.original)
	}
	if w.Text(e.creator); e.creator != "" {
		l.writeTerm(w, e.spec)
	}
	m.post(site, w)
}

func (m *Mesh) answerBirth(from int, id uint64, in *wire.Reader) {
	l := link{m, from}
	e := errand{class: term.Atom(in.Text()), number: int(in.Int())}
	if in.Bool() {
		e.original = l.readParty(in).(*Object)
	}
	if e.creator = in.Text(); e.creator != "" {
		e.spec = l.readTerm(in)
	}
	m.do(&e)
	w := m.beginAnswer(id)
	w.Int(int64(e.number))
	w.Len(len(e.slots))
	for _, s := range e.slots {
		if s.record == nil {
			l.writeTerm(w, s.term(m.run))
		} else {
			m.run.program.Machine.WriteRecord(w, s.record, l)
		}
	}
	m.post(from, w)
}

// do does an errand. Numbering and announcing are one step, so the numbers follow the order of the events.
func (m *Mesh) do(e *errand) {
	r := m.run
	if e.original != nil {
		e.slots = append(e.slots, e.original.slots...)
	}
	if e.class == "" {
		return
	}
	if e.number == unnumbered {
		count := &r.channels
		if e.class != term.Channel {
			count = &r.instances[r.program.Class(e.class).Index]
		}
		*count++
		e.number = *count
	}
	switch by, name := (&proxy{label: e.creator}), (term.Ref{Class: e.class, Instance: e.number}); {
	case e.creator == "":
	case e.class == term.Channel:
		r.emit(Opened, by, name)
	default:
		r.emit(New, by, name, e.spec)
	}
}

// place starts a process of o on the node that a call names, and reports false if that is this node.
// It is numbered and announced here, and runs there on a shadow.
func (m *Mesh) place(o *Object, call Message) bool {
	site := m.site(call.Details.Node)
	if site == m.self {
		return false
	}
	if !m.peers[site].down {
		o.processes++
		if r, name := m.run, o.Name(); r.watched {
			name.Process = o.processes
			r.emit(Called, call.From, name, bare(r.term(call.Term)))
		}
	}
	d := *call.Details
	d.Original = o
	call.Kind, call.Index, call.Details = placed, int32(min(o.processes, math.MaxInt32-1)), &d
	m.peers[site].node.Receive(call)
	return true
}

func (m *Mesh) startPlaced(call Message) {
	shadow := call.Details.Original.(*Object)
	shadow.processes, call.Style = int(call.Index)-1, call.Style|Own
	shadow.call(call)
}

// acceptList describes the accept of a process that runs on a shadow, with the progress of its search.
func (m *Mesh) acceptList(p *Process) (methods Value, progress int32) {
	atoms := func(names []term.Atom) (list []term.Term) {
		for _, name := range names {
			list = append(list, name)
		}
		return list
	}
	var each []term.Atom
	if s := p.search(); s != nil {
		each, progress = s.each, searchBegins+int32(s.tried)
		s.tried = 1
	}
	return m.run.program.Machine.Record(term.List(term.List(atoms(p.methods)...), term.List(atoms(each)...))), progress
}

// The progress of an accept is 0 if it has no conditions.
const searchBegins = 1

// standIn accepts calls at an object's home, for one of its processes that runs elsewhere.
func (m *Mesh) standIn(q *request, o *Object, msg Message) {
	if q.acceptor == nil && msg.Kind == take { // its guard has caught node_down, and it has a new caller
		msg.From.Receive(Message{Kind: NoMore})
		return
	}
	if msg.Kind == accept && (msg.Index <= searchBegins || q.acceptor == nil) {
		atoms := func(list term.Term) (names []term.Atom) {
			items, _ := term.Items(list)
			for _, item := range items {
				names = append(names, item.(term.Atom))
			}
			return names
		}
		lists, _ := term.Items(m.run.term(msg.Term))
		q.acceptor = &Process{run: m.run, object: o, client: msg.From, number: msg.From.Name().Process, state: away, methods: atoms(lists[0])}
		if msg.Index >= searchBegins {
			m.searching[msg.From] = true
			q.acceptor.more().candidates = &candidates{search: search{each: atoms(lists[1])}}
		}
	}
	if msg.Kind == take && q.acceptor.search().offered.state == queued {
		delete(m.searching, msg.From)
	}
	q.acceptor.request, msg.From = msg.Kind, q.acceptor
	o.Receive(msg)
}
