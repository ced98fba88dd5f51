package objects

import (
	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Exception is a ball that has left a process, with the calls that it passed on its way.
type Exception struct {
	Ball    term.Term
	Frames  []Frame // innermost first
	Omitted int     // frames that lie between the first half of these and the second
}

// Frame is one call in progress.
type Frame struct {
	Process   string
	Predicate string // name/arity, or empty for the goal of the process
	Pos       syntax.Pos
}

// maxFrames bounds a chain, so that a ball passes each process in constant time.
const maxFrames = 24

func (e *Exception) Error() string {
	return "uncaught exception: " + syntax.DLP().Write(e.Ball, syntax.WriteOptions{Quoted: true, MaxDepth: shownDepth})
}

// raised returns the result of a process that has not caught a ball.
func (p *Process) raised(ball Value) Message {
	e := &Exception{Ball: term.Canonical(p.run.term(ball))}
	if p.extra != nil && p.extra.fault != nil && term.Equal(term.Canonical(p.extra.fault.Ball), e.Ball) {
		e.Frames, e.Omitted = append(e.Frames, p.extra.fault.Frames...), p.extra.fault.Omitted
	}
	own := p.frames()
	if len(own) == 0 {
		own = []Frame{{Process: label(p)}}
	}
	e.Frames = append(e.Frames, own...)
	if excess := len(e.Frames) - maxFrames; excess > 0 {
		e.Frames, e.Omitted = append(e.Frames[:maxFrames/2], e.Frames[maxFrames/2+excess:]...), e.Omitted+excess
	}
	return Message{Kind: Raised, Term: ball, Details: &Details{Fault: e}}
}

// frames returns the calls in progress that have a place in the source.
func (p *Process) frames() (frames []Frame) {
	for _, site := range p.machine.Backtrace() {
		frame := Frame{Process: label(p), Pos: p.run.position(site.Pos)}
		if !frame.Pos.IsValid() {
			continue
		}
		if site.Pred != nil && site.Pred.Module() == p.object.class.Module {
			frame.Predicate = predicateName(site.Pred)
		}
		frames = append(frames, frame)
	}
	return frames
}

func (p *Process) position() syntax.Pos {
	if p.frozen != nil {
		p.run.equip(p)
	}
	if p.machine != nil && p.state == waiting {
		if frames := p.frames(); len(frames) > 0 {
			return frames[0].Pos
		}
	}
	return syntax.Pos{}
}

// reraise throws here what another party has raised.
func (p *Process) reraise(m Message) {
	p.own().fault = m.Details.Fault
	var ball machine.Cell
	if m.Term != nil {
		ball = p.machine.Attach(m.Term)
	} else {
		ball = p.machine.FromTerm(m.Details.Fault.Ball, nil)
	}
	p.machine.Throw(ball)
}

func predicateName(p *machine.Pred) string {
	return syntax.Prolog().Quoted(term.New("/", term.Atom(p.Name()), term.Int(p.Arity())))
}
