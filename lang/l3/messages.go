package l3

import (
	"errors"
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/b0"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/lang/l2"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
	"github.com/dlpsem/dlpsem/traces"
)

// Send is O!t, or Q :: O!t. What it does depends on what O is.
type Send struct {
	Q                 logic.Term // zero for a synchronous call
	Receiver, Message logic.Term
	Pos               syntax.Pos
}

// Listen is C?t, before it is known that C is a channel.
type Listen struct{ Input l1.Input }

func (g Listen) String() string { return g.Input.String() }

// Fork is Q :: fork(t, g): a new process of the same object evaluates g, and its answers are instances of t.
// Without Q it is a synchronous call.
type Fork struct {
	Q, Term logic.Term
	Body    calculus.Goal
}

// Await is Q?.
type Await struct {
	Q     logic.Term
	Pos   syntax.Pos
	taken int // the answers that this Q? has had
}

// invoke is a Send that waits to be accepted, and start one that need not.
type (
	invoke struct{ Send }
	start  struct{ Send }
)

// outcome is what a process has to say: an answer, an exception, or with neither, δ.
type outcome struct {
	answer logic.Term
	raised exception
}

// reply is !t, which waits for someone to ask.
type reply struct{ outcome }

// deliver is return(t), which finds out whether it has to wait.
type deliver struct{ outcome }

// stopped is what is left of a constructor that has not caught an exception.
type stopped struct{ why string }

func (stopped) String() string    { return "stopped" }
func (g stopped) End() traces.End { return traces.Fault(g.why) }

// CheckedCalls declares that a call to what is no object, or an input from what is no
// channel, raises an error, as in DLP. Without it they wait for ever, as in L1 and L2.
type CheckedCalls struct{}

func (CheckedCalls) String() string { return "check calls" }

func named(q logic.Term, text string) string {
	if q.IsZero() {
		return text
	}
	return q.Operand() + " :: " + text
}

func (g Send) String() string { return named(g.Q, calculus.Beside(g.Receiver, "!", g.Message)) }
func (g Fork) String() string {
	return named(g.Q, "fork("+g.Term.String()+", "+argument(g.Body)+")")
}
func (g Await) String() string   { return "(" + g.Q.Below(650) + " ?)" }
func (g reply) String() string   { return "!" + g.outcome.String() }
func (g deliver) String() string { return "return(" + g.outcome.String() + ")" }

func (o outcome) String() string {
	switch {
	case o.isException():
		return o.raised.throw().String()
	case o.answer.IsZero():
		return "δ"
	}
	return o.answer.String()
}

func (o outcome) isException() bool { return !o.raised.ball.IsZero() }

func optional(t logic.Term, m calculus.Mapping) logic.Term {
	if t.IsZero() {
		return t
	}
	return m.Term(t)
}

func (g Send) mapped(m calculus.Mapping) Send {
	return Send{optional(g.Q, m), m.Term(g.Receiver), m.Term(g.Message), g.Pos}
}

func (o outcome) mapped(m calculus.Mapping) outcome {
	return outcome{optional(o.answer, m), exception{optional(o.raised.ball, m), o.raised.why}}
}

// Map implements [calculus.Mapper].
func (g Send) Map(m calculus.Mapping) calculus.Goal { return g.mapped(m) }

// Map implements [calculus.Mapper].
func (g Fork) Map(m calculus.Mapping) calculus.Goal {
	return Fork{optional(g.Q, m), m.Term(g.Term), m.Goal(g.Body)}
}

// Map implements [calculus.Mapper].
func (g Await) Map(m calculus.Mapping) calculus.Goal { return Await{m.Term(g.Q), g.Pos, g.taken} }

func (g invoke) Map(m calculus.Mapping) calculus.Goal  { return invoke{g.mapped(m)} }
func (g start) Map(m calculus.Mapping) calculus.Goal   { return start{g.mapped(m)} }
func (g reply) Map(m calculus.Mapping) calculus.Goal   { return reply{g.mapped(m)} }
func (g deliver) Map(m calculus.Mapping) calculus.Goal { return deliver{g.mapped(m)} }

