package objects

// The steps of a goal are done where their variables live, by a hidden process
// if that is another node. If they live on one node, that is atomic as it is.
// Otherwise the goal takes the run's one lock, at node 0, and pins each node that
// it reads: nobody else may assign there until it has finished. So does a goal
// that writes what it has read elsewhere.

import (
	"runtime"
	"slices"

	"github.com/dlpsem/dlpsem/production/internal/machine"
)

var (
	atomAcross    = machine.Known("$across")
	atomCut       = machine.Known("!")
	atomLockStore = machine.Known("$lock_store")
	atomPinning   = machine.Known("$pinning")
)

func defineForMesh(module *machine.Module) {
	module.DefineControl("$remotely", 2, remotely)
	module.DefineControl("$lock_store", 0, lockStore)
	module.DefineControl("$across", 2, across)
	module.DefineControl("$pinning", 1, pinning)
}

// sameNode returns how many of the steps, from the first, certainly concern one
// node, and an object there on which they mean the same.
func (p *Process) sameNode(steps machine.Cell) (count int, host *Object, all bool) {
	m, mesh := p.machine, p.run.mesh
	for step, rest, ok := m.ListCell(steps); ok; step, rest, ok = m.ListCell(rest) {
		var o *Object
		_, arity := m.Functor(step)
		switch {
		case arity != 2:
		case m.Match(m.Arg(step, 0), atomGlobal, 1):
			o = p.run.user
		case !m.Match(m.Arg(step, 0), atomAt, 2):
			o = p.object
		case count > 0 && m.Kind(m.Arg(m.Arg(step, 0), 0)) == machine.KindVar: // an earlier step may read it
			return count, host, false
		default:
			o = objectOf(p.partyOrNil(m.Arg(m.Arg(step, 0), 0)))
		}
		if o != nil && host != nil && mesh.siteOf(o) != mesh.siteOf(host) {
			return count, host, false
		}
		if count++; host == nil || o == p.object {
			host = o
		}
	}
	return count, host, true
}

// distribute returns the goal that does the steps, or 0 if they concern only this node.
func (p *Process) distribute(steps machine.Cell, hold bool) machine.Cell {
	m := p.machine
	_, host, all := p.sameNode(steps)
	switch {
	case all && (host == nil || host.home == nil):
		return 0
	case all && !hold:
		return p.at(host, m.Compound(atomAtomically, steps))
	}
	last := atomAtomically
	if hold {
		last = atomPinning
	}
	return m.Compound(atomComma, atomLockStore, m.Compound(atomComma, m.Compound(atomAcross, steps, last), atomCut))
}

// at returns a goal that runs another at an object's home.
func (p *Process) at(host *Object, goal machine.Cell) machine.Cell {
	if host == nil || host.home == nil {
		return goal
	}
	return p.machine.Compound(atomRemotely, p.machine.Opaque(host), goal)
}

// remotely is '$remotely'(Object, Goal).
func remotely(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	if p.mail.Kind.isReply() {
		return p.firstAnswer(args, 1)
	}
	return p.send(p.party(args[0]), Message{Kind: Call, Style: Own | Hidden, Term: m.Detach(args[1])})
}

// storeLock is the choice point of '$lock_store', and has the nodes to be let go when that is cut.
type storeLock struct {
	process *Process
	sites   []int
	turns   int // after which it ends, if it has been cut
}

func lockStore(m *machine.Machine, _ []machine.Cell) bool {
	p := processOf(m)
	if _, ok := p.reply(); !ok {
		return p.send(p.run.nodeNumbered(0), Message{Kind: lock})
	}
	l := &storeLock{process: p, sites: []int{0}}
	p.own().storeLock = l
	m.PushRedo(l)
	return true
}

func (l *storeLock) Redo(*machine.Machine, []machine.Cell) bool {
	l.Cancel()
	return false
}

