package objects

import (
	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/production/internal/simplify"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Port is a goal's passage through a port of the box model.
type Port struct {
	Kind    machine.Port
	Process string
	Caller  string // who waits for its answers, if anyone
	Goal    term.Term
	Depth   int
	Pos     syntax.Pos
	Level   int  // the option trace of the process
	Builtin bool // the goal is neither a predicate of the object nor a special form
}

// Retrace implements [Host].
func (p *Process) Retrace() { p.setTrace() }

func (p *Process) setTrace() {
	if p.options()[Trace] == 0 && !p.run.debugging.Load() {
		p.machine.Trace = nil
	} else {
		p.machine.Trace = trace
	}
}

func trace(m *machine.Machine, kind machine.Port, goal machine.Cell, depth, pos int) {
	p := processOf(m)
	t := m.ToTerm(goal)
	name, args, _ := term.Callable(t)
	shown, special := simplify.Source(t, p.object.class.Variables, p.run.program.Globals.Variables)
	if shown == nil || p.style&Hidden != 0 {
		return
	}
	p.run.Port(Port{
		Kind: kind, Process: label(p), Caller: p.callerLabel(), Goal: shown, Depth: depth, Pos: p.run.position(pos),
		Level: int(p.options()[Trace]), Builtin: !special && !p.object.class.Defines(name, len(args)),
	})
	if p.Context().Err() != nil { // a debugger has aborted the goal
		m.EndSlice()
	}
}

func (p *Process) callerLabel() string {
	p.run.mu.Lock()
	defer p.run.mu.Unlock()
	if p.client == nil {
		return ""
	}
	return label(p.client)
}