func (reply) Patience() calculus.Patience { return calculus.Summoned }

var self = logic.Atom("self")

// dispatch returns the goal that O!t is for the present value of O. It reads nothing shared.
func (g Send) dispatch(p *calculus.Program, α calculus.Name, σ state.State) calculus.Goal {
	c := l0.In(p, α, σ)
	receiver, message := c.Instantiate(g.Receiver), c.Instantiate(g.Message)
	ref, isRef := receiver.Ref()
	object, isObject := objectNamed(p, α, receiver)
	if g.Message.Kind() == logic.NonLogical { // the name of a method is left alone
		message = logic.Atom(message.Functor())
	}
	call := Send{g.Q, object, asGoal(message), g.Pos}
	switch {
	case isRef && ref.Class == term.Channel && g.Q.IsZero():
		return l1.Output{Channel: receiver, Term: g.Message, Pos: g.Pos}
	case call.Message.IsZero() && (isObject || isRef && isChecked(p, receiver)):
		return raise(mistyped("callable", message), g.Pos, "%v is not a method call", message.Canonical())
	case !isObject && isChecked(p, receiver):
		return raise(notAnObject(receiver), g.Pos, "%v is not an object", receiver.Canonical())
	case call.Message.IsZero():
		return l1.Output{Channel: receiver, Term: g.Message, Pos: g.Pos}
	case !isObject: // as in L2, a non-logical variable is read when the call is accepted
		call.Receiver = receiver
		return invoke{call}
	case receiver == self && g.Q.IsZero():
		return Solve{Goal: call.Message, Pos: g.Pos, simplified: true}
	case receiver == self:
		call.Receiver = self
		return start{call}
	case isPassive(object, σ):
		return start{call}
	}
	return invoke{call}
}

// Map implements [calculus.Mapper].
func (g Listen) Map(m calculus.Mapping) calculus.Goal { return Listen{g.Input.Map(m).(l1.Input)} }

func (g Listen) dispatch(p *calculus.Program, α calculus.Name, σ state.State) calculus.Goal {
	channel := l0.In(p, α, σ).Instantiate(g.Input.Channel)
	if ref, _ := channel.Ref(); ref.Class != term.Channel && isChecked(p, channel) {
		return raise(mistyped("channel", channel), g.Input.Pos, "%v is not a channel", channel.Canonical())
	}
	return g.Input
}

// isChecked reports whether a wrong receiver raises an error.
func isChecked(p *calculus.Program, receiver logic.Term) bool {
	return !receiver.MentionsStore() && p.Declared(CheckedCalls{}.String()) != nil
}

// asGoal returns a callable term as a compound, and the zero term for any other.
func asGoal(t logic.Term) logic.Term {
	if t.Kind() == logic.Variable || t.Functor() == "" {
		return logic.Term{}
	}
	return logic.New(t.Functor(), t.Args()...)
}

// birth is a call that has got its process.
type birth struct {
	process calculus.Name
	goal    calculus.Goal // of that process
	caller  calculus.Goal // with which the caller goes on
	waits   bool          // the call is synchronous
	label   traces.Label
	state   state.State
}

// task is what a new process is to do, in the variables of the process that describes it.
type task struct {
	call   logic.Term
	body   calculus.Goal // nil for the goal that call stands for
	shared logic.Term    // the terms whose first instance the acceptor gets, or zero
}

// begin is σ(Q :: O!m(t))(α, O). The task is the call itself, unless one is given.
func begin(p *calculus.Program, σ state.State, α calculus.Name, g Send, object calculus.Name, given *task) birth {
	caller := l0.In(p, α, σ)
	call := l1.EvaluateArguments(caller, g.Message, g.Pos)
	β, σ := caller.State.NewProcess(refOf(object))
	b := birth{process: β, caller: l2.Request{Process: β, Call: call}, waits: g.Q.IsZero()}
	if !b.waits {
		caller.State = σ.Set(unansweredCell(β), logic.Atom("true"))
		remember(caller, β, call)
		σ, b.caller = caller.State, l0.Unify{Left: g.Q, Right: β, Pos: g.Pos}
	}
	callee := l0.In(p, β, σ)
	if given == nil {
		given = &task{call: call}
	}
	b.goal = given.evaluation(callee, g)
	b.label, b.state = callee.Unless(calculus.Event(α, "call", β, l1.Shown(call))), callee.State
	return b
}

