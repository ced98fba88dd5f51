package objects

// Only node 0 decides that a node is down, and tells the others. That is final.
// Whoever waits for that node gets node_down(N), and what it had asked is withdrawn.

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/dlpsem/dlpsem/production/internal/wire"
	"github.com/dlpsem/dlpsem/term"
)

func nodeDown(site int) Message {
	return Message{Kind: Raised, Details: &Details{Fault: &Exception{Ball: term.New("node_down", term.Int(site))}}}
}

// lost takes the network's word that a node cannot be reached.
func (m *Mesh) lost(site int, why error) {
	m.gate.RLock()
	defer m.gate.RUnlock()
	m.run.mu.Lock()
	defer m.run.mu.Unlock()
	m.giveUp(site, why)
	m.run.recruit()
}

func (m *Mesh) giveUp(site int, why error) {
	switch r := m.run; {
	case m.peers[site].down:
	case site == 0:
		m.peers[0].down = true
		m.ended <- why
		r.endWith(why)
	case m.isOver():
	case m.self != 0:
		w := m.begin(packetSuspicion)
		w.Len(site)
		w.Text(why.Error())
		m.sendNow(0, w)
	default:
		r.Warn(fmt.Errorf("warning: node %d is down: %w", site, why))
		for _, other := range m.others() {
			if other != site {
				w := m.begin(packetDown)
				w.Len(site)
				m.sendNow(other, w)
			}
		}
		m.down(site)
	}
}

// readOther reads the number of a node that is neither this one nor node 0.
func (m *Mesh) readOther(in *wire.Reader) int {
	site := in.Below(len(m.peers))
	in.Require(site != 0 && site != m.self, "it names the wrong node")
	return site
}

func (m *Mesh) takeSuspicion(from int, in *wire.Reader) {
	m.giveUp(m.readOther(in), fmt.Errorf("node %d has lost it: %s", from, in.Text()))
}

func (m *Mesh) down(site int) {
	m.peers[site].down = true
	m.Network.Drop(site)
	m.unlock(func(_ string, at int) bool { return at == site })
	for _, by := range m.requesters() {
		if m.siteOf(by) == site {
			m.abandonRequest(by)
		}
	}
	for p := m.run.resting.first; p != nil; {
		next := p.next
		if m.siteOf(p.client) == site {
			p.cancel()
		}
		p = next
	}
	byLabel := func(a, b *caller) int { return cmp.Compare(a.label, b.label) }
	for _, c := range slices.SortedFunc(maps.Keys(m.waiting), byLabel) {
		if m.waiting[c] && (c.via == site || c.at == site) {
			m.withdraw(c.Process)
			c.Process.Receive(nodeDown(site))
		}
	}
	m.dropQuestions(func(q question) bool { return q.site == site })
}

func (m *Mesh) dropQuestions(test func(question) bool) {
	for _, id := range slices.Sorted(maps.Keys(m.questions)) {
		if q, open := m.questions[id]; open && test(q) {
			delete(m.questions, id)
			q.then(nil)
		}
	}
}

// close frees the workers that wait for other nodes, if the run is over.
func (m *Mesh) close() {
	if m != nil && m.isOver() {
		m.dropQuestions(func(question) bool { return true })
	}
}

// withdraw gives up the request that a process has made of another node, and reports whether there was one.
// The news takes the way that the request took, so as not to overtake it.
func (m *Mesh) withdraw(p *Process) bool {
	if m == nil || p.extra == nil || !m.waiting[p.extra.caller] {
		return false
	}
	c := p.extra.caller
	delete(m.waiting, c)
	p.extra.caller = nil
	news := Message{Kind: abandoned, From: c, Index: int32(c.at)}
	if m.peers[c.via].down {
		m.passOnAbandoned(news)
	} else {
		m.peers[c.via].node.Receive(news)
	}
	return true
}

func (m *Mesh) passOnAbandoned(news Message) {
	if at := m.site(int(news.Index)); at != m.self {
		m.peers[at].node.Receive(news)
	} else {
		m.abandonRequest(news.From)
	}
}

func (m *Mesh) abandonRequest(by Party) {
	q := requestOf(by)
	if a := q.acceptor; a != nil {
		delete(m.searching, by)
		a.cancelled = true
		a.unlink()
	}
	if to := q.to; to != nil {
		*q = request{}
		to.Receive(Message{Kind: Withdraw, From: by})
	}
}
