package machine

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
)

func readFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// checkGoal runs a goal as a clause's body and as a term, in every way.
func checkGoal(t *testing.T, program, goal, want string) {
	t.Helper()
	mod := load(t, fmt.Sprintf("%s\ncompiled(X) :- %s.\ncalled(X) :- call((%[2]s)).", program, goal))
	for _, entry := range []string{"compiled(_)", "called(_)"} {
		for name, run := range map[string]runner{"plainly": plainly, "collecting": collecting, "interpreting": interpreting} {
			if got := transcript(start(mod, parse(t, entry)), run); got != want {
				t.Errorf("%s\n%s, %s: got %s, want %s", goal, entry, name, got, want)
				return
			}
		}
	}
}

func TestGoals(t *testing.T) {
	program := readFile(t, "testdata/program.pl")
	for line := range strings.Lines(readFile(t, "testdata/goals.txt")) {
		if goal, want, ok := strings.Cut(line, " ==>"); ok && line[0] != '%' {
			checkGoal(t, program, goal, strings.TrimSpace(want))
		}
	}
}

func TestClausesTooLargeToCompile(t *testing.T) {
	for _, n := range []int{60, 120, 200, 254, 300, 900} {
		var vars, goals []string
		for i := range n {
			vars, goals = append(vars, fmt.Sprint("V", i)), append(goals, fmt.Sprintf("same(V%d, %[1]d)", i))
		}
		all := strings.Join(vars, ",")
		goal := fmt.Sprintf("L = [%s], %s, L == [%[1]s], X = V%[3]d", all, strings.Join(goals, ","), n-1)
		checkGoal(t, "same(X, X).", goal, fmt.Sprint(n-1))
		if n <= MaxPredArity {
			slices.Reverse(vars)
			program := fmt.Sprintf("a(%s) :- b(%s). b(%[1]s) :- V0 = 1.", all, strings.Join(vars, ","))
			checkGoal(t, program, fmt.Sprintf("a(%s), X = V%d", all, n-1), "1")
		}
	}
}

// The edges are those of small integers, of machine words and of the quick multiplication.
func TestIntegerArithmeticAtTheEdges(t *testing.T) {
	var edges []*big.Int
	for _, power := range []uint{0, 3, 29, 31, 32, 59, 60, 63, 64} {
		for offset := range int64(3) {
			n := new(big.Int).Add(new(big.Int).Lsh(big.NewInt(1), power), big.NewInt(offset-1))
			edges = append(edges, n, new(big.Int).Neg(n))
		}
	}
	floorDiv := func(z, a, b *big.Int) *big.Int {
		ratio := new(big.Rat).SetFrac(a, b)
		return z.Div(ratio.Num(), ratio.Denom())
	}
	for operator, exact := range map[string]bigOperation{
		"A + B": (*big.Int).Add, "A - B": (*big.Int).Sub, "A * B": (*big.Int).Mul,
		"A // B": (*big.Int).Quo, "A rem B": (*big.Int).Rem, "A div B": floorDiv,
		"A mod B":         func(z, a, b *big.Int) *big.Int { return z.Sub(a, z.Mul(floorDiv(z, a, b), b)) },
		`A /\ B`:          (*big.Int).And,
		`A \/ B`:          (*big.Int).Or,
		"xor(A,B)":        (*big.Int).Xor,
		"A << (B mod 70)": func(z, a, b *big.Int) *big.Int { return z.Lsh(a, uint(z.Mod(b, big.NewInt(70)).Uint64())) },
		"A >> (B mod 70)": func(z, a, b *big.Int) *big.Int { return z.Rsh(a, uint(z.Mod(b, big.NewInt(70)).Uint64())) },
		"A ^ (B mod 5)":   func(z, a, b *big.Int) *big.Int { return z.Exp(a, new(big.Int).Mod(b, big.NewInt(5)), nil) },
	} {
		mod := load(t, fmt.Sprintf("is(A, B, Want) :- X is %s, X == Want, E = %[1]s, Want is E.", operator))
		m := New(mod.program)
		for _, a := range edges {
			for _, b := range edges {
				if b.Sign() == 0 {
					continue
				}
				want := exact(new(big.Int), a, b)
				m.Reset()
				m.Start(mod, m.Compound(m.Atom("is"), m.BigInt(a), m.BigInt(b), m.BigInt(want)))
				if plainly(m) != Answered {
					t.Fatalf("%s with A = %v and B = %v is not %v", operator, a, b, want)
				}
			}
		}
	}
}

// A list of pairs is the model of a table, through enough changes to index it and to move it several times.
func TestDatabaseMatchesAList(t *testing.T) {
	for seed := range uint64(9) {
		pick := rand.New(rand.NewPCG(seed, 3)).IntN
		type fact struct{ key, value string }
		var model []fact
		var goals, want []string
		for step := range 1500 {
			f := fact{fmt.Sprintf([]string{"%d", "f(%d)", "f(a,[b,%d])"}[seed%3], pick(12)), fmt.Sprint(step)}
			matches := func(g fact) bool { return g.key == f.key || g.key == "_" }
			switch n := pick(20); {
			case n < 10:
				if pick(10) == 0 {
					f.key = "_"
				}
				if n < 4 {
					model, goals = slices.Insert(model, 0, f), append(goals, fmt.Sprintf("asserta(d(%s,%s))", f.key, f.value))
				} else {
					model, goals = append(model, f), append(goals, fmt.Sprintf("assertz(d(%s,%s))", f.key, f.value))
				}
			case n < 15:
				if i := slices.IndexFunc(model, matches); i >= 0 {
					model = slices.Delete(model, i, i+1)
				}
				goals = append(goals, "ignore(retract(d("+f.key+",_)))")
			case n == 15:
				model, goals = slices.DeleteFunc(model, matches), append(goals, "retractall(d("+f.key+",_))")
			default:
				var values []string
				for _, g := range model {
					if matches(g) {
						values = append(values, g.value)
					}
				}
				want = append(want, "["+strings.Join(values, ",")+"]")
				goals = append(goals, fmt.Sprintf("findall(V,d(%s,V),L%d),write(L%[2]d)", f.key, step))
			}
		}
		m := succeed(t, load(t, ":- dynamic(d/2)."), strings.Join(goals, ","))
		if got := output(m); got != strings.Join(want, "") {
			t.Fatalf("seed %d: got %s\nwant %s", seed, got, strings.Join(want, ""))
		}
	}
}
