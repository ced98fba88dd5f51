package objects

// What the runtime takes from the Prolog library, and gives to it.

import (
	"sync"

	"github.com/dlpsem/dlpsem/production/internal/library"
	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/term"
)

// system returns the builtins. They never change, and all programs share them.
var system = sync.OnceValue(func() *machine.Program {
	base := machine.NewProgram()
	library.Install(base.System)
	define(base.System)
	return base
})

// Library implements [library.Host].
func (p *Process) Library() *library.Process {
	if p.extra == nil || p.extra.library.State == nil {
		p.own().library.State = p.run.Library
	}
	return &p.extra.library
}

// Output implements [library.Host]. Each text is one event.
func (p *Process) Output(_ *machine.Machine, text string) (written bool) {
	if p.holding == 0 && p.pause() {
		return false
	}
	r := p.run
	r.mu.Lock()
	defer r.mu.Unlock()
	if p.letGo(); p.cancelled && !p.closing {
		return false
	}
	if r.watched || r.control != nil {
		r.emit(Wrote, p, term.Atom(text))
	}
	r.write(text)
	return r.stop == nil
}

func (r *Run) write(text string) {
	if r.stop == nil {
		if err := r.Write(text); err != nil {
			r.endWith(err)
		}
	}
}
