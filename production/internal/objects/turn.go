package objects

import (
	"github.com/dlpsem/dlpsem/production/internal/machine"
)

// turn runs a process until it stops, and reports whether it used its whole
// slice. The lock is held before and after, but not meanwhile.
func (r *Run) turn(p *Process) (long bool) {
	first := !p.hasStarted()
	if p.machine == nil {
		r.equip(p)
	}
	cut := p.cancelled && !p.closing
	p.state, p.closing = running, p.cancelled
	goal := p.goal
	p.goal = nil
	r.working++
	r.mu.Unlock()
	var status machine.Status
	if r.mesh == nil {
		status = p.compute(goal, first, cut)
	} else {
		status = r.mesh.compute(p, goal, first, cut)
	}
	r.mu.Lock()
	r.working--
	if p.holding > 0 {
		p.holdLess(status)
	}
	if r.mesh != nil {
		r.mesh.endTurn(p, status)
	}
	finished := p.mail.Last && status != machine.Suspended && status != machine.Preempted
	if finished {
		r.retire(p)
	}
	switch {
	case p.cancelled && !p.closing:
		p.abandon()
	case status == machine.Preempted:
		p.yield()
		return true
	case status == machine.Suspended:
		p.suspend()
	default:
		p.conclude()
	}
	return false
}

// compute is the part of a turn that needs no lock. Any result is left in the mail.
func (p *Process) compute(goal Value, first, cut bool) (status machine.Status) {
	ball := p.machine.Try(func() {
		if cut {
			p.paused, p.address = false, nil
			p.machine.Stop()
		} else if first {
			p.start(goal)
		}
		status = p.proceed()
	})
	if ball != nil { // there was no room for the goal or for its answer
		p.finish(p.raised(ball))
		return machine.Raised
	}
	return status
}

func (p *Process) proceed() machine.Status {
	status := p.runSlice()
	switch status {
	case machine.Answered:
		if p.answer(); p.mail.Kind == none {
			return p.proceed()
		}
	case machine.Failed:
		if p.extra != nil && p.extra.final != nil {
			p.finish(*p.extra.final)
		} else {
			p.finish(Message{Kind: NoMore})
		}
	case machine.Raised:
		p.finish(p.raised(p.machine.Ball()))
	case machine.Halted:
		p.finish(Message{Kind: halted, Index: int32(p.machine.ExitCode())})
	}
	return status
}

func (p *Process) runSlice() machine.Status {
	m, r := p.machine, p.run
	p.setTrace()
	if r.Inferences == 0 {
		return m.Run(r.slice)
	}
	before := m.Inferences()
	status := m.Run(int(min(int64(r.slice), r.Inferences)))
	if r.inferences.Add(max(1, int64(m.Inferences()-before))) > r.Inferences {
		r.halt(ErrInferenceLimit)
	}
	return status
}

// compactSize is the size of a call above which its answers leave out what the caller knows.
const compactSize = 192

func (p *Process) start(record Value) {
	m := p.machine
	if p.isMain {
		p.run.startMain(m)
		return
	}
	goal := m.Attach(record)
	answer, body := goal, machine.Nil
	if p.compact = p.style&Named != 0 || record.Size() > compactSize; p.compact {
		answer = variablesOf(m, goal)
		p.ground = answer == machine.Nil
	}
	run := goal
	if extra := p.extra; extra != nil {
		if extra.clauses != nil {
			m.SetDatabase(extra.clauses)
		}
		if extra.body != nil {
			body = m.Attach(extra.body)
			m.Unify(goal, m.Arg(body, 0))
			if m.Arg(body, 1) != machine.Nil {
				run = m.Arg(body, 1)
			}
		}
	}
	m.Keep(answer)
	if p.run.watched || body != machine.Nil {
		m.Keep(goal)
		m.Keep(body)
	}
	if run == goal {
		run = p.prepare(goal)
	}
	m.Start(p.object.class.Module, run)
}

// variablesOf returns the list of a goal's variables, in order of appearance.
func variablesOf(m *machine.Machine, goal machine.Cell) machine.Cell {
	return m.List(m.Variables(goal)...)
}

func (p *Process) answer() {
	m := p.machine
	result := Message{Kind: Answer, From: p, Compact: p.compact}
	switch {
	case p.isMain:
		p.run.solution = p.Export(m.Kept(keptAnswer))
	case p.ground:
		result.Term = p.run.program.nothing
	default:
		result.Term = m.Detach(m.Kept(keptAnswer))
		p.makeRoomFor(result.Term)
	}
	if p.compact && p.run.watched {
		result.Details = &Details{Shown: m.Detach(m.Kept(keptGoal))}
	}
	if p.extra != nil && p.extra.body != nil && p.limited() {
		p.extra.body, p.extra.solved = nil, m.Detach(m.Kept(keptBody))
	}
	switch {
	case !m.HasAlternatives():
		p.finish(result)
	case p.hasHadEnough():
		p.extra.final = new(result)
		m.Stop()
	default:
		p.mail = result
	}
}

// hasHadEnough counts an answer against the option sol.
func (p *Process) hasHadEnough() bool {
	limit := p.options()[Sol]
	if limit == 0 || !p.limited() {
		return false
	}
	extra := p.own()
	extra.answers++
	return extra.answers >= limit
}

// finish leaves the last result in the mail, and cancels the calls that remain.
func (p *Process) finish(result Message) {
	result.From, result.Last = p, true
	m := p.machine
	if p.isMain {
		p.run.finishMain(m)
	}
	m.Reset()
	p.mail = result
}
