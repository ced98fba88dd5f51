package machine

import (
	"fmt"
	"math"
	"strings"
	"sync"
)

// Status is why [Machine.Run] returned.
type Status uint8

// The reasons to return.
const (
	Failed    Status = iota // there are no more answers
	Answered                // the goal has succeeded
	Raised                  // an exception was not caught: see [Machine.Ball]
	Suspended               // a builtin waits
	Preempted               // the slice is used up
	Halted                  // see [Machine.ExitCode]
)

func (s Status) String() string {
	return [...]string{"failed", "answered", "raised", "suspended", "preempted", "halted"}[s]
}

// Machine runs one goal in one module. All its storage starts empty and grows on demand.
type Machine struct {
	heap    store
	h       Cell // the address of the first free cell
	heapEnd Cell // where allocation stops to grow the heap or ask for a collection
	hb      Cell // variables below this address are older than the last choice, and are trailed
	fuel    int  // calls until the machine attends to something else

	// The stack holds frames and the arguments of choice points. A frame starts
	// at an even place e with a frameHeader, and returns[e/2] is the call that it returns to.
	stack   []Cell
	returns []*instr
	e       int    // the current frame
	floor   int    // the stack below this is needed by a choice point
	cp      *instr // the call to return to, which belongs to frame e

	trail   []Cell
	choices []choice
	guard   int // no choice point from here up needs to know that it is cut
	externs []extern
	w       *workspace

	program *Program
	module  *Module
	db      *ownClauses

	goal Cell
	root Cell
	kept []Cell

	pc       *instr // where the next Run starts
	callee   *Pred  // the builtin that runs, or the predicate about to be entered
	origin   *site  // the present goal if it is compiled,
	pos      uint32 // or else its position
	heapGoal int32  // the least size, in cells, to give the heap after a collection
	stopped  *stopped

	inferences  int64 // as it will be when the fuel is used up
	externBytes int64
	externRoom  int64 // bytes of externs until a collection
	bagBytes    int64

	status       Status
	collectSoon  bool
	raising      bool // an error term is being made, whatever the limits
	busy         bool // there has been a collection since the machine last waited
	traced       bool // the call to resume has passed its call port
	tracingDepth int32

	// Host is for the machine's owner.
	Host any
	// MemoryLimit is the most bytes that the machine's terms, stacks and own clauses may take.
	MemoryLimit int64
	// Trace, if set, is told of each port of each goal.
	Trace func(m *Machine, port Port, goal Cell, depth, pos int)
}

// stopped is what a machine reports after an exception or a halt.
type stopped struct {
	ball      *Record
	backtrace []Site
	exitCode  int
}

// workspace is what a machine needs only while it runs. Machines borrow it, so that idle ones are small.
type workspace struct {
	x [256]Cell // the registers

	// While a guard runs, failure goes to alt with no choice point.
	alt        *instr
	altTrail   int
	altHB      Cell
	shallow    bool // the last failure was a guard's
	cursor     cursor
	cursorPred *Pred
	keys       callKeys

	next     *instr // what a control builtin has asked for
	tailGoal Cell
	deadline int64 // the inference count at which the slice ends
	args     [256]Cell
	spareBag store
	scratchpad
}

