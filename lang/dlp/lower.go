package dlp

import (
	"fmt"
	"slices"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/lang/a0"
	"github.com/dlpsem/dlpsem/lang/b0"
	"github.com/dlpsem/dlpsem/lang/b2"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/lang/l2"
	"github.com/dlpsem/dlpsem/lang/l3"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// lowering rewrites a program of L3, all of whose constructs L1 or L2 has, into
// the smallest calculus. It notes in the report where they do not fit together.
type lowering struct {
	*translation
	lowered              *calculus.Program
	channels, rendezvous bool

	object    *calculus.Object  // the one being made
	renamed   map[string]string // its procedures that a calculus would take for goals of its own
	generated int
}

func (t *translation) lower() (kit.Calculus, *calculus.Program) {
	l := &lowering{translation: t, lowered: calculus.NewProgram()}
	for _, g := range t.allGoals() {
		switch g := g.(type) {
		case l1.NewChannel, l3.Listen:
			l.channels = true
		case l3.New:
			l.rendezvous = l.rendezvous || !g.Variable.IsZero()
		case l3.Accept, l3.Send:
			l.rendezvous = true
		}
	}
	for i, o := range slices.Backward(t.program.Objects) {
		l.object = l.lowered.Objects[0]
		if i > 0 {
			l.object = l.lowered.AddObject(o.Name)
		}
		l.members(o)
	}
	slices.Reverse(l.lowered.Objects[1:])
	for _, query := range t.program.Queries {
		l.lowered.Queries = append(l.lowered.Queries, calculus.Query{Goal: l.goal(query.Goal), Variables: query.Variables})
	}
	switch {
	case l.rendezvous && !l.channels:
		t.checkRendezvous()
		return l2.Calculus, l.lowered
	case l.channels || len(l.lowered.Objects) > 1:
		return l1.Calculus, l.lowered
	}
	return l0.Calculus, l.lowered
}

var reserved = []string{"u", "write", "new", "accept", "[]", "=", "==", `\==`, "<", ">", "=<", ">="}

func (l *lowering) members(o *calculus.Object) {
	for _, v := range o.Variables {
		l.object.AddVariable(v)
	}
	l.renamed = map[string]string{}
	for _, p := range o.Procedures {
		if slices.Contains(reserved, p.Name) && l.renamed[p.Name] == "" {
			l.renamed[p.Name] = l.freshName("own")
		}
	}
	for _, p := range o.Procedures {
		lowered := &calculus.Procedure{Name: p.Name, Parameters: p.Parameters}
		if name := l.renamed[p.Name]; name != "" { // other objects call it by its own name
			l.object.AddProcedure(&calculus.Procedure{Name: p.Name, Parameters: p.Parameters, Body: l0.Call{Head: logic.New(name, p.Parameters...)}})
			lowered.Name = name
		}
		l.object.AddProcedure(lowered)
		lowered.Body = l.goal(p.Body)
	}
}

// freshName returns a name for a procedure that the program does not use.
func (l *lowering) freshName(stem string) string {
	for {
		l.generated++
		if name := fmt.Sprint(stem, l.generated); !l.mentioned[term.Atom(name)] {
			return name
		}
	}
}

func (l *lowering) goal(g calculus.Goal) calculus.Goal {
	switch g := g.(type) {
	case a0.Seq:
		return l3.Sequence(l.goal(g.Left), l.goal(g.Right))
	case b0.Alt:
		return b0.Alt{Left: l.goal(g.Left), Right: l.goal(g.Right)}
	case l3.True:
		return l0.Unify{Left: logic.Atom("true"), Right: logic.Atom("true")}
	case l3.Or:
		return l.disjunction(g)
	case l3.Call:
		if name := l.renamed[g.Head.Functor()]; name != "" {
			return l0.Call{Head: logic.New(name, g.Head.Args()...)}
		}
		return l0.Call{Head: g.Head}
	case l3.Builtin:
		return l.comparison(g)
	case l3.New:
		return l.creation(g)
	case l3.Send:
		return l.send(g)
	case l3.Listen:
		return g.Input
	case l3.If: // X!t, where t is one thing to a channel and another to an object
		if l.channels {
			return l.goal(g.Then)
		}
		return l.goal(g.Else)
	case l3.Accept:
		return l.accept(g)
	}
	return g
}

// disjunction makes an auxiliary procedure. A u must stand in a body of its own,
// since it restores what held when that body was expanded.
func (l *lowering) disjunction(g calculus.Goal) calculus.Goal {
	procedure := &calculus.Procedure{Name: l.freshName("or"), Parameters: logic.New("terms", termsOf(g)...).Variables()}
	l.object.AddProcedure(procedure)
	var bodies []calculus.Goal
	for or, more := g.(l3.Or); more; or, more = g.(l3.Or) {
		bodies, g = append(bodies, l.goal(or.Left)), or.Right
	}
	procedure.Body = alternatives(procedure.Parameters, append(bodies, l.goal(g)))
	return l0.Call{Head: logic.New(procedure.Name, procedure.Parameters...)}
}

func (l *lowering) variable() logic.Term { return logic.Var(l.freshName("_T")) }

func (l *lowering) comparison(g l3.Builtin) calculus.Goal {
	operator, x, y := g.Goal.Functor(), g.Goal.Arg(0), g.Goal.Arg(1)
	test := func(operator string) calculus.Goal { return l0.Test{Operator: operator, Left: x, Right: y, Pos: g.Pos} }
	if operator != "=:=" && operator != `=\=` {
		return test(operator)
	}
	x, y = l.variable(), l.variable()
	read := l0.Unify{Left: logic.List(x, y), Right: logic.List(g.Goal.Args()...), Pos: g.Pos}
	if operator == "=:=" {
		return l3.Sequence(read, test("=<"), test(">="))
	}
	return l3.Sequence(read, l.disjunction(l3.Or{Left: test("<"), Right: test(">")}))
}

func (l *lowering) creation(g l3.New) calculus.Goal {
	if l.channels && !g.Variable.IsZero() {
		l.Beyond(g.Pos, "naming an object in a program with channels")
	} else if !l.channels && l.rendezvous && g.Variable.IsZero() {
		g.Variable = l.variable()
	}
	return l1.New{Variable: g.Variable, Constructor: g.Constructor, Pos: g.Pos}
}

func (l *lowering) send(g l3.Send) calculus.Goal {
	switch {
	case g.Receiver.Kind() == logic.Constant:
		l.Beyond(g.Pos, "a passive object")
	case l.channels:
		return l1.Output{Channel: g.Receiver, Term: g.Message, Pos: g.Pos}
	case g.Message.Kind() == logic.Variable || g.Message.Functor() == "":
		l.Beyond(g.Pos, "a method call that is not written out")
	}
	return l2.Send{Object: g.Receiver, Method: logic.New(g.Message.Functor(), g.Message.Args()...), Pos: g.Pos}
}

func (l *lowering) accept(g l3.Accept) calculus.Goal {
	if l.channels {
		l.Beyond(g.Pos, "accept in a program with channels")
	}
	var methods []logic.Term
	for more := true; more; g, more = g.Rest.(l3.Accept) {
		if g.Pattern.Kind() == logic.Compound && l.hasArguments(g.Pattern.Functor()) {
			l.Beyond(g.Pos, "accepting one arity of a method")
		}
		if name := logic.Atom(g.Pattern.Functor()); !slices.Contains(methods, name) {
			methods = append(methods, name)
		}
	}
	return l2.Accept{Accept: b2.Accept{Methods: logic.New("accept", methods...)}}
}

// hasArguments reports whether the object being lowered has a procedure of that name with parameters.
func (l *lowering) hasArguments(name string) bool {
	return slices.ContainsFunc(l.program.Object(l.object.Name).Procedures, func(p *calculus.Procedure) bool { return p.Name == name && len(p.Parameters) > 0 })
}

// checkRendezvous finds the calls that L2 can write, but would give another meaning than DLP does.
func (t *translation) checkRendezvous() {
	passive := t.namesPassiveObject()
	for _, g := range t.allGoals() {
		call, ok := g.(l3.Send)
		if !ok || call.Message.Kind() == logic.Variable { // lowering has judged those
			continue
		}
		defined := false
		for _, o := range t.program.Objects[1:] {
			method := o.Procedure(call.Message.Functor(), call.Message.Arity())
			defined = defined || method != nil
			if method == nil && l3.IsPredefined(call.Message.Functor(), call.Message.Arity()) && !t.printed {
				t.Beyond(call.Pos, "a call that may reach a builtin")
			}
			if pos := acceptWithin(o, method, map[*calculus.Procedure]bool{}); pos.IsValid() {
				t.Beyond(pos, "an accept within a method")
			}
		}
		if !defined {
			t.Beyond(call.Pos, "a call of a method that no object defines")
		} else if passive && !t.printed { // it only might go wrong, and the printed rules have nothing better
			t.Beyond(call.Pos, "a call that may reach a passive object")
		}
	}
}

// namesPassiveObject reports whether self or the name of an object occurs as data.
func (t *translation) namesPassiveObject() bool {
	var data []logic.Term
	for _, g := range t.allGoals() {
		switch g := g.(type) {
		case l3.Send:
			data = append(data, g.Message.Args()...)
		case l3.Call, l3.New, l0.Unify, l0.Assign:
			data = append(data, termsOf(g)...)
		}
	}
	for _, o := range t.program.Objects {
		for _, v := range o.Variables {
			data = append(data, v.Initial)
		}
	}
	var names func(logic.Term) bool
	names = func(x logic.Term) bool {
		isName := x.Kind() == logic.Constant && (x.Functor() == "self" || t.objects[term.Atom(x.Functor())] != nil)
		return isName || slices.ContainsFunc(x.Args(), names)
	}
	return slices.ContainsFunc(data, names)
}

func acceptWithin(o *calculus.Object, p *calculus.Procedure, seen map[*calculus.Procedure]bool) syntax.Pos {
	if p == nil || seen[p] {
		return syntax.Pos{}
	}
	seen[p] = true
	for _, g := range goalsOf(p.Body) {
		switch g := g.(type) {
		case l3.Accept:
			return g.Pos
		case l3.Call:
			if pos := acceptWithin(o, o.Procedure(g.Head.Functor(), g.Head.Arity()), seen); pos.IsValid() {
				return pos
			}
		}
	}
	return syntax.Pos{}
}

func (t *translation) allGoals() (all []calculus.Goal) {
	for _, o := range t.program.Objects {
		for _, p := range o.Procedures {
			all = append(all, goalsOf(p.Body)...)
		}
	}
	for _, query := range t.program.Queries {
		all = append(all, goalsOf(query.Goal)...)
	}
	return all
}

// goalsOf returns g and all the goals within it.
func goalsOf(g calculus.Goal) (all []calculus.Goal) {
	calculus.Rewrite(g, func(t logic.Term) logic.Term { return t }, func(g calculus.Goal) calculus.Goal { all = append(all, g); return g })
	return all
}

func termsOf(g calculus.Goal) (all []logic.Term) {
	calculus.Rewrite(g, func(t logic.Term) logic.Term { all = append(all, t); return t }, nil)
	return all
}
