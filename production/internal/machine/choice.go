package machine

// A frame's header holds the place of the frame before it, and its own size.
const (
	frameSizeBits = 16
	rootFrame     = 2
	// frameMargin is how far opAllocate may write past the end of a frame.
	frameMargin = 8
)

func frameHeader(previous, size int) Cell { return Cell(previous<<frameSizeBits | size) }
func (c Cell) previousFrame() int         { return int(c >> frameSizeBits) }
func (c Cell) frameSize() int             { return int(uint16(c)) }

// frameCells returns the size of a frame with n slots.
func frameCells(n int) int { return (n + 2) &^ 1 }

// stackTop returns the first free place of the stack.
func (m *Machine) stackTop() int { return max(m.e+m.slot(m.e).frameSize(), m.floor) }

// pushFrame saves the continuation and the slots, and makes cp the continuation.
func (m *Machine) pushFrame(cp *instr, slots ...Cell) {
	e, size := m.stackTop(), frameCells(len(slots))
	if e+size > len(m.stack) {
		m.growStack(e + size)
	}
	frame := m.stack[e : e+size]
	frame[size-1] = Nil
	frame[0] = frameHeader(m.e, size)
	for i, c := range slots {
		frame[i+1] = c
	}
	*m.continuation(e) = m.cp
	m.e, m.cp = e, cp
}

// popFrame drops the current frame and returns its slots, which last until the next push.
func (m *Machine) popFrame() []Cell {
	e := m.e
	m.e, m.cp = m.stack[e].previousFrame(), *m.continuation(e)
	return m.stack[e+1 : e+m.stack[e].frameSize()]
}

// choice is a choice point. Backtracking restores the machine from it, pops it and goes to alt.
type choice struct {
	alt, cp  *instr
	h        Cell
	e, trail int
	args, n  int // the saved registers are stack[args:args+n]

	pred   *Pred
	redo   Redo // if alt is redoStep
	origin *site
	cursor cursor // if alt is retryStep
}

func (ch *choice) floor() int { return (ch.args + ch.n + 1) &^ 1 }

func (m *Machine) pushChoice(alt *instr, args []Cell) *choice {
	top, n := m.stackTop(), len(m.choices)
	if top+len(args) >= len(m.stack) {
		m.growStack(top + len(args))
	}
	if n == cap(m.choices) {
		m.growChoices()
	}
	for i, c := range args {
		*m.slot(top + i) = c
	}
	m.choices = m.choices[:n+1]
	ch := &m.choices[n]
	ch.alt, ch.cp = alt, m.cp
	ch.h, ch.e, ch.trail, ch.args, ch.n = m.h, m.e, len(m.trail), top, len(args)
	m.hb, m.floor = m.h, ch.floor()
	return ch
}

// keepChoices drops all but the first n choice points, without telling them.
func (m *Machine) keepChoices(n int) {
	m.choices = m.choices[:n]
	if n == 0 {
		m.hb, m.floor = 0, 0
	} else {
		ch := &m.choices[n-1]
		m.hb, m.floor = ch.h, ch.floor()
	}
}

// popped returns the choice point that backtracking has just left.
func (m *Machine) popped() *choice { return &m.choices[:len(m.choices)+1][len(m.choices)] }

// backtrack returns where to go after a failure.
func (m *Machine) backtrack() *instr {
	w := m.w
	if alt := w.alt; alt != nil {
		m.undo(w.altTrail)
		m.h, m.hb, w.alt, w.shallow = m.hb, w.altHB, nil, true
		return alt
	}
	n := len(m.choices) - 1
	if n < 0 {
		m.cp, m.e = nil, 0
		return m.stop(Failed, nil)
	}
	ch := &m.choices[n]
	m.undo(ch.trail)
	m.h, m.e, m.cp, w.shallow = ch.h, ch.e, ch.cp, false
	for i := range ch.n {
		w.x[uint8(i)] = *m.slot(ch.args + i)
	}
	m.keepChoices(n)
	return ch.alt
}