// scratchpad is storage that operations on terms reuse.
type scratchpad struct {
	pairs  pairWalk
	cells  []Cell
	marked []Cell
	bits   []uint64
	ranks  []int
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// borrow makes sure that the machine has a workspace. Pass its result to release.
func (m *Machine) borrow() (fresh bool) {
	if fresh = m.w == nil; fresh {
		m.w = workspaces.Get().(*workspace)
	}
	return fresh
}

func (m *Machine) release(fresh bool) {
	if fresh {
		m.w.cursor, m.w.cursorPred = cursor{}, nil
		workspaces.Put(m.w)
		m.w = nil
	}
}

func (m *Machine) workspace() *scratchpad {
	if m.w == nil {
		return new(scratchpad)
	}
	return &m.w.scratchpad
}

// New returns a machine with nothing to do.
func New(p *Program) *Machine {
	return &Machine{program: p, module: p.System, h: cellSize, MemoryLimit: DefaultMemoryLimit}
}

// Program returns the program that the machine runs.
func (m *Machine) Program() *Program { return m.program }

// Module returns the module in which the machine's goals are called.
func (m *Machine) Module() *Module { return m.module }

// Reset cancels the machine's choice points and forgets its terms and clauses.
// It keeps the exported fields, and its storage unless that is large.
func (m *Machine) Reset() {
	m.abandon()
	clear(m.externs)
	m.h, m.goal, m.root, m.db, m.stopped = cellSize, 0, 0, nil, nil
	m.externs, m.kept = m.externs[:0], m.kept[:0]
	m.inferences, m.externBytes, m.externRoom, m.heapGoal, m.collectSoon = 0, 0, 0, 0, false
	if len(m.heap)+len(m.stack)+cap(m.choices) > keptCells {
		m.heap, m.stack, m.returns, m.trail, m.choices, m.externs = nil, nil, nil, nil, nil, nil
	}
	m.heapEnd = indexed(len(m.heap), 0)
}

// abandon drops the computation in progress.
func (m *Machine) abandon() {
	for len(m.choices) > 0 {
		m.cut(0)
	}
	m.e, m.floor, m.hb, m.trail = 0, 0, 0, m.trail[:0]
	m.pc, m.cp, m.callee, m.origin, m.pos, m.tracingDepth = nil, nil, nil, nil, 0, 0
}

// Keep protects c from the collector until [Machine.Reset], and returns its number for [Machine.Kept].
func (m *Machine) Keep(c Cell) int {
	m.kept = append(m.kept, c)
	return len(m.kept) - 1
}

// Kept returns a term given to [Machine.Keep].
func (m *Machine) Kept(i int) Cell { return m.Deref(m.kept[i]) }

// Goal returns the goal given to [Machine.Start], as it is now bound.
func (m *Machine) Goal() Cell { return m.Deref(m.goal) }

// Root returns a variable that [Machine.Start] made. State hung from it is undone by backtracking.
func (m *Machine) Root() Cell { return m.Deref(m.root) }

// Start prepares the machine to call goal in mod, without expanding it.
func (m *Machine) Start(mod *Module, goal Cell) {
	m.abandon()
	if len(m.stack) == 0 {
		m.resizeStack(firstStack)
	}
	m.stack[0], m.returns[0] = frameHeader(0, rootFrame), nil
	m.stack[1] = Nil
	m.raising = true // a start must not fail for want of memory
	m.module, m.goal, m.root, m.stopped = mod, goal, m.NewVar(), nil
	m.raising = false
	m.cp, m.pc = answerStep.asContinuation(), startStep.asCode()
}

func (m *Machine) start() *instr { return m.solve(m.toBody(m.goal), 0) }

func (m *Machine) answer() *instr { return m.stop(Answered, &failInstr) }

// stop ends the run. The next starts at pc, or fails if that is nil.
func (m *Machine) stop(status Status, pc *instr) *instr {
	m.status, m.pc = status, pc
	m.busy = m.busy && status == Preempted
	return &stopInstr
}

// Run goes on for at most slice inferences. After an answer it looks for the next.
func (m *Machine) Run(slice int) Status {
	if m.pc == nil {
		return Failed
	}
	fresh := m.borrow()
	m.w.alt, m.w.next = nil, nil
	m.w.deadline = m.inferences + min(max(int64(slice), 1), math.MaxInt64-m.inferences)
	m.refuel()
	for pc := m.pc; pc != nil; {
		pc = m.emulateUntilPanic(pc)
	}
	m.attendSoon()
	m.release(fresh)
	return m.status
}

// emulateUntilPanic returns nil when the run ends, or where to go on after a panic.
func (m *Machine) emulateUntilPanic(pc *instr) (next *instr) {
	defer func() {
		if r := recover(); r != nil {
			m.pending(m.ballOf(r))
			next = throwStep.asCode()
		}
	}()
	m.emulate(pc)
	return nil
}

// ballOf returns the exception for a recovered panic. One that no builtin meant is a system_error.
func (m *Machine) ballOf(r any) *Record {
	defer func() { m.raising = false }()
	if t, ok := r.(thrown); ok {
		return t.ball
	}
	m.raising = true
	formal := m.Compound(atomSystemError, m.program.Atom(fmt.Sprint(r)))
	return m.Detach(m.Compound(atomError, formal, m.NewVar()))
}

var atomSystemError = Known("system_error")

// Try calls f, which uses the machine outside a builtin, and returns the exception that it raises, if any.
func (m *Machine) Try(f func()) (ball *Record) {
	fresh := m.borrow()
	defer func() {
		if r := recover(); r != nil {
			ball = m.ballOf(r)
		}
		m.release(fresh)
	}()
	f()
	return nil
}

// Inferences returns the number of calls made since the machine was made or reset.
func (m *Machine) Inferences() int64 { return m.inferences - int64(m.fuel) }

// attendSoon makes the next call go through attend.
func (m *Machine) attendSoon() { m.inferences, m.fuel = m.Inferences(), 0 }

// EndSlice makes the running machine stop before its next call, as if it were preempted.
func (m *Machine) EndSlice() {
	m.attendSoon()
	m.w.deadline = 0
}

func (m *Machine) refuel() {
	if m.attendSoon(); !m.collectSoon && m.Trace == nil {
		m.fuel = int(min(max(m.w.deadline-m.inferences, 0), math.MaxInt32))
		m.inferences += int64(m.fuel)
	}
}

// attend is where a call of p goes when the fuel has run out. It is the only
// place, besides a builtin's redo, where the machine collects or is preempted.
func (m *Machine) attend(p *Pred, traced bool) *instr {
	m.fuel++ // the call has not happened yet
	m.callee = p
	if m.collectSoon || m.Inferences() >= m.w.deadline {
		m.pushFrame(resumeStep.asContinuation(), m.w.x[:p.Arity()]...)
		m.traced = traced
		return m.pause(resumeStep.asCode())
	}
	m.inferences++
	m.refuel()
	if m.Trace != nil && !traced && p.module == m.module {
		return m.callPort(p)
	}
	return m.entryOf(p)
}

// pause collects if that is due and ends the slice if it is over. No register is in use.
func (m *Machine) pause(next *instr) *instr {
	if m.collectSoon {
		m.collectAndResize()
	}
	if m.refuel(); m.Inferences() >= m.w.deadline {
		return m.stop(Preempted, next)
	}
	return next
}

// resume calls m.callee with the arguments that were put in a frame.
func (m *Machine) resume() *instr {
	copy(m.w.x[:m.callee.Arity()], m.popFrame())
	return m.enter(m.callee, m.traced)
}

// enter calls p with the arguments in the registers. If traced, its call port has been passed.
func (m *Machine) enter(p *Pred, traced bool) *instr {
	if m.fuel--; m.fuel < 0 {
		return m.attend(p, traced)
	}
	return p.entry.Load()
}

// running returns the builtin to name in an error. Those whose names start with $ mean nothing to users.
func (m *Machine) running() *Pred {
	if m.callee != nil && m.callee.isBuiltin() && !strings.HasPrefix(m.callee.Name(), "$") {
		return m.callee
	}
	return nil
}

func (m *Machine) proceedIf(ok bool) *instr {
	if ok {
		return &proceedInstr
	}
	return &failInstr
}

// Suspend makes Run return [Suspended]. The next Run calls the builtin, or its
// Redo, again. The builtin must return the result at once, having bound nothing.
func (m *Machine) Suspend() bool {
	m.w.next = &stopInstr
	m.status = Suspended
	return true
}

// TailCall makes the builtin go on as call(goal), which is not expanded. The
// builtin must return the result at once.
func (m *Machine) TailCall(goal Cell) bool {
	m.w.next, m.w.tailGoal = &proceedInstr, goal
	return true
}

// Halt makes Run return [Halted]. The builtin must return the result at once.
func (m *Machine) Halt(exitCode int) bool {
	m.stopped = &stopped{exitCode: exitCode}
	m.w.next = m.stop(Halted, nil)
	return true
}

// outcome returns where to go after a control builtin, or after r if that is not nil.
func (m *Machine) outcome(ok bool, r Redo) *instr {
	if m.Trace != nil {
		m.attendSoon()
	}
	next := m.w.next
	if next == nil {
		return m.proceedIf(ok)
	}
	switch m.w.next = nil; {
	case next == &proceedInstr:
		return m.solve(m.toBody(m.w.tailGoal), len(m.choices))
	case m.status == Halted:
		return next
	case r != nil:
		m.PushRedo(r)
		return m.stop(Suspended, &failInstr)
	}
	m.pushFrame(resumeStep.asContinuation(), m.w.x[:m.callee.Arity()]...)
	m.traced = true
	return m.stop(Suspended, resumeStep.asCode())
}

// HasAlternatives reports whether a choice point remains. If not, the answer just found is the last.
func (m *Machine) HasAlternatives() bool { return len(m.choices) > 0 }

// ExitCode returns the argument of halt, after [Halted].
func (m *Machine) ExitCode() int {
	if m.stopped == nil {
		return 0
	}
	return m.stopped.exitCode
}

// Ball returns the uncaught exception, after [Raised].
func (m *Machine) Ball() *Record {
	if m.stopped == nil {
		return nil
	}
	return m.stopped.ball
}

// Interrupt makes the next Run start by throwing ball, unless the goal has ended.
func (m *Machine) Interrupt(ball *Record) {
	if m.pc != nil {
		m.pending(ball)
		m.pc = throwStep.asCode()
	}
}

// Stop makes the next Run cut every choice point, which runs the handlers of
// setup_call_cleanup/3, and then fail.
func (m *Machine) Stop() {
	if m.pc != nil {
		m.pc = stopStep.asCode()
	}
}

func (m *Machine) cutAll() *instr {
	m.cp, m.e = answerStep.asContinuation(), 0
	return m.cutThenSolve(0, atomFail, 0)
}
