package objects

// A reference that is sent is lent: its sender keeps the party, or its own proxy,
// until the receiver returns the loan. A receiver keeps one loan for each proxy,
// until Go's collector has freed that, and returns any other at once. So loans form
// a tree from the party's home, and no order of packets frees it too early.
// This is indirect reference counting. It frees no cycle that spans nodes.

import (
	"runtime"
	"time"
	"weak"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/production/internal/wire"
	"github.com/dlpsem/dlpsem/term"
)

// address names a party throughout a run. Id 0 is a node, and the named objects follow.
type address struct {
	site int
	id   uint64
}

const (
	firstLentID = 1 << 24
	returnBatch = 512
	returnDelay = 50 * time.Millisecond
)

type loan struct {
	party Party
	count int
}

// proxy stands for a party on another node. For an object it is hidden behind a
// shadow: an Object with no state, on which processes can run all the same.
type proxy struct {
	address
	request // of a caller
	mesh    *Mesh
	role    role
	name    term.Ref
	label   string  // of a caller
	object  *Object // the shadow of an object, or the object of a twin
	node    int     // on which a twin's calls run
}

type role uint8

const (
	plainRole role = iota
	objectRole
	twinRole
	callerRole
	roles
)

func (p *proxy) Name() term.Ref  { return p.name }
func (p *proxy) Term() term.Term { return p.name }

func (p *proxy) Receive(m Message) {
	if !p.note(m) {
		p.mesh.send(p, m)
	}
}

func (p *proxy) party() Party {
	if p.role == objectRole {
		return p.object
	}
	return p
}

// proxyOf returns nil for a party that lives here.
func proxyOf(party Party) *proxy {
	switch party := party.(type) {
	case *proxy:
		return party
	case *Object:
		return party.home
	}
	return nil
}

func (m *Mesh) siteOf(party Party) int {
	if p := proxyOf(party); p != nil {
		return p.site
	}
	return m.self
}

// request is what a node knows of a caller's latest request, in order to withdraw it.
type request struct {
	to       Party
	acceptor *Process // who stands in for the caller in an accept
	answered bool
}

// note follows the replies, and reports whether one need go no further.
func (q *request) note(reply Message) (kept bool) {
	if reply.Kind == Queued {
		q.to = reply.From
		return true
	}
	q.answered = true
	return false
}

func requestOf(party Party) *request {
	switch party := party.(type) {
	case *proxy:
		return &party.request
	case *caller:
		return &party.request
	}
	return nil
}

// caller is how other nodes know a process that makes requests. It is replaced
// when the process gives one up, so that a late reply is not taken for the next.
type caller struct {
	*Process
	request
	label   string
	via, at int // the node that has its request, and the one that this may pass it on to
}

func (m *Mesh) callerOf(p *Process) *caller {
	extra := p.more()
	if extra.caller == nil {
		extra.caller = &caller{Process: p, label: label(p)}
	}
	return extra.caller
}

func (c *caller) Receive(m Message) {
	if mesh := c.run.mesh; !c.note(m) && mesh.waiting[c] {
		delete(mesh.waiting, c)
		c.Process.Receive(m)
	}
}

// shadowNamed makes shadows of the named objects that are new.
func (m *Mesh) shadowNamed() {
	for i, o := range m.run.named {
		if o.home == nil {
			o.home = &proxy{mesh: m, address: address{0, uint64(i + 1)}, role: objectRole, name: o.Name(), object: o}
		}
	}
}

// lend returns the address of a party that is about to be sent.
func (m *Mesh) lend(party Party) address {
	a := address{site: m.self}
	o, isObject := party.(*Object)
	switch p := proxyOf(party); {
	case p != nil:
		a = p.address
	case isObject && o.instance == 0:
		a.id = uint64(o.class.Index + 1)
	case party != m.run.Node():
		if a.id = m.ids[party]; a.id == 0 {
			m.lastID++
			a.id, m.ids[party] = m.lastID, m.lastID
		}
	}
	if a.id >= firstLentID {
		l := m.lent[a]
		if l == nil {
			l = &loan{party: party}
			m.lent[a] = l
		}
		l.count++
	}
	return a
}

// link writes and reads the references that pass between this node and another.
type link struct {
	*Mesh
	other int
}

// WriteHandle implements [machine.Handles].
func (l link) WriteHandle(w *wire.Writer, h machine.Handle) { l.writeParty(w, h.(Party)) }

// ReadHandle implements [machine.Handles].
func (l link) ReadHandle(in *wire.Reader) machine.Handle { return l.readParty(in) }