// cut drops choice points until barrier are left, and cancels them. If one has
// a cleanup goal, it stops after that one and returns the goal: the caller must
// run it, and cut again.
func (m *Machine) cut(barrier int) (cleanup Cell) {
	for m.guard = min(m.guard, len(m.choices)); m.guard > barrier; {
		m.guard--
		switch ch := &m.choices[m.guard]; ch.alt {
		case cleanupStep.asCode():
			m.keepChoices(m.guard)
			return m.stack[ch.args]
		case redoStep.asCode():
			r := ch.redo
			ch.redo = nil
			if c, ok := r.(canceller); ok {
				m.keepChoices(m.guard)
				c.Cancel()
			}
		}
	}
	if barrier < len(m.choices) {
		m.keepChoices(barrier)
	}
	return 0
}

// cutInClause is the slow way of opCut. It keeps the clause's registers in a
// frame while a cleanup goal runs, and then comes back to the same instruction.
func (m *Machine) cutInClause(pc *instr) *instr {
	x := &m.w.x
	cleanup := m.cut(int(x[pc.a].small()))
	if cleanup == 0 {
		return pc.next()
	}
	saved := make([]Cell, len(pc.site.regs))
	for i, r := range pc.site.regs {
		saved[i] = x[r]
	}
	if pc.site.framed {
		m.cp = pc
	}
	restore := new(step)
	restore.define(func(m *Machine) *instr {
		for i, c := range m.popFrame()[:len(saved)] {
			m.w.x[pc.site.regs[i]] = c
		}
		return pc
	})
	m.pushFrame(restore.asContinuation(), saved...)
	return m.runCleanup(cleanup)
}

// softCut disables one choice point and keeps those above it.
func (m *Machine) softCut(i int) {
	if i == len(m.choices)-1 {
		m.keepChoices(i)
	} else {
		m.choices[i].alt = &failInstr
	}
}

// Redo is the state of a builtin that has more answers. It must hold no heap
// cells. If it also has a method Cancel(), that is called when its choice point
// is cut, unwound by an exception, or reset.
type Redo interface {
	// Redo runs as a control builtin, after its choice point has been popped.
	Redo(m *Machine, args []Cell) bool
}

type canceller interface{ Cancel() }

// PushRedo leaves a choice point for the running control builtin, which must not have bound anything yet.
func (m *Machine) PushRedo(r Redo) {
	m.pushRedo(r)
	if _, ok := r.(canceller); ok {
		m.guard = len(m.choices)
	}
}

func (m *Machine) pushRedo(r Redo) {
	ch := m.pushChoice(redoStep.asCode(), m.w.x[:m.callee.Arity()])
	ch.redo, ch.pred, ch.origin = r, m.callee, m.origin
}

func (m *Machine) redo() *instr {
	ch := m.popped()
	r := ch.redo
	m.callee, m.origin, ch.redo = ch.pred, ch.origin, nil
	if m.fuel == 0 {
		// A loop such as "repeat, fail" makes no call, so it is preempted here.
		if m.collectSoon || m.Inferences() >= m.w.deadline {
			m.PushRedo(r)
			return m.pause(&failInstr)
		}
		m.inferences++
		m.refuel()
	} else {
		m.fuel--
	}
	return m.outcome(r.Redo(m, m.w.x[:ch.n]), r)
}

// Solutions makes a control builtin try n alternatives in turn. The last leaves no choice point.
func (m *Machine) Solutions(n int, try func(m *Machine, args []Cell, i int) bool) bool {
	return n > 0 && (&alternatives{n: n, try: try}).Redo(m, m.w.x[:m.callee.Arity()])
}

type alternatives struct {
	next, n int
	try     func(*Machine, []Cell, int) bool
}

func (a *alternatives) Redo(m *Machine, args []Cell) bool {
	if a.next++; a.next < a.n {
		m.pushRedo(a)
	}
	return a.try(m, args, a.next-1)
}
