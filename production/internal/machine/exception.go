package machine

// Site is a goal in a backtrace.
type Site struct {
	Pred *Pred // whose clause has the goal; nil for a goal that was called as a term
	Pos  int   // as given by '$at', or 0
}

const (
	backtraceSites  = 32
	backtraceFrames = 1024
)

// Backtrace returns the goals in progress, innermost first: where the uncaught
// exception was raised, or else where the machine is. Last calls leave no
// trace, but for those of the library: see [Pred.keepsCaller].
func (m *Machine) Backtrace() []Site {
	if m.status == Raised && m.pc == nil && m.stopped != nil {
		return m.stopped.backtrace
	}
	return m.backtraceFrom(m.cp, m.e)
}

func (m *Machine) backtraceFrom(cp *instr, e int) (sites []Site) {
	ownFrame := false
	if s := m.origin; s != nil {
		sites, ownFrame = append(sites, Site{s.owner, s.pos}), s.framed
	} else if m.pos != 0 {
		sites = append(sites, Site{nil, int(m.pos)})
	}
	for i := 0; cp != nil && e > 0 && len(sites) < backtraceSites && i < backtraceFrames; i++ {
		if cp == placeStep.asContinuation() {
			if place := (Site{nil, int(m.stack[e+1].small())}); len(sites) == 0 || sites[len(sites)-1] != place {
				sites = append(sites, place)
			}
		} else if s := cp.site; s == nil || s.owner != nil {
			if !ownFrame && s != nil {
				sites = append(sites, Site{s.owner, s.pos})
			}
			ownFrame = false
		}
		cp, e = m.returns[e>>1], m.stack[e].previousFrame()
	}
	return sites
}

// keepsCaller reports whether a goal that has a position calls p from a frame, even as a last call.
// The library's clauses have no positions, so its errors would otherwise have none. Those of its
// predicates that end by calling a goal of the program are left out, since a loop may pass through them.
func (p *Pred) keepsCaller() bool {
	if p.module != p.module.program.System || p.builtin != nil || p.control != nil {
		return false
	}
	name := p.Name()
	return name == "$assertion" || name != "" && 'a' <= name[0] && name[0] <= 'z' && name != "apply" && name != "phrase"
}

func (m *Machine) leavePlace() *instr {
	m.popFrame()
	return &proceedInstr
}

func (m *Machine) pending(ball *Record) { m.stopped = &stopped{ball: ball} }

func (m *Machine) throwPending() *instr {
	ball := m.stopped.ball
	m.stopped = nil
	m.w.alt, m.w.next = nil, nil
	return m.throw(ball, nil)
}

// catch runs catch(Goal, Catcher, Recovery). Its choice point keeps the state to
// go back to, and its frame shows that Goal is still running.
func (m *Machine) catch(args []Cell) *instr {
	mark := SmallInt(len(m.choices))
	m.pushChoice(&failInstr, args[1:])
	m.pushFrame(catchExitStep.asContinuation(), mark)
	return m.call(args[0])
}

func (m *Machine) exitCatch() *instr {
	if mark := int(m.popFrame()[0].small()); mark == len(m.choices)-1 {
		m.keepChoices(mark)
	}
	return &proceedInstr
}

// throw unwinds to the innermost running catch/3 that takes ball. The backtrace
// is nil unless a cleanup goal has interrupted the unwinding.
func (m *Machine) throw(ball *Record, backtrace []Site) *instr {
	fromCP, fromE := m.cp, m.e
	for cp, e := fromCP, fromE; ; cp, e = m.returns[e>>1], m.stack[e].previousFrame() {
		if cp == exitPortStep.asContinuation() {
			m.port(PortException, m.stack[e+1:])
		}
		if e > 0 && cp != catchExitStep.asContinuation() {
			continue
		}
		keep := 0
		if e > 0 {
			keep = int(m.stack[e+1].small()) + 1
		}
		cleanup := m.cut(keep)
		if backtrace == nil && (cleanup != 0 || e == 0) {
			backtrace = m.backtraceFrom(fromCP, fromE)
		}
		if cleanup != 0 {
			return m.cleanUpAndThrow(cleanup, cp, e, ball, backtrace)
		}
		if e == 0 {
			m.cp, m.e, m.stopped = nil, 0, &stopped{ball: ball, backtrace: backtrace}
			return m.stop(Raised, nil)
		}
		ch := &m.choices[keep-1]
		m.undo(ch.trail)
		m.h, m.hb, m.e, m.cp = ch.h, ch.h, ch.e, ch.cp
		m.raising = true
		caught := m.Unify(m.stack[ch.args], m.Attach(ball))
		m.raising = false
		if caught {
			m.keepChoices(keep - 1)
			return m.call(m.stack[ch.args+1])
		}
	}
}

// cleanUpAndThrow runs the cleanup goal of the choice point just cut, and goes on
// throwing from frame e. An exception in the cleanup goal is dropped.
func (m *Machine) cleanUpAndThrow(cleanup Cell, cp *instr, e int, ball *Record, backtrace []Site) *instr {
	ch := m.popped()
	m.undo(ch.trail)
	m.h, m.cp, m.e = ch.h, cp, e
	if e == 0 {
		m.cp = answerStep.asContinuation()
	}
	again := new(step)
	again.define(func(m *Machine) *instr {
		m.popFrame()
		return m.throw(ball, backtrace)
	})
	m.pushFrame(again.asContinuation())
	m.raising = true
	quietly := m.Compound(atomCatch, cleanup, m.NewVar(), True)
	m.raising = false
	return m.runCleanup(quietly)
}

func (m *Machine) runCleanup(goal Cell) *instr {
	return m.ifThenElse(m.Compound(atomCall, goal), True, True)
}

// callCleanup runs goal, and cleanup once goal has no more answers, raises or is cut.
func (m *Machine) callCleanup(goal, cleanup Cell) *instr {
	mark := SmallInt(len(m.choices))
	m.pushChoice(cleanupStep.asCode(), []Cell{cleanup})
	m.guard = len(m.choices)
	m.pushFrame(cleanupExitStep.asContinuation(), mark)
	return m.call(goal)
}

func (m *Machine) exitCleanup() *instr {
	if mark := int(m.popFrame()[0].small()); mark == len(m.choices)-1 {
		return m.runCleanup(m.cut(mark))
	}
	return &proceedInstr
}

func (m *Machine) cleanUpAndFail() *instr {
	return m.ifThenElse(m.Compound(atomCall, m.w.x[0]), atomFail, atomFail)
}
