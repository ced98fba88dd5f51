package objects

import (
	"time"

	"github.com/dlpsem/dlpsem/production/internal/library"
	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/term"
)

// Process evaluates one goal on an object. While it runs, its worker owns the
// machine, the mail and whatever only builtins use. The rest needs the run's lock.
type Process struct {
	links
	run     *Run
	object  *Object
	machine *machine.Machine // from its first turn to its last
	frozen  *machine.Frozen  // or this, while it waits long
	extra   *processExtra
	record  *record // if it keeps its answers

	goal     Value    // until it starts
	client   Party    // who made the call, if it is synchronous or has yet to be accepted
	acceptor *Process // who waits for the first answer
	number   int      // among the processes of its object; while queued, among the calls that have arrived

	mail    Message     // the request that it is about to send, the reply, or its own result
	address Party       // for the request
	to      Party       // who has its latest request
	methods []term.Atom // of its latest accept

	node      int32
	state     state
	request   Kind // the latest
	style     Style
	isMain    bool
	asked     bool // the client waits for a result
	listed    bool // it is among its client's callees
	cancelled bool
	inherited bool // its client is the one who cancelled its caller, and has yet to cancel it
	closing   bool // it is in the last turns that follow a cancellation
	compact   bool // it answers with the values of the goal's variables
	ground    bool // and there are none
	paused    bool
	parked    bool  // it is in the run's ring of machines to be shrunk
	holding   uint8 // for this many more turns, it keeps others from assigning
}

// processExtra holds what few processes need, to keep the others small.
type processExtra struct {
	body       Value // Call-Goal, from a conditional accept or &, until its first answer
	solved     Value // the body at that answer, for the acceptor
	options    *Options
	clauses    *machine.Database
	library    library.Process
	pushed     []*machine.Database
	candidates *candidates // of the conditional accept that it is in
	fault      *Exception  // the latest that another process raised in this one
	answers    int64       // counted only if there is a limit
	kept       int64       // the bytes of the answers in its record
	sponsor    string      // the process in whose name it runs initialisers
	final      *Message    // the last answer that the limit allows, while the alternatives are being cut
	callees    []*Process  // that have answered it, and may have more
	chosen     int         // how many node sets it has chosen from
	nap        time.Duration
	alarm      *time.Timer
	outbox     []posting
	lastStep   int
	caller     *caller // how other nodes know it
	storeLock  *storeLock
}

type state uint8

const (
	queued  state = iota // its call waits for an accept
	ready                // for a turn
	running              // on a worker, without the lock
	waiting              // for a reply
	holding              // a result that has not been delivered
	resting              // after a delivery
	ended
	away // it only stands in, in an accept, for its client on another node
)

// The cells that a machine keeps for its process.
const (
	keptAnswer = iota
	keptGoal
	keptBody
)

func processOf(m *machine.Machine) *Process { return m.Host.(*Process) }

func (o *Object) newProcess(goal Value) *Process {
	return &Process{run: o.run, object: o, goal: goal, node: o.node}
}

func (p *Process) more() *processExtra {
	if p.extra == nil {
		p.extra = &processExtra{}
	}
	return p.extra
}

// own is more for a builtin, which runs without the lock.
func (p *Process) own() *processExtra {
	p.run.mu.Lock()
	defer p.run.mu.Unlock()
	return p.more()
}

func (p *Process) search() *search {
	if p.extra == nil || p.extra.candidates == nil {
		return nil
	}
	return &p.extra.candidates.search
}

func (p *Process) hasStarted() bool { return p.machine != nil || p.frozen != nil }

func (p *Process) isConstructor() bool { return p.object.constructor == p }

// Name implements [Party].
func (p *Process) Name() term.Ref {
	return term.Ref{Class: p.object.class.Name, Instance: p.object.instance, Process: p.number}
}

// Term implements [Party].
func (p *Process) Term() term.Term { return p.Name() }

