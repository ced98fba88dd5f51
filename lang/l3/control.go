package l3

import (
	"fmt"
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/a0"
	"github.com/dlpsem/dlpsem/lang/b0"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/syntax"
)

// True is true, which succeeds silently.
type True struct{}

// Or is or(g1, g2): g1 □ g2, with the bindings of g1 undone before g2.
type Or struct{ Left, Right calculus.Goal }

// If is if(c, g1, g2). A cut in c is local to it.
type If struct{ Condition, Then, Else calculus.Goal }

// Block is {g}, to which the cuts in g are local.
type Block struct{ Body calculus.Goal }

// Cut is !, before its block is entered.
type Cut struct{}

// Catch is catch(g, t, h). Cuts in g and h are local to them.
type Catch struct {
	Body     calculus.Goal
	Ball     logic.Term
	Recovery calculus.Goal
}

// Throw is throw(t).
type Throw struct {
	Ball logic.Term
	Pos  syntax.Pos
	why  string // the message if it is never caught; the default names the ball
}

// cutTo is !n, a cut whose block has been entered. The rules keep n alternatives,
// and the equations n calls.
type cutTo struct {
	height int
	commit bool // it ends a condition, and not a block
}

// cancel is cancel(β1, ..., βk), which ends those processes in turn.
type cancel struct{ processes logic.Term }

// exit marks the end of a catch in R. Its handler is alternative n of F.
type exit struct{ height int }

// handler stands in that alternative, behind a fail that hides it from backtracking.
type handler struct {
	ball     logic.Term
	recovery calculus.Goal
	inGuard  bool
}

// handler returns the handler of a catch that α enters now.
func (g Catch) handler(α calculus.Name, σ state.State) handler {
	return handler{g.Ball, g.Recovery, isTrying(α, σ)}
}

func argument(g calculus.Goal) string { return calculus.Bracket(g, 999) }

func (True) String() string    { return "true" }
func (g Or) String() string    { return "or(" + argument(g.Left) + ", " + argument(g.Right) + ")" }
func (g Block) String() string { return "{ " + g.Body.String() + " }" }
func (Cut) String() string     { return "!" }
func (g Throw) String() string { return calculus.CallText("throw", g.Ball) }
func (g cutTo) String() string { return fmt.Sprint("!", g.height) }
func (g exit) String() string  { return fmt.Sprint("exit ", g.height) }

func (g If) String() string {
	return "if(" + argument(g.Condition) + ", " + argument(g.Then) + ", " + argument(g.Else) + ")"
}

func (g Catch) String() string {
	return "catch(" + argument(g.Body) + ", " + g.Ball.String() + ", " + argument(g.Recovery) + ")"
}

func (g cancel) String() string { return calculus.CallText("cancel", items(g.processes)...) }
func (g handler) String() string {
	return "handler(" + g.ball.String() + ", " + argument(g.recovery) + ")"
}

// Map implements [calculus.Mapper].
func (g Or) Map(m calculus.Mapping) calculus.Goal { return Or{m.Goal(g.Left), m.Goal(g.Right)} }

// Map implements [calculus.Mapper].
func (g If) Map(m calculus.Mapping) calculus.Goal {
	return If{m.Goal(g.Condition), m.Goal(g.Then), m.Goal(g.Else)}
}

// Map implements [calculus.Mapper].
func (g Block) Map(m calculus.Mapping) calculus.Goal { return Block{m.Goal(g.Body)} }

// Map implements [calculus.Mapper].
func (g Catch) Map(m calculus.Mapping) calculus.Goal {
	return Catch{m.Goal(g.Body), m.Term(g.Ball), m.Goal(g.Recovery)}
}

// Map implements [calculus.Mapper].
func (g Throw) Map(m calculus.Mapping) calculus.Goal { return Throw{m.Term(g.Ball), g.Pos, g.why} }

func (g cancel) Map(m calculus.Mapping) calculus.Goal { return cancel{m.Term(g.processes)} }
func (g handler) Map(m calculus.Mapping) calculus.Goal {
	return handler{m.Term(g.ball), m.Goal(g.recovery), g.inGuard}
}

// Sequence returns g1; ...; gn, without the goals that are true.
func Sequence(goals ...calculus.Goal) calculus.Goal {
	var all calculus.Goal = True{}
	for _, g := range slices.Backward(goals) {
		switch pair, nested := g.(a0.Seq); {
		case g == True{}:
		case all == True{}:
			all = g
		case nested:
			all = Sequence(pair.Left, pair.Right, all)
		default:
			all = a0.Seq{Left: g, Right: all}
		}
	}
	return all
}