// evaluation returns g; !t □ !δ, on variables of c's own.
func (t task) evaluation(c *l0.Context, g Send) calculus.Goal {
	say := func(answer logic.Term) calculus.Goal {
		if g.Q.IsZero() {
			return reply{outcome{answer: answer}}
		}
		return deliver{outcome{answer: answer}}
	}
	if t.body == nil {
		t.body = invocation(c.Program.ClassOf(c.Alpha), t.call, g.Pos)
	}
	var share calculus.Goal = True{}
	if t.body = opaque(t.body); g.Receiver != self && isDeterministic(c.Program, c.Alpha) {
		t.body = once(t.body)
	}
	if !t.shared.IsZero() {
		c.State, share = c.State.Set(owedCell(c.Alpha), logic.List()), owe{t.shared}
	}
	return received(c, b0.Alt{Left: Sequence(t.body, share, say(t.call)), Right: say(logic.Term{})})
}

// received gives a goal from another process fresh variables.
func received(c *l0.Context, g calculus.Goal) calculus.Goal {
	var terms []logic.Term
	calculus.Rewrite(g, func(t logic.Term) logic.Term { terms = append(terms, t); return t }, nil)
	terms = c.Receive(logic.New("goal", terms...)).Args()
	return calculus.Rewrite(g, func(logic.Term) (t logic.Term) { t, terms = terms[0], terms[1:]; return t }, nil)
}

// instantiated returns gθ, for a new process to evaluate.
func instantiated(c *l0.Context, g calculus.Goal) calculus.Goal {
	if g == nil {
		return nil
	}
	return calculus.Rewrite(g, c.Instantiate, func(g calculus.Goal) calculus.Goal {
		if u, ok := g.(l0.Undo); ok { // it is put in place as the new process begins, with an empty θ
			return l0.Undo{Term: u.Term}
		}
		return g
	})
}

// begin is σ(O!t)(α), for an O that need not accept.
func (g start) begin(p *calculus.Program, α calculus.Name, σ state.State) birth {
	object, _ := objectNamed(p, α, g.Receiver)
	return begin(p, σ, α, g.Send, object, nil)
}

// fork is σ(Q :: fork(t, g))(α).
func (g Fork) fork(p *calculus.Program, α calculus.Name, σ state.State) birth {
	c := l0.In(p, α, σ)
	call := Send{Q: g.Q, Receiver: self, Message: asGoal(c.Instantiate(g.Term))}
	if call.Message.IsZero() {
		call.Message = logic.New("call", c.Instantiate(g.Term))
	}
	return begin(p, σ, α, call, calculus.ObjectOf(α), &task{call: call.Message, body: instantiated(c, g.Body)})
}

// asked is the variable under which θ lists the process's asynchronous calls, as
// Q = G. So Q? finds the term that it is to bind, and backtracking forgets it.
var asked = logic.Var("$asked")

func remember(c *l0.Context, β calculus.Name, call logic.Term) {
	c.SetTheta(c.Theta().Bind(asked, logic.List(append(items(c.Theta().Lookup(asked)), logic.New("=", β, call))...)))
}

func unansweredCell(β calculus.Name) state.Cell { return privateCell("unanswered", β) }
func answersCell(β calculus.Name) state.Cell    { return state.Cell{Component: "answers", Owner: β} }

