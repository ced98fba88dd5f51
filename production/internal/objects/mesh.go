package objects

// A mesh joins the runs of several nodes into one. Node 0 has the main process,
// the named objects, the globals and the console, and numbers the instances.
// Any other party lives where it was created, and elsewhere a proxy stands for it.
//
// Links keep their order, but two links race. So a node that has sent output or
// events to node 0 holds back its messages to other nodes until node 0 has
// confirmed them. What node 0 sees is then in an order that respects causality.
// Likewise node 0 holds back its messages until all have a change of the program.
//
//	mesh.go            packets, questions, and holding back
//	mesh_proxy.go      references, and when they are freed
//	mesh_message.go    a Message as bytes
//	mesh_placement.go  objects and processes that start on another node
//	mesh_store.go      variables that live on another node
//	mesh_shared.go     the program, the settings and the console
//	mesh_quiet.go      when nothing can move anywhere, and why
//	mesh_fault.go      the loss of a node

import (
	"io"
	"sync"
	"time"
	"weak"

	"github.com/dlpsem/dlpsem/production/internal/library"
	"github.com/dlpsem/dlpsem/production/internal/wire"
)

// Network carries packets between the nodes of one run: each once, in order, until a node is lost.
type Network interface {
	Node() (number, nodes int)
	Listen(receive func(from int, packet []byte), lost func(node int, why error))
	Send(to int, packet []byte)
	Pace()
	Drop(node int)
}

// MeshConfig is what a mesh needs of its host.
type MeshConfig struct {
	Network Network
	Scatter bool               // what the program does not place goes to a random node
	Input   io.Reader          // at node 0
	Errors  io.Writer          // at node 0
	Load    func(*wire.Reader) // elsewhere: loads what node 0 has given to [Mesh.Load]
}

// Mesh is one node's part in a run. The run's lock guards it.
type Mesh struct {
	MeshConfig
	run    *Run
	self   int
	peers  []peer
	gate   sync.RWMutex // is shared by those who use the program, and held by who changes it
	ended  chan error   // at a node other than 0
	input  lines
	unread []byte // of the last line that node 0 sent

	scratch      wire.Writer
	held         []packet
	unconfirmed  bool // something has been sent that must be seen before the next message
	confirming   bool
	questions    map[uint64]question
	lastQuestion uint64

	lent      map[address]*loan
	ids       map[Party]uint64
	proxies   map[address]weak.Pointer[proxy]
	lastID    uint64
	waiting   map[*caller]bool
	searching map[Party]bool // keeps the proxies that have a conditional accept in progress

	settings  library.Settings
	debugging bool
	revision  uint64

	lockers []Party        // at node 0: the first has the lock on the store
	pins    map[string]int // the processes that keep others from assigning here, with their nodes

	activity, permit uint64 // messages so far; and their number when it was told to look ahead
	reported         string
	reporter         *time.Timer
	reporting        bool
	reportDelay      time.Duration
	lastActivity     uint64
}

// peer is what a node knows of another.
type peer struct {
	node     *proxy
	traffic  traffic
	report   report
	revision uint64 // of the settings that it has
	returns  []address
	down     bool
}

type packet struct {
	to    int
	bytes []byte
}

type packetKind int

// The kinds of packet. The first three can set processes in motion, and are counted.
const (
	packetMessage packetKind = iota
	packetPermit
	packetDown

	packetQuestion
	packetAnswer
	packetReturns
	packetSettings
	packetProgram
	packetClauses
	packetOutput
	packetErrors
	packetEvent
	packetException
	packetHalt
	packetReport
	packetSuspicion
	packetKinds
)

// NewMesh returns a mesh that does nothing until a run has joined it.
func NewMesh(config MeshConfig) *Mesh {
	self, nodes := config.Network.Node()
	m := &Mesh{
		MeshConfig: config, self: self, peers: make([]peer, nodes), ended: make(chan error, 1), lastID: firstLentID,
		questions: map[uint64]question{}, lent: map[address]*loan{}, ids: map[Party]uint64{},
		proxies: map[address]weak.Pointer[proxy]{}, waiting: map[*caller]bool{}, pins: map[string]int{}, searching: map[Party]bool{},
	}
	for site := range m.peers {
		m.peers[site].node = &proxy{mesh: m, address: address{site: site}, name: node{}.Name()}
		m.peers[site].report.traffic = make([]traffic, nodes)
	}
	m.input.from(config.Input)
	return m
}

// Join makes a new run this node's part.
func (m *Mesh) Join(r *Run) {
	m.run, r.mesh, m.settings = r, m, r.Library.Settings()
	if m.self != 0 {
		m.forwardConsole()
		m.shadowNamed()
	}
	m.Network.Listen(m.receive, m.lost)
}

// isOver reports whether the run has ended for good.
func (m *Mesh) isOver() bool { return m.run.stop != nil && m.run.stop != ErrInferenceLimit }

// site returns the node that a node number stands for.
func (m *Mesh) site(number int) int { return number % len(m.peers) }

// others returns the other nodes that are up.
func (m *Mesh) others() (sites []int) {
	for site := range m.peers {
		if site != m.self && !m.peers[site].down {
			sites = append(sites, site)
		}
	}
	return sites
}

// begin starts a packet, which must be sent before the next is begun.
func (m *Mesh) begin(kind packetKind) *wire.Writer {
	const keptScratch = 1 << 16
	if m.scratch = m.scratch[:0]; cap(m.scratch) > keptScratch {
		m.scratch = nil
	}
	m.scratch.Len(int(kind))
	return &m.scratch
}

