package objects

// A free run is driven by the goroutine that waits for its result. A
// rendez-vous passes control from process to process on that one goroutine,
// since waking a thread would cost several times as much. Helpers are started
// only for work that lasts: when a process uses up its time slice while another
// is ready, or when the watchdog sees ready processes and few turns. A helper
// stops when it finds nothing but short turns.

import (
	"cmp"
	"context"
	"time"
)

const (
	freeSlice       = 8192 // inferences in a turn
	controlledSlice = 2048
	shortTurns      = 256 // in a row, after which a helper stops, and a busy process has a turn
	watchPeriod     = 4 * time.Millisecond
	fewTurns        = 400 // in a period: at more than 10 µs each, they are worth sharing
	maxWorkers      = 256 // including those that are blocked in a builtin
)

// ready gives a process a turn.
func (r *Run) ready(p *Process) {
	r.readyIn(&r.runnable, p)
}

func (r *Run) readyIn(l *list, p *Process) {
	p.state = ready
	l.push(p)
	switch {
	case r.control != nil:
		r.control.involve(p)
	case r.Spread:
		r.recruit()
	case !r.watching && !p.isMain:
		r.watching = true
		time.AfterFunc(watchPeriod, r.watch)
	}
}

func (r *Run) hasWork() bool { return r.runnable.length+r.forked.length+r.busy.length > 0 }

// next returns the process that has the next turn, or nil. Those that have just
// been woken come first. The branches of & go newest first, which keeps a
// recursion through & as small as its depth. Nobody is passed over for long.
func (r *Run) next() *Process {
	r.turns++
	switch phase := r.turns % shortTurns; {
	case phase == 0 && !r.busy.empty():
		return r.busy.pop()
	case phase == 1 && !r.forked.empty():
		return r.forked.pop()
	case !r.runnable.empty() && (phase%2 == 0 || r.forked.empty()):
		return r.runnable.pop()
	case r.forked.empty():
		return r.busy.pop()
	}
	p := r.forked.last
	p.unlink()
	return p
}

// drive gives turns until the main process has a result or nothing can move.
// It returns what stopped the run, if anything did. The lock is held.
func (r *Run) drive(ctx context.Context) error {
	if ctx.Done() != nil {
		defer context.AfterFunc(ctx, r.nudge)()
	}
	r.open = true
	for done := ctx.Done(); r.result.Kind == none && r.stop == nil; {
		if done != nil && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if p := r.next(); p != nil {
			r.turn(p)
		} else if !r.findWork() {
			break
		}
	}
	return r.stop
}

// nudge makes the driver look again at its context.
func (r *Run) nudge() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.changed.Broadcast()
}

// findWork is called when no process is ready. It reports whether any may yet be.
func (r *Run) findWork() bool {
	switch {
	case r.control != nil:
		return r.advance()
	case r.mesh != nil:
		return r.mesh.findWork()
	case r.working == 0 && r.firstResting() != nil:
		r.firstResting().lookAhead()
	case r.working == 0 && r.napping == 0:
		return false
	default:
		r.awaitChange()
	}
	return true
}

// firstResting returns the process that should look ahead first, or nil.
func (r *Run) firstResting() *Process { return cmp.Or(r.resting.first, r.restingNamed.first) }

func (r *Run) awaitChange() {
	r.idle = true
	r.changed.Wait()
	r.idle = false
}

// recruit finds a worker for the ready processes, if a core is free.
func (r *Run) recruit() { r.recruitUpTo(r.cores) }

func (r *Run) recruitUpTo(workers int) {
	switch {
	case r.idle:
		r.idle = false
		r.changed.Broadcast()
	case r.open && r.control == nil && r.helpers+1 < workers && r.hasWork():
		r.helpers++
		go r.help()
	}
}

func (r *Run) help() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for short := 0; r.open && r.stop == nil && (short < shortTurns || r.Spread); short++ {
		p := r.next()
		if p == nil {
			break
		}
		if r.turn(p) {
			if p.Context().Err() != nil {
				break
			}
			short = 0
		}
	}
	r.helpers--
	r.changed.Broadcast()
}

// watch is the watchdog. If there was no turn at all, every worker is blocked.
func (r *Run) watch() {
	r.mu.Lock()
	defer r.mu.Unlock()
	turns := r.turns - r.turnsWatched
	r.turnsWatched = r.turns
	if r.watching = r.open && r.stop == nil && r.working > 0; !r.watching {
		return
	}
	if turns == 0 {
		r.recruitUpTo(maxWorkers)
	} else if turns < fewTurns && r.hasWork() {
		r.recruit()
	}
	time.AfterFunc(watchPeriod, r.watch)
}

// settle stops the helpers, so that nothing runs until the next drive.
// It does not wait for one that is blocked beyond the end of the context.
func (r *Run) settle(ctx context.Context) {
	r.open = false
	if r.helpers > 0 {
		defer context.AfterFunc(ctx, func() { time.AfterFunc(watchPeriod*25, r.giveUp) })()
	}
	for r.impatient = false; r.helpers > 0 && !r.impatient; {
		r.changed.Wait()
	}
}

func (r *Run) giveUp() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.impatient = true
	r.changed.Broadcast()
}

// nap lets a process sleep without a worker. A controlled run has no time.
func (r *Run) nap(p *Process) {
	if r.control != nil {
		p.Receive(Message{Kind: Released})
		return
	}
	r.napping++
	p.extra.alarm = time.AfterFunc(p.extra.nap, func() {
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.wake(p) {
			p.Receive(Message{Kind: Released})
			r.recruitUpTo(r.cores)
		}
	})
}

// wake ends a nap, and reports whether there was one.
func (r *Run) wake(p *Process) bool {
	if p.extra == nil || p.extra.alarm == nil {
		return false
	}
	p.extra.alarm.Stop()
	p.extra.alarm = nil
	r.napping--
	return true
}
