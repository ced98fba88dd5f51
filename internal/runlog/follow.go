package runlog

// Following takes one path through the rules. The only hidden steps whose moment
// matters are those that touch what processes share, and the log's hints say when
// they came. Any other hidden step is taken when an event needs it. So a record
// costs the steps of the few processes that it concerns.

import (
	"context"
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/traces"
)

// maxDetour bounds the hidden shared steps that one record may need and no hint announced.
const maxDetour = 2000

// Verdict is what the rules say of a log.
type Verdict struct {
	Valid int // how many events, from the start, the rules allow
	// Refused is the event after those, or the end as "end done". It is nil if the whole log is valid.
	Refused  *Record
	Possible []string // the events and ends that the rules allow in its place
	// Exhaustive says that no other order of the hidden steps would do either.
	// Otherwise the refusal is of the order that the log's hints give.
	Exhaustive bool
}

// Fault returns the error of the program at which the rules end the run, if that
// is why they refuse to go on. The engine raises an exception there, and runs on.
func (v Verdict) Fault() (message string, ok bool) {
	for _, step := range v.Possible {
		if message, ok = traces.End(strings.TrimPrefix(step, endText(""))).Fault(); ok {
			break
		}
	}
	return message, ok
}

// Check follows a log through a system for the events view. An error means that a
// limit was reached; the verdict then says how many events were valid by then.
func Check(ctx context.Context, system *opsem.System, log *Log, progress func(events int)) (Verdict, error) {
	verdict, err := follow(ctx, system, log, progress)
	if err != nil || verdict.Refused == nil {
		return verdict, err
	}
	// The hints may be at fault, and not the events.
	if exact, finished := search(ctx, system, log); finished {
		return exact, nil
	}
	return verdict, nil
}

func follow(ctx context.Context, system *opsem.System, log *Log, progress func(int)) (v Verdict, err error) {
	defer logic.CatchLimit(&err)
	f := follower{newWorld(system), ctx}
	for _, record := range log.Records {
		if record.Hint {
			f.heed(record.Text)
			continue
		}
		if !f.perform(record.Text) {
			v.Refused = &record
			break
		}
		if v.Valid++; v.Valid%1024 == 0 && progress != nil {
			progress(v.Valid)
		}
	}
	if v.Refused != nil || log.End != Stopped {
		possible := f.possible()
		if end := log.ending(); v.Refused == nil && !slices.Contains(possible, end.Text) {
			v.Refused = &end
		}
		if v.Refused != nil {
			v.Possible = possible
		}
	}
	if v.Refused != nil && ctx.Err() != nil {
		return Verdict{Valid: v.Valid}, context.Cause(ctx)
	}
	return v, nil
}

func endText(end traces.End) string { return "end " + string(end) }

func (l *Log) ending() Record { return Record{Text: endText(l.End), Line: l.EndLine} }

type follower struct {
	*world
	ctx context.Context
}

// objectName finds c#n in a record. For a process c#n.k that is its object.
var objectName = regexp.MustCompile(`(?:[\pL\pN_]+|'(?:[^'\\]|\\.)*')#\d+`)

// concerned returns the process of a record, and the others that the record names.
func (f follower) concerned(text string) (self *actor, others []*actor) {
	process, what, _ := strings.Cut(text, ": ")
	self = f.named[process]
	if !strings.HasPrefix(what, "call(") && !strings.HasPrefix(what, "exchange(") && !strings.HasPrefix(what, "mismatch(") {
		return self, nil
	}
	add := func(name string) {
		if a := f.named[name]; a != nil && a != self && !slices.Contains(others, a) {
			others = append(others, a)
		}
	}
	for _, name := range objectName.FindAllString(what, 2) {
		add(name)
	}
	if arguments := strings.SplitN(strings.TrimSuffix(what, ")"), ",", 3); len(arguments) > 1 {
		add(arguments[1]) // the other side of a channel, which may be main or a method process
	}
	return self, others
}

// moves yields a's moves: alone, with the likely partners, and with anybody if everybody is set.
func (f follower) moves(a *actor, likely []*actor, everybody bool) iter.Seq[move] {
	return func(yield func(move) bool) {
		each := func(moves []move) bool { return !slices.ContainsFunc(moves, func(m move) bool { return !yield(m) }) }
		tried := map[*actor]bool{a: true}
		with := func(others []*actor) bool {
			for _, b := range others {
				if !tried[b] {
					if tried[b] = true; !each(f.together(a, b, false)) {
						return false
					}
				}
			}
			return true
		}
		_ = !f.failed() && each(f.alone(a)) && with(likely) && with(f.partners(a)) && everybody && with(inOrder(f.actors))
	}
}