func (l link) writeParty(w *wire.Writer, party Party) {
	a := l.lend(party)
	w.Len(a.site)
	if w.Uint(a.id); a.id < firstLentID || a.site == l.other {
		return
	}
	var d proxy
	name := party.Name()
	switch party := party.(type) {
	case *Process:
		if party.state == queued { // it is on offer to an acceptor, and gets its number when it is taken
			name.Process = 0
		}
	case *Object:
		d.role, d.node = objectRole, int(party.node)
	case *twin:
		d.role, d.node, d.object = twinRole, party.details.Node, party.object
	case *caller:
		d.role, d.label = callerRole, party.label
	case *proxy:
		d = *party
	}
	machine.WriteRef(w, name)
	w.Len(int(d.role))
	w.Len(d.node)
	if w.Text(d.label); d.role == twinRole {
		l.writeParty(w, d.object)
	}
}

func (m *Mesh) readAddress(in *wire.Reader) address {
	return address{in.Below(len(m.peers)), in.Uint()}
}

func (l link) readParty(in *wire.Reader) Party { return l.readPartyAt(in, l.readAddress(in), roles) }

// readPartyAt reads the rest of a reference, whose role must be below a limit.
func (l link) readPartyAt(in *wire.Reader, a address, limit role) Party {
	switch {
	case a.id == 0 && a.site == l.self:
		return l.run.Node()
	case a.id == 0:
		return l.peers[a.site].node
	case a.id < firstLentID:
		in.Require(a.id <= uint64(len(l.run.named)), "it names an unknown object")
		return l.run.named[a.id-1]
	case a.site == l.self:
		lent := l.lent[a]
		in.Require(lent != nil, "it names something that was never sent")
		l.giveBack(l.other, a)
		return lent.party
	}
	d := proxy{mesh: l.Mesh, address: a, name: machine.ReadRef(in), role: role(in.Below(int(limit))), node: readNode(in), label: in.Text()}
	if d.role == twinRole {
		d.object, _ = l.readPartyAt(in, l.readAddress(in), twinRole).(*Object)
	}
	if known := l.proxies[a].Value(); known != nil {
		if known.name.Process == 0 && d.name.Process != 0 {
			known.name = d.name
		}
		l.giveBack(l.other, a)
		return known.party()
	}
	p := new(d)
	if p.role == objectRole {
		class := l.run.program.Class(p.name.Class)
		in.Require(class != nil, "it names an unknown object")
		p.object = &Object{run: l.run, class: class, instance: p.name.Instance, node: int32(p.node), home: p}
	}
	l.proxies[a] = weak.Make(p)
	runtime.AddCleanup(p, freed, borrowing{weak.Make(l.Mesh), l.other, a})
	return p.party()
}

func readNode(in *wire.Reader) int { return in.Below(1<<31 - 1) }

// borrowing is the loan that a proxy keeps. It must not keep the mesh, which may hold the proxy.
type borrowing struct {
	mesh   weak.Pointer[Mesh]
	lender int
	address
}

func freed(b borrowing) {
	m := b.mesh.Value()
	if m == nil {
		return
	}
	m.run.mu.Lock()
	defer m.run.mu.Unlock()
	if m.proxies[b.address].Value() == nil {
		delete(m.proxies, b.address)
	}
	m.giveBack(b.lender, b.address)
}

// giveBack returns a loan soon.
func (m *Mesh) giveBack(lender int, a address) {
	p := &m.peers[lender]
	switch p.returns = append(p.returns, a); len(p.returns) {
	case returnBatch:
		m.sendReturns(lender)
	case 1:
		time.AfterFunc(returnDelay, func() {
			m.run.mu.Lock()
			defer m.run.mu.Unlock()
			m.sendReturns(lender)
		})
	}
}

func (m *Mesh) sendReturns(lender int) {
	p := &m.peers[lender]
	if len(p.returns) == 0 {
		return
	}
	w := m.begin(packetReturns)
	w.Len(len(p.returns))
	for _, a := range p.returns {
		w.Len(a.site)
		w.Uint(a.id)
	}
	p.returns = p.returns[:0]
	m.sendNow(lender, w)
}

func (m *Mesh) takeReturns(in *wire.Reader) {
	for range in.Len() {
		a := m.readAddress(in)
		l := m.lent[a]
		in.Require(l != nil, "it returns something that was never sent")
		if l.count--; l.count == 0 {
			delete(m.lent, a)
			delete(m.ids, l.party)
		}
	}
}