// Receive implements [Party].
func (p *Process) Receive(m Message) {
	switch {
	case m.Kind == Ask:
		p.ask(m)
	case m.Kind == Withdraw:
		p.withdraw(m.From)
	case !m.Kind.isReply():
		refuse(p, m)
	case p.state != waiting: // it has been cancelled, or is a stand-in
		if p.state == away {
			p.client.Receive(m)
		} else if m.Kind == Queued {
			m.From.Receive(Message{Kind: Withdraw, From: p})
		}
	case m.Kind == Queued:
		p.to = m.From
	default:
		p.mail = m
		p.unlink()
		from, _ := m.From.(*Process)
		p.run.readyIn(p.queueAfter(from), p)
	}
}

// queueAfter returns where p waits for its turn, when it is woken on account of cause.
func (p *Process) queueAfter(cause *Process) *list {
	if cause != nil && cause.style == Named|Own {
		return &p.run.forked
	}
	return &p.run.runnable
}

// yield lets others go first.
func (p *Process) yield() {
	r := p.run
	switch {
	case r.control == nil:
		r.recruit()
		r.readyIn(&r.busy, p)
	case p.holding > 0:
		r.ready(p)
	default:
		p.state = waiting
		p.post(asStep, func() { r.ready(p) })
	}
}

// send makes a builtin wait for the reply to a request. The request leaves when
// the machine has stopped, so that no reply can find it still running.
func (p *Process) send(to Party, m Message) bool {
	m.From = p
	p.address, p.mail = to, m
	return p.machine.Suspend()
}

// reply returns the reply that a builtin was waiting for, if it was. It raises what another process raised.
func (p *Process) reply() (Message, bool) {
	m := p.mail
	if !m.Kind.isReply() {
		return m, false
	}
	p.mail = Message{}
	if m.Kind == Raised {
		p.reraise(m)
	}
	return m, true
}

func (p *Process) suspend() {
	r := p.run
	if p.address == nil {
		p.yield()
		return
	}
	p.state = waiting
	if r.control == nil {
		p.dispatch()
	} else if callee, local := p.address.(*Process); p.mail.Kind == accept || local && p.mail.Kind == Ask && callee.style&Named == 0 {
		p.post(atOnce, p.dispatch)
	} else {
		p.post(asStep, p.dispatch)
	}
}

func (p *Process) dispatch() {
	to, m := p.address, p.mail
	p.to, p.request, p.address, p.mail = to, m.Kind, nil, Message{}
	if m.Kind == Call || m.Kind == Ask || m.Kind == Output || m.Kind == Create {
		p.run.stuck.push(p)
	}
	to.Receive(m)
	if !p.parked && p.state == waiting {
		p.run.park(p)
	}
}

// tell sends a message that has no reply, from a running process.
func (p *Process) tell(to Party, m Message, when timing) {
	r := p.run
	m.From = p
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.control == nil {
		p.tellNow(to, m)
	} else {
		p.post(when, func() { to.Receive(m) })
	}
}

// tellNow is tell for a process that holds the lock, and whose turn it is.
func (p *Process) tellNow(to Party, m Message) {
	if to.Receive(m); p.run.mesh != nil {
		p.run.mesh.settle(to)
	}
}

// conclude acts on the result in the mail.
func (p *Process) conclude() {
	if p.run.control == nil {
		p.report()
		return
	}
	when := atOnce
	if kind := p.mail.Kind; kind == halted || p.isMain && kind != NoMore {
		when = asStep
	}
	p.state = waiting
	p.post(when, p.report)
}

func (p *Process) report() {
	r, result := p.run, p.mail
	p.mail = Message{}
	switch {
	case result.Kind == halted:
		r.endWith(&Halt{Status: int(result.Index)})
	case p.cancelled:
		p.end()
	case p.isMain:
		r.reportMain(result)
	default:
		if result.Kind == Raised && p.isConstructor() {
			r.Warn(result.Details.Fault)
		}
		p.produced(result)
	}
}

// end is the last of a cancelled process.
func (p *Process) end() {
	p.state = ended
	if r := p.run; p == r.main {
		r.result = Message{Kind: NoMore, Last: true}
		r.changed.Broadcast()
	}
}
