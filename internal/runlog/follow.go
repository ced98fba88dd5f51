package runlog

// Following takes one path through the rules. The only hidden steps whose moment
// matters are those that touch what processes share, and the log's hints say when
// they came. Any other hidden step is taken when an event needs it. So a record
// costs the steps of the few processes that it concerns.

import (
	"context"
	"iter"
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
	f := follower{newWorld(system), ctx, map[string]string{}, new([]string)}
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
	// taker is, for a caller, the process that accepts its call, unless that is the
	// constructor. A call event does not say.
	taker map[string]string
	// offered are the callers that a conditional accept has turned to, and will take by
	// name alone. The rules have no step for that, so they do not stand in the queue yet.
	offered *[]string
}

// parts splits the record "process: kind(arguments)".
func parts(record string) (process, kind, arguments string) {
	process, what, _ := strings.Cut(record, ": ")
	kind, arguments, _ = strings.Cut(what, "(")
	return process, kind, strings.TrimSuffix(arguments, ")")
}

// concerned returns the process of a record, and the other side if the record names one.
func (f follower) concerned(record string) (self *actor, others []*actor) {
	process, kind, arguments := parts(record)
	first, rest, _ := strings.Cut(arguments, ",")
	var names []string
	switch kind {
	case "call": // of a process c#n.k that is yet to be
		names = []string{f.taker[process], first[:max(0, strings.LastIndex(first, "."))]}
	case "exchange", "mismatch":
		second, _, _ := strings.Cut(rest, ",")
		names = []string{second}
	case "examine", "pass":
		names = []string{first}
	}
	self = f.named[process]
	for _, name := range names {
		if other := f.named[name]; other != nil && other != self {
			others = append(others, other)
		}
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
		needed := append([]*actor{self}, others...)
		if f.takeFirst(f.moves(self, others, false), event) {
			if process, kind, _ := parts(event); kind == "call" {
				delete(f.taker, process)
				*f.offered = slices.DeleteFunc(*f.offered, func(caller string) bool { return caller == process || f.named[caller] == nil })
			}
			return true
		}
		if f.hurry(needed[:min(2, len(needed))]) {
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

// possible returns the events that can come next, after any hidden steps, or else the end.
func (f follower) possible() []string {
	found := map[string]bool{}
	for detours := 0; f.ctx.Err() == nil; detours++ {
		for _, a := range f.movers() {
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
		// Each goes on as far as it can, so that a long wind-down needs few looks at all the others.
		step := func(a *actor) bool { return !a.gone && f.takeFirst(f.moves(a, f.onChannels(a), false), "") }
		for _, a := range f.movers() {
			for moved := step(a); moved && detours < maxDetour-1 && f.ctx.Err() == nil && slices.ContainsFunc(f.latest, step); {
				detours++
			}
		}
	}
	return sorted(found)
}
