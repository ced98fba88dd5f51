// Package term defines the terms that every reading of DLP shares: the reader
// makes them, the rules and equations compute with them, and the engine's Go
// API takes and returns them. Terms are immutable.
package term

import (
	"math/big"
	"strconv"
)

// Term is an [Atom], [Int], [BigInt], [Float], [Var], [Ref] or *[Compound].
type Term interface{ isTerm() }

// Atom is a constant, such as foo or [].
type Atom string

// Int is an integer that fits in 64 bits.
type Int int64

// BigInt is an integer that does not fit in an [Int]. Make one with [Integer].
type BigInt struct{ *big.Int }

// Float is a finite floating-point number.
type Float float64

// Var is a logical variable. Two variables are the same when both fields are equal.
type Var struct {
	Name string // as written in the source; empty for a variable that a run made
	ID   int
}

// Ref names an object, a process or a channel. It is the thesis's (c, n, k):
// process k of instance n of the object declared as c. Process 0 stands for the
// object itself. It is written c#n or c#n.k, and cannot be read back.
type Ref struct {
	Class    Atom // [Channel] for a channel
	Instance int
	Process  int
}

// String returns c#n for an object or a channel, and c#n.k for a process.
func (r Ref) String() string {
	name := string(r.Class) + "#" + strconv.Itoa(r.Instance)
	if r.Process != 0 {
		name += "." + strconv.Itoa(r.Process)
	}
	return name
}

// Compound is f(t1, ..., tn). DLP tells f() from f, so Args may be empty.
type Compound struct {
	Functor Atom
	Args    []Term
}

func (Atom) isTerm()      {}
func (Int) isTerm()       {}
func (BigInt) isTerm()    {}
func (Float) isTerm()     {}
func (Var) isTerm()       {}
func (Ref) isTerm()       {}
func (*Compound) isTerm() {}

// Atoms with a fixed meaning.
const (
	Nil     Atom = "[]"      // the empty list
	Cons    Atom = "."       // the list constructor
	Channel Atom = "channel" // the Class of every channel
)

// New returns functor(args...).
func New(functor Atom, args ...Term) *Compound { return &Compound{functor, args} }

// Integer returns n as an [Int] if it fits, so that equal numbers have one form.
func Integer(n *big.Int) Term {
	if n.IsInt64() {
		return Int(n.Int64())
	}
	return BigInt{n}
}

// List returns the list of items.
func List(items ...Term) Term { return PartialList(items, Nil) }

// PartialList returns the items followed by tail.
func PartialList(items []Term, tail Term) Term {
	for i := len(items) - 1; i >= 0; i-- {
		tail = New(Cons, items[i], tail)
	}
	return tail
}

// Items returns the leading elements of a list and what follows them, which is
// [Nil] for a proper list.
func Items(list Term) (items []Term, tail Term) {
	for {
		cell, ok := Match(list, Cons, 2)
		if !ok {
			return items, list
		}
		items, list = append(items, cell[0]), cell[1]
	}
}

// Match returns the arguments of t if it is a compound with this functor and arity.
func Match(t Term, functor Atom, arity int) (args []Term, ok bool) {
	c, ok := t.(*Compound)
	if !ok || c.Functor != functor || len(c.Args) != arity {
		return nil, false
	}
	return c.Args, true
}

// Callable splits an atom or a compound into its name and arguments.
func Callable(t Term) (name Atom, args []Term, ok bool) {
	switch t := t.(type) {
	case Atom:
		return t, nil, true
	case *Compound:
		return t.Functor, t.Args, true
	}
	return "", nil, false
}
