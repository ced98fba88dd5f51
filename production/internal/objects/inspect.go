package objects

import (
	"fmt"
	"slices"
	"strings"
	"weak"

	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Wait says what one process is waiting for.
type Wait struct {
	Process string
	What    string
	Pos     syntax.Pos
}

// shownDepth keeps a large term from flooding a report.
const shownDepth = 8

// Waits explains why nothing can move. It starts from the main process, if that
// has a goal, and from all that are stuck in a call or an output. Each is
// followed by those that it waits for.
func (r *Run) Waits() (waits []Wait) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.mesh != nil {
		return r.mesh.waits()
	}
	var pending []*Process
	for p := r.stuck.last; p != nil; p = p.prev {
		pending = append(pending, p)
	}
	if r.main != nil && r.main.state == waiting {
		pending = append(pending, r.main)
	}
	seen := map[*Process]bool{}
	for len(pending) > 0 {
		p := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; p == nil || seen[p] {
			continue
		}
		seen[p] = true
		what, awaited := p.describe()
		waits = append(waits, Wait{label(p), what, p.position()})
		pending = append(pending, awaited)
	}
	return waits
}

// describe says what a process that is not running is doing, and whom it needs.
func (p *Process) describe() (what string, awaited *Process) {
	switch p.state {
	case ended:
		return "has ended, and accepts no more calls", nil
	case holding, resting:
		return "waits to be asked for an answer", nil
	case ready, running:
		return "can move", nil
	}
	switch {
	case p.request == nap:
		return "sleeps", nil
	case p.in == &p.object.acceptors:
		return "waits in " + p.acceptText(), nil
	case p.request == accept || p.request == take:
		return "waits for the first answer to the call that it accepted", nil
	}
	return p.run.describeRequest(p, p.to)
}

// describeRequest says why a party has had no reply from another.
func (r *Run) describeRequest(by, to Party) (what string, awaited *Process) {
	switch to := to.(type) {
	case *Process:
		if to.state == queued {
			return fmt.Sprintf("waits for %v to accept %s", to.object.Name(), r.show(r.term(to.goal))), to.object.constructor
		}
		awaited = to
	case *channel:
		if i := slices.IndexFunc(to.senders, func(o output) bool { return o.sender == by }); i >= 0 {
			return fmt.Sprintf("waits to send %s on %v", r.show(r.term(to.senders[i].term)), to.Name()), nil
		}
		return fmt.Sprintf("waits for input from %v", to.Name()), nil
	case *Object:
		awaited = to.constructor
	}
	return fmt.Sprintf("waits for an answer from %v", to.Name()), awaited
}

func (p *Process) acceptText() string {
	names := make([]string, len(p.methods))
	for i, method := range p.methods {
		names[i] = p.run.show(method)
	}
	text := "accept(" + strings.Join(names, ", ") + ")"
	if p.search() != nil {
		text += " with conditions"
	}
	return text
}

func (r *Run) show(t term.Term) string {
	return syntax.DLP().Write(term.Canonical(t), syntax.WriteOptions{Quoted: true, MaxDepth: shownDepth})
}

// State is a snapshot of an object.
type State struct {
	Name      term.Ref
	Active    bool
	Names     []term.Atom
	Values    []term.Term
	Accepting []term.Atom
	Calls     []term.Term
	Callers   []string
}

type weakObject = weak.Pointer[Object]

// register notes an instance for Objects, without keeping it alive.
func (r *Run) register(o *Object) {
	if !r.Inspectable {
		return
	}
	if len(r.registry) == cap(r.registry) {
		r.registry = slices.DeleteFunc(r.registry, func(w weakObject) bool { return w.Value() == nil })
		r.registry = slices.Grow(r.registry, len(r.registry))
	}
	r.registry = append(r.registry, weak.Make(o))
}

// Objects returns the named objects, and the registered instances that have not been freed.
func (r *Run) Objects() (states []State) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, class := range r.program.Classes {
		states = append(states, r.named[class.Index].state())
	}
	for _, w := range r.registry {
		if o := w.Value(); o != nil {
			states = append(states, o.state())
		}
	}
	return states
}

func (o *Object) state() State {
	s := State{Name: o.Name(), Active: o.active, Names: o.class.Variables}
	for _, value := range o.slots {
		s.Values = append(s.Values, value.term(o.run))
	}
	for a := o.acceptors.first; a != nil; a = a.next {
		s.Accepting = append(s.Accepting, a.methods...)
	}
	var calls []*Process
	for _, queue := range o.queues {
		for q := queue.calls.first; q != nil; q = q.next {
			calls = append(calls, q)
		}
	}
	slices.SortFunc(calls, func(a, b *Process) int { return a.number - b.number })
	for _, q := range calls {
		s.Calls, s.Callers = append(s.Calls, o.run.term(q.goal)), append(s.Callers, label(q.client))
	}
	return s
}
