package l3

import (
	_ "embed"
	"fmt"
	"sync"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Call is p(t), whose body is a block.
type Call struct {
	Head    logic.Term // a compound, even if it has no arguments
	Library bool       // p is the library's, and not the object's
}

// Solve is call(G, t...): the goal of DLP that G stands for, with more arguments.
type Solve struct {
	Goal logic.Term
	More logic.Term // the list of further arguments, or zero
	Pos  syntax.Pos

	simplified bool // a caller has done that already
}

func (g Call) String() string {
	text := l0.Call{Head: g.Head}.String()
	if reserved[g.Head.Functor()] {
		return "own(" + text + ")"
	}
	return text
}

func (g Solve) String() string {
	return calculus.CallText("call", append([]logic.Term{g.Goal}, items(g.More)...)...)
}

// Map implements [calculus.Mapper].
func (g Call) Map(m calculus.Mapping) calculus.Goal { return Call{g.Head.MapArgs(m.Term), g.Library} }

// Map implements [calculus.Mapper].
func (g Solve) Map(m calculus.Mapping) calculus.Goal {
	return Solve{m.Term(g.Goal), optional(g.More, m), g.Pos, g.simplified}
}

// Body returns {bν(tθ)}.
func (g Call) Body(p *calculus.Program, α calculus.Name, σ state.State) (calculus.Goal, state.State) {
	if !g.Library {
		body, σ := l0.Call{Head: g.Head}.Body(p, α, σ)
		return opaque(body), σ
	}
	c := l0.In(p, α, σ)
	body := c.Expand(library().Procedure(g.Head.Functor(), g.Head.Arity()), c.Instantiate(g.Head).Args())
	return opaque(body), c.State
}

// Body returns the translation of Gθ, as a block.
func (g Solve) Body(p *calculus.Program, α calculus.Name, σ state.State) (calculus.Goal, state.State) {
	c := l0.In(p, α, σ)
	goal := c.Evaluate(g.Goal, g.Pos)
	if asGoal(goal).IsZero() {
		return raise(mistyped("callable", goal), g.Pos, "%v is not a goal", goal.Canonical()), σ
	}
	if !g.More.IsZero() {
		more := items(c.Evaluate(g.More, g.Pos))
		switch {
		case goal.Functor() != "!" || goal.Arity() != 2:
			goal = extended(goal, more)
		case asGoal(goal.Arg(1)).IsZero():
			return raise(mistyped("callable", goal.Arg(1)), g.Pos, "%v is not a method call", goal.Arg(1).Canonical()), σ
		default: // call(O!m, A) is O!m(A)
			goal = logic.New("!", goal.Arg(0), extended(goal.Arg(1), more))
		}
	}
	if e, failed := raised(c.State); failed {
		return e.throw(), σ
	}
	variables, index, made := map[term.Var]logic.Term{}, 0, 0
	for _, v := range goal.Variables() {
		variables[v.Plain().(term.Var)] = v
	}
	t := Translator{
		Report: &Report{}, Program: p, Object: p.ClassOf(α), Simplify: !g.simplified && g.More.IsZero() && simplifies(p, α), running: true,
		Variable: func(v term.Var) logic.Term { return variables[v] },
		Fresh: func() logic.Term {
			if made++; index == 0 {
				index = c.NextRenaming()
			}
			return logic.Renamed(fmt.Sprint("_V", made), index, logic.Term{})
		},
	}
	body := t.called(syntax.Node{Term: goal.Plain(), Pos: g.Pos})
	if len(t.Errors) > 0 {
		c.State = c.State.Fail(goal, t.Errors[0])
	}
	return opaque(body), c.State
}

// invocation returns the goal by which a new process of an object runs a call that has been simplified.
func invocation(class *calculus.Object, call logic.Term, pos syntax.Pos) calculus.Goal {
	if class.Procedure(call.Functor(), call.Arity()) != nil {
		return Call{Head: call}
	}
	return Solve{Goal: call, Pos: pos, simplified: true}
}

func extended(goal logic.Term, more []logic.Term) logic.Term {
	return logic.New(goal.Functor(), append(goal.Args(), more...)...)
}

//go:embed library.l3
var libraryText []byte

// library returns the procedures that every object can call. It is set late, since reading it needs the calculus.
var library func() *calculus.Object

// readingLibrary names the language while its library is read, which must not consult the library.
const readingLibrary = "the library of L3"

func init() {
	library = sync.OnceValue(func() *calculus.Object {
		p, _, err := Calculus.Syntax.Read(readingLibrary, syntax.NewSource("library.l3", libraryText))
		if err != nil {
			panic(err)
		}
		return p.Objects[0]
	})
}
