package objects

import (
	"cmp"

	"github.com/dlpsem/dlpsem/term"
)

// maxNodeDepth bounds the nesting of a node expression.
const maxNodeDepth = 10000

// nodeNumber evaluates a node expression of section 2.7. If it cannot, it
// returns the formal part of an ISO error.
func (p *Process) nodeNumber(e term.Term) (int, term.Term) {
	options := p.options()
	v := nodeValue{p: p, branch: cmp.Or(options[Branch], 2), width: cmp.Or(options[Width], 4), nproc: cmp.Or(options[Nproc], max(10, p.run.nodes()))}
	v.nproc = min(v.nproc, 1<<31-1)
	n := v.of(e, 0)
	return int(n), v.fault
}

type nodeValue struct {
	p                    *Process
	branch, width, nproc int64
	fault                term.Term
}

// of computes modulo nproc throughout, so that no path is too long.
func (v *nodeValue) of(e term.Term, depth int) int64 {
	if depth > maxNodeDepth {
		return v.fail(term.New("resource_error", term.Atom("node_expression")))
	}
	switch e := e.(type) {
	case term.Int:
		return v.reduce(int64(e))
	case term.Var:
		return v.fail(term.Atom("instantiation_error"))
	}
	name, args, _ := term.Callable(e)
	switch {
	case len(args) == 0 && (name == "here" || name == "()"):
		return int64(v.p.node)
	case name == "{}" && len(args) == 1:
		return v.of(v.p.choose(args[0]), depth+1)
	case len(args) != 2:
	case name == term.Cons && args[1] == term.Nil:
		return v.of(args[0], depth+1)
	case name == term.Cons:
		return v.linear(v.branch, args[1], 1, args[0], depth)
	case name == ":":
		return v.linear(v.branch, args[0], 1, args[1], depth)
	case name == "#":
		return v.linear(v.width, args[0], 1, args[1], depth)
	case name == "+":
		return v.linear(1, args[0], 1, args[1], depth)
	case name == "-":
		return v.linear(1, args[0], -1, args[1], depth)
	case name == "*":
		return v.reduce(v.of(args[0], depth+1) * v.of(args[1], depth+1))
	}
	return v.fail(term.New("type_error", term.Atom("node"), e))
}

// linear returns a*x + b*y.
func (v *nodeValue) linear(a int64, x term.Term, b int64, y term.Term, depth int) int64 {
	return v.reduce(v.reduce(a)*v.of(x, depth+1) + b*v.of(y, depth+1))
}

func (v *nodeValue) reduce(n int64) int64 { return (n%v.nproc + v.nproc) % v.nproc }

func (v *nodeValue) fail(formal term.Term) int64 {
	if v.fault == nil {
		v.fault = formal
	}
	return 0
}

// choose picks from N1, ..., Nn. A process takes them in turn.
func (p *Process) choose(choices term.Term) term.Term {
	var nodes []term.Term
	for pair, ok := term.Match(choices, ",", 2); ok; pair, ok = term.Match(choices, ",", 2) {
		nodes, choices = append(nodes, pair[0]), pair[1]
	}
	nodes = append(nodes, choices)
	extra := p.own()
	extra.chosen++
	return nodes[(extra.chosen-1)%len(nodes)]
}
