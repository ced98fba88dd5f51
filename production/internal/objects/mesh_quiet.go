package objects

// A node that has been idle for a moment tells node 0 how many messages it has
// sent to and received from each other node. When the latest reports agree on
// every link, nothing can move: the first node to stir after its report would
// have had a message that its sender counted, and it did not.

import (
	"slices"
	"time"

	"github.com/dlpsem/dlpsem/production/internal/wire"
)

// The time that a node stays idle before it reports. That grows while messages keep coming.
const (
	shortReportDelay = 500 * time.Microsecond
	longReportDelay  = 16 * time.Millisecond
)

type traffic struct{ sent, received uint64 }

// report is the state of an idle node.
type report struct {
	traffic                 []traffic
	resting, napping, stuck bool
}

func (p *report) read(in *wire.Reader) {
	for i := range p.traffic {
		p.traffic[i] = traffic{in.Uint(), in.Uint()}
	}
	p.resting, p.napping, p.stuck = in.Bool(), in.Bool(), in.Bool()
}

func (m *Mesh) isIdle() bool { return m.run.working == 0 && len(m.questions) == 0 && !m.run.hasWork() }

// findWork is [Run.findWork] for a run on several nodes.
func (m *Mesh) findWork() bool {
	r := m.run
	switch resting := r.firstResting(); {
	case !m.isIdle():
	case m.self != 0 && resting != nil && m.permit == m.activity:
		resting.lookAhead()
		return true
	case m.self != 0:
		m.reportSoon()
	case !m.allAgree():
	case resting != nil:
		resting.lookAhead()
		return true
	default:
		if site := m.find(func(p *report) bool { return p.resting }); site >= 0 {
			m.sendNow(site, m.begin(packetPermit))
		} else if r.napping == 0 && m.find(func(p *report) bool { return p.napping }) < 0 {
			return false
		}
	}
	r.awaitChange()
	return true
}

// find returns the first node that is up and whose report passes a test, or -1.
func (m *Mesh) find(test func(*report) bool) int {
	return slices.IndexFunc(m.peers, func(p peer) bool { return !p.down && test(&p.report) })
}

func (m *Mesh) allAgree() bool {
	agree := func(a, b traffic) bool { return a.sent == b.received && a.received == b.sent }
	for a := 1; a < len(m.peers); a++ {
		if p := &m.peers[a]; !p.down && !agree(p.traffic, p.report.traffic[0]) {
			return false
		}
	}
	others := m.others()
	for i, a := range others {
		for _, b := range others[:i] {
			if !agree(m.peers[a].report.traffic[b], m.peers[b].report.traffic[a]) {
				return false
			}
		}
	}
	return true
}

func (m *Mesh) reportSoon() {
	if m.reporting {
		return
	}
	m.reporting, m.lastActivity, m.reportDelay = true, m.activity, max(m.reportDelay, shortReportDelay)
	if m.reporter == nil {
		m.reporter = time.AfterFunc(m.reportDelay, m.report)
	} else {
		m.reporter.Reset(m.reportDelay)
	}
}

func (m *Mesh) report() {
	r := m.run
	r.mu.Lock()
	defer r.mu.Unlock()
	if m.reporting = false; !m.isIdle() || r.stop != nil {
		return
	}
	if m.activity != m.lastActivity {
		m.reportDelay = min(2*m.reportDelay, longReportDelay)
		m.reportSoon()
		return
	}
	m.reportDelay = 0
	w := m.begin(packetReport)
	for i := range m.peers {
		w.Uint(m.peers[i].traffic.sent)
		w.Uint(m.peers[i].traffic.received)
	}
	w.Bool(r.firstResting() != nil)
	w.Bool(r.napping > 0)
	w.Bool(!r.stuck.empty())
	if string(*w) != m.reported {
		m.reported = string(*w)
		m.sendNow(0, w)
	}
}

// clue is what one node knows about a process that waits.
type clue struct {
	Wait
	awaited string
	stuck   bool
	remote  bool // it comes from the node that has the request, which knows better what it waits for
}

// clues describes the stuck processes, the requests from other nodes, and all that they wait for.
func (m *Mesh) clues() (clues []clue) {
	var pending []*Process
	add := func(c clue, awaited *Process) {
		if awaited != nil {
			c.awaited, pending = label(awaited), append(pending, awaited)
		}
		clues = append(clues, c)
	}
	seen := map[*Process]bool{}
	visit := func(p *Process, stuck bool) {
		if !seen[p] {
			seen[p] = true
			what, awaited := p.describe()
			add(clue{Wait: Wait{label(p), what, p.position()}, stuck: stuck}, awaited)
		}
	}
	if main := m.run.main; main != nil && main.state == waiting {
		visit(main, true)
	}
	for p := m.run.stuck.first; p != nil; p = p.next {
		visit(p, true)
	}
	for _, by := range m.requesters() {
		q := requestOf(by)
		what, awaited := m.run.describeRequest(by, q.to)
		if q.acceptor != nil && q.acceptor.in != nil {
			what, awaited = q.acceptor.describe()
		}
		add(clue{Wait: Wait{Process: label(by), What: what}, remote: true}, awaited)
	}
	for len(pending) > 0 {
		visit(shift(&pending), false)
	}
	return clues
}

// requesters returns the callers whose requests wait here, and have come through the network.
func (m *Mesh) requesters() (callers []Party) {
	for _, w := range m.proxies {
		if p := w.Value(); p != nil && p.to != nil && !p.answered {
			callers = append(callers, p)
		}
	}
	for c := range m.waiting {
		if c.request.to != nil {
			callers = append(callers, c)
		}
	}
	return callers
}

func (m *Mesh) answerWaits(to int, id uint64) {
	clues, w := m.clues(), m.beginAnswer(id)
	w.Len(len(clues))
	for _, c := range clues {
		w.Text(c.Process)
		w.Text(c.What)
		m.writePos(w, c.Pos)
		w.Text(c.awaited)
		w.Bool(c.stuck)
		w.Bool(c.remote)
	}
	m.post(to, w)
}

// waits is [Run.Waits] for all nodes.
func (m *Mesh) waits() []Wait {
	r, all := m.run, make([][]clue, len(m.peers))
	if (r.main == nil || r.main.state != waiting) && r.stuck.empty() && m.find(func(p *report) bool { return p.stuck }) < 0 {
		return nil
	}
	all[0] = m.clues()
	for _, site := range m.others() {
		m.post(site, m.beginQuestion(site, topicWaits, func(in *wire.Reader) {
			if in == nil {
				return
			}
			for range in.Len() {
				all[site] = append(all[site], clue{Wait{in.Text(), in.Text(), m.readPos(in)}, in.Text(), in.Bool(), in.Bool()})
			}
		}))
	}
	for len(m.questions) > 0 && r.stop == nil {
		r.awaitChange()
	}
	return follow(slices.Concat(all...))
}

// follow lists each stuck process, and after it those that it waits for.
func follow(clues []clue) (waits []Wait) {
	known := map[string]*clue{}
	for i, c := range clues {
		if !c.remote {
			known[c.Process] = &clues[i]
		}
	}
	for _, c := range clues {
		if own := known[c.Process]; c.remote && own != nil {
			own.What, own.awaited = c.What, c.awaited
		}
	}
	for _, first := range clues {
		for c := known[first.Process]; first.stuck && c != nil; c = known[c.awaited] {
			delete(known, c.Process)
			waits = append(waits, c.Wait)
		}
	}
	return waits
}
