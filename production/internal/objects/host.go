package objects

// Terms on their way to the Go program that embeds the engine, and back.

import (
	"context"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/term"
)

// Host is what a predicate defined in Go needs of the process that calls it.
type Host interface {
	Export(machine.Cell) term.Term
	Context() context.Context
	Retrace() // starts or stops tracing, if that has been asked for
	OnClose(release func()) (forget func())
}

// Context returns the context of the call that drives the run.
func (p *Process) Context() context.Context { return *p.run.context.Load() }

// OnClose has release called when the run is closed, unless forget is called first.
func (p *Process) OnClose(release func()) (forget func()) {
	r := p.run
	r.releases.Store(&release, nil)
	return func() { r.releases.Delete(&release) }
}

// Export returns c as a term. The parties that it names stay alive until the run
// is closed, since the host may name them again.
func (p *Process) Export(c machine.Cell) term.Term {
	m := p.machine
	var seen map[machine.Cell]bool
	for pending, count := append(make([]machine.Cell, 0, 16), m.Deref(c)), 0; len(pending) > 0; count++ {
		next := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if h, _ := m.Handle(next); h != nil {
			p.run.pin(h)
		}
		if m.Kind(next) != machine.KindCompound || seen[next] {
			continue
		}
		if count > treeSize && seen == nil {
			seen = map[machine.Cell]bool{}
		}
		if seen != nil {
			seen[next] = true
		}
		_, arity := m.Functor(next)
		for i := arity - 1; i >= 0; i-- {
			pending = append(pending, m.Arg(next, i))
		}
	}
	return m.ToTerm(c)
}

// treeSize is how far a walk goes before it allows for cycles and sharing.
const treeSize = 1 << 16

func (r *Run) pin(h machine.Handle) {
	party, ok := h.(Party)
	if !ok {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.exported == nil {
		r.exported = map[term.Ref]Party{}
	}
	r.exported[party.Name()] = party
}

// Resolve implements [machine.RefResolver].
func (p *Process) Resolve(name term.Ref) machine.Handle {
	p.run.mu.Lock()
	defer p.run.mu.Unlock()
	if party := p.run.exported[name]; party != nil {
		return party
	}
	return nil
}

// consultFile is consult/1. Loading changes what all processes share, so only
// the main process may ask for it, and the others stand still meanwhile.
func consultFile(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	if reply, ok := p.reply(); ok {
		return m.TailCall(m.Attach(reply.Term))
	}
	if !p.isMain || p.run.Consult == nil {
		return m.PermissionError("load", "source_sink", args[0])
	}
	if !m.Ground(args[0]) {
		return m.InstantiationError()
	}
	return p.send(p.run.Node(), Message{Kind: consult, Term: m.Detach(args[0])})
}

func (r *Run) consultFor(ctx context.Context, request Message) {
	r.settle(ctx)
	if r.helpers > 0 {
		return // the context has ended
	}
	r.mu.Unlock()
	goal, err := r.Consult(r.term(request.Term))
	r.mu.Lock()
	reply := Message{Kind: Answer}
	if fault, ok := err.(*Exception); ok {
		reply = Message{Kind: Raised, Details: &Details{Fault: fault}}
	} else if err != nil {
		reply = raise(nil, term.New("syntax_error", term.Atom(err.Error())))
	} else {
		reply.Term = r.program.Machine.Record(goal)
	}
	request.From.Receive(reply)
}