// Cancel leaves the process time to write.
func (l *storeLock) Cancel() { l.turns = 2 }

// across is '$across'(Steps, Last): it pins node after node, and does the last steps by the builtin Last.
func across(m *machine.Machine, args []machine.Cell) bool {
	p, steps := processOf(m), m.MustList(args[0])
	l := p.own().storeLock
	if l == nil {
		return m.PermissionError("access", "store", args[0])
	}
	count, host, all := p.sameNode(args[0])
	if host != nil && !slices.Contains(l.sites, p.run.mesh.siteOf(host)) {
		l.sites = append(l.sites, p.run.mesh.siteOf(host))
	}
	if all {
		return m.TailCall(p.at(host, m.Compound(args[1], args[0])))
	}
	first := p.at(host, m.Compound(atomPinning, m.List(steps[:count]...)))
	return m.TailCall(m.Compound(atomComma, first, m.Compound(atomAcross, m.List(steps[count:]...), args[1])))
}

// pinning is '$pinning'(Steps), for steps that assign nothing.
func pinning(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	if p.run.mesh == nil {
		return m.PermissionError("access", "store", args[0])
	}
	p.run.mu.Lock()
	if mesh := p.run.mesh; !p.cancelled || p.closing {
		site := mesh.self
		if p.style&Hidden != 0 {
			site = mesh.siteOf(p.client)
		}
		mesh.pins[label(p)] = site
	}
	p.run.mu.Unlock()
	return p.update(args[0]) || m.Suspend()
}

// isPinnedAgainst reports whether p must wait to assign.
func (m *Mesh) isPinnedAgainst(p *Process) bool {
	if m == nil || len(m.pins) == 0 {
		return false
	}
	_, own := m.pins[label(p)]
	return !own // if there are others, they have finished and are about to say so
}

// compute is [Process.compute] for a run on several nodes.
func (m *Mesh) compute(p *Process, goal Value, first, cut bool) machine.Status {
	m.Network.Pace()
	m.gate.RLock()
	status := p.compute(goal, first, cut)
	if m.gate.RUnlock(); status == machine.Preempted {
		runtime.Gosched() // the network may need this core
	}
	return status
}

// endTurn ends the lock on the store, if the process has finished with it.
func (m *Mesh) endTurn(p *Process, status machine.Status) {
	if p.extra == nil || p.extra.storeLock == nil || p.extra.storeLock.turns == 0 {
		return
	}
	l := p.extra.storeLock
	if l.turns--; l.turns > 0 && status == machine.Preempted {
		return
	}
	p.extra.storeLock = nil
	for _, site := range slices.Backward(l.sites) {
		m.run.nodeNumbered(site).Receive(Message{Kind: Withdraw, From: p})
	}
}

func (m *Mesh) lock(by Party) {
	if m.lockers = append(m.lockers, by); len(m.lockers) == 1 {
		by.Receive(Message{Kind: Released})
	}
}

// unlock forgets the pins and the claims to the lock of some processes.
func (m *Mesh) unlock(gone func(label string, site int) bool) {
	for label, site := range m.pins {
		if gone(label, site) {
			delete(m.pins, label)
		}
	}
	if len(m.lockers) == 0 {
		return
	}
	holder := m.lockers[0]
	m.lockers = slices.DeleteFunc(m.lockers, func(p Party) bool { return gone(label(p), m.siteOf(p)) })
	if len(m.lockers) > 0 && m.lockers[0] != holder {
		m.lockers[0].Receive(Message{Kind: Released})
	}
}

// forNode takes the messages to a node that concern the mesh, and reports whether it has dealt with one.
func (m *Mesh) forNode(msg Message) bool {
	switch msg.Kind {
	case Create:
		return m.create(msg)
	case lock:
		m.lock(msg.From)
	case Withdraw:
		by := label(msg.From)
		m.unlock(func(label string, _ int) bool { return label == by })
	}
	return false
}
