package l3

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// reading translates the arguments of one goal, all of whose reads are one step.
type reading struct {
	*Translator
	initial                bool // it is an initialiser, whose creations are done for each instance
	first                  []calculus.Goal
	remote                 []With       // its O@name, in order
	variables, expressions []logic.Term // what is to be evaluated before the goal
}

// Data returns a term that is never evaluated.
func (t *Translator) Data(n node) logic.Term {
	switch v := n.Term.(type) {
	case term.Var:
		return t.Variable(v)
	case *term.Compound:
		return t.arguments(n, t.Data)
	}
	return logic.From(n.Term)
}

// arguments returns a callable node as a compound, with each argument translated.
func (t *Translator) arguments(n node, translate func(node) logic.Term) logic.Term {
	name, _, _ := term.Callable(n.Term)
	var args []logic.Term
	for _, arg := range n.Args() {
		args = append(args, translate(arg))
	}
	return logic.New(string(name), args...)
}

// Initialiser translates the first value of a non-logical variable.
func (t *Translator) Initialiser(n node) logic.Term {
	for part := range term.Subterms(n.Term) {
		if created, ok := term.Match(part, "new", 1); ok {
			t.Beyond(n.Pos, "an initialiser with new")
			if fault := uncreatable(t.Program, created[0]); fault != "" && created[0] != term.Channel {
				t.Errors.Add(n.Pos.Errorf("%s", fault))
			}
		}
	}
	r := &reading{Translator: t, initial: true}
	value := r.term(n)
	if r.first != nil || r.remote != nil {
		t.Outside(n.Pos, "an initialiser with `O@name` or obj(self)")
	}
	return value
}

// nonLogical returns the v of a node v or val(v) that names a non-logical variable.
func (t *Translator) nonLogical(n node) (string, bool) {
	if args, ok := n.Match("val", 1); ok {
		n = args[0]
	}
	name, ok := n.Term.(term.Atom)
	return string(name), ok && t.Object.HasVariable(string(name))
}

// term returns an argument with what simplification evaluates marked.
func (r *reading) term(n node) logic.Term {
	if _, remainder := n.Match("//", 2); remainder && r.Simplify {
		r.Warnings.Add(n.Pos.Warnf("`//` is the remainder here, and integer division only under is/2 and the comparisons: write `mod` or `div`"))
	}
	return r.simplified(n, r.term)
}

// expression is term for a place where ISO arithmetic applies.
func (r *reading) expression(n node) logic.Term {
	var t logic.Term
	if args, ok := n.Match("//", 2); ok && r.Simplify {
		t = logic.New(quotient, r.expression(args[0]), r.expression(args[1]))
	} else {
		t = r.simplified(n, r.expression)
	}
	if t.Kind() == logic.Compound {
		r.Beyond(n.Pos, "arithmetic that simplification does not do")
	}
	return t
}

func (r *reading) simplified(n node, part func(node) logic.Term) logic.Term {
	name, args, _ := term.Callable(n.Term)
	if v, ok := r.nonLogical(n); ok && r.Simplify {
		return logic.NonLogicalVar(v)
	} else if !r.Simplify || len(args) == 0 {
		return r.Data(n)
	}
	first, _ := args[0].(term.Atom)
	object, variable, isRemote := splitAt(n)
	switch key := indicator(string(name), len(args)); {
	case key == "quote/1", key == "obj/1" && isClass(r.Program, string(first)):
		return r.Data(n.Arg(0))
	case key == "obj/1" && first == "self":
		r.Beyond(n.Pos, "obj(self)")
		o := r.Fresh()
		r.first = append(r.first, Builtin{logic.New("$self", o), n.Pos})
		return o
	case key == ":=/2":
		return logic.New(":=", r.Data(n.Arg(0)), part(n.Arg(1)))
	case key == "new/1" && r.initial && first != "":
		return r.Data(n)
	case key == "new/1" && !r.initial && r.namesCreatable(n.Arg(0)):
		o := r.Fresh()
		r.first = append(r.first, r.creation(o, n.Arg(0)))
		return o
	case key == "@/2" && isVariable(args[1]):
		r.Outside(n.Pos, "`O@Name` with a variable for the name")
	case isRemote && r.mayBeObject(object):
		r.Beyond(n.Pos, "`O@name`")
		return r.read(r.term(object), variable, n.Pos)
	case isRemote:
		return remote(r.term(object), variable)
	case logic.IsOperator(string(name), len(args)):
		return logic.Operation(string(name), r.arguments(n, part).Args()...)
	}
	return r.arguments(n, part)
}

// read returns the variable for the value of O@name: one for all its mentions in a goal.
func (r *reading) read(object logic.Term, name string, pos syntax.Pos) logic.Term {
	i := slices.IndexFunc(r.remote, func(w With) bool { return w.Object == object && w.Name == name })
	if i < 0 {
		i, r.remote = len(r.remote), append(r.remote, With{Object: object, Variable: r.Fresh(), Name: name, Pos: pos})
	}
	return r.remote[i].Variable
}

func isVariable(t term.Term) bool {
	_, ok := t.(term.Var)
	return ok
}

// namesCreatable reports whether new(n) is a creation, and not just a term.
func (t *Translator) namesCreatable(n node) bool {
	name, _, _ := term.Callable(unplaced(n).Term)
	return name == term.Channel || name == "this" || name == "self" || isClass(t.Program, string(name))
}

func (t *Translator) mayBeObject(n node) bool {
	name, isAtom := n.Term.(term.Atom)
	return !isAtom || name == "self" || isClass(t.Program, string(name)) || t.Object.HasVariable(string(name))
}

// value returns an argument that needs no evaluation, or a variable that is bound to its value before the goal.
func (r *reading) value(n node) logic.Term {
	t := r.term(n)
	if t.IsValue() {
		return t
	}
	v := r.Fresh()
	r.variables, r.expressions = append(r.variables, v), append(r.expressions, t)
	return v
}

func (r *reading) values(n node) logic.Term { return r.arguments(n, r.value) }

// before returns an action together with the reads that its terms need.
func (r *reading) before(action calculus.Goal) calculus.Goal {
	for _, read := range slices.Backward(r.remote) {
		read.Action = action
		action = read
	}
	return Sequence(append(r.first, action)...)
}

// evaluating returns the goal that build makes, after the one unification that evaluates all its arguments.
func (t *Translator) evaluating(pos syntax.Pos, build func(*reading) calculus.Goal) calculus.Goal {
	r := &reading{Translator: t}
	g := build(r)
	if r.variables == nil && r.remote == nil {
		return Sequence(append(r.first, g)...)
	}
	return Sequence(r.before(l0.Unify{Left: Tuple(r.variables), Right: Tuple(r.expressions), Pos: pos}), g)
}

// Tuple returns the terms as one.
func Tuple(terms []logic.Term) logic.Term {
	if len(terms) == 1 {
		return terms[0]
	}
	return logic.List(terms...)
}