// said is σ(!t)(β): the outcome with θβ applied, and the event that it is.
func (o outcome) said(p *calculus.Program, σ state.State, β calculus.Name) (outcome, traces.Label, state.State) {
	σ = pay(σ, β, !o.answer.IsZero())
	switch {
	case o.isException():
		return o, calculus.Note(β, "exception", o.raised.ball), σ
	case o.answer.IsZero():
		return o, calculus.Note(β, "no_more"), σ
	}
	o.answer = l0.In(p, β, σ).Instantiate(o.answer)
	return o, calculus.Event(β, "answer", l1.Shown(o.answer)), σ
}

// result is σ(β?, !t)(α, β), with the outcome as α has it.
func (g reply) result(p *calculus.Program, σ state.State, α, β calculus.Name) (outcome, traces.Label, state.State) {
	o, label, σ := g.said(p, σ, β)
	caller := l0.In(p, α, σ)
	if !o.answer.IsZero() {
		o.answer = caller.Receive(o.answer)
	}
	return o, label, caller.State
}

// post adds an outcome to answers(β).
func (o outcome) post(p *calculus.Program, σ state.State, β calculus.Name) (traces.Label, state.State) {
	o, label, σ := o.said(p, σ, β)
	return label, withList(σ.Set(unansweredCell(β), nil), answersCell(β), append(listIn(σ, answersCell(β)), o.term().Canonical()))
}

// term and outcomeOf let a cell or a message hold an outcome.
func (o outcome) term() logic.Term {
	switch {
	case o.isException():
		return o.raised.term()
	case o.answer.IsZero():
		return logic.Atom("δ")
	}
	return logic.New("answer", o.answer)
}

func outcomeOf(t logic.Term) (o outcome) {
	switch t.Functor() {
	case "answer":
		o.answer = t.Arg(0)
	case "throw":
		o.raised = exceptionOf(t)
	}
	return o
}

// abort ends the run, for an exception that the main goal has not caught.
func (o outcome) abort(σ state.State) state.State {
	return σ.Fail(o.raised.ball, errors.New(o.raised.why))
}

// wants reports whether Q? needs an answer of β that has not been delivered.
func (g Await) wants(p *calculus.Program, σ state.State, α, β calculus.Name) bool {
	return l0.In(p, α, σ).Evaluate(g.Q, g.Pos) == β && g.taken == len(listIn(σ, answersCell(β)))
}

// replay is σ(Q?)(α): how α goes on, or nil if Q has not delivered that answer yet.
func (g Await) replay(p *calculus.Program, α calculus.Name, σ state.State) (calculus.Goal, state.State) {
	c := l0.In(p, α, σ)
	β := c.Evaluate(g.Q, g.Pos)
	if _, isObject := objectNamed(p, α, β); isObject {
		c.Fail(β, g.Pos, "asking an object for its constructor's answers (appendix A)%s", isOutside)
		return l0.Fail{}, c.State
	} else if !isCallee(β) {
		return raise(mistyped("process", β), g.Pos, "%v is not a process", β.Canonical()), σ
	}
	answers := listIn(σ, answersCell(β))
	if g.taken >= len(answers) {
		return nil, σ
	}
	o := outcomeOf(answers[g.taken])
	if o.isException() {
		return o.raised.throw(), σ
	} else if o.answer.IsZero() {
		return l0.Fail{}, σ
	}
	var take calculus.Goal = True{}
	calls := items(c.Theta().Lookup(asked))
	if i := slices.IndexFunc(calls, func(call logic.Term) bool { return call.Arg(0) == β }); i >= 0 {
		take = l0.Unify{Left: calls[i].Arg(1), Right: c.Receive(o.answer)}
	}
	return Or{take, Await{β, g.Pos, g.taken + 1}}, c.State
}

// isCallee reports whether α evaluates a call. The top of a stack of processes always does.
func isCallee(α calculus.Name) bool {
	ref, _ := α.Ref()
	return ref.Process != 0
}

// cancelled is σ(cancel(β))(α), which both semantics use.
func cancelled(p *calculus.Program, σ state.State, α, β calculus.Name) (calculus.Label, state.State) {
	c := l0.In(p, β, stopTrying(β, withdraw(σ, β)).Set(owedCell(β), nil))
	c.Forget()
	return calculus.Note(α, "cancel", β), c.State
}
