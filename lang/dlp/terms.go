package dlp

import (
	"fmt"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// scope is one clause or goal, as one class has it.
type scope struct {
	*class
	within    *predicate // nil outside a clause
	simplify  bool
	variables []logic.Term    // by their numbers in the clause
	names     map[string]bool // of the variables in the whole procedure, since its clauses share none
}

func (c *class) newScope(owner *syntax.Object, variables []syntax.Variable, names map[string]bool) *scope {
	s := &scope{class: c, simplify: !isSet(owner, "nosimplify"), variables: make([]logic.Term, len(variables)), names: names}
	for _, anonymous := range []bool{false, true} { // the variables of a goal must keep their names
		for i, v := range variables {
			if name := v.Var.Name; anonymous && name == "_" {
				s.variables[i] = freshVariable("_G", names)
			} else if !anonymous && name != "_" {
				s.variables[i] = freshVariable(name, names)
			}
		}
	}
	return s
}

func freshVariable(stem string, taken map[string]bool) logic.Term {
	name := stem
	for i := len(taken); taken[name]; i++ {
		name = fmt.Sprint(stem, i)
	}
	taken[name] = true
	return logic.Var(name)
}

func (s *scope) temporary() logic.Term { return freshVariable("_V", s.names) }

// data returns a term that is never evaluated.
func (s *scope) data(n syntax.Node) logic.Term {
	switch t := n.Term.(type) {
	case term.Var:
		return s.variables[t.ID]
	case *term.Compound:
		return logic.New(string(t.Functor), each(n.Args(), s.data)...)
	}
	return logic.From(n.Term)
}

func each[A, B any](items []A, f func(A) B) []B {
	results := make([]B, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

// term returns an argument of a goal, with what simplification evaluates marked.
func (s *scope) term(n syntax.Node) logic.Term {
	name, args, callable := term.Callable(n.Term)
	if !callable || !s.simplify {
		return s.data(n)
	}
	if v, ok := s.nonLogical(n); ok {
		return logic.NonLogicalVar(v)
	}
	switch (indicator{name, len(args)}) {
	case indicator{"quote", 1}:
		return s.data(n.Arg(0))
	case indicator{"obj", 1}:
		if o, _ := args[0].(term.Atom); s.objects[o] != nil {
			return s.data(n.Arg(0))
		} else if o == "self" {
			s.beyond(n.Pos, "obj(self)")
		}
	case indicator{"@", 2}:
		s.beyond(n.Pos, "`O@name`")
	case indicator{"//", 2}:
		s.warnings.Add(n.Pos.Warnf("`//` is the remainder here, and integer division only under is/2 and the comparisons: write `mod` or `div`"))
	}
	switch {
	case len(args) == 0:
		return s.data(n)
	case logic.IsOperator(string(name), len(args)):
		return logic.Operation(string(name), each(n.Args(), s.term)...)
	}
	return logic.New(string(name), each(n.Args(), s.term)...)
}

// nonLogical returns the v of a node v or val(v) that names a non-logical variable.
func (s *scope) nonLogical(n syntax.Node) (string, bool) {
	if args, ok := n.Match("val", 1); ok {
		n = args[0]
	}
	name, ok := n.Term.(term.Atom)
	return string(name), ok && s.target.HasVariable(string(name))
}

func (s *scope) initialiser(n syntax.Node) logic.Term {
	for part := range term.Subterms(n.Term) {
		if _, ok := term.Match(part, "new", 1); ok {
			s.beyond(n.Pos, "an initialiser with new")
		}
	}
	return s.term(n)
}

// evaluated returns the terms with a new variable for each that needs evaluation,
// and the one unification that evaluates them all.
func (s *scope) evaluated(pos syntax.Pos, terms ...logic.Term) (values []logic.Term, first calculus.Goal) {
	var variables, expressions []logic.Term
	for _, t := range terms {
		if !t.IsValue() {
			expressions, t = append(expressions, t), s.temporary()
			variables = append(variables, t)
		}
		values = append(values, t)
	}
	return values, unifyAll(variables, expressions, pos)
}

// shared returns the variables of a node.
func (s *scope) shared(n syntax.Node) []logic.Term { return s.data(n).Variables() }
