package syntax

import (
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/dlpsem/dlpsem/term"
)

// awkwardNames are operators of every kind, and atoms that need care in writing.
var awkwardNames = append(strings.Fields(`a f A _ [] {} () . , | ; ! ? ?. ?- - + * ^ \ \+ = :- : -> @ # & mod is
	dynamic accept /* % ' " é Δ → ≤ ∀ □ 0 e x1 $VAR pre post both yf`), "", " ", "a b", "\n", "\x00", "\u00A0", "\x1b")

func randomTerm(r *rand.Rand, d *Dialect, depth int) term.Term {
	name := term.Atom(awkwardNames[r.IntN(len(awkwardNames))])
	if depth > 0 && r.IntN(5) > 0 {
		args := make([]term.Term, []int{1, 1, 2, 2, 2, 3, 0}[r.IntN(7)])
		for i := range args {
			args[i] = randomTerm(r, d, depth-1)
		}
		if len(args) > 0 || d.dlp {
			return term.New(name, args...)
		}
	}
	switch r.IntN(12) {
	case 0, 1:
		return term.Int(r.IntN(5) - 2)
	case 2:
		return term.Integer(new(big.Int).Lsh(big.NewInt(r.Int64N(5)-2), uint(62+r.IntN(3))))
	case 3:
		return term.Float(r.NormFloat64() * math.Pow(10, float64(r.IntN(60)-30)))
	case 4:
		return term.Var{ID: r.IntN(3)}
	}
	return name
}

func checkReadsBack(t *testing.T, d *Dialect, original term.Term) {
	t.Helper()
	canonical := term.Canonical(original)
	for _, options := range []WriteOptions{{Quoted: true}, {Quoted: true, IgnoreOps: true}, {Quoted: true, Spacing: true, SpaceOps: true}} {
		text := d.Write(canonical, options)
		read, err := ParseTerm(&Source{Text: text + " ."}, d)
		if err != nil || !term.Equal(term.Canonical(read.Term), canonical) {
			plain := WriteOptions{Quoted: true, IgnoreOps: true}
			t.Fatalf("%s is written as  %s  and read as %s %v", d.Write(canonical, plain), text, d.Write(read.Term, plain), err)
		}
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	custom := Prolog()
	for _, op := range []Op{
		{500, "fy", "pre"}, {500, "xf", "post"}, {200, "yf", "yf"}, {400, "fx", "both"}, {400, "xfy", "both"},
		{200, "yfx", "a b"}, {1000, "fy", "A"}, {700, "xfx", "e"}, {100, "xf", "!"},
	} {
		if err := custom.AddOp(op.Priority, op.Type, op.Name); err != nil {
			t.Fatal(err)
		}
	}
	for name, d := range map[string]*Dialect{"Prolog": Prolog(), "DLP": DLP(), "custom operators": custom} {
		t.Run(name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(1, 2))
			// Shallow terms come first, so that a failure is small.
			for i := range 20_000 {
				checkReadsBack(t, d, randomTerm(r, d, 1+i/5_000))
			}
		})
	}
}

func FuzzReadWrite(f *testing.F) {
	for _, path := range []string{"testdata/errors.pl", "testdata/errors.dlp"} {
		data, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
	f.Add([]byte(`a :- - 1, \+ [X|"s"], accept(m:a->b), Q?.`))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, d := range []*Dialect{Prolog(), DLP()} {
			before := *d
			program, err := ParseProgram(NewSource("fuzz", data), d)
			if err != nil && !strings.Contains(err.Error(), "^") {
				t.Fatalf("no caret in %v", err)
			}
			for _, clause := range program.User.Clauses {
				checkReadsBack(t, &before, clause.Term)
			}
		}
	})
}
