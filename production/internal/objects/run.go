package objects

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/dlpsem/dlpsem/production/internal/library"
	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Config is what a run needs of its host. The functions are called one at a time, but for Port.
type Config struct {
	Write   func(text string) error
	Warn    func(error)
	Observe func(process string, kind EventKind, event term.Term) // may be nil
	Hints   bool
	Port    func(Port)
	// Consult loads a file while nothing runs, and returns what remains to be done as a goal.
	Consult func(file term.Term) (term.Term, error)
	Library *library.State

	Memory      int64 // bytes for each process
	Processes   int   // that are ready or wait for an answer
	Inferences  int64 // for each goal, if positive
	Spread      bool  // start a helper for every process that becomes ready
	Inspectable bool  // Objects lists instances
	Control     *Control
}

// Run is one execution of a program. One goroutine at a time drives it.
type Run struct {
	Config
	program *Program
	control *control
	mesh    *Mesh // nil unless the run has several nodes
	watched bool  // events are wanted
	slice   int
	cores   int

	debugging  atomic.Bool
	inferences atomic.Int64
	shortage   atomic.Int32 // if positive, within so many calls one is refused for want of memory
	goalText   atomic.Pointer[syntax.Source]
	context    atomic.Pointer[context.Context]

	releases sync.Map // the keys are *func(), to be called by Close

	mu sync.Mutex // guards the rest, and all objects, channels and processes

	named         []*Object // by the index of the class
	user, globals *Object
	instances     []int
	channels      int
	owners        owner
	holders       int // processes that have read the store for a text that they have yet to write
	exported      map[term.Ref]Party
	registry      []weakObject

	main     *Process
	goal     Goal
	previous *Process          // that ran the last goal
	clauses  *machine.Database // of the main process, between its goals
	solution term.Term
	result   Message // of the main process
	stop     error   // ends the run for good, or only the goal if it is ErrInferenceLimit

	runnable, forked, busy list // ready: woken, a branch of &, or preempted
	resting, restingNamed  list
	stuck                  list // waiting in a call or an output
	spare                  []*machine.Machine
	parked                 []*Process
	oldest                 int

	changed             sync.Cond // wakes the driver
	open                bool      // helpers may work
	idle, impatient     bool      // the driver waits; and will wait no longer
	watching            bool
	helpers, working    int
	napping             int
	turns, turnsWatched uint64
}

// Goal is a goal for the main process, already translated.
type Goal struct {
	Term      term.Term
	Variables []term.Term // whose values are wanted
	Names     []string    // of these
	Text      *syntax.Source
	Silent    bool // it is part of loading: its answer is no event, and what it asserts is for everyone
}

// ErrInferenceLimit ends a goal that has used up its inferences.
var ErrInferenceLimit = errors.New("the limit of inferences was reached")

// Halt ends a run in which a process has called halt.
type Halt struct{ Status int }

func (h *Halt) Error() string { return fmt.Sprintf("the program halted with status %d", h.Status) }

// NewRun returns a run in which every non-logical variable is [].
func NewRun(program *Program, config Config) *Run {
	r := &Run{Config: config, program: program, watched: config.Observe != nil, slice: freeSlice}
	r.changed.L = &r.mu
	r.Hints = r.Hints && r.watched
	if config.Control != nil {
		r.control, r.slice = &control{Control: *config.Control}, controlledSlice
	} else {
		r.cores = runtime.GOMAXPROCS(0)
	}
	r.globals = &Object{run: r, class: program.Globals, id: r.newOwner()}
	r.Update()
	r.user = r.named[0]
	return r
}

// Inherit takes over the spare machines of a closed run of the same program, if there is one.
func (r *Run) Inherit(closed *Run) {
	if closed == nil {
		return
	}
	r.spare, r.parked = closed.spare, closed.parked[:0]
	for _, p := range closed.parked {
		if p.machine != nil {
			p.cancelled = true
			p.machine.Reset()
			r.retire(p)
		}
	}
}

// Update adds the named objects and variables that have been loaded since the run was made.
func (r *Run) Update() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.update()
}

func (r *Run) update() {
	for _, class := range r.program.Classes[len(r.named):] {
		r.named, r.instances = append(r.named, &Object{run: r, class: class, id: r.newOwner()}), append(r.instances, 0)
	}
	for _, o := range r.named {
		o.grow()
	}
	r.globals.grow()
}

func (r *Run) newOwner() owner {
	r.owners++
	return r.owners
}

func (r *Run) term(v Value) term.Term { return r.program.Machine.Term(v) }

func (r *Run) methodOf(call Value) term.Atom {
	name, _ := call.Functor()
	return term.Atom(r.program.Machine.Name(name))
}

func (r *Run) isCrowded() bool {
	return r.stuck.length+r.runnable.length+r.forked.length+r.busy.length >= r.Processes
}

// ShortOfMemory has one request for an object or a process refused.
func (r *Run) ShortOfMemory() { r.shortage.Store(callsInShortage) }

// callsInShortage is how many calls wait to see whether a creation comes, since whoever creates is likelier to be at fault.
const callsInShortage = 64

// lack returns the resource for want of which a creation or a call is refused, if there is one.
func (r *Run) lack(request Kind) term.Atom {
	switch {
	case r.isCrowded():
		return "processes"
	case r.shortage.Load() > 0 && (request == Create || r.shortage.Add(-1) == 0):
		r.shortage.Store(0)
		return "memory"
	}
	return ""
}

