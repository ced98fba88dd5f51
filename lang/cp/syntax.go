package cp

import (
	"strings"
	"sync"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

const (
	wait = "↓" // the functor of the wait annotation
	// '$at'(N, A) is the arithmetic atom A at site N of the text, which an error names.
	placed    = "$at"
	anonymous = "_#" // begins the name of a variable written as _
)

// commit is one of the two commit operators.
type commit string

const (
	dontCare commit = "|"
	dontKnow commit = "&"
)

// clause is head ← guard commit body.
type clause struct {
	head        logic.Term
	guard, body []logic.Term
	commit      commit
}

type predicate struct {
	name  string
	arity int
}

func predicateOf(atom logic.Term) predicate {
	atom = unplaced(atom)
	return predicate{atom.Functor(), atom.Arity()}
}

func (p predicate) String() string {
	return dialect().Quoted(term.New("/", term.Atom(p.name), term.Int(p.arity)))
}

func unplaced(atom logic.Term) logic.Term {
	if atom.Arity() == 2 && atom.Functor() == placed {
		return atom.Arg(1)
	}
	return atom
}

type program struct {
	clauses     []clause // in the order of the text
	definitions map[predicate][]clause
	goal        []logic.Term
	answer      logic.Term // ['X' = X, ...] for the goal's variables
	sites       []syntax.Pos
}

// renamed is Ψr: the clause with variables that belong to index r alone.
func (c clause) renamed(r int) clause {
	Ψ := func(t logic.Term) logic.Term { return renamed(t, r) }
	return clause{Ψ(c.head), mapped(c.guard, Ψ), mapped(c.body, Ψ), c.commit}
}

func renamed(t logic.Term, r int) logic.Term {
	return t.Substitute(func(v logic.Term) logic.Term { return logic.Renamed(v.Functor(), r, logic.Term{}) })
}

func mapped[A, B any](items []A, f func(A) B) []B {
	results := make([]B, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

// pair holds two terms as one, so that their variables are renamed together.
func pair(a, b logic.Term) logic.Term { return logic.New("-", a, b) }

// elements is the inverse of logic.List.
func elements(list logic.Term) (items []logic.Term) {
	for ; list.Arity() == 2; list = list.Arg(1) {
		items = append(items, list.Arg(0))
	}
	return items
}

var dialect = sync.OnceValue(func() *syntax.Dialect {
	d := syntax.Prolog()
	for _, name := range []term.Atom{wait, "?"} {
		if err := d.AddOp(200, "fy", name); err != nil {
			panic(err)
		}
	}
	return d
})

// text writes an atom as a program has it.
func text(atom logic.Term) string {
	name := func(v term.Var) string {
		if strings.HasPrefix(v.Name, anonymous) {
			return "_"
		}
		return v.Name
	}
	return dialect().Write(unplaced(atom).Plain(), syntax.WriteOptions{Quoted: true, Spacing: true, SpaceOps: true, Priority: 999, VarName: name})
}

func conjunctionText(atoms []logic.Term) string {
	if len(atoms) == 0 {
		return "true"
	}
	return strings.Join(mapped(atoms, text), ", ")
}

func (c clause) String() string {
	if c.commit == dontCare && len(c.guard)+len(c.body) == 0 {
		return text(c.head)
	}
	return text(c.head) + " <- " + conjunctionText(c.guard) + " " + string(c.commit) + " " + conjunctionText(c.body)
}

func (p *program) String() string {
	var out strings.Builder
	for _, line := range append(mapped(p.clauses, clause.String), "?- "+conjunctionText(p.goal)) {
		if strings.ContainsAny(line[len(line)-1:], `#$&*+-./:<=>?@^~\`) || strings.HasSuffix(line, wait) {
			line += " " // or the full stop would join the symbol
		}
		out.WriteString(line + ".\n")
	}
	return out.String()
}

// answerText writes ['X' = T, ...] as X = T, ..., or as true.
func answerText(answer term.Term) string {
	bindings, _ := term.Items(answer)
	if len(bindings) == 0 {
		return "true"
	}
	return strings.Join(mapped(bindings, func(binding term.Term) string {
		sides, _ := term.Match(binding, "=", 2)
		return string(sides[0].(term.Atom)) + " = " + dialect().Write(sides[1], syntax.WriteOptions{Quoted: true, Priority: 699})
	}), ", ")
}

func isAnnotated(t logic.Term) bool { return t.Arity() == 1 && t.Functor() == wait }
