package logic_test

import (
	"errors"
	"testing"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// read makes variables of the same name the same, and marks arithmetic as written.
func read(t *testing.T, text string) logic.Term {
	t.Helper()
	clause, err := syntax.ParseTerm(&syntax.Source{Text: text}, syntax.DLP())
	if err != nil {
		t.Fatal(err)
	}
	var convert func(term.Term) logic.Term
	convert = func(x term.Term) logic.Term {
		switch x := x.(type) {
		case term.Var:
			return logic.Var(x.Name)
		case *term.Compound:
			var args []logic.Term
			for _, arg := range x.Args {
				args = append(args, convert(arg))
			}
			if logic.IsOperator(string(x.Functor), len(args)) {
				return logic.Operation(string(x.Functor), args...)
			}
			return logic.New(string(x.Functor), args...)
		}
		return logic.From(x)
	}
	return convert(clause.Term)
}

func TestEqualTermsAreIdentical(t *testing.T) {
	texts := []string{"f", "f()", "f(a)", "f(X)", "f(Y)", "1", "1.0", "'1'", "f(a,b,c,d,e,f,g)", "f(a,b,c,d,e,f,h)", "99999999999999999999", "'99999999999999999999'"}
	for i, a := range texts {
		if got := read(t, a).Quoted(); got != a {
			t.Errorf("%s is written %s", a, got)
		}
		for j, b := range texts {
			if same := read(t, a) == read(t, b); same != (i == j) {
				t.Errorf("%s == %s is %v", a, b, same)
			}
		}
	}
}

func TestUnify(t *testing.T) {
	for _, c := range [][3]string{
		{"X", "Y", "{X/Y}"},
		{"f(X, Y, X)", "f(Y, Z, a)", "{X/Y, Y/Z, Z/a}"},
		{"f(a, b, c, X, e)", "f(a, b, c, d, Y)", "{X/d, Y/e}"},
		{"X", "f(X)", "fails"},
		{"f(X, Y)", "f(Y, g(X))", "fails"},
		{"f()", "f", "fails"},
		{"f(a)", "g(a)", "fails"},
		{"1", "1.0", "fails"},
	} {
		got := "fails"
		if θ, ok := (logic.Subst{}).Unify(read(t, c[0]), read(t, c[1])); ok {
			got = θ.String()
		}
		if got != c[2] {
			t.Errorf("%s = %s gives %s, not %s", c[0], c[1], got, c[2])
		}
	}
}

func TestLookupFindsOldVariablesBoundLate(t *testing.T) {
	old, recent := logic.Renamed("X", 1, logic.Term{}), logic.Renamed("X", 9, logic.Term{})
	θ := logic.Subst{}.Bind(recent, old).Bind(old, logic.Int(1))
	if got := θ.Apply(logic.New("f", old, recent, logic.Renamed("X", 5, logic.Term{}))).Quoted(); got != "f(1,1,X_5)" {
		t.Errorf("got %s", got)
	}
}

func TestEvaluate(t *testing.T) {
	for text, want := range map[string]string{
		"f(1 + 2 * N)":                       "f(7)",
		"a + (1 + 1)":                        "a+2",
		"Sum + 1":                            "1+1+1", // a value is never evaluated
		"- N":                                "-3",
		"[7 // 2, -7 // 2]":                  "[1,-1]",
		"[-7 mod 2, 7 mod -2, -7 div 2]":     "[1,-1,-4]",
		"[4 / 2, 1 + 0.5, 2 ** 3, 2 ** -1]":  "[2.0,1.5,8,0.5]",
		"9223372036854775807 + 1":            "9223372036854775808",
		"9223372036854775808 - 1 - 10 ** 18": "8223372036854775807",
		"1 mod 0":                            "evaluation_error(zero_divisor)",
		"1 / 0":                              "evaluation_error(zero_divisor)",
		"1.0e308 * 10":                       "evaluation_error(float_overflow)",
		"1 div 2.0":                          "type_error(integer, 2.0)",
	} {
		value, err := read(t, text).Evaluate(func(v logic.Term) logic.Term {
			if v.Functor() == "N" {
				return logic.Int(3)
			}
			return logic.New("+", logic.Int(1), logic.Int(1))
		})
		got := value.Quoted()
		if err != nil {
			got = err.Error()
		}
		if got != want || !value.IsValue() {
			t.Errorf("%s gives %s, not %s", text, got, want)
		}
	}
}

func TestGrowthEndsAtTheLimit(t *testing.T) {
	for name, grow := range map[string]func(logic.Term) logic.Term{
		"doubling": func(x logic.Term) logic.Term { return logic.New("f", x, x) },
		"squaring": func(x logic.Term) logic.Term { x, _ = logic.Operation("*", x, x).Evaluate(nil); return x },
		"powers":   func(x logic.Term) logic.Term { x, _ = logic.Operation("**", x, x).Evaluate(nil); return x },
	} {
		err := func() (err error) {
			defer logic.CatchLimit(&err)
			for i, x := 0, logic.Int(2); i < 30; i++ {
				x = grow(x)
			}
			return nil
		}()
		if !errors.Is(err, logic.ErrTooLarge) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestApplyFollowsALongChain(t *testing.T) {
	link := func(i int) logic.Term { return logic.Renamed("X", i, logic.Term{}) }
	var θ logic.Subst
	for i := range 50_000 {
		θ = θ.Bind(link(i), link(i+1))
	}
	if got := θ.Apply(logic.New("f", link(0), logic.Var("Y"), link(7))).Quoted(); got != "f(X_50000,Y,X_50000)" {
		t.Errorf("got %s", got)
	}
}
