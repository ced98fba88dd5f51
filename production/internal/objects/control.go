package objects

// A controlled run has one thread. Whatever another process could notice is
// not done at once, but becomes a task, and the scheduler picks among the
// tasks. A step is one task, and then all the private computation that it makes
// possible. The tasks are the very functions that a free run calls directly.
//
// The scheduler learns which steps commute from the resources that they touch,
// and which had to come first from the processes that they involve.

import (
	"errors"
	"slices"

	"github.com/dlpsem/dlpsem/production/internal/schedule"
)

// The ways in which a controlled run is cut short.
var (
	ErrBound     = errors.New("the run can go on beyond its last event")
	ErrStepLimit = errors.New("the run reached its limit of steps")
	ErrAbandoned = errors.New("the scheduler abandoned the run")
)

// Control says how a run is controlled.
type Control struct {
	Scheduler schedule.Scheduler
	Ordered   bool // the order of all events matters, and not only that of output
	Events    int  // the run stops with ErrBound before it exceeds this many, if positive
	Steps     int  // likewise, with ErrStepLimit
}

type control struct {
	Control
	tasks  []task
	ids    []schedule.Task // of the tasks
	lastID schedule.Task
	step   schedule.Step
	steps  int  // taken so far. Processes note steps by this count, so 0 is none
	open   bool // the scheduler has yet to hear of the step
	events int
}

type task struct {
	action  func()
	cause   int // the step that made it possible
	parties [2]Party
}

// owner is the identity of something that has resources. 0 is the run.
type owner int32

// The resources of an owner, after which come an object's variables.
const (
	arrivalOrder    = iota // of calls or senders
	acceptanceOrder        // which calls are taken, and how processes or channels are numbered
	receiverOrder
	askingOrder
	instanceOrder
	observedOrder
	firstSlot
)

// enable offers a task, which comes after all that its parties have done.
func (c *control) enable(action func(), parties ...Party) {
	t := task{action: action, cause: c.steps}
	copy(t.parties[:], parties)
	c.lastID++
	c.tasks, c.ids = append(c.tasks, t), append(c.ids, c.lastID)
}

// advance takes the scheduler's next step, and reports whether there was one to take.
func (r *Run) advance() bool {
	c := r.control
	c.closeStep()
	if len(c.tasks) == 0 {
		return false
	}
	if c.steps == c.Steps && c.Steps > 0 {
		r.stop = ErrStepLimit
		return true
	}
	i := c.Scheduler.Choose(c.ids)
	if i == schedule.Stop {
		r.stop = ErrAbandoned
		return true
	}
	t := c.tasks[i]
	c.tasks, c.ids = slices.Delete(c.tasks, i, i+1), slices.Delete(c.ids, i, i+1)
	c.steps++
	c.open = true
	c.follow(t.cause)
	for _, party := range t.parties {
		r.involve(party)
	}
	t.action()
	return true
}

func (c *control) closeStep() {
	if c.open {
		c.Scheduler.Took(c.step)
	}
	c.open, c.step = false, schedule.Step{After: c.step.After[:0], Accesses: c.step.Accesses[:0]}
}

func (c *control) follow(step int) {
	if step != 0 && step != c.steps {
		c.step.After = append(c.step.After, step-1)
	}
}

// involve records that a process takes part in the current step.
func (r *Run) involve(party Party) {
	if r.control != nil {
		r.control.involve(party)
	}
}

func (c *control) involve(party Party) {
	if p, local := party.(*Process); local {
		extra := p.more()
		if !c.step.Global { // a cancellation could have come before the steps of those whom it reaches
			c.follow(extra.lastStep)
		}
		extra.lastStep = c.steps
	}
}

// touch records that the current step used one of an owner's resources.
func (r *Run) touch(o owner, resource int, write bool) {
	if c := r.control; c != nil {
		c.step.Accesses = append(c.step.Accesses, schedule.Access{Resource: schedule.Resource(o)<<32 | schedule.Resource(resource), Write: write})
	}
}

// disturb records that the current step commutes with no other.
func (r *Run) disturb() {
	if r.control != nil {
		r.control.step.Global = true
	}
}

// admits reports whether the run may have one more event, and stops it if not.
func (c *control) admits(r *Run, kind EventKind) bool {
	if c.Ordered || kind == Wrote {
		r.touch(0, observedOrder, true)
	}
	if c.events++; c.events > c.Events && c.Events > 0 {
		r.stop, c.step.Final = ErrBound, true
	}
	return r.stop == nil
}

// posting is something that a process has done ahead of its turn.
type posting struct {
	action func()
	timing timing
}

type timing uint8

const (
	atOnce timing = iota // it commutes with everything, and only waits for the postings before it
	asStep
	always // a step that takes place even if the process is cancelled first
)

// post lets an action take effect after those that the process has already posted.
func (p *Process) post(when timing, action func()) {
	extra := p.more()
	if extra.outbox = append(extra.outbox, posting{action, when}); len(extra.outbox) == 1 {
		p.drain()
	}
}

// postNext is for the step that the process is taking. The action becomes its next one.
func (p *Process) postNext(action func()) {
	p.extra.outbox = slices.Insert(p.extra.outbox, 0, posting{action, asStep})
}

func (p *Process) drain() {
	extra := p.extra
	for len(extra.outbox) > 0 && extra.outbox[0].timing == atOnce {
		shift(&extra.outbox).action()
	}
	if len(extra.outbox) == 0 {
		return
	}
	cancelled := p.cancelled
	p.run.control.enable(func() {
		if cancelled == p.cancelled {
			shift(&extra.outbox).action()
			p.drain()
		}
	}, p)
}

// dropOutbox undoes what a cancelled process has done ahead of its turn.
func (p *Process) dropOutbox() {
	outbox := p.more().outbox
	p.extra.outbox = nil
	for _, posted := range outbox {
		if posted.timing == always {
			posted.action()
		}
	}
}

// pause reports whether a builtin must suspend and wait for its turn. It is
// then run again, and this time let through.
func (p *Process) pause() bool {
	if p.run.control == nil {
		return false
	}
	p.paused = !p.paused
	return p.paused
}
