package calculus

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// quote(T) is T as plain data.
const quote = "quote"

// Scope is where a goal stands, in the second pass of reading.
type Scope struct {
	Program   *Program
	Object    *Object
	Procedure *Procedure // nil in a goal of the program

	reader    *Reader
	variables []logic.Term // by their numbers in the declaration
}

// nameVariables gives each _ a name of its own.
func nameVariables(variables []syntax.Variable) []logic.Term {
	taken := map[string]bool{}
	for _, v := range variables {
		taken[v.Var.Name] = true
	}
	named := make([]logic.Term, len(variables))
	for i, v := range variables {
		name := v.Var.Name
		for name == "_" || name != v.Var.Name && taken[name] {
			name += "G" + strconv.Itoa(i)
		}
		named[i] = logic.Var(name)
	}
	return named
}

type faulty struct{}

func (faulty) String() string { return "?" }

// Errorf reports an error at a node, and returns a goal to stand in for it.
func (s *Scope) Errorf(at syntax.Node, format string, args ...any) Goal {
	s.reader.errors.Add(at.Pos.Errorf(format, args...))
	return faulty{}
}

// Warnf reports a warning at a node.
func (s *Scope) Warnf(at syntax.Node, format string, args ...any) {
	s.reader.warnings.Add(at.Pos.Warnf(format, args...))
}

// Language returns the name of the language that is being read.
func (s *Scope) Language() string { return s.reader.language }

// Count returns 1 the first time that it is called with a key in a program, then 2, and so on.
func (s *Scope) Count(key string) int {
	s.reader.counts[key]++
	return s.reader.counts[key]
}

// Goal reads a goal by the language's forms.
func (s *Scope) Goal(node syntax.Node) Goal {
	for _, form := range slices.Backward(s.reader.syntax.Forms) {
		if g := form.Read(s, node); g != nil {
			return g
		}
	}
	return s.Foreign(node)
}

// Foreign reports that a node is no goal of the language.
func (s *Scope) Foreign(node syntax.Node) Goal {
	what := "`" + syntax.DLP().Write(node.Term, syntax.WriteOptions{Quoted: true, MaxDepth: 4}) + "`"
	if name, args, _ := term.Callable(node.Term); len(args) == 2 {
		if construct, ok := constructs[name]; ok {
			what = fmt.Sprintf("%s (`%s`)", construct, name)
		}
	}
	return s.Errorf(node, "%s is not a goal of %s", what, s.Language())
}

var constructs = map[term.Atom]string{
	"+": "choice", "[]": "alternative composition", ",": "conjunction", "->": "if-then-else", "&": "and-parallelism",
}

// Term reads a term. An atom that names a non-logical variable of the object is
// that variable, and arithmetic is to be evaluated, except within quote(T).
func (s *Scope) Term(node syntax.Node) logic.Term { return s.term(node.Term, true) }

// Terms reads the arguments of a node, as the arguments of a compound with its functor.
func (s *Scope) Terms(node syntax.Node) logic.Term {
	name, args, _ := term.Callable(node.Term)
	return logic.New(string(name), s.terms(args, true)...)
}

func (s *Scope) terms(args []term.Term, live bool) []logic.Term {
	terms := make([]logic.Term, len(args))
	for i, arg := range args {
		terms[i] = s.term(arg, live)
	}
	return terms
}

func (s *Scope) term(t term.Term, live bool) logic.Term {
	switch t := t.(type) {
	case term.Var:
		return s.variables[t.ID]
	case term.Atom:
		if live && s.Object.HasVariable(string(t)) {
			return logic.NonLogicalVar(string(t))
		}
	case *term.Compound:
		name := string(t.Functor)
		switch {
		case live && name == quote && len(t.Args) == 1:
			return s.term(t.Args[0], false)
		case live && logic.IsOperator(name, len(t.Args)):
			return logic.Operation(name, s.terms(t.Args, live)...)
		}
		return logic.New(name, s.terms(t.Args, live)...)
	}
	return logic.From(t)
}

// Word returns the name of a node that is an atom, or is written p().
func Word(node syntax.Node) (name string, ok bool) {
	atom, args, ok := term.Callable(node.Term)
	return string(atom), ok && len(args) == 0
}

// Joined returns the form of two goals that an infix operator joins.
func Joined[G Goal](name string, operator term.Atom, join func(left, right Goal) G) Form {
	return Shaped(name, operator, 2, func(s *Scope, n syntax.Node) Goal { return join(s.Goal(n.Arg(0)), s.Goal(n.Arg(1))) })
}

// AnyArity, given to [Shaped], stands for one or more arguments.
const AnyArity = -1

// Shaped returns the form of the goals that have this functor and arity.
func Shaped(name string, functor term.Atom, arity int, read func(*Scope, syntax.Node) Goal) Form {
	return Form{name, func(s *Scope, n syntax.Node) Goal {
		if f, args, ok := term.Callable(n.Term); ok && f == functor && (len(args) == arity || arity == AnyArity && len(args) > 0) {
			return read(s, n)
		}
		return nil
	}}
}
