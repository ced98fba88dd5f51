package syntax

import (
	"strings"

	"github.com/dlpsem/dlpsem/term"
)

// Node is a term with the places of its subterms.
type Node struct {
	Term term.Term
	Pos  Pos    // where the term's text starts
	args []Node // nil if the arguments have no places of their own
}

// NewNode returns functor(args...) at pos.
func NewNode(pos Pos, functor term.Atom, args ...Node) Node {
	terms := make([]term.Term, len(args))
	for i, arg := range args {
		terms[i] = arg.Term
	}
	return Node{term.New(functor, terms...), pos, args}
}

// Args returns the arguments of a compound, and nil for any other term. Those
// of a Node made by hand from a Term and a Pos all have that Pos.
func (n Node) Args() []Node {
	c, ok := n.Term.(*term.Compound)
	if !ok || len(n.args) == len(c.Args) {
		return n.args
	}
	args := make([]Node, len(c.Args))
	for i, arg := range c.Args {
		args[i] = Node{Term: arg, Pos: n.Pos}
	}
	return args
}

// Arg returns argument i of a compound, counted from 0.
func (n Node) Arg(i int) Node { return n.Args()[i] }

// Match returns the arguments of n if it is a compound with this functor and arity.
func (n Node) Match(functor term.Atom, arity int) (args []Node, ok bool) {
	if _, ok := term.Match(n.Term, functor, arity); !ok {
		return nil, false
	}
	return n.Args(), true
}

// Variable is a logical variable of a clause.
type Variable struct {
	Var   term.Var // its ID is its index among the clause's variables; each _ has its own
	Pos   Pos      // of the first occurrence
	Count int      // of occurrences
}

// Clause is a term that a full stop ends, or a part of one.
type Clause struct {
	Node
	Variables []Variable // in order of first appearance
}

// HeadBody splits H :- B. The body of a fact is true.
func (c Clause) HeadBody() (head, body Node) {
	if args, ok := c.Match(":-", 2); ok {
		return args[0], args[1]
	}
	return c.Node, Node{Term: term.Atom("true"), Pos: c.Pos}
}

// Directive returns G, with the clause's variables, if the clause is :- G or ?- G.
func (c Clause) Directive() (goal Clause, ok bool) {
	args, ok := c.Match(":-", 1)
	if !ok {
		if args, ok = c.Match("?-", 1); !ok {
			return Clause{}, false
		}
	}
	return Clause{args[0], c.Variables}, true
}

// Singletons returns the variables that occur once and don't start with _.
func (c Clause) Singletons() []Variable {
	var singletons []Variable
	for _, v := range c.Variables {
		if v.Count == 1 && !strings.HasPrefix(v.Var.Name, "_") {
			singletons = append(singletons, v)
		}
	}
	return singletons
}

// SplitAcceptArg splits an argument of accept, Pattern [: Guard] [-> Goal], which
// is read as the term (Pattern : Guard) -> Goal. An absent part has a nil Term.
func SplitAcceptArg(arg Node) (pattern, guard, goal Node) {
	if args, ok := arg.Match("->", 2); ok {
		arg, goal = args[0], args[1]
	}
	if args, ok := arg.Match(":", 2); ok {
		arg, guard = args[0], args[1]
	}
	return arg, guard, goal
}
