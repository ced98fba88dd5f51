package term

import (
	"cmp"
	"math"
	"math/big"
)

// Equal reports whether a and b are the same term, as ==/2 does.
func Equal(a, b Term) bool { return Compare(a, b) == 0 }

// Compare returns -1, 0 or +1 by the standard order of terms: variables,
// numbers, atoms, references, compounds. Numbers go by value, and a float comes
// before an equal integer. Compounds go by arity, name and then arguments.
func Compare(a, b Term) int {
	pending := make([][2]Term, 0, 16)
	for {
		if order := compareRoots(a, b); order != 0 {
			return order
		}
		if x, ok := a.(*Compound); ok && a != b {
			y := b.(*Compound)
			for i := len(x.Args) - 1; i >= 0; i-- {
				pending = append(pending, [2]Term{x.Args[i], y.Args[i]})
			}
		}
		if len(pending) == 0 {
			return 0
		}
		last := len(pending) - 1
		a, b, pending = pending[last][0], pending[last][1], pending[:last]
	}
}

// compareRoots compares two terms without looking at their arguments.
func compareRoots(a, b Term) int {
	if order := cmp.Compare(rank(a), rank(b)); order != 0 {
		return order
	}
	switch x := a.(type) {
	case Var:
		y := b.(Var)
		return cmp.Or(cmp.Compare(x.ID, y.ID), cmp.Compare(x.Name, y.Name))
	case Atom:
		return cmp.Compare(x, b.(Atom))
	case Ref:
		y := b.(Ref)
		return cmp.Or(cmp.Compare(x.Class, y.Class), cmp.Compare(x.Instance, y.Instance), cmp.Compare(x.Process, y.Process))
	case *Compound:
		y := b.(*Compound)
		return cmp.Or(cmp.Compare(len(x.Args), len(y.Args)), cmp.Compare(x.Functor, y.Functor))
	case Int:
		if y, ok := b.(Int); ok {
			return cmp.Compare(x, y)
		}
	}
	return cmp.Or(exactValue(a).Cmp(exactValue(b)), cmp.Compare(tieBreak(a), tieBreak(b)))
}

func rank(t Term) int {
	switch t.(type) {
	case Var:
		return 0
	case Atom:
		return 2
	case Ref:
		return 3
	case *Compound:
		return 4
	}
	return 1
}

func exactValue(number Term) *big.Float {
	switch n := number.(type) {
	case Int:
		return new(big.Float).SetInt64(int64(n))
	case BigInt:
		return new(big.Float).SetInt(n.Int)
	}
	return big.NewFloat(float64(number.(Float)))
}

// tieBreak orders numbers of equal value: -0.0, then other floats, then integers.
func tieBreak(number Term) int {
	f, ok := number.(Float)
	switch {
	case !ok:
		return 2
	case math.Signbit(float64(f)):
		return 0
	}
	return 1
}
