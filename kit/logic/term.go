// Package logic holds the terms, substitutions and unification of the calculi.
// Terms are hash-consed: equal terms are ==, at constant cost, so they can be
// parts of goals, processes and map keys.
package logic

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/dlpsem/dlpsem/internal/hashcons"
	"github.com/dlpsem/dlpsem/term"
)

// Kind tells the forms of [Term] apart.
type Kind uint8

// The kinds. The last two occur only in a program's text: evaluation removes
// them, so a value that merely looks like one is never evaluated.
const (
	Constant   Kind = iota // an atom, a number, or the name of an object, process or channel
	Variable               // a logical variable
	Compound               // f(t1, ..., tn)
	NonLogical             // a non-logical variable
	Arithmetic             // an arithmetic operation, as written in a goal
)

// MaxSize is the most symbols that a term may have.
const MaxSize = 250_000

// ErrTooLarge is the value with which functions here panic when a term would
// pass [MaxSize]. Exploration turns it into an inconclusive result.
var ErrTooLarge = fmt.Errorf("a term grew past the limit of %d symbols", MaxSize)

// CatchLimit, when deferred, turns a panic with [ErrTooLarge], or with an error that
// wraps it, into an error.
func CatchLimit(err *error) {
	if value := recover(); value != nil {
		cause, ok := value.(error)
		if !ok || !errors.Is(cause, ErrTooLarge) {
			panic(value)
		}
		*err = cause
	}
}

// Term is a term of the calculi. The zero Term stands for no term at all.
type Term struct{ handle hashcons.Handle[node] }

var nodes hashcons.Table[node]

const inlineArgs = 3

type node struct {
	root   term.Term // the constant, variable or functor
	args   [inlineArgs]Term
	rest   Term // a compound of the further arguments, or a variable's owner
	arity  int32
	size   int32
	kind   Kind
	traits traits
}

// traits let a walk skip the subterms that cannot concern it.
type traits uint8

const (
	hasVariable traits = 1 << iota
	hasName
	hasNonLogical
	hasArithmetic
	isBig          // root is the digits, because a term.BigInt compares by address
	isNegativeZero // which would otherwise be interned as one with 0.0

	ofRoot = isBig | isNegativeZero
)

func leaf(kind Kind, root term.Term, t traits) Term {
	return Term{nodes.Make(node{kind: kind, root: root, traits: t, size: 1})}
}

// Atom returns the atom of that name.
func Atom(name string) Term { return leaf(Constant, term.Atom(name), 0) }

// Int returns the integer n.
func Int(n int) Term { return leaf(Constant, term.Int(n), 0) }

// Name returns the name of an object, process or channel.
func Name(ref term.Ref) Term { return leaf(Constant, ref, hasName) }

// Var returns the logical variable that the source calls name.
func Var(name string) Term { return Renamed(name, 0, Term{}) }

// Renamed returns variable name under the renaming with that index. Variables
// with different owners differ; the owner may be the zero Term.
func Renamed(name string, index int, owner Term) Term {
	return Term{nodes.Make(node{kind: Variable, root: term.Var{Name: name, ID: index}, rest: owner, traits: hasVariable, size: 1})}
}

// NonLogicalVar returns the non-logical variable of that name.
func NonLogicalVar(name string) Term { return leaf(NonLogical, term.Atom(name), hasNonLogical) }

// New returns functor(args...).
func New(functor string, args ...Term) Term { return build(Compound, term.Atom(functor), args) }

// Operation returns operator(operands...) as arithmetic that is yet to be evaluated.
func Operation(operator string, operands ...Term) Term {
	return build(Arithmetic, term.Atom(operator), operands)
}

// List returns the list of items.
func List(items ...Term) Term {
	list := Atom(string(term.Nil))
	for i := len(items) - 1; i >= 0; i-- {
		list = New(string(term.Cons), items[i], list)
	}
	return list
}

