package dlp

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/lang/l3"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// translation is the work on one program.
type translation struct {
	l3.Report
	source  *syntax.Program
	program *calculus.Program
	printed bool
	objects map[term.Atom]*syntax.Object
	classes []*class

	mentioned map[term.Atom]bool // the atoms and functors of the text, and the names of its variables
}

// translate makes a program of L3.
func translate(source *syntax.Program, printed bool) *translation {
	t := &translation{source: source, program: calculus.NewProgram(), printed: printed, objects: map[term.Atom]*syntax.Object{}, mentioned: map[term.Atom]bool{}}
	t.program.Declare(l3.CheckedCalls{}.String(), l3.CheckedCalls{})
	if t.declare(); len(t.Errors) > 0 { // the terms may be too large, and more errors would mislead
		return t
	}
	for _, c := range t.classes {
		c.translate()
	}
	for _, directive := range source.User.Directives {
		if !isDeclaration(directive.Node) {
			t.program.Queries = append(t.program.Queries, t.classes[0].query(directive))
		}
	}
	if len(t.program.Queries) == 0 {
		t.errorf(source.User.Pos, "the program has no goal: add one as `?- g.`")
	}
	return t
}

func (t *translation) errorf(pos syntax.Pos, format string, args ...any) {
	t.Errors.Add(pos.Errorf(format, args...))
}

// declare makes a class of each object, but for those that serve only as parents.
func (t *translation) declare() {
	all := append([]*syntax.Object{t.source.User}, t.source.Objects...)
	inherited := map[term.Atom]bool{}
	for _, o := range all {
		switch {
		case t.objects[o.Name] != nil:
			t.errorf(o.Pos, "there is already an object %s", quoted(o.Name))
		case o.Name == term.Channel || o.Name == calculus.Main:
			t.Outside(o.Pos, "an object called %s", o.Name)
		default:
			t.objects[o.Name] = o
		}
		for _, parent := range o.Parents {
			inherited[parent.Name] = true
		}
		t.survey(o)
	}
	for _, global := range t.source.Globals {
		t.Outside(global.Pos, "a global variable (appendix A)")
	}
	for _, o := range all {
		t.checkDeclarations(o)
		switch {
		case t.objects[o.Name] != o:
		case o == t.source.User || t.mentioned[o.Name] || !inherited[o.Name]:
			c := t.newClass(o)
			c.inheritClauses()
			t.classes = append(t.classes, c)
		case t.createsAtStart(o): // nothing calls it, but its initialisers still run
			t.classes = append(t.classes, t.newClass(o))
		}
	}
}

// createsAtStart reports whether one of an object's variables has an initialiser with new.
func (t *translation) createsAtStart(o *syntax.Object) bool {
	for _, v := range t.variablesOf(o) {
		if v.part.Value.Term == nil {
			continue
		}
		for part := range term.Subterms(v.part.Value.Term) {
			if _, creates := term.Match(part, "new", 1); creates {
				return true
			}
		}
	}
	return false
}

// survey notes what must be known before the first goal is translated.
func (t *translation) survey(o *syntax.Object) {
	clauses := slices.Concat(o.Clauses, o.Directives)
	for _, v := range o.Vars {
		if v.Value.Term != nil {
			clauses = append(clauses, v.Value)
		}
	}
	for _, clause := range clauses {
		symbols := 0
		for part := range term.Subterms(clause.Term) {
			symbols++
			name, _, _ := term.Callable(part)
			if v, ok := part.(term.Var); ok {
				name = term.Atom(v.Name)
			}
			t.mentioned[name] = true
		}
		if symbols > calculus.MaxSymbols {
			t.errorf(clause.Pos, "in the calculi, a clause may have at most %d symbols", calculus.MaxSymbols)
		}
	}
}

func quoted(t term.Term) string {
	return syntax.DLP().Write(t, syntax.WriteOptions{Quoted: true, MaxDepth: 4})
}
