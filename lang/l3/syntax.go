package l3

import (
	"fmt"
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// reserved are the names of L3's own goals. A procedure of such a name is called as own(p(t)).
var reserved = map[string]bool{
	"own": true, "fork": true, "true": true, "fail": true, "u": true, "write": true, "or": true, "if": true, "{}": true, "catch": true, "throw": true,
	"call": true, "with": true, "new": true, "accept": true, "[]": true, "=": true, "==": true, `\==`: true,
}

type (
	scope = *calculus.Scope
	node  = syntax.Node
)

var concreteSyntax = calculus.Syntax{
	Declarations: []calculus.Declaration{
		ofObject("deterministic", func(name string) fmt.Stringer { return Deterministic{name} }),
		ofObject("nosimplify", func(name string) fmt.Stringer { return NoSimplify{name} }),
		{Keyword: "check", Read: readCheck},
	},
	Forms: []calculus.Form{
		{Name: "Rec", Read: readCall},
		{Name: "Test", Read: func(s scope, n node) calculus.Goal { // the order tests are builtins now
			if name, args, _ := term.Callable(n.Term); len(args) == 2 && (name == "==" || name == `\==`) {
				return l0.Test{Operator: string(name), Left: s.Term(n.Arg(0)), Right: s.Term(n.Arg(1)), Pos: n.Pos}
			}
			return nil
		}},
		calculus.Shaped("Own", "own", 1, func(s scope, n node) calculus.Goal { return readCall(s, n.Arg(0)) }),
		calculus.Shaped("True", "true", 0, func(scope, node) calculus.Goal { return True{} }),
		calculus.Shaped("Cut", "!", 0, func(scope, node) calculus.Goal { return Cut{} }),
		calculus.Shaped("Block", "{}", 1, func(s scope, n node) calculus.Goal { return Block{s.Goal(n.Arg(0))} }),
		calculus.Joined("Or", "or", func(left, right calculus.Goal) Or { return Or{left, right} }),
		calculus.Shaped("If", "if", 3, func(s scope, n node) calculus.Goal {
			return If{s.Goal(n.Arg(0)), s.Goal(n.Arg(1)), s.Goal(n.Arg(2))}
		}),
		calculus.Shaped("Catch", "catch", 3, func(s scope, n node) calculus.Goal {
			return Catch{s.Goal(n.Arg(0)), s.Term(n.Arg(1)), s.Goal(n.Arg(2))}
		}),
		calculus.Shaped("Throw", "throw", 1, func(s scope, n node) calculus.Goal { return Throw{Ball: s.Term(n.Arg(0)), Pos: n.Pos} }),
		calculus.Shaped("Solve", "call", calculus.AnyArity, func(s scope, n node) calculus.Goal { return solve(s.Terms(n).Args(), n.Pos) }),
		calculus.Shaped("With", "with", 2, readWith),
		calculus.Shaped("AssignAt", ":=", 2, func(s scope, n node) calculus.Goal {
			if object, name, ok := splitAt(n.Arg(0)); ok {
				return AssignAt{Object: s.Term(object), Name: name, Value: s.Term(n.Arg(1)), Pos: n.Pos}
			}
			return nil
		}),
		calculus.Shaped("Anonymous", "new", 1, func(s scope, n node) calculus.Goal { return readNew(s, logic.Term{}, n.Arg(0)) }),
		calculus.Shaped("Fork", "fork", 2, func(s scope, n node) calculus.Goal { return Fork{Term: s.Term(n.Arg(0)), Body: s.Goal(n.Arg(1))} }),
		calculus.Shaped("New", "::", 2, readNamed),
		calculus.Shaped("Send", "!", 2, func(s scope, n node) calculus.Goal { return readSend(s, logic.Term{}, n) }),
		calculus.Shaped("Input", "?", 2, func(s scope, n node) calculus.Goal {
			return Listen{l1.Input{Channel: s.Term(n.Arg(0)), Term: s.Term(n.Arg(1)), Pos: n.Pos}}
		}),
		calculus.Shaped("Await", "?", 1, func(s scope, n node) calculus.Goal { return Await{Q: s.Term(n.Arg(0)), Pos: n.Pos} }),
		calculus.Shaped("Accept", "accept", calculus.AnyArity, func(s scope, n node) calculus.Goal { return acceptOf(n, s.Terms, s.Term, s.Goal) }),
	},
}

func solve(args []logic.Term, pos syntax.Pos) Solve {
	if len(args) == 1 {
		return Solve{Goal: args[0], Pos: pos}
	}
	return Solve{Goal: args[0], More: logic.List(args[1:]...), Pos: pos}
}

// readCall reads a call of the object's procedure, or else of a builtin or the library.
func readCall(s scope, n node) calculus.Goal {
	atom, args, ok := term.Callable(n.Term)
	switch name, inLibrary := string(atom), s.Language() == readingLibrary; {
	case !ok:
		return nil
	case s.Object.Procedure(name, len(args)) != nil:
		return Call{s.Terms(n), inLibrary}
	case builtins[indicator(name, len(args))] != nil:
		return Builtin{s.Terms(n), n.Pos}
	case !inLibrary && library().Procedure(name, len(args)) != nil:
		return Call{s.Terms(n), true}
	}
	return nil
}

// splitAt splits O@name.
func splitAt(n node) (object node, name string, ok bool) {
	args, ok := n.Match("@", 2)
	if !ok {
		return n, "", false
	}
	atom, ok := args[1].Term.(term.Atom)
	return args[0], string(atom), ok
}

func readWith(s scope, n node) calculus.Goal {
	if sides, ok := n.Arg(0).Match("=", 2); ok {
		action, isAction := s.Goal(n.Arg(1)).(calculus.Action)
		if object, name, ok := splitAt(sides[1]); ok && isAction {
			return With{s.Term(sides[0]), s.Term(object), name, action, n.Pos}
		}
	}
	return s.Errorf(n, "with takes a reading and an action, as in with(X = O@v, write(X))")
}

// readNamed reads the goals X :: ...
func readNamed(s scope, n node) calculus.Goal {
	x, right := s.Term(n.Arg(0)), n.Arg(1)
	if created, ok := right.Match("new", 1); ok {
		return readNew(s, x, created[0])
	} else if args, ok := right.Match("fork", 2); ok {
		return Fork{x, s.Term(args[0]), s.Goal(args[1])}
	} else if _, ok := right.Match("!", 2); ok {
		return readSend(s, x, right)
	}
	return s.Errorf(right, "after `::` comes new(c), O!t or fork(t, g)")
}

func readSend(s scope, q logic.Term, n node) calculus.Goal {
	return Send{q, s.Term(n.Arg(0)), s.Term(n.Arg(1)), n.Pos}
}

func readNew(s scope, variable logic.Term, n node) calculus.Goal {
	if n.Term == term.Channel && !variable.IsZero() {
		return l1.NewChannel{Variable: variable, Pos: n.Pos}
	}
	if fault := uncreatable(s.Program, n.Term); fault != "" {
		return s.Errorf(n, "%s", fault)
	}
	if atom, passive := n.Term.(term.Atom); passive {
		return New{Variable: variable, Constructor: logic.From(atom), Pos: n.Pos}
	}
	return New{Variable: variable, Constructor: s.Terms(n), Pos: n.Pos}
}

// uncreatable says why new(t) is an error, or returns "".
func uncreatable(p *calculus.Program, t term.Term) string {
	name, args, ok := term.Callable(t)
	_, active := t.(*term.Compound)
	switch {
	case t == term.Atom("self"):
	case !ok:
		return "new takes an object or its constructor, such as c or c(t)"
	case !isClass(p, string(name)):
		return "undefined object " + logic.From(name).Quoted()
	case active && p.ClassOf(namedObject(string(name))).Procedure(string(name), len(args)) == nil:
		return "undefined procedure " + indicator(logic.From(name).Quoted(), len(args)) + ": the object has no such constructor"
	}
	return ""
}

// acceptOf makes an accept, given how to read a pattern that is a compound, one that is a variable, and a goal.
func acceptOf(n node, compound, variable func(node) logic.Term, goal func(node) calculus.Goal) Accept {
	var all Accept
	for i, arg := range slices.Backward(n.Args()) {
		e := Accept{Pos: n.Pos}
		pattern, guard, body := syntax.SplitAcceptArg(arg)
		switch pattern.Term.(type) {
		case *term.Compound:
			e.Pattern = compound(pattern)
		case term.Var:
			e.Pattern = variable(pattern)
		default:
			e.Pattern = logic.From(pattern.Term)
		}
		if guard.Term != nil {
			e.Guard = goal(guard)
		}
		if body.Term != nil {
			e.Body = goal(body)
		}
		if i < len(n.Args())-1 {
			e.Rest = all
		}
		all = e
	}
	return all
}

// ofObject reads: keyword name "." .
func ofObject(keyword string, fact func(name string) fmt.Stringer) calculus.Declaration {
	return calculus.Declaration{Keyword: keyword, Read: func(r *calculus.Reader) error {
		name, err := r.Name("an object's name")
		if err != nil {
			return err
		}
		r.Program.Declare(fact(name.Text).String(), fact(name.Text))
		r.Later(func(s scope) {
			if !isClass(s.Program, name.Text) {
				s.Errorf(name.Node, "undefined object %v", logic.Atom(name.Text))
			}
		})
		return r.Expect(".")
	}}
}

// readCheck reads: "check" "calls" "." .
func readCheck(r *calculus.Reader) error {
	if err := r.Expect("calls"); err != nil {
		return err
	}
	r.Program.Declare(CheckedCalls{}.String(), CheckedCalls{})
	return r.Expect(".")
}
