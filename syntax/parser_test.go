package syntax

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dlpsem/dlpsem/term"
	"github.com/google/go-cmp/cmp"
)

func mustParse(t *testing.T, d *Dialect, text string) Clause {
	t.Helper()
	clause, err := ParseTerm(&Source{Name: "text", Text: text}, d)
	if err != nil {
		t.Fatal(err)
	}
	return clause
}

// spelling is a text, the term it reads as, and the text writeq gives for that term.
type spelling struct{ text, canonical, written string }

func checkSpellings(t *testing.T, d *Dialect, cases []spelling) {
	for _, c := range cases {
		read := mustParse(t, d, c.text).Term
		got := spelling{c.text, d.Write(read, WriteOptions{Quoted: true, IgnoreOps: true}), d.Quoted(read)}
		if got != c {
			t.Errorf("got %q, want %q", got, c)
		}
	}
}

func TestPrologTerms(t *testing.T) {
	checkSpellings(t, Prolog(), []spelling{
		{"a :- b, c ; d -> e", ":-(a,;(','(b,c),->(d,e)))", "a:-b,c;d->e"},
		{"1 - 2 - (3 - 4)", "-(-(1,2),-(3,4))", "1-2-(3-4)"},
		{"2 ^ 3 ^ 4", "^(2,^(3,4))", "2^3^4"},
		{"N -1", "-(N,1)", "N-1"},
		{"4 - -7", "-(4,-7)", "4- -7"},
		{"-(1)", "-(1)", "- 1"},
		{"-(-(a))", "-(-(a))", "- -a"},
		{"-1^2", "^(-1,2)", "-1^2"},
		{"(-a)^2", "^(-(a),2)", "(-a)^2"},
		{"- (a, b)", "-(','(a,b))", "- (a,b)"},
		{"- = a", "=(-,a)", "(-)=a"},
		{`X = \+ a`, `=(X,\+(a))`, `X=(\+a)`},
		{"f(+, [-], :-)", "f(+,[-],:-)", "f(+,[-],:-)"},
		{"f(a :- b, c)", "f(:-(a,b),c)", "f((a:-b),c)"},
		{"X is -1 mod (2 + 3)", "is(X,mod(-1,+(2,3)))", "X is -1 mod (2+3)"},
		{"(a | b)", "'|'(a,b)", "a|b"},
		{"[a, b | T]", "[a,b|T]", "[a,b|T]"},
		{"'.'(a, [ /* none */ ])", "[a]", "[a]"},
		{"{a, b}", "{}(','(a,b))", "{a,b}"},
		{`"aé"`, "[97,233]", "[97,233]"},
		{`'it''s\n\x41\\101\\u00e9'`, `'it\'s\nAAé'`, `'it\'s\nAAé'`},
		{"'a\\\nb'", "ab", "ab"},
		{`[0'a, 0''', 0'\n, 0' , 0xff, 0o17, 0b11, 36'z, 1_000]`, "[97,39,10,32,255,15,3,35,1000]", "[97,39,10,32,255,15,3,35,1000]"},
		{"[1.5E3, 1e15, -0.0, 1.0e-7]", "[1500.0,1.0e+15,-0.0,1.0e-7]", "[1500.0,1.0e+15,-0.0,1.0e-7]"},
		{"-9223372036854775809", "-9223372036854775809", "-9223372036854775809"},
		{"λ(Δ, 'Δ', '')", "λ(Δ,'Δ','')", "λ(Δ,'Δ','')"},
	})
}

func TestDLPTerms(t *testing.T) {
	checkSpellings(t, DLP(), []spelling{
		{"a ≡ b → c≠d ; e≤-1", `;(->(==(a,b),\==(c,d)),=<(e,-1))`, `a==b->c\==d;e=< -1`},
		{"Q = O!m(), !, Q?.", "','(=(Q,!(O,m())),','(!,?(Q)))", "Q=O!m(),!,Q?"},
		{"C?X, C?(a,b)", "','(?(C,X),?(C,','(a,b)))", "C?X,C?(a,b)"},
		{"Q? -> a ; R? & b", ";(->(?(Q),a),&(?(R),b))", "(Q?)->a;(R?)&b"},
		{`\+ ! ; !`, `;(\+(!),!)`, `\+!;!`},
		{"g@0:1#2", "@(g,#(:(0,1),2))", "g@0:1#2"},
		{"new(c@())", "new(@(c,'()'))", "new(c@'()')"},
		{"O@n := n + 1", ":=(@(O,n),+(n,1))", "O@n:=n+1"},
		{"accept(v:N ≥ 0 → M = 1, p : a, q -> b, r)", "accept(->(:(v,>=(N,0)),=(M,1)),:(p,a),->(q,b),r)", "accept(v:N>=0->M=1,p:a,q->b,r)"},
		{"accept(m : (a, b) -> accept(n : x = 1))", "accept(->(:(m,','(a,b)),accept(:(n,=(x,1)))))", "accept(m:(a,b)->accept(n:x=1))"},
	})
}

