package repl

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/term"
)

// mode says where a goal first stops.
type mode int

const (
	off      mode = iota // nowhere
	leaping              // at a spy point
	creeping             // at the next port
)

var modeNames = [...]string{off: "off", leaping: "debug", creeping: "trace"}

// debugger decides at which ports to stop, and obeys the user there.
type debugger struct {
	user        *user
	engine      *production.Engine
	listObjects func()

	mu      sync.Mutex
	mode    mode // that each goal starts in
	now     mode
	skipped *box // while it is set, only the end of this box stops
	spies   []spyPoint
	stacks  map[string][]production.Port // for each process, the goals that it is in
}

// box is a goal in progress.
type box struct {
	process string
	depth   int
}

func newDebugger(u *user, listObjects func()) *debugger {
	return &debugger{user: u, listObjects: listObjects, stacks: map[string][]production.Port{}}
}

func (d *debugger) prompt() string {
	d.mu.Lock()
	defer d.mu.Unlock()
	if delete(d.stacks, "main"); d.mode == off {
		return "?- "
	}
	return "[" + modeNames[d.mode] + "] ?- "
}

// reset ends a leap or a skip, before a goal and before each further answer.
func (d *debugger) reset() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.now, d.skipped = d.mode, nil
}

func (d *debugger) setMode(m mode) {
	d.mode, d.now, d.skipped = m, m, nil
	if d.engine.Debug(m != off); m == off {
		clear(d.stacks)
	}
}

var (
	creep     = &choice{keys: "c \n", word: "creep", help: "creep: go to the next port, of any process"}
	skip      = &choice{keys: "s", word: "skip", help: "skip: go to the end of this goal, in this process"}
	up        = &choice{keys: "u", word: "up", help: "up: go to the end of the goal that called it"}
	leap      = &choice{keys: "l", word: "leap", help: "leap: go to the next spy point"}
	noDebug   = &choice{keys: "n", word: "nodebug", help: "go on without the debugger"}
	abort     = &choice{keys: "a", word: "abort", help: "abort: stop the goal"}
	spyThis   = &choice{keys: "+", word: "spy", help: "put a spy point on this predicate"}
	noSpyThis = &choice{keys: "-", word: "nospy", help: "remove its spy point"}
	bindings  = &choice{keys: "bv", word: "bindings", help: "show the goal's source, its variables and those of the object"}
	goals     = &choice{keys: "g", word: "goals", help: "show the goals in progress, across objects"}
	objects   = &choice{keys: "o", word: "objects", help: "list the objects, with their accept lists and queues"}

	atPort = menu{
		choices: []*choice{creep, skip, up, leap, noDebug, abort, spyThis, noSpyThis, bindings, goals, objects},
		silence: creep, interrupt: abort,
	}
)

var errAborted = errors.New("aborted")

// port is called by one process at a time.
func (d *debugger) port(p production.Port) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.mode == off {
		if line := p.Traced(); line != "" && p.Level > 0 {
			d.user.console.EndLine()
			fmt.Fprint(d.user.console.Err, line)
		}
		return
	}
	if isOwn(p) {
		return
	}
	d.enter(p)
	if d.user.ctx.Err() == nil && d.stopsAt(p) {
		d.converse(p)
	}
	if !isEntry(p) {
		d.leave(p.Process, p.Depth)
	}
}

func isEntry(p production.Port) bool { return p.Kind == "Call" || p.Kind == "Redo" }

func (d *debugger) enter(p production.Port) {
	d.leave(p.Process, p.Depth)
	d.stacks[p.Process] = append(d.stacks[p.Process], p)
}

// leave forgets the goals of a process from this depth on.
func (d *debugger) leave(process string, depth int) {
	stack := d.stacks[process]
	for len(stack) > 0 && stack[len(stack)-1].Depth >= depth {
		stack = stack[:len(stack)-1]
	}
	if d.stacks[process] = stack; len(stack) == 0 {
		delete(d.stacks, process)
	}
}

func (d *debugger) stopsAt(p production.Port) bool {
	if d.skipped != nil {
		return p.Process == d.skipped.process && p.Depth <= d.skipped.depth
	}
	return d.now == creeping || d.isSpied(p)
}

func (d *debugger) isSpied(p production.Port) bool {
	return slices.ContainsFunc(d.spies, func(s spyPoint) bool { return s.covers(spyPointAt(p)) })
}

func (d *debugger) converse(p production.Port) {
	for d.now, d.skipped = creeping, nil; ; {
		mark := "  "
		if d.isSpied(p) {
			mark = "* "
		}
		switch d.user.choose(mark+p.String()+" ? ", atPort) {
		case creep:
			return
		case skip:
			if isEntry(p) {
				d.skipped = &box{p.Process, p.Depth}
			}
			return
		case up:
			d.skipped = d.parent(p)
			return
		case leap:
			d.now = leaping
			return
		case noDebug:
			d.setMode(off)
			return
		case abort:
			d.user.stop(errAborted)
			return
		case spyThis:
			d.spy(spyPointAt(p).anywhere())
		case noSpyThis:
			d.unspy(func(s spyPoint) bool { return s.covers(spyPointAt(p)) })
		case bindings:
			d.user.console.Line(bindingsAt(p, d.engine.Objects()))
		case goals:
			d.user.console.Line(d.backtrace(p))
		case objects:
			d.listObjects()
		}
	}
}

// chain returns the goals in progress, innermost first, and on through the processes that wait in calls.
func (d *debugger) chain(p production.Port) (ports []production.Port) {
	for process := p.Process; len(d.stacks[process]) > 0; process = ports[len(ports)-1].Caller {
		stack := d.stacks[process]
		if name, _, _ := term.Callable(stack[len(stack)-1].Goal); process != p.Process && name != "!" {
			break // the caller has had its answer, and is elsewhere
		}
		for _, port := range slices.Backward(stack) {
			ports = append(ports, port)
		}
	}
	return ports
}

// parent returns the box around p's. Where that is unknown, it is p's own.
func (d *debugger) parent(p production.Port) *box {
	if ports := d.chain(p); len(ports) > 1 {
		p = ports[1]
	}
	return &box{p.Process, p.Depth}
}

// shownGoals is how long a backtrace can be.
const shownGoals = 20

func (d *debugger) backtrace(p production.Port) string {
	ports := d.chain(p)
	var lines []string
	for i, port := range ports {
		if hidden := len(ports) - shownGoals; i == shownGoals/2 && hidden > 0 {
			lines = append(lines, fmt.Sprintf("    ... %d more goals", hidden))
		}
		if i < shownGoals/2 || i >= len(ports)-shownGoals/2 {
			line := fmt.Sprintf("    %s (%d) %s", port.Process, port.Depth, show(port.Goal))
			if port.Pos.IsValid() {
				line += " at " + port.Pos.String()
			}
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n")
}
