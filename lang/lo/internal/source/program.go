// Package source is the syntax of Linear Objects: its programs, their reader and
// their writer.
package source

import (
	"strings"
	"sync"

	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// The connectives. The reader keeps them out of atoms, so no value of a variable holds one.
const (
	Par  = "@" // G1 @ G2
	With = "&" // G1 & G2
	Top  = "#" // #t is the term #(t)
)

// EndOfInput is what read_input gives once the input is used up.
const EndOfInput term.Atom = "end_of_input"

// Program is a set of methods, with the goals to prove.
type Program struct {
	Methods []*Method
	Queries []Query
	// Input holds the terms of the input directives. It is nil if there is no such directive.
	Input    []term.Term
	Warnings syntax.ErrorList
}

// Method is Head `Call ... <- Body, or the same with <=. Its variables are numbered from 0.
type Method struct {
	Number    int // its place in the program, from 1
	Pos       syntax.Pos
	Head      []term.Term // the atoms of its view
	Calls     []Call
	Total     bool // the arrow is <=
	Body      term.Term
	Variables []syntax.Variable
}

// Query is ?- Goal.
type Query struct {
	Pos       syntax.Pos
	Goal      term.Term
	Variables []syntax.Variable
}

// Bindings returns ['X' = X, ...] for the variables that an answer shows.
func (q Query) Bindings() term.Term {
	var pairs []term.Term
	for _, v := range q.Variables {
		if !strings.HasPrefix(v.Var.Name, "_") {
			pairs = append(pairs, term.New("=", term.Atom(v.Var.Name), v.Var))
		}
	}
	return term.List(pairs...)
}

// Call is a system call.
type Call struct {
	Kind CallKind
	Name term.Atom
	Args []term.Term
	Pos  syntax.Pos
}

// CallKind groups the system calls that wait, fail and act alike.
type CallKind int

// The kinds.
const (
	Unify CallKind = iota
	Same
	Differ
	Is
	Compare
	TypeTest
	Ground
	Write
	Read
	Draw
)

var callKinds = map[string]CallKind{
	"=/2": Unify, "==/2": Same, `\==/2`: Differ, `\=/2`: Differ, "is/2": Is,
	"</2": Compare, ">/2": Compare, "=</2": Compare, ">=/2": Compare, "=:=/2": Compare, `=\=/2`: Compare,
	"nonvar/1": TypeTest, "atom/1": TypeTest, "number/1": TypeTest, "integer/1": TypeTest, "ground/1": Ground,
	"write/1": Write, "writeln/1": Write, "nl/0": Write, "read_input/1": Read,
	"draw_line/2": Draw, "draw_line/3": Draw, "draw_text/2": Draw,
}

// Draws reports whether some method draws.
func (p *Program) Draws() bool {
	for _, m := range p.Methods {
		for _, c := range m.Calls {
			if c.Kind == Draw {
				return true
			}
		}
	}
	return false
}

// Dialect is Prolog's syntax with the connectives. It must not be changed.
var Dialect = sync.OnceValue(func() *syntax.Dialect {
	d := syntax.Prolog()
	d.DoubleQuotes, d.Solo = "atom", "`@&#⊤"
	d.CharConversion = map[rune]rune{'‘': '`'} // as a typeset backquote is pasted
	for _, op := range []syntax.Op{
		{Priority: 850, Type: "xfy", Name: With},
		{Priority: 800, Type: "xfy", Name: Par},
		{Priority: 100, Type: "fy", Name: Top},
	} {
		if err := d.AddOp(op.Priority, op.Type, op.Name); err != nil {
			panic(err)
		}
	}
	for _, name := range strings.Fields("dynamic discontiguous initialization multifile meta_predicate") {
		_ = d.AddOp(0, "fx", term.Atom(name)) // removing never fails
	}
	return d
})

// Priorities of the parts of a method.
const (
	atomPriority = 799
	goalPriority = 999
)

// AtomText writes an atom as it stands in a view or a context.
func AtomText(t term.Term) string { return write(t, atomPriority) }

// GoalText writes a goal.
func GoalText(t term.Term) string { return write(t, goalPriority) }

func write(t term.Term, priority int) string {
	return Dialect().Write(t, syntax.WriteOptions{Quoted: true, SpaceOps: true, Priority: priority})
}

// ViewText writes A1 @ ... @ An.
func ViewText(atoms []term.Term) string {
	texts := make([]string, len(atoms))
	for i, a := range atoms {
		texts[i] = AtomText(a)
	}
	return strings.Join(texts, " @ ")
}

// CallText writes a system call, without its backquote.
func CallText(name term.Atom, args []term.Term) string {
	if len(args) == 0 {
		return AtomText(name)
	}
	return AtomText(term.New(name, args...))
}

// Text returns the program as the reader takes it.
func (p *Program) Text() string {
	var text strings.Builder
	end := func(last string) {
		if strings.LastIndexAny(last, `+-*/\^<>=~:.?$`) == len(last)-1 {
			last += " " // or the full stop would join the name
		}
		text.WriteString(last + ".\n")
	}
	if p.Input != nil {
		end(":- input(" + AtomText(term.List(p.Input...)) + ")")
	}
	for _, m := range p.Methods {
		text.WriteString(ViewText(m.Head))
		for _, c := range m.Calls {
			text.WriteString(" `" + CallText(c.Name, c.Args))
		}
		arrow := " <- "
		if m.Total {
			arrow = " <= "
		}
		end(arrow + GoalText(m.Body))
	}
	for _, q := range p.Queries {
		end("?- " + GoalText(q.Goal))
	}
	return text.String()
}
