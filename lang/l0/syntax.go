package l0

import (
	"fmt"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

var concreteSyntax = calculus.Syntax{
	Terms:        true,
	Declarations: []calculus.Declaration{{Keyword: "var", Read: readVariable}},
	Forms: []calculus.Form{
		{Name: "Action", Read: func(s *calculus.Scope, n syntax.Node) calculus.Goal {
			if name, _, ok := term.Callable(n.Term); ok && !foreign[name] {
				return s.Errorf(n, "undefined procedure %s", undefined(s, n))
			}
			return nil
		}},
		{Name: "Rec", Read: func(s *calculus.Scope, n syntax.Node) calculus.Goal {
			if name, args, ok := term.Callable(n.Term); ok && s.Object.Procedure(string(name), len(args)) != nil {
				return Call{s.Terms(n)}
			}
			return nil
		}},
		calculus.Shaped("Fail", "fail", 0, func(*calculus.Scope, syntax.Node) calculus.Goal { return Fail{} }),
		calculus.Shaped("Undo", "u", calculus.AnyArity, func(s *calculus.Scope, n syntax.Node) calculus.Goal {
			if args := s.Terms(n).Args(); len(args) > 1 {
				return Undo{Term: logic.List(args...)}
			}
			return Undo{Term: s.Term(n.Arg(0))}
		}),
		calculus.Shaped("Write", "write", 1, func(s *calculus.Scope, n syntax.Node) calculus.Goal {
			return Write{s.Term(n.Arg(0)), n.Pos}
		}),
		calculus.Shaped("Unify", "=", 2, func(s *calculus.Scope, n syntax.Node) calculus.Goal {
			return Unify{s.Term(n.Arg(0)), s.Term(n.Arg(1)), n.Pos}
		}),
		calculus.Shaped("Assign", ":=", 2, func(s *calculus.Scope, n syntax.Node) calculus.Goal {
			v := s.Term(n.Arg(0))
			if v.Kind() != logic.NonLogical {
				return s.Errorf(n.Arg(0), "%v is not a non-logical variable here: declare one as `var v = t.`", v)
			}
			return Assign{v.Functor(), s.Term(n.Arg(1)), n.Pos}
		}),
		{Name: "Test", Read: func(s *calculus.Scope, n syntax.Node) calculus.Goal {
			name, args, _ := term.Callable(n.Term)
			if len(args) == 2 && (name == "==" || name == `\==` || comparisons[string(name)] != nil) {
				return Test{string(name), s.Term(n.Arg(0)), s.Term(n.Arg(1)), n.Pos}
			}
			return nil
		}},
	},
}

// foreign are the functors of goals that other languages have.
var foreign = map[term.Atom]bool{
	"new": true, "accept": true, "::": true, "!": true, "?": true, "+": true, ",": true, "->": true, "&": true, `\+`: true, "is": true,
}

// undefined names a procedure that an object lacks, with a hint if there is one.
func undefined(s *calculus.Scope, n syntax.Node) string {
	name, args, _ := term.Callable(n.Term)
	text := fmt.Sprintf("%s/%d", logic.From(name).Quoted(), len(args))
	for _, o := range s.Program.Objects {
		if o.Procedure(string(name), len(args)) != nil {
			return text + ": an object sees only its own procedures, and this one is " + o.Name + "'s"
		}
	}
	return text
}

// readVariable reads: "var" name [ "=" term ] "." .
func readVariable(r *calculus.Reader) error {
	name, err := r.Name("the name of a non-logical variable")
	if err != nil {
		return err
	}
	if r.Object.HasVariable(name.Text) {
		return name.Node.Pos.Errorf("%v is declared twice", logic.Atom(name.Text))
	}
	place := len(r.Object.Variables)
	r.Object.AddVariable(calculus.Variable{Name: name.Text, Initial: logic.List(), Pos: name.Node.Pos})
	if !r.Accept("=") {
		return r.Expect(".")
	}
	initial, err := r.Last(999)
	if err == nil {
		r.Later(func(s *calculus.Scope) { s.Object.Variables[place].Initial = s.Term(initial) })
	}
	return err
}