func (m *Mesh) count(to int, w *wire.Writer) {
	if packetKind((*w)[0]) <= packetDown {
		m.peers[to].traffic.sent++
		m.activity++
	}
}

// sendNow sends a packet that may overtake those held back.
func (m *Mesh) sendNow(to int, w *wire.Writer) {
	m.count(to, w)
	m.Network.Send(to, *w)
}

// post sends a packet once all that came before it has been seen.
func (m *Mesh) post(to int, w *wire.Writer) {
	m.shareSettings(to)
	if to == 0 || !m.unconfirmed && !m.confirming {
		m.sendNow(to, w)
		return
	}
	m.count(to, w)
	m.held = append(m.held, packet{to, append([]byte(nil), *w...)})
	m.confirm()
}

// confirm has the packets that are held sent, after a question to all who must have seen something.
func (m *Mesh) confirm() {
	if m.confirming || len(m.held) == 0 {
		return
	}
	witnesses := []int{0}
	if !m.unconfirmed {
		witnesses = nil
	} else if m.self == 0 {
		witnesses = m.others()
	}
	batch, missing := m.held, len(witnesses)+1
	m.held, m.unconfirmed, m.confirming = nil, false, true
	confirmed := func(*wire.Reader) {
		if missing--; missing > 0 {
			return
		}
		for _, p := range batch {
			m.Network.Send(p.to, p.bytes)
		}
		m.confirming = false
		m.confirm()
	}
	for _, site := range witnesses {
		m.sendNow(site, m.beginQuestion(site, topicSeen, confirmed))
	}
	confirmed(nil)
}

// question is a request that one mesh makes of another, with no process involved.
type question struct {
	site int
	then func(answer *wire.Reader) // with nil if the node is down, or the run over
}

type topic int

const (
	topicSeen    topic = iota // nothing: the answer shows that all earlier packets have been dealt with
	topicSettled              // likewise, and that node 0 has seen the events that they caused
	topicBirth
	topicInput
	topicWaits
	topics
)

func (m *Mesh) beginQuestion(site int, about topic, then func(*wire.Reader)) *wire.Writer {
	m.lastQuestion++
	m.questions[m.lastQuestion] = question{site, then}
	w := m.begin(packetQuestion)
	w.Uint(m.lastQuestion)
	w.Len(int(about))
	return w
}

func (m *Mesh) beginAnswer(id uint64) *wire.Writer {
	w := m.begin(packetAnswer)
	w.Uint(id)
	return w
}

// await asks a question for a running process, and blocks its worker until read has had the answer.
// The lock is held before and after, but not meanwhile.
func (m *Mesh) await(site int, about topic, read func(*wire.Reader)) {
	if m.peers[site].down || m.isOver() {
		return
	}
	answered := make(chan struct{})
	m.post(site, m.beginQuestion(site, about, func(in *wire.Reader) {
		defer close(answered)
		if in != nil && read != nil {
			read(in)
		}
	}))
	m.run.mu.Unlock()
	m.gate.RUnlock()
	select {
	case <-answered:
	case <-(*m.run.context.Load()).Done():
	}
	m.gate.RLock()
	m.run.mu.Lock()
}

func (m *Mesh) answer(from int, in *wire.Reader) {
	switch id := in.Uint(); topic(in.Below(int(topics))) {
	case topicSeen:
		m.sendNow(from, m.beginAnswer(id))
	case topicSettled:
		m.post(from, m.beginAnswer(id))
	case topicBirth:
		m.answerBirth(from, id, in)
	case topicInput:
		go m.answerInput(from, id)
	case topicWaits:
		m.answerWaits(from, id)
	}
}

func (m *Mesh) takeAnswer(from int, in *wire.Reader) {
	id := in.Uint()
	q, asked := m.questions[id]
	in.Require(asked && q.site == from, "it answers no question")
	delete(m.questions, id)
	q.then(in)
}

// receive takes a packet from the network. A node that sends a malformed one is given up.
func (m *Mesh) receive(from int, packet []byte) {
	if len(packet) > 0 && (packetKind(packet[0]) == packetProgram || packetKind(packet[0]) == packetClauses) {
		m.gate.Lock()
		defer m.gate.Unlock()
	} else {
		m.gate.RLock()
		defer m.gate.RUnlock()
	}
	r := m.run
	r.mu.Lock()
	defer r.mu.Unlock()
	if m.peers[from].down || m.isOver() {
		return
	}
	if err := wire.Read(packet, func(in *wire.Reader) { m.obey(from, in) }); err != nil {
		m.giveUp(from, err)
	}
	r.recruit()
}

func (m *Mesh) obey(from int, in *wire.Reader) {
	kind := packetKind(in.Below(int(packetKinds)))
	if kind <= packetDown {
		m.peers[from].traffic.received++
		m.activity++
	}
	switch kind {
	case packetPermit, packetDown, packetProgram, packetClauses:
		in.Require(from == 0, "only node 0 gives orders")
	default:
		in.Require(kind < packetOutput || m.self == 0, "only node 0 takes reports")
	}
	switch kind {
	case packetMessage:
		m.deliver(from, in)
	case packetPermit:
		m.permit = m.activity
	case packetDown:
		m.down(m.readOther(in))
	case packetQuestion:
		m.answer(from, in)
	case packetAnswer:
		m.takeAnswer(from, in)
	case packetReturns:
		m.takeReturns(in)
	case packetSettings:
		m.takeSettings(from, in)
	case packetProgram:
		m.takeProgram(in)
	case packetClauses:
		m.takeClauses(in)
	case packetReport:
		m.peers[from].report.read(in)
	case packetSuspicion:
		m.takeSuspicion(from, in)
	default:
		m.takeConsole(kind, from, in)
	}
}