// bindCuts returns g[!/to]: the cuts that no block within g hides are replaced.
func bindCuts(g calculus.Goal, to calculus.Goal) calculus.Goal {
	switch g := g.(type) {
	case Cut:
		return to
	case If:
		return If{g.Condition, bindCuts(g.Then, to), bindCuts(g.Else, to)}
	case a0.Seq, b0.Alt, Or:
		return g.(calculus.Mapper).Map(calculus.Mapping{Goal: func(part calculus.Goal) calculus.Goal { return bindCuts(part, to) }})
	}
	return g
}

// opaque returns {g}, or just g if it has no cut to hide.
func opaque(g calculus.Goal) calculus.Goal {
	if bindCuts(g, True{}) == g {
		return g
	}
	return Block{g}
}

// once returns if(g, true, fail).
func once(g calculus.Goal) calculus.Goal { return If{g, True{}, l0.Fail{}} }

// undo returns the u that brings back α's present θ.
func undo(p *calculus.Program, α calculus.Name, σ state.State) calculus.Goal {
	return l0.In(p, α, σ).Undo(logic.List())
}

// exception is a ball on its way to a handler.
type exception struct {
	ball logic.Term
	why  string // with the place where it was thrown
}

// throw passes the exception on. The ball's variables become ones that no θ binds.
func (e exception) throw() calculus.Goal {
	apart := logic.Renaming(func(_ logic.Term, i int) logic.Term { return logic.Renamed(fmt.Sprint("_", i), 0, catchName) })
	return Throw{Ball: e.ball.Substitute(apart), why: e.why}
}

// term and exceptionOf let a cell hold an exception.
func (e exception) term() logic.Term { return logic.New("throw", e.ball, logic.Atom(e.why)) }

func exceptionOf(t logic.Term) exception { return exception{t.Arg(0), t.Arg(1).Functor()} }

// raised returns the error of the program that a step has met, as ISO's error term.
func raised(σ state.State) (e exception, ok bool) {
	for _, entry := range σ.Changes() { // reading the cell would make the step look shared
		if fault, ok := entry.Value.(state.Fault); ok && !fault.Formal.IsZero() {
			return isoError(fault.Formal, fault.Builtin, fault.Message), true
		}
	}
	return e, false
}

// thrown is σ(throw(t))(α): a copy of the ball.
func (g Throw) thrown(p *calculus.Program, α calculus.Name, σ state.State) (exception, state.State) {
	c, e := l0.In(p, α, σ), exception{g.Ball, g.why}
	if g.why == "" { // one that is passed on is evaluated already
		if e.ball = c.Evaluate(g.Ball, g.Pos); e.ball.Kind() == logic.Variable {
			c.Fail(instantiationError, g.Pos, "throw needs a ball, and has an unbound variable")
			c.Blame(logic.New("throw", e.ball))
		}
		e.why = located(g.Pos, "uncaught exception %v", e.ball.Canonical())
		if instead, failed := raised(c.State); failed {
			e = instead
		}
	}
	c = l0.In(p, α, σ)
	e.ball = c.Receive(e.ball)
	return e, c.State
}

func located(pos syntax.Pos, format string, args ...any) string {
	if pos.IsValid() {
		return pos.Errorf(format, args...).Error()
	}
	return fmt.Sprintf(format, args...)
}

// raise returns throw(error(formal, _)).
func raise(formal logic.Term, pos syntax.Pos, format string, args ...any) calculus.Goal {
	return isoError(formal, logic.Term{}, located(pos, format, args...)).throw()
}

// isoError is error(formal, context(builtin, _)), or error(formal, _) if builtin is zero.
func isoError(formal, builtin logic.Term, why string) exception {
	context := logic.Var("$context")
	if !builtin.IsZero() {
		context = logic.New("context", builtin, context)
	}
	return exception{logic.New("error", formal, context), why}
}

// handling returns if(t = ball, {h}, throw(ball)).
func (h handler) handling(e exception, α calculus.Name, σ state.State) calculus.Goal {
	g := If{l0.Unify{Left: h.ball, Right: e.ball}, opaque(h.recovery), e.throw()}
	if !h.inGuard && isTrying(α, σ) {
		return Sequence(leaveGuard{}, g)
	}
	return g
}

// items returns the elements of a list, and none for the zero term.
func items(list logic.Term) (elements []logic.Term) {
	for ; isCons(list); list = list.Arg(1) {
		elements = append(elements, list.Arg(0))
	}
	return elements
}

func isCons(t logic.Term) bool { return !t.IsZero() && t.Arity() == 2 && t.Functor() == "." }

// listIn and withList read and write a cell that holds a list. An empty list is an empty cell.
func listIn(σ state.State, cell state.Cell) []logic.Term {
	return items(state.Read[logic.Term](σ, cell))
}

func withList(σ state.State, cell state.Cell, elements []logic.Term) state.State {
	if len(elements) == 0 {
		return σ.Set(cell, nil)
	}
	return σ.Set(cell, logic.List(elements...))
}

func privateCell(component string, owner calculus.Name) state.Cell {
	return state.Cell{Component: component, Owner: owner, Private: true}
}
