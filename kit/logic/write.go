package logic

import (
	"strconv"
	"sync"

	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

var dialect = sync.OnceValue(syntax.DLP)

// programDialect has ; where the calculi have it, so that a term in a program's text reads back as itself.
var programDialect = sync.OnceValue(func() *syntax.Dialect {
	d := syntax.DLP()
	_ = d.AddOp(1000, "xfy", ";") // a valid declaration
	return d
})

// Plain returns t as the reader and the engine know terms. A renamed variable
// gets its index after its name, as in X_3, and then its owner.
func (t Term) Plain() term.Term {
	switch t.Kind() {
	case Variable:
		name := t.Functor()
		if index := t.index(); index != 0 {
			name += "_" + strconv.Itoa(index)
		}
		if owner := t.handle.Value().rest; !owner.IsZero() {
			name += "@" + owner.String()
		}
		return term.Var{Name: name}
	case Compound, Arithmetic:
		args := make([]term.Term, 0, t.Arity())
		for _, arg := range t.Args() {
			args = append(args, arg.Plain())
		}
		return term.New(term.Atom(t.Functor()), args...)
	}
	return t.Root()
}

// Write returns the text of t in DLP's syntax.
func (t Term) Write(options syntax.WriteOptions) string { return dialect().Write(t.Plain(), options) }

// String returns t as a program would have it, with spaces around its operators.
func (t Term) String() string { return t.Below(1000) }

// Operand is [Term.String] for a place beside = or :=.
func (t Term) Operand() string { return t.Below(700) }

// Below is [Term.String], bracketed unless its priority is below the given one.
func (t Term) Below(priority int) string {
	if t.IsZero() {
		return "ε"
	}
	return programDialect().Write(t.Plain(), syntax.WriteOptions{Quoted: true, Spacing: true, SpaceOps: true, Priority: priority - 1})
}

// Quoted returns t as writeq/1 writes it.
func (t Term) Quoted() string { return t.Write(syntax.WriteOptions{Quoted: true}) }
