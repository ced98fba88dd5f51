// Package executor runs Linear Objects as section 4 of the paper outlines.
//
// Every context has a kind: the set of the names and arities of its atoms. The
// kind says which methods can match at all, and in which slot each atom of their
// heads is to be found, so a step costs nothing for the methods of other objects
// or for slots that it leaves alone. Terms are bound in place, and a suspended
// process sleeps on the variables that it waits for.
package executor

import (
	"slices"

	"github.com/dlpsem/dlpsem/lang/lo/internal/source"
	"github.com/dlpsem/dlpsem/term"
)

// Program is a compiled program. It is for one goroutine at a time.
type Program struct {
	source  *source.Program
	symbols map[signature]*symbol
	numbers *symbol // the one symbol of all numbers
	methods []*method
	// anyKind holds the methods whose heads are all variables. Each other method is filed under one symbol.
	anyKind []*method
	kinds   map[string]*kind
}

type signature struct {
	name  term.Atom
	arity int
}

type symbol struct {
	signature
	id       int
	constant *cell     // the atom, if the arity is 0
	heads    int       // how many heads have it
	methods  []*method // those in whose heads it is the rarest
}

func (p *Program) symbol(name term.Atom, arity int) *symbol {
	s := p.symbols[signature{name, arity}]
	if s == nil {
		s = &symbol{signature: signature{name, arity}, id: len(p.symbols)}
		if arity == 0 {
			s.constant = &cell{symbol: s, ground: true}
		}
		p.symbols[s.signature] = s
	}
	return s
}

// pattern is a term of a clause: a ground one, a variable of the clause, or a compound.
type pattern struct {
	ground   *cell
	variable int     // if symbol is nil
	symbol   *symbol // also of a ground term
	args     []pattern
}

func (p *Program) pattern(t term.Term) pattern {
	if v, ok := t.(term.Var); ok {
		return pattern{variable: v.ID}
	}
	name, args, ok := term.Callable(t)
	if !ok {
		return pattern{symbol: p.numbers, ground: &cell{symbol: p.numbers, number: t, ground: true}}
	}
	result := pattern{symbol: p.symbol(name, len(args)), args: p.patterns(args)}
	result.ground = result.symbol.constant
	if len(args) > 0 && !slices.ContainsFunc(result.args, func(arg pattern) bool { return arg.ground == nil }) {
		result.ground = &cell{symbol: result.symbol, ground: true}
		for _, arg := range result.args {
			result.ground.args = append(result.ground.args, arg.ground)
		}
	}
	return result
}

func (p *Program) patterns(terms []term.Term) []pattern {
	patterns := make([]pattern, len(terms))
	for i, t := range terms {
		patterns[i] = p.pattern(t)
	}
	return patterns
}

type method struct {
	*source.Method
	head []pattern
	args [][]pattern // of each system call
	body [][]pattern // see branches
}

// branches does figures I to III once and for all: it returns the atoms that a
// goal adds to each of the contexts that it leaves.
func (p *Program) branches(goal term.Term) [][]pattern {
	if _, ok := term.Match(goal, source.Top, 1); ok {
		return nil
	}
	if sides, ok := term.Match(goal, source.With, 2); ok {
		return append(p.branches(sides[0]), p.branches(sides[1])...)
	}
	if _, ok := term.Match(goal, source.Par, 2); !ok {
		return [][]pattern{{p.pattern(goal)}}
	}
	product := [][]pattern{nil}
	for _, part := range appendParts(nil, goal) {
		endings := p.branches(part)
		var longer [][]pattern
		for _, branch := range product {
			if len(endings) > 1 {
				branch = slices.Clip(branch)
			}
			for _, ending := range endings {
				longer = append(longer, append(branch, ending...))
			}
		}
		product = longer
	}
	return product
}

// appendParts appends the operands of a chain of @.
func appendParts(parts []term.Term, goal term.Term) []term.Term {
	if sides, ok := term.Match(goal, source.Par, 2); ok {
		return appendParts(appendParts(parts, sides[0]), sides[1])
	}
	return append(parts, goal)
}

// Compile prepares a program for running.
func Compile(text *source.Program) *Program {
	p := &Program{source: text, symbols: map[signature]*symbol{}, kinds: map[string]*kind{}}
	p.numbers = p.symbol("", -1)
	for _, m := range text.Methods {
		compiled := &method{Method: m, head: p.patterns(m.Head), body: p.branches(m.Body)}
		for _, call := range m.Calls {
			compiled.args = append(compiled.args, p.patterns(call.Args))
		}
		for _, atom := range compiled.head {
			if atom.symbol != nil {
				atom.symbol.heads++
			}
		}
		p.methods = append(p.methods, compiled)
	}
	for _, m := range p.methods {
		var rarest *symbol
		for _, atom := range m.head {
			if atom.symbol != nil && (rarest == nil || atom.symbol.heads < rarest.heads) {
				rarest = atom.symbol
			}
		}
		if rarest == nil {
			p.anyKind = append(p.anyKind, m)
		} else {
			rarest.methods = append(rarest.methods, m)
		}
	}
	return p
}
