package load

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/production/internal/objects"
	"github.com/dlpsem/dlpsem/production/internal/simplify"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// linker makes a program of all files.
type linker struct {
	*Loader
	files        []*file
	dlp          bool // some file is
	declarations []*declaration
	byName       map[term.Atom]*declaration
	globals      []syntax.Binding
	faults       syntax.ErrorList
	reported     map[syntax.Error]bool
	asserting    *bool

	// A clause is translated for each object that has it. What is wrong in one
	// may be right in an heir, so a warning counts only if all of them give it.
	doubts       map[syntax.Error]int
	doubted      []doubt
	translations map[*clause]int
	lateChecks   []func() // that need every object's procedures
}

type doubt struct {
	syntax.Error
	clause *clause
}

// scope is a class whose procedures are not installed yet.
type scope struct {
	*objects.Class
	procedures map[indicator]*procedure
}

func (s scope) Defines(name term.Atom, arity int) bool {
	return s.procedures[indicator{name, arity}] != nil
}

// link installs the declarations, and returns the setup for the variables that are new.
func (l *linker) link() Setup {
	if l.installed == nil {
		l.installed, l.initialled, l.bases = map[term.Atom]map[indicator]*procedure{}, map[variable]syntax.Pos{}, map[*syntax.Source]int{}
	}
	for _, f := range l.files {
		if f.fresh {
			l.bases[f.source] = l.Program.Register(f.source)
		}
	}
	for _, g := range l.globals {
		l.Program.Globals.Declare(g.Name)
	}
	for _, class := range l.Program.Classes {
		l.declare(class.Name, syntax.Pos{}) // one that has gone loses its clauses
	}
	for _, d := range l.declarations {
		class := l.Program.Declare(d.name)
		class.Options = d.options
		if l.dlp {
			class.Simplifies()
		}
		for _, v := range l.variables(d) {
			class.Declare(v.Name)
		}
	}
	for _, d := range l.declarations {
		l.install(d)
	}
	for _, check := range l.lateChecks {
		check()
	}
	l.warnOfDoubts()
	return l.initialisers()
}

func (l *linker) install(d *declaration) {
	list, byName := l.procedures(d)
	s, before := scope{l.Program.Class(d.name), byName}, l.installed[d.name]
	l.installed[d.name] = byName
	for i := range before {
		if byName[i] == nil {
			s.Module.Remove(string(i.name), i.arity)
		}
	}
	for _, p := range list {
		if old := before[p.indicator]; old != nil && old.dynamic && p.dynamic && sameClauses(old, p) {
			continue // it keeps what directives have asserted
		} else if old != nil {
			s.Module.Remove(string(p.name), p.arity)
		}
		if p.dynamic {
			s.Module.Dynamic(string(p.name), p.arity)
		}
		for _, c := range p.clauses {
			l.installClause(s, c)
		}
	}
}

func sameClauses(a, b *procedure) bool {
	return slices.EqualFunc(a.clauses, b.clauses, func(a, b inherited) bool { return a.head.Pos == b.head.Pos })
}

func (l *linker) installClause(s scope, c inherited) {
	whole, shown := c.head.Term, term.Term(nil)
	if c.body.Term != term.Atom("true") {
		t := l.translator(s, c.prolog, c.from.options[objects.NoSimplify]|s.Options[objects.NoSimplify] != 0)
		t.Variables = c.variables
		if l.isFresh(c.head.Pos) {
			l.listen(t, s, c.clause)
		}
		whole, shown = term.New(":-", c.head.Term, t.Goal(c.body)), term.New(":-", c.head.Term, c.body.Term)
	}
	if err := s.Module.AddClause(whole, shown); err != nil {
		l.fault(c.head.Pos.Errorf("%v", err))
	}
}

func (l *linker) isFresh(pos syntax.Pos) bool {
	return slices.ContainsFunc(l.files, func(f *file) bool { return f.fresh && f.source == pos.Source })
}

func (l *Loader) translator(s simplify.Scope, prolog, noSimplify bool) *simplify.Translator {
	t := &simplify.Translator{Scope: s, Locate: l.locate}
	switch {
	case !l.Program.Dialect.IsDLP():
		t.Mode = simplify.Plain
	case prolog:
		t.Mode = simplify.Prolog
	case noSimplify:
		t.Mode = simplify.FormsOnly
	}
	return t
}

