package objects

// A process that has a name keeps its answers, because Q? may be entered again,
// and by any process. So does a constructor, for O?, and an eager callee.

import "slices"

type record struct {
	answers   []Message // the answers of a ground goal are all alike, and only one is kept
	produced  int
	delivered int
	end       *Message // what follows the answers, once that is known
	endKnown  bool     // the end has been delivered
	askers    []asker
	ahead     bool // all answers are computed before the first is delivered
	offering  bool // a delivery waits for its turn
}

// asker waits for the answer that follows the index it has had.
type asker struct {
	party Party
	index int
}

var noMore = &Message{Kind: NoMore, Last: true}

func (p *Process) ownRecord() *record {
	if p.record == nil {
		p.record = &record{}
	}
	return p.record
}

// answerOverhead is about what a kept answer takes besides its term, in bytes.
const answerOverhead = 128

// makeRoomFor counts an answer that will be kept towards the memory of the running
// process. A constructor looks for all its answers unasked, and they may have no end.
func (p *Process) makeRoomFor(answer Value) {
	keeps := p.style&Named != 0 || p.limited() && p.options()[Eager] != 0
	if !keeps || !p.machine.HasAlternatives() {
		return
	}
	extra := p.own()
	if extra.kept += answer.Size() + answerOverhead; extra.kept > p.run.Memory {
		p.machine.ResourceError("memory")
	}
}

func (p *Process) keep(result Message) {
	rec := p.ownRecord()
	if result.Kind == Answer {
		if rec.produced == 0 || !p.ground {
			rec.answers = append(rec.answers, result)
		}
		rec.produced++
	}
	switch {
	case result.Kind == Raised:
		raised := result
		rec.end, p.state = &raised, ended
	case result.Last:
		rec.end, p.state = noMore, ended
	case rec.ahead || p.isConstructor():
		p.run.ready(p)
	default:
		p.state = holding
	}
	p.offerRecord()
}

// result returns what follows the first index answers.
func (p *Process) result(index int) Message {
	rec := p.record
	if index >= rec.produced {
		return Message{Kind: rec.end.Kind, From: p, Last: true, Term: rec.end.Term, Details: rec.end.Details}
	}
	answer := rec.answers[min(index, len(rec.answers)-1)]
	answer.Last = index == rec.produced-1 && rec.end == noMore
	return answer
}

func (p *Process) askRecord(a asker) {
	rec := p.ownRecord()
	if p.style&Named != 0 {
		p.run.touch(p.object.id, askingOrder, true)
	}
	rec.askers = append(rec.askers, a)
	p.serveAskers(len(rec.askers) - 1)
}

// serveAskers replays what has been delivered to the askers from first on, and
// sees to it that those who have had it all get more.
func (p *Process) serveAskers(first int) {
	rec := p.record
	all := rec.askers
	askers := all[first:]
	rec.askers = all[:first]
	for _, a := range askers {
		if a.index >= rec.delivered && !rec.endKnown {
			rec.askers = append(rec.askers, a)
		} else if result, control := p.result(a.index), p.run.control; control != nil {
			control.enable(func() { a.party.Receive(result) }, a.party)
		} else {
			a.party.Receive(result)
		}
	}
	clear(all[len(rec.askers):])
	if p.state == resting && len(rec.askers) > 0 {
		p.lookAhead()
	}
	p.offerRecord()
}

// isWanted reports whether somebody wants the next result. Q itself wants the first.
func (p *Process) isWanted() bool {
	return len(p.record.askers) > 0 || p.record.delivered == 0 && !p.isConstructor()
}

// offerRecord delivers the next result if it is wanted.
func (p *Process) offerRecord() {
	rec := p.record
	exists := rec.end != nil || rec.delivered < rec.produced && !rec.ahead
	switch control := p.run.control; {
	case !p.isWanted() || !exists || rec.endKnown || rec.offering:
	case control == nil:
		p.deliverRecord()
	case p.isConstructor():
		rec.offering = true
		control.enable(p.deliverRecord)
	default:
		rec.offering = true
		control.enable(p.deliverRecord, p)
	}
}

func (p *Process) deliverRecord() {
	rec := p.record
	if rec.offering = false; p.cancelled || !p.isWanted() { // who asked may have been cancelled since
		return
	}
	result := p.result(rec.delivered)
	rec.endKnown = result.Last
	if result.Kind == Answer {
		rec.delivered++
	}
	p.announce(result)
	if p.state == holding {
		p.rest()
	}
	p.serveAskers(0)
}

func (p *Process) forget(party Party) {
	if rec := p.record; rec != nil {
		p.run.disturb()
		rec.askers = slices.DeleteFunc(rec.askers, func(a asker) bool { return a.party == party })
	}
}
