package runlog

// A world is one configuration, changed in place. It indexes its processes by
// name, so that a step costs the same however many others there are. Private
// hidden steps are taken at once, which loses nothing: they commute with all others.

import (
	"cmp"
	"maps"
	"slices"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/traces"
)

// eagerSteps bounds the private steps that are taken before anybody needs them,
// since a process may loop. The rest are taken on demand.
const eagerSteps = 2000

type actor struct {
	process opsem.Process
	status  opsem.Status
	serial  int      // for a fixed order
	names   []string // of the processes that it is or holds
	awaits  []string // the names in its next goal
	busy    bool     // it has more private steps
	gone    bool
}

type world struct {
	system   *opsem.System
	cells    map[state.Cell]state.Value
	σ        state.State
	actors   map[*actor]bool
	named    map[string]*actor
	awaiting map[string]map[*actor]bool
	texts    map[logic.Term]string // of names
	serial   int
	latest   []*actor // those that the last move has made
}

// move is a step that some actors can take.
type move struct {
	opsem.Step
	by    []*actor
	event string // "" if it is hidden
}

func newWorld(system *opsem.System) *world {
	w := &world{
		system: system, texts: map[logic.Term]string{}, cells: map[state.Cell]state.Value{},
		actors: map[*actor]bool{}, named: map[string]*actor{}, awaiting: map[string]map[*actor]bool{},
	}
	w.σ = state.Over(func(cell state.Cell) state.Value { return w.cells[cell] })
	w.write(system.Start.Entries)
	w.admit(system.Start.Processes)
	return w
}

func (w *world) write(entries []state.Entry) {
	for _, e := range entries {
		if e.Value == nil {
			delete(w.cells, e.Cell)
		} else {
			w.cells[e.Cell] = e.Value
		}
	}
}

func (w *world) failed() bool { return w.cells[state.FaultCell] != nil }

// take applies a move, and then whatever it makes certain.
func (w *world) take(m move) {
	w.latest = nil
	w.apply(m)
	w.admit(m.Processes)
}

func (w *world) apply(m move) {
	for _, a := range m.by {
		a.gone = true
		delete(w.actors, a)
		for _, name := range a.names {
			delete(w.named, name)
		}
		for _, name := range a.awaits {
			if delete(w.awaiting[name], a); len(w.awaiting[name]) == 0 {
				delete(w.awaiting, name)
			}
		}
	}
	w.write(m.State.Changes())
}

// admit adds processes, each after its private hidden steps, alone or with its one partner.
func (w *world) admit(processes []opsem.Process) {
	pending := slices.Clone(processes)
	for steps := 0; len(pending) > 0; steps++ {
		p := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		step, private := w.system.PrivateStep(p, w.σ)
		private = private && traces.Text(step.Label, traces.Events) == ""
		if private && steps < eagerSteps {
			w.write(step.State.Changes())
			pending = append(pending, step.Processes...)
			continue
		}
		a := w.register(p, private)
		if a == nil || steps >= eagerSteps {
			continue
		}
		if m, ok := w.certain(a); ok {
			w.apply(m)
			pending = append(pending, m.Processes...)
		}
	}
}

func (w *world) register(p opsem.Process, busy bool) *actor {
	w.serial++
	a := &actor{process: p, status: w.system.Status(p), serial: w.serial, busy: busy}
	if a.status.Finished {
		return nil
	}
	w.actors[a], w.latest = true, append(w.latest, a)
	for _, name := range a.status.Names {
		a.names = append(a.names, w.text(name))
		w.named[a.names[len(a.names)-1]] = a
	}
	if w.system.Awaits != nil && !busy {
		for _, name := range w.system.Awaits(p, w.σ) {
			text := w.text(name)
			if w.awaiting[text] == nil {
				w.awaiting[text] = map[*actor]bool{}
			}
			w.awaiting[text][a], a.awaits = true, append(a.awaits, text)
		}
	}
	return a
}

func (w *world) text(name logic.Term) string {
	text, ok := w.texts[name]
	if !ok {
		if len(w.texts) > 4*len(w.named)+1000 {
			clear(w.texts) // most are of processes that have ended
		}
		text = name.Quoted()
		w.texts[name] = text
	}
	return text
}

// certain returns a hidden step of a and another actor that neither can avoid.
func (w *world) certain(a *actor) (move, bool) {
	exclusive := func(r opsem.Rule) bool { return r.Exclusive && (r.First(a.process) || r.Second(a.process)) }
	if !slices.ContainsFunc(w.system.Rules, exclusive) {
		return move{}, false
	}
	for _, b := range w.partners(a) {
		if moves := w.together(a, b, true); len(moves) == 1 && moves[0].event == "" {
			return moves[0], true
		}
	}
	return move{}, false
}

// awaited returns the actors that a's next goal names.
func (w *world) awaited(a *actor) (found []*actor) {
	for _, name := range a.awaits {
		if b := w.named[name]; b != nil && b != a {
			found = append(found, b)
		}
	}
	return found
}

// partners returns those, and the actors whose next goal names the top of a.
func (w *world) partners(a *actor) []*actor {
	found := w.awaited(a)
	if len(a.names) > 0 {
		found = append(found, inOrder(w.awaiting[a.names[0]])...)
	}
	return slices.DeleteFunc(found, func(b *actor) bool { return b == a })
}

// movers returns the actors but those that only another can move, whose moves are found from that one's side.
func (w *world) movers() []*actor {
	set := map[*actor]bool{}
	for a := range w.actors {
		if !a.status.Named || w.system.Awaits == nil {
			set[a] = true
		}
	}
	return inOrder(set)
}

func inOrder(set map[*actor]bool) []*actor {
	return slices.SortedFunc(maps.Keys(set), func(a, b *actor) int { return cmp.Compare(a.serial, b.serial) })
}

// alone returns the moves of one actor.
func (w *world) alone(a *actor) (moves []move) {
	for i := range w.system.Rules {
		if rule := &w.system.Rules[i]; rule.Apply != nil {
			moves = appendMoves(moves, rule.Apply(a.process, w.σ), a)
		}
	}
	return moves
}

// together returns the moves of two actors, in either order.
func (w *world) together(a, b *actor, exclusiveOnly bool) (moves []move) {
	for i := range w.system.Rules {
		rule := &w.system.Rules[i]
		if rule.Joint == nil || exclusiveOnly && !rule.Exclusive {
			continue
		}
		for _, pair := range [2][2]*actor{{a, b}, {b, a}} {
			if p, q := pair[0].process, pair[1].process; rule.First(p) && rule.Second(q) {
				moves = appendMoves(moves, rule.Joint(p, q, w.σ), a, b)
			}
		}
	}
	return moves
}

func appendMoves(moves []move, steps []opsem.Step, by ...*actor) []move {
	for _, step := range steps {
		moves = append(moves, move{step, slices.Clone(by), traces.Text(step.Label, traces.Events)})
	}
	return moves
}

// end says how the run has ended, if nothing can move.
func (w *world) end() traces.End {
	var c opsem.Configuration
	for a := range w.actors {
		c.Processes = append(c.Processes, a.process)
	}
	if w.failed() {
		c.Entries = []state.Entry{{Cell: state.FaultCell, Value: w.cells[state.FaultCell]}}
	}
	return w.system.End(c)
}