func TestWriteOptions(t *testing.T) {
	d := DLP()
	read := mustParse(t, d, "n := f('$VAR'(27), 'A b', [1,2,3,4], O!m), x").Term
	for want, options := range map[string]WriteOptions{
		"n:=f($VAR(27),A b,[1,2,3,4],O!m),x":      {},
		"n := f(B1, 'A b', [1, 2, 3, 4], O!m), x": {Quoted: true, NumberVars: true, Spacing: true, SpaceOps: true},
		"n:=f(":                              {MaxLength: 3},
		"(n:=f($VAR(27),A b,[1|...],V!m),x)": {MaxDepth: 5, Priority: 999, VarName: func(term.Var) string { return "V" }},
	} {
		if got := d.Write(read, options); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestPositionsAndVariables(t *testing.T) {
	clause := mustParse(t, Prolog(), "p(X, _, _) :-\n  [a, Y] = X.")
	_, body := clause.HeadBody()
	y := body.Arg(0).Arg(1).Arg(0)
	got := fmt.Sprint(body.Pos, y.Pos, body.Arg(1).Pos, len(clause.Variables), clause.Singletons())
	if want := "text:2:3 text:2:7 text:2:12 4 [{{Y 3} text:2:7 1}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestDeclarations(t *testing.T) {
	d := DLP()
	program, err := ParseProgram(&Source{Text: `
		global total = 0.
		deterministic object a : (b, c) {
			use d. isa e, f.
			var n = 1 + 2, mod = x, m.
			set sol = 2, eager.
			private f, ';'.
			set(X) :- n := X.
			use :- var.
			:- op(700, xfx, likes).
			last.}
		object b {}.
		object(x). a likes b.
		?- a!set(1).`}, d)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, o := range append(program.Objects, program.User) {
		got = append(got, fmt.Sprint("object ", o.Name, " ", o.Deterministic))
		for _, p := range o.Parents {
			got = append(got, fmt.Sprintf("%s %v %v", p.Name, p.Use, p.Isa))
		}
		for _, b := range append(o.Vars, o.Options...) {
			got = append(got, string(b.Name)+"="+d.Quoted(b.Value.Term))
		}
		for _, name := range o.Private {
			got = append(got, "private "+string(name.Name))
		}
		for _, c := range append(o.Clauses, o.Directives...) {
			got = append(got, d.Quoted(c.Term))
		}
	}
	want := []string{
		"object a true", "b true true", "c true true", "d true false", "e false true", "f false true",
		"n=1+2", "mod=x", "m=", "sol=2", "eager=", "private f", "private ;",
		"set(X):-n:=X", "use:-var", "last", "op(700,xfx,likes)",
		"object b false", "object user false", "object(x)", "a likes b", "a!set(1)",
	}
	if diff := cmp.Diff(want, got); diff != "" || program.Globals[0].Value.Term != term.Int(0) {
		t.Error(diff, program.Globals)
	}
	if DLP().isOp("likes") {
		t.Error("an op directive changed another dialect")
	}
}

func TestClauseEndLineByLine(t *testing.T) {
	text, from := "", 0
	for _, line := range []string{"a('. \\\n", ". ', 0'. /* .\n", " . */ % .\n", "). b.\n"} {
		text += line
		length, found := Prolog().ClauseEnd(text[from:])
		if from += length; found {
			break
		}
	}
	if rest := text[from:]; rest != " b.\n" {
		t.Errorf("the clause ends before %q", rest)
	}
}

func TestHugeTerms(t *testing.T) {
	const n = 1_000_000
	for name, text := range map[string]string{
		"list":      "[" + strings.Repeat("1,", n) + "1]",
		"arguments": strings.Repeat("s(", n) + "0" + strings.Repeat(")", n),
		"operators": strings.Repeat("a^", n/20) + strings.Repeat("a+", n/20) + "a",
		"digits":    strings.Repeat("1234567890", n/100),
	} {
		if Prolog().Quoted(mustParse(t, Prolog(), text).Term) != text {
			t.Errorf("%s: written differently", name)
		}
	}
}
