package dlp

import (
	"fmt"
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/lang/l3"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

type indicator struct {
	name  term.Atom
	arity int
}

func (i indicator) String() string {
	return fmt.Sprintf("%s/%d", logic.From(i.name).Operand(), i.arity)
}

func indicatorOf(t term.Term) (indicator, bool) {
	name, args, ok := term.Callable(t)
	return indicator{name, len(args)}, ok
}

// class is an object with all that it inherits (section 4.1).
type class struct {
	*translation
	declaration *syntax.Object
	target      *calculus.Object
	bindings    []owned[syntax.Binding]
	clauses     map[*calculus.Procedure][]owned[syntax.Clause]
}

// owned is a part of the text, with the object in which it stands.
type owned[T any] struct {
	part  T
	owner *syntax.Object
}

func (t *translation) newClass(o *syntax.Object) *class {
	c := &class{translation: t, declaration: o, target: t.program.Objects[0], clauses: map[*calculus.Procedure][]owned[syntax.Clause]{}}
	if o != t.source.User {
		c.target = t.program.AddObject(string(o.Name))
	}
	if fact := (l3.NoSimplify{Object: string(o.Name)}); isSet(o, "nosimplify") {
		t.program.Declare(fact.String(), fact)
	}
	c.bindings = t.variablesOf(o)
	for _, v := range c.bindings {
		c.target.AddVariable(calculus.Variable{Name: string(v.part.Name), Initial: logic.List(), Pos: v.part.Pos})
	}
	return c
}

// variablesOf returns an object's own variables and those that it inherits. Of two with one name, the first wins.
func (t *translation) variablesOf(o *syntax.Object) (all []owned[syntax.Binding]) {
	seen := map[term.Atom]bool{}
	for _, ancestor := range t.lineage(o, func(p syntax.Parent) bool { return p.Isa }, nil) {
		for _, v := range ancestor.Vars {
			if !seen[v.Name] {
				seen[v.Name], all = true, append(all, owned[syntax.Binding]{v, ancestor})
			}
		}
	}
	return all
}

func (c *class) inheritClauses() {
	for _, ancestor := range c.lineage(c.declaration, func(p syntax.Parent) bool { return p.Use }, nil) {
		c.inherit(ancestor)
	}
}

// lineage appends the inheritance list of o: depth first, from left to right, and each object once.
func (t *translation) lineage(o *syntax.Object, follows func(syntax.Parent) bool, list []*syntax.Object) []*syntax.Object {
	if o == nil || slices.Contains(list, o) {
		return list
	}
	list = append(list, o)
	for _, parent := range o.Parents {
		if follows(parent) {
			list = t.lineage(t.objects[parent.Name], follows, list)
		}
	}
	return list
}

func (c *class) inherit(from *syntax.Object) {
	for _, directive := range from.Directives {
		if args, ok := directive.Match("dynamic", 1); ok {
			c.declareDynamic(args[0].Term)
		}
	}
	for _, clause := range from.Clauses {
		head, _ := clause.HeadBody()
		name, ok := indicatorOf(head.Term)
		switch {
		case !ok:
			c.errorf(head.Pos, "the head of a clause must be an atom or a compound term")
		case name == indicator{"-->", 2}:
			c.Outside(head.Pos, "a grammar rule")
		case control[name]:
			c.errorf(head.Pos, "%v is a control construct, which cannot be defined", name)
		default:
			if p := c.procedure(name); c.clauses[p] == nil || c.clauses[p][0].owner == from || !isSet(c.declaration, "override") {
				c.clauses[p] = append(c.clauses[p], owned[syntax.Clause]{clause, from})
			}
		}
	}
}

// control are the goals that an object cannot redefine.
var control = map[indicator]bool{
	{",", 2}: true, {";", 2}: true, {"->", 2}: true, {"*->", 2}: true, {"!", 0}: true, {"true", 0}: true, {"fail", 0}: true, {"call", 1}: true,
	{":=", 2}: true, {"::", 2}: true, {"!", 2}: true, {"?", 2}: true, {"?", 1}: true, {"&", 2}: true,
}

func (c *class) declareDynamic(names term.Term) {
	for part := range term.Subterms(names) {
		if args, ok := term.Match(part, "/", 2); ok {
			name, isName := args[0].(term.Atom)
			if arity, isArity := args[1].(term.Int); isName && isArity && arity >= 0 && arity <= calculus.MaxSymbols {
				c.procedure(indicator{name, int(arity)})
			}
		}
	}
}

// procedure returns the procedure for a predicate, which it declares if it is new.
func (c *class) procedure(name indicator) *calculus.Procedure {
	p := c.target.Procedure(string(name.name), name.arity)
	if p == nil {
		p = &calculus.Procedure{Name: string(name.name), Parameters: make([]logic.Term, name.arity)}
		c.target.AddProcedure(p)
	}
	return p
}

func isSet(o *syntax.Object, option term.Atom) bool {
	return slices.ContainsFunc(o.Options, func(b syntax.Binding) bool {
		return b.Name == option && b.Value.Term != term.Atom("off") && b.Value.Term != term.Int(0)
	})
}

// isDeclaration reports whether a directive has done its work once the file is read.
func isDeclaration(directive syntax.Node) bool {
	if both, ok := directive.Match(",", 2); ok {
		return isDeclaration(both[0]) && isDeclaration(both[1])
	}
	switch name, _ := indicatorOf(directive.Term); name {
	case indicator{"op", 3}, indicator{"dynamic", 1}, indicator{"discontiguous", 1}:
		return true
	case indicator{"set_prolog_flag", 2}:
		return directive.Arg(0).Term == term.Atom("double_quotes")
	}
	return false
}

func (t *translation) checkDeclarations(o *syntax.Object) {
	for _, parent := range o.Parents {
		if t.objects[parent.Name] == nil {
			t.errorf(parent.Pos, "undefined object %s", quoted(parent.Name))
		}
	}
	for _, option := range o.Options {
		if option.Name != "nosimplify" && option.Name != "override" {
			t.Outside(option.Pos, "the option %s (appendix A)", quoted(option.Name))
		}
	}
	for _, name := range o.Private {
		t.Outside(name.Pos, "a private name (appendix A)")
	}
	for _, directive := range o.Directives {
		if _, declaresOperator := directive.Match("op", 3); declaresOperator {
			t.Warnings.Add(directive.Pos.Warnf("the calculi read this operator, but write terms without it"))
		}
		if o != t.source.User && !isDeclaration(directive.Node) {
			t.Outside(directive.Pos, "a goal inside an object")
		}
	}
	if o.Deterministic {
		t.Beyond(o.Pos, "a deterministic object")
		fact := l3.Deterministic{Object: string(o.Name)}
		t.program.Declare(fact.String(), fact)
	}
}
