package objects

// The builtins for calls. Each runs twice: once to send its
// request and suspend, and again to act on the reply.

import (
	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/term"
)

// party returns the party that a term names, or raises an error.
func (p *Process) party(c machine.Cell) Party {
	party := p.partyOrNil(c)
	switch m := p.machine; {
	case party != nil:
	case m.Kind(c) == machine.KindVar:
		m.InstantiationError()
	case m.Kind(c) == machine.KindAtom || m.Kind(c) == machine.KindOpaque:
		m.ExistenceError("object", c)
	default:
		m.TypeError("object", c)
	}
	return party
}

func (p *Process) partyOrNil(c machine.Cell) Party {
	switch h, _ := p.machine.Handle(c); h := h.(type) {
	case *Object:
		return h
	case Party:
		return h
	}
	if c == atomSelf {
		return p.object
	}
	if class := p.run.program.byCell[c]; class != nil {
		return p.run.named[class.Index]
	}
	return nil
}

func isChannel(party Party) bool {
	_, isObject := party.(*Object)
	return !isObject && party.Name().Class == term.Channel
}

// isChannelTerm is '$is_channel'(Term).
func isChannelTerm(m *machine.Machine, args []machine.Cell) bool {
	party := processOf(m).partyOrNil(args[0])
	return party != nil && isChannel(party)
}

// call is '$call'(Receiver, Message): a synchronous call, or output on a channel.
func call(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	if p.mail.Kind.isReply() {
		return p.firstAnswer(args, 1)
	}
	if args[0] == atomSelf {
		return m.TailCall(p.prepare(m.MustCallable(args[1])))
	}
	to := p.party(args[0])
	if isChannel(to) {
		return p.send(to, Message{Kind: Output, Term: m.Detach(args[1])})
	}
	return p.send(to, p.callOf(args[1], 0))
}

func (p *Process) callOf(goal machine.Cell, style Style) Message {
	m := Message{Kind: Call, Style: style, Term: p.machine.Detach(p.machine.MustCallable(goal))}
	if options := p.options(); options[Copy] != 0 {
		m.Details = &Details{Options: options}
	}
	return m
}

// ownCall is the request for a process on the same object, with the arguments Call, Goal and Node.
func (p *Process) ownCall(args []machine.Cell, style Style) bool {
	m := p.machine
	request := Message{Kind: Call, Style: style | Own, Term: m.Detach(m.MustCallable(args[0]))}
	d := Details{Node: p.placeAt(args[2]), Placed: true}
	if options := p.options(); options[Copy] != 0 {
		d.Options = options
	}
	if args[1] != machine.Nil {
		d.Body = m.Detach(m.Compound(atomMinus, args[0], args[1]))
	}
	if d != (Details{Node: int(p.object.node), Placed: true}) {
		request.Details = new(d)
	}
	return p.send(p.object, request)
}

// spawn is '$spawn'(Call, Goal, Node), for Call@Node.
func spawn(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	if p.mail.Kind.isReply() {
		return p.firstAnswer(args, 0)
	}
	return p.ownCall(args, 0)
}

// within is '$within'(Object, Call, Goal), for a goal that stands inside an object's declaration.
func within(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	if p.mail.Kind.isReply() {
		return p.firstAnswer(args, 1)
	}
	body := m.Detach(m.Compound(atomMinus, args[1], args[2]))
	return p.send(p.party(args[0]), Message{Kind: Call, Style: Own, Term: m.Detach(args[1]), Details: &Details{Body: body}})
}

// firstAnswer acts on the reply to a synchronous call, which is args[call].
func (p *Process) firstAnswer(args []machine.Cell, call int) bool {
	if m := p.machine; p.mail.Compact {
		// The choice point is to hold the variables, so that each answer costs only its own size.
		reply, _ := p.reply() // out of the mail, in case there is no room for them
		goal := m.Compound(atomAnswers, variablesOf(m, args[call]))
		p.mail = reply
		return m.TailCall(goal)
	}
	return p.takeAnswer(args, further{process: p, argument: call})
}

// answers is '$answers'(Variables), and takes a compact answer from the mail.
func answers(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	return p.takeAnswer(args, further{process: p})
}

// further is the choice point of a synchronous call that may have more answers.
type further struct {
	process  *Process
	callee   Party
	argument int // which is unified with the answers
	taken    int32
}

func (p *Process) takeAnswer(args []machine.Cell, f further) bool {
	reply, _ := p.reply()
	if reply.Kind != Answer {
		return false
	}
	if !reply.Last {
		f.callee, f.taken = reply.From, 1
		p.machine.PushRedo(new(f))
	}
	return p.machine.Unify(args[f.argument], p.machine.Attach(reply.Term))
}

func (f *further) Redo(m *machine.Machine, args []machine.Cell) bool {
	reply, ok := f.process.reply()
	switch {
	case !ok:
		return f.process.send(f.callee, Message{Kind: Ask, Index: f.taken})
	case reply.Kind != Answer:
		return false
	case !reply.Last:
		f.taken++
		m.PushRedo(f)
	}
	return m.Unify(args[f.argument], m.Attach(reply.Term))
}

func (f *further) Cancel() { f.process.tell(f.callee, Message{Kind: Withdraw}, always) }

// start is '$start'(Object, Call, Q), for Q = Object!Call.
func start(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	if reply, ok := p.reply(); ok {
		return m.Unify(args[2], m.OpaqueWith(reply.From, variablesOf(m, args[1])))
	}
	style := Named
	if args[0] == atomSelf {
		style |= Own
	}
	return p.send(p.party(args[0]), p.callOf(args[1], style))
}

// fork is '$fork'(Call, Goal, Node, Q), for Q = self!Call.
func fork(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	if reply, ok := p.reply(); ok {
		return m.Unify(args[3], m.OpaqueWith(reply.From, variablesOf(m, args[0])))
	}
	return p.ownCall(args, Named)
}

// resumption is '$resume'(Q), for Q?, after this many answers. The variables of
// the call are attached to Q in the process that made it, and in no other.
type resumption int32

func resume(m *machine.Machine, args []machine.Cell) bool { return resumption(0).Redo(m, args) }

func (taken resumption) Redo(m *machine.Machine, args []machine.Cell) bool {
	p := processOf(m)
	_, variables := m.Handle(args[0])
	reply, ok := p.reply()
	switch {
	case !ok:
		if p.partyOrNil(args[0]) == nil && m.Kind(args[0]) != machine.KindVar {
			return m.TypeError("process", args[0])
		}
		return p.send(p.party(args[0]), Message{Kind: Ask, Index: int32(taken)})
	case reply.Kind != Answer:
		return false
	case !reply.Last:
		m.PushRedo(taken + 1)
	}
	return variables == 0 || m.Unify(variables, m.Attach(reply.Term))
}