func (l *Loader) locate(pos syntax.Pos, goal term.Term) term.Term {
	base, isFile := l.bases[pos.Source]
	if !isFile {
		base = objects.GoalBase
	}
	if base == 0 {
		return goal
	}
	return term.New("$at", term.Int(base+pos.Offset), goal)
}

// listen collects the doubts that arise while a clause is translated.
func (l *linker) listen(t *simplify.Translator, s scope, c *clause) {
	if l.doubts == nil {
		l.doubts, l.translations = map[syntax.Error]int{}, map[*clause]int{}
	}
	l.translations[c]++
	t.Warn = func(e *syntax.Error) {
		if l.doubts[*e]++; l.doubts[*e] == 1 {
			l.doubted = append(l.doubted, doubt{*e, c})
		}
	}
	t.Constructs = func(pos syntax.Pos, object term.Atom, arity int) {
		l.lateChecks = append(l.lateChecks, func() { l.checkConstructor(t, pos, object, arity) })
	}
	if c.prolog {
		return // a Prolog program often calls what it asserts, or what a later file has
	}
	t.Calls = func(pos syntax.Pos, name term.Atom, arity int) {
		if !s.Defines(name, arity) && l.Program.Host.Lookup(string(name), arity) == nil && !l.asserts() {
			t.Warn(pos.Warnf("%v is not defined%s", indicator{name, arity}, l.hint(s, indicator{name, arity})))
		}
	}
}

// checkConstructor warns early of what would otherwise raise an error in a process that has no place in the source.
func (l *Loader) checkConstructor(t *simplify.Translator, pos syntax.Pos, object term.Atom, arity int) {
	constructor := indicator{object, arity}
	if l.installed[object][constructor] == nil && l.Program.Host.Lookup(string(object), arity) == nil {
		t.Warn(pos.Warnf("%s has no constructor %v: new(%[1]s) makes a passive object, which needs none", quoted(object), constructor))
	}
}

// hint says what an undefined procedure may have been meant to be.
func (l *linker) hint(s scope, missing indicator) string {
	user := l.byName[objects.User]
	if s.Name != objects.User && slices.ContainsFunc(user.clauses, func(c clause) bool { return c.indicator == missing }) {
		return `: an object sees the clauses outside it only after "use user."`
	}
	return ""
}

// asserts reports whether the program may define procedures while it runs.
func (l *linker) asserts() bool {
	if l.asserting == nil {
		l.asserting = new(slices.ContainsFunc(l.files, func(f *file) bool { return strings.Contains(f.source.Text, "assert") }))
	}
	return *l.asserting
}

func (l *linker) warnOfDoubts() {
	slices.SortStableFunc(l.doubted, func(a, b doubt) int {
		return cmp.Or(l.bases[a.Pos.Source]-l.bases[b.Pos.Source], a.Pos.Offset-b.Pos.Offset)
	})
	for _, d := range l.doubted {
		if l.doubts[d.Error] >= l.translations[d.clause] {
			l.Warn(&d.Error)
		}
	}
}

// Translate returns a directive or a query as a goal for the main process.
func (l *Loader) Translate(d Directive, warn bool) objects.Goal {
	user := l.Program.Classes[0]
	t := l.translator(user, d.Prolog, user.Options[objects.NoSimplify] != 0)
	t.Variables = d.Variables
	if warn {
		warned := map[syntax.Error]bool{}
		t.Warn = func(e *syntax.Error) {
			if !warned[*e] {
				warned[*e] = true
				l.Warn(e)
			}
		}
		t.Constructs = func(pos syntax.Pos, object term.Atom, arity int) { l.checkConstructor(t, pos, object, arity) }
	}
	var goal objects.Goal
	if _, isFile := l.bases[d.Pos.Source]; !isFile {
		goal.Text = d.Pos.Source
	}
	if class := l.Program.Class(d.Object); class != nil && class != user {
		t.Scope = class
		goal.Term = term.New("$within", d.Object, d.Term, t.Goal(d.Node))
	} else if _, ok := term.Match(d.Term, term.Cons, 2); ok {
		goal.Term = l.locate(d.Pos, term.New("consult", d.Term))
	} else {
		goal.Term = t.Goal(d.Node)
	}
	for _, v := range d.Variables {
		if !strings.HasPrefix(v.Var.Name, "_") {
			goal.Variables, goal.Names = append(goal.Variables, v.Var), append(goal.Names, v.Var.Name)
		}
	}
	return goal
}
