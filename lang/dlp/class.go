package dlp

import (
	"fmt"
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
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
	predicates  map[indicator]*predicate
	order       []*predicate
	taken       map[string]bool // the names of its procedures
}

// owned is a part of the text, with the object in which it stands.
type owned[T any] struct {
	part  T
	owner *syntax.Object
}

type predicate struct {
	indicator
	procedure string // the name under which it is called
	clauses   []owned[syntax.Clause]
	calls     []indicator
	accept    syntax.Pos // of an accept in its clauses
}

func (t *translation) newClass(o *syntax.Object) *class {
	c := &class{translation: t, declaration: o, target: t.program.Objects[0], predicates: map[indicator]*predicate{}, taken: map[string]bool{}}
	if o != t.source.User {
		c.target = t.program.AddObject(string(o.Name))
	}
	for _, ancestor := range t.lineage(o, func(p syntax.Parent) bool { return p.Isa }, nil) {
		for _, v := range ancestor.Vars {
			if !c.target.HasVariable(string(v.Name)) {
				c.target.AddVariable(calculus.Variable{Name: string(v.Name), Initial: logic.List(), Pos: v.Pos})
				c.bindings = append(c.bindings, owned[syntax.Binding]{v, ancestor})
			}
		}
	}
	for _, ancestor := range t.lineage(o, func(p syntax.Parent) bool { return p.Use }, nil) {
		c.inherit(ancestor)
	}
	return c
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
			c.outside(head.Pos, "a grammar rule")
		case control[name]:
			c.errorf(head.Pos, "%v is a control construct, which cannot be defined", name)
		default:
			if p := c.predicate(name); len(p.clauses) == 0 || p.clauses[0].owner == from || !isSet(c.declaration, "override") {
				p.clauses = append(p.clauses, owned[syntax.Clause]{clause, from})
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
				c.predicate(indicator{name, int(arity)})
			}
		}
	}
}

func (c *class) predicate(name indicator) *predicate {
	if c.predicates[name] == nil {
		p := &predicate{indicator: name, procedure: string(name.name)}
		if isReserved(name) {
			p.procedure = c.freshName("own")
		}
		c.predicates[name], c.order = p, append(c.order, p)
	}
	return c.predicates[name]
}

// freshName returns a name for a procedure that the program does not use.
func (c *class) freshName(stem string) string {
	for i := len(c.taken) + 1; ; i++ {
		if name := fmt.Sprint(stem, i); !c.taken[name] && !c.mentioned[term.Atom(name)] {
			c.taken[name] = true
			return name
		}
	}
}

func (c *class) reachesAccept(name indicator, seen map[indicator]bool) (syntax.Pos, bool) {
	p := c.predicates[name]
	if p == nil || seen[name] {
		return syntax.Pos{}, false
	}
	seen[name] = true
	for _, callee := range p.calls {
		if pos, found := c.reachesAccept(callee, seen); found {
			return pos, true
		}
	}
	return p.accept, p.accept.IsValid()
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
			t.outside(option.Pos, "the option %s (appendix A)", quoted(option.Name))
		}
	}
	for _, name := range o.Private {
		t.outside(name.Pos, "a private name (appendix A)")
	}
	for _, directive := range o.Directives {
		if o != t.source.User && !isDeclaration(directive.Node) {
			t.outside(directive.Pos, "a goal inside an object")
		}
	}
	if o.Deterministic {
		t.beyond(o.Pos, "a deterministic object")
	}
}