func build(kind Kind, functor term.Term, args []Term) Term {
	n := node{kind: kind, root: functor, arity: int32(len(args)), size: 1}
	if kind == Arithmetic {
		n.traits = hasArithmetic
	}
	for _, arg := range args[:copy(n.args[:], args)] {
		n.size += arg.handle.Value().size
		n.traits |= arg.handle.Value().traits &^ ofRoot
	}
	if len(args) > inlineArgs {
		n.rest = build(Compound, nil, args[inlineArgs:])
		n.size += n.rest.handle.Value().size - 1
		n.traits |= n.rest.handle.Value().traits
	}
	if n.size > MaxSize {
		panic(ErrTooLarge)
	}
	return Term{nodes.Make(n)}
}

// From converts a term of the reader or the engine. Its atoms and compounds are
// plain data: none becomes [NonLogical] or [Arithmetic].
func From(t term.Term) Term {
	switch t := t.(type) {
	case term.Var:
		return Renamed(t.Name, t.ID, Term{})
	case term.Ref:
		return Name(t)
	case term.BigInt:
		return leaf(Constant, term.Atom(t.String()), isBig)
	case term.Float:
		if t == 0 && math.Signbit(float64(t)) {
			return leaf(Constant, t, isNegativeZero)
		}
	case *term.Compound:
		args := make([]Term, len(t.Args))
		for i, arg := range t.Args {
			args[i] = From(arg)
		}
		return build(Compound, t.Functor, args)
	}
	return leaf(Constant, t, 0)
}

// IsZero reports whether t is the zero Term.
func (t Term) IsZero() bool { return t == Term{} }

// Kind returns the form of t.
func (t Term) Kind() Kind { return t.handle.Value().kind }

// Functor returns the name of an atom, compound, operation or variable, and ""
// for a number or the name of an object.
func (t Term) Functor() string {
	switch root := t.Root().(type) {
	case term.Atom:
		return string(root)
	case term.Var:
		return root.Name
	}
	return ""
}

// Root returns t's constant or variable, or its functor as an atom.
func (t Term) Root() term.Term {
	if t.has(isBig) {
		n, _ := new(big.Int).SetString(string(t.handle.Value().root.(term.Atom)), 10)
		return term.BigInt{Int: n}
	}
	return t.handle.Value().root
}

// Ref returns the object, process or channel that t names, if it names one.
func (t Term) Ref() (ref term.Ref, ok bool) {
	ref, ok = t.handle.Value().root.(term.Ref)
	return ref, ok
}

// Arity returns the number of t's arguments.
func (t Term) Arity() int { return int(t.handle.Value().arity) }

// Size returns the number of t's symbols.
func (t Term) Size() int { return int(t.handle.Value().size) }

// Arg returns argument i of t, counting from 0.
func (t Term) Arg(i int) Term {
	for ; i >= inlineArgs; i -= inlineArgs {
		t = t.handle.Value().rest
	}
	return t.handle.Value().args[i]
}

// Args returns the arguments of t.
func (t Term) Args() []Term { return t.appendArgs(make([]Term, 0, t.Arity())) }

func (t Term) appendArgs(args []Term) []Term {
	for {
		n := t.handle.Value()
		if n.arity <= inlineArgs {
			return append(args, n.args[:n.arity]...)
		}
		args, t = append(args, n.args[:]...), n.rest
	}
}

// IsNumber reports whether t is an integer or a float.
func (t Term) IsNumber() bool {
	switch t.handle.Value().root.(type) {
	case term.Int, term.Float:
		return true
	}
	return t.has(isBig)
}

// IsGround reports whether t has no logical variable.
func (t Term) IsGround() bool { return !t.has(hasVariable) }

// MentionsStore reports whether t has a non-logical variable.
func (t Term) MentionsStore() bool { return t.has(hasNonLogical) }

// IsValue reports whether evaluation has nothing to do in t but apply a substitution.
func (t Term) IsValue() bool { return !t.has(hasNonLogical | hasArithmetic) }

func (t Term) has(wanted traits) bool { return t.handle.Value().traits&wanted != 0 }

// index is the number of the renaming that made a variable.
func (t Term) index() int { return t.handle.Value().root.(term.Var).ID }