// perform takes the step that is an event, after the hidden steps that it needs.
func (f follower) perform(event string) bool {
	for detours := 0; detours < maxDetour && f.ctx.Err() == nil; {
		self, others := f.concerned(event)
		if self == nil {
			if !f.anyHidden(detours) {
				return false
			}
			detours++
			continue
		}
		if f.takeFirst(f.moves(self, others, false), event) {
			return true
		}
		needed := append([]*actor{self}, others...)
		if f.hurry(needed) {
			continue
		}
		if detours++; f.nearHidden(needed, detours) {
			continue
		}
		if f.takeFirst(f.moves(self, nil, true), event) {
			return true
		}
		if !f.anyHidden(detours) {
			return false
		}
	}
	return false
}

// find returns the first of the moves that is the event, or that is hidden if event is "".
func find(moves iter.Seq[move], event string) (move, bool) {
	for m := range moves {
		if m.event == event {
			return m, true
		}
	}
	return move{}, false
}

func (f follower) takeFirst(moves iter.Seq[move], event string) bool {
	m, ok := find(moves, event)
	if ok {
		f.take(m)
	}
	return ok
}

// hurry lets those of the actors that have more private steps take some.
func (f follower) hurry(actors []*actor) (moved bool) {
	for _, a := range actors {
		if a.busy && !a.gone {
			moved = f.takeFirst(slices.Values(f.alone(a)), "") || moved
		}
	}
	return moved
}

// patience is the number of detours after which other actors get the first turn,
// so that one with endless hidden steps cannot use them all.
const patience = 16

// nearHidden takes a hidden step of one of the actors, or else of those that they wait for.
func (f follower) nearHidden(actors []*actor, detours int) bool {
	seen, skip := map[*actor]bool{}, detours/patience
	var movable []move
	for i := 0; i < len(actors) && len(movable) <= skip; i++ {
		if a := actors[i]; !seen[a] {
			if m, ok := find(f.moves(a, nil, false), ""); ok {
				movable = append(movable, m)
			}
			seen[a], actors = true, append(actors, f.partners(a)...)
		}
	}
	if movable != nil {
		f.take(movable[skip%len(movable)])
	}
	return movable != nil
}

// anyHidden takes a hidden step of any actor.
func (f follower) anyHidden(detours int) bool {
	all := inOrder(f.actors)
	return f.nearHidden(all, detours) ||
		slices.ContainsFunc(all, func(a *actor) bool { return f.takeFirst(f.moves(a, f.onChannels(a), false), "") })
}

// onChannels returns the actors whose next goal names something that a's does, and that is no actor.
func (f follower) onChannels(a *actor) (found []*actor) {
	for _, name := range a.awaits {
		if strings.HasPrefix(name, "channel#") {
			found = append(found, inOrder(f.awaiting[name])...)
		}
	}
	return found
}

// heed takes the hidden step that a hint announces, if the rules have it.
func (f follower) heed(hint string) {
	_, what, _ := strings.Cut(hint, ": ")
	kind, _, _ := strings.Cut(what, "(")
	if kind != "read" && kind != "mismatch" {
		return // the other steps can wait until they are needed
	}
	for detours := 0; detours < maxDetour && f.ctx.Err() == nil; {
		self, others := f.concerned(hint)
		if self == nil {
			return
		}
		if near := append(others, self); f.hurry(near) {
			continue
		}
		for m := range f.moves(self, others, false) {
			if m.event == "" && strings.Contains(traces.Text(m.Label, traces.Messages), ": "+kind+"(") {
				f.take(m)
				return
			}
		}
		if detours++; !f.nearHidden(append(others, self), detours) {
			return
		}
	}
}

// possible returns the events that can come next, after any hidden steps, or else the end.
func (f follower) possible() []string {
	found := map[string]bool{}
	for detours := 0; f.ctx.Err() == nil; detours++ {
		for _, a := range inOrder(f.actors) {
			for m := range f.moves(a, f.onChannels(a), false) {
				found[m.event] = true
			}
		}
		hidden := found[""]
		if delete(found, ""); len(found) > 0 || detours == maxDetour {
			break
		}
		if !hidden {
			return []string{endText(f.end())}
		}
		for _, a := range inOrder(f.actors) {
			_ = a.gone || f.takeFirst(f.moves(a, f.onChannels(a), false), "")
		}
	}
	return sorted(found)
}
