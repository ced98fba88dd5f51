package objects

import (
	"math"
	"slices"

	"github.com/dlpsem/dlpsem/production/internal/wire"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// awaitsReply reports whether the sender of such a message waits.
func (k Kind) awaitsReply() bool {
	return !k.isReply() && k != Matched && k != Mismatched && k != Withdraw && k != abandoned
}

// namesSender reports whether the receiver of a message has any use for its From.
func (m *Message) namesSender() bool {
	return m.From != nil && m.Kind != NoMore && m.Kind != Raised && m.Kind != Released && !m.Last
}

// send passes a message to the party that a proxy stands for.
func (m *Mesh) send(to *proxy, msg Message) {
	at := to.site
	if d := msg.Details; msg.Kind == Call && d != nil && d.Placed {
		at = m.site(d.Node)
	}
	if msg.Kind == Call && to.role == twinRole {
		at = m.site(to.node)
	}
	if p, local := msg.From.(*Process); local && !msg.Kind.isReply() {
		c := m.callerOf(p)
		if msg.From = c; msg.Kind.awaitsReply() {
			c.via, c.at, c.request, m.waiting[c] = to.site, at, request{}, true
		}
		if msg.Kind == accept {
			msg.Term, msg.Index = m.acceptList(p)
		}
	}
	for _, site := range [...]int{to.site, at} {
		if m.peers[site].down {
			if msg.Kind.awaitsReply() {
				msg.From.Receive(nodeDown(site))
			}
			return
		}
	}
	l, w := link{m, to.site}, m.begin(packetMessage)
	l.writeParty(w, to.party())
	l.writeMessage(w, &msg)
	m.post(to.site, w)
}

// deliver hands a message from another node to its party.
func (m *Mesh) deliver(from int, in *wire.Reader) {
	l := link{m, from}
	to := l.readParty(in)
	in.Require(proxyOf(to) == nil, "it is for another node")
	msg := l.readMessage(in, to)
	in.Require(in.Remaining() == 0, "it goes on past its end")
	_, toCaller := to.(*caller)
	if in.Require(toCaller == msg.Kind.isReply(), "it is for the wrong party"); toCaller {
		to.Receive(msg)
		return
	}
	q := requestOf(msg.From)
	in.Require(q != nil, "it has no sender")
	if msg.Kind.awaitsReply() {
		if m.peers[m.siteOf(msg.From)].down { // another node has passed it on
			return
		}
		q.to, q.answered = to, false
	}
	switch msg.Kind {
	case abandoned:
		m.passOnAbandoned(msg)
	case placed:
		m.startPlaced(msg)
	case accept, take:
		m.standIn(q, to.(*Object), msg)
	default:
		to.Receive(msg)
	}
}

func (l link) writeMessage(w *wire.Writer, m *Message) {
	w.Len(int(m.Kind))
	w.Len(int(m.Style))
	w.Len(int(m.Index))
	w.Bool(m.Last)
	w.Bool(m.Compact)
	if w.Bool(m.namesSender()) {
		l.writeParty(w, m.From)
	}
	l.writeValue(w, m.Term)
	d := m.Details
	if !w.Bool(d != nil && m.Kind != Answer) {
		return
	}
	w.Text(string(d.Class))
	w.Bool(d.Active)
	w.Bool(d.Placed)
	w.Len(d.Node)
	l.writeValue(w, d.Body)
	if w.Bool(d.Original != nil) {
		l.writeParty(w, d.Original)
	}
	if w.Bool(d.Options != nil) {
		for _, value := range d.Options {
			w.Len(int(value))
		}
	}
	if w.Bool(d.Clauses != nil) {
		l.run.program.Machine.WriteDatabase(w, d.Clauses, l)
	}
	if w.Bool(d.Fault != nil) {
		l.writeException(w, d.Fault)
	}
}

func (l link) readMessage(in *wire.Reader, to Party) (m Message) {
	m.Kind, m.Style, m.Index = Kind(in.Below(int(Released)+1)), Style(in.Below(int(Hidden)<<1)), int32(in.Below(math.MaxInt32))
	m.Last, m.Compact = in.Bool(), in.Bool()
	if in.Bool() {
		m.From = l.readParty(in)
	}
	if m.Term = l.readValue(in); in.Bool() {
		m.Details = l.readDetails(in, to)
	}
	in.Require(m.isComplete(), "it lacks a part")
	return m
}

func (m *Message) isComplete() bool {
	switch d := m.Details; m.Kind {
	case none, nap, consult, halted, Queued: // these never leave a node
		return false
	case Create:
		return m.Term != nil && d != nil
	case placed:
		return m.Term != nil && d != nil && d.Original != nil
	case split:
		return d != nil
	case Raised:
		return d != nil && d.Fault != nil
	case Created, Accepted:
		return m.From != nil
	case Answer, Offer:
		return m.Term != nil && (m.Last || m.From != nil)
	case Call, Output, Matched, accept, take:
		return m.Term != nil
	}
	return true
}

func (l link) readDetails(in *wire.Reader, to Party) *Details {
	d := &Details{Class: term.Atom(in.Text()), Active: in.Bool(), Placed: in.Bool(), Node: readNode(in), Body: l.readValue(in)}
	if in.Bool() {
		d.Original = l.readParty(in)
		to = d.Original
	}
	if in.Bool() {
		d.Options = new(Options)
		for i := range d.Options {
			d.Options[i] = int64(in.Uint() & math.MaxInt64)
		}
	}
	if in.Bool() {
		o, isObject := to.(*Object)
		in.Require(isObject, "its clauses are of no object")
		d.Clauses = o.class.Module.ReadDatabase(in, l)
	}
	if in.Bool() {
		d.Fault = l.readException(in)
	}
	return d
}

func (l link) writeValue(w *wire.Writer, v Value) {
	if w.Bool(v != nil) {
		l.run.program.Machine.WriteRecord(w, v, l)
	}
}

func (l link) readValue(in *wire.Reader) Value {
	if !in.Bool() {
		return nil
	}
	return l.run.program.Machine.ReadRecord(in, l)
}

// writeTerm writes a term whose references are only names.
func (l link) writeTerm(w *wire.Writer, t term.Term) {
	program := l.run.program.Machine
	program.WriteRecord(w, program.Record(t), l)
}

func (l link) readTerm(in *wire.Reader) term.Term {
	return term.Canonical(l.run.term(l.run.program.Machine.ReadRecord(in, l)))
}

func (l link) writeException(w *wire.Writer, e *Exception) {
	l.writeTerm(w, e.Ball)
	w.Len(e.Omitted)
	w.Len(len(e.Frames))
	for _, f := range e.Frames {
		w.Text(f.Process)
		w.Text(f.Predicate)
		l.writePos(w, f.Pos)
	}
}

func (l link) readException(in *wire.Reader) *Exception {
	e := &Exception{Ball: l.readTerm(in), Omitted: in.Below(math.MaxInt)}
	for range in.Len() {
		e.Frames = append(e.Frames, Frame{in.Text(), in.Text(), l.readPos(in)})
	}
	return e
}

// writePos writes a place by its number, which is the same on all nodes.
func (m *Mesh) writePos(w *wire.Writer, pos syntax.Pos) {
	sources, n := m.run.program.sources, 0
	if i := slices.IndexFunc(sources, func(s located) bool { return s.source == pos.Source }); i >= 0 {
		n = sources[i].base + pos.Offset
	}
	w.Len(n)
}

func (m *Mesh) readPos(in *wire.Reader) syntax.Pos {
	pos := m.run.position(in.Below(lastPosition))
	if pos.IsValid() && pos.Offset > len(pos.Source.Text) {
		return syntax.Pos{}
	}
	return pos
}