// Start gives the main process a goal. The one before must have ended, or been cut.
func (r *Run) Start(goal Goal) {
	r.mu.Lock()
	defer r.mu.Unlock()
	p := r.user.newProcess(nil)
	p.isMain, p.style, p.state = true, Own, holding
	if r.cutPrevious(); r.previous != nil && r.previous.extra != nil {
		kept := r.previous.extra
		p.extra = &processExtra{options: kept.options, pushed: kept.pushed, library: kept.library}
	}
	r.main, r.goal = p, goal
	r.goalText.Store(goal.Text)
	r.shortage.Store(0)
	r.inferences.Store(0)
}

func (r *Run) startMain(m *machine.Machine) {
	if r.clauses != nil && !r.goal.Silent {
		m.SetDatabase(r.clauses)
	}
	both := m.FromTerm(term.New("-", term.List(r.goal.Variables...), r.goal.Term), nil)
	m.Keep(m.Arg(both, 0))
	m.Start(r.user.class.Module, m.Arg(both, 1))
}

func (r *Run) finishMain(m *machine.Machine) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if processOf(m) != r.main {
		return
	}
	if r.goal.Silent {
		if r.mesh != nil {
			r.mesh.shareClauses(m.Database())
		}
		m.Commit()
	} else {
		r.clauses = m.Database()
	}
}

func (r *Run) reportMain(result Message) {
	if result.Kind == Answer && r.watched && !r.goal.Silent {
		values, _ := term.Items(r.solution)
		for i, name := range r.goal.Names {
			values[i] = term.New("=", term.Atom(name), values[i])
		}
		r.emit(Solved, r.main, term.List(values...))
	}
	if result.Kind == Raised {
		r.cutOff()
	}
	if r.main.state = holding; result.Last {
		r.main.state = ended
	}
	r.result = result
	r.changed.Broadcast()
}

// endWith ends the run. The lock is held.
func (r *Run) endWith(reason error) {
	if r.stop == nil {
		r.stop = reason
	}
	r.mesh.close()
	r.cutOff()
	r.changed.Broadcast()
}

// cutOff tells a scheduler that what others could still have done matters.
func (r *Run) cutOff() {
	if r.control != nil {
		r.control.step.Global, r.control.step.Final = true, true
	}
}

func (r *Run) halt(reason error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.endWith(reason)
}

// ErrDeadlock says that nothing can move, and the main process has not finished.
var ErrDeadlock = errors.New("deadlock")

// Solution is an answer of the main process.
type Solution struct {
	Values []term.Term // with canonical variables
	More   bool
}

// Next looks for the goal's next answer, and returns nil if there is none.
func (r *Run) Next(ctx context.Context) (*Solution, error) {
	r.context.Store(&ctx)
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.main.state == ended {
		return nil, r.stop
	}
	r.ready(r.main)
	for {
		err := r.drive(ctx)
		result := r.result
		r.result = Message{}
		switch {
		case err != nil:
			return nil, err
		case result.Kind == consult:
			r.consultFor(ctx, result)
		case result.Kind == Answer:
			values, _ := term.Items(term.Canonical(r.solution))
			return &Solution{Values: values, More: !result.Last}, nil
		case result.Kind == Raised:
			return nil, result.Details.Fault
		case result.Kind == NoMore:
			return nil, nil
		default:
			return nil, ErrDeadlock
		}
	}
}

// Cut ends the goal, and stops all processes where they are. A goal that has just
// given an answer is cut at once. One that was interrupted or is deadlocked is cut
// when the run goes on, so that until then nothing more happens.
func (r *Run) Cut(ctx context.Context) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.settle(ctx)
	if r.stop == ErrInferenceLimit {
		r.stop = nil
	} else if r.main.state == holding && r.stop == nil {
		r.result = Message{}
		r.main.cancel()
		_ = r.drive(ctx) // what stops the run is reported by the next call
		r.settle(ctx)
	}
	main := r.main
	r.main, r.previous, r.result = nil, main, Message{}
	if main.state == running {
		main.cancel() // it is blocked in a builtin
		r.previous = nil
	} else if main.machine != nil && !r.goal.Silent {
		r.clauses = main.machine.Database()
	}
}

// cutPrevious ends what is left of the last goal.
func (r *Run) cutPrevious() {
	if r.previous != nil {
		r.previous.cancel()
	}
}

// Wait runs until nothing can move.
func (r *Run) Wait(ctx context.Context) error {
	r.context.Store(&ctx)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.inferences.Store(0)
	r.cutPrevious()
	err := r.drive(ctx)
	r.settle(ctx)
	if err == ErrInferenceLimit {
		r.stop = nil
	}
	return err
}

// ErrClosed is returned by a run that has been closed.
var ErrClosed = errors.New("the engine is closed")

// Close ends the run, and closes the files that it has open.
func (r *Run) Close() error {
	r.mu.Lock()
	if r.control != nil {
		r.control.closeStep()
	}
	r.stop = ErrClosed
	r.mesh.close()
	abandoned := r.working > 0
	r.mu.Unlock()
	for release := range r.releases.Range {
		if !abandoned { // else one of them may be running
			(*release.(*func()))()
		}
	}
	return r.Library.Close()
}

// Debug turns tracing on or off for all processes, as the goals debug and nodebug do.
func (r *Run) Debug(on bool) { r.debugging.Store(on) }
