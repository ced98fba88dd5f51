package term_test

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/dlpsem/dlpsem/term"
)

var x, y = term.Var{Name: "X", ID: 1}, term.Var{Name: "Y", ID: 2}

func TestStandardOrder(t *testing.T) {
	huge := new(big.Int).Lsh(big.NewInt(1), 70)
	ascending := []term.Term{
		x, y,
		term.Int(-1), term.Float(math.Copysign(0, -1)), term.Float(0), term.Int(0),
		term.Float(1 << 53), term.Int(1<<53 + 1), term.Integer(huge), term.Float(1e30),
		term.Nil, term.Atom("a"),
		term.Ref{Class: "c", Instance: 2}, term.Ref{Class: "c", Instance: 10},
		term.New("z"), term.New("z", x), term.New("a", x, y), term.New("a", y, x), term.New("b", x, x),
	}
	for i, a := range ascending {
		for j, b := range ascending {
			if got := term.Compare(a, b); got != cmp.Compare(i, j) {
				t.Errorf("Compare(%v, %v) = %d", a, b, got)
			}
		}
	}
}

func TestVariablesAndCanonicalForm(t *testing.T) {
	ground := term.New("g", term.Int(1))
	original := term.New("f", y, ground, term.PartialList([]term.Term{x}, y))
	if got := term.Variables(original); !slices.Equal(got, []term.Var{y, x}) {
		t.Errorf("Variables = %v", got)
	}
	got := term.Canonical(original).(*term.Compound)
	want := term.New("f", term.Var{}, ground, term.New(term.Cons, term.Var{ID: 1}, term.Var{}))
	if !term.Equal(got, want) || got.Args[1] != ground {
		t.Errorf("Canonical = %v, want %v with its ground part shared", got, want)
	}
}

func TestDeepTerms(t *testing.T) {
	nest := func(inner term.Term) term.Term {
		for range 1_000_000 {
			inner = term.New("s", inner)
		}
		return inner
	}
	if !term.Equal(term.Canonical(nest(x)), nest(term.Var{})) {
		t.Error("a deep term differs from its variant")
	}
}
