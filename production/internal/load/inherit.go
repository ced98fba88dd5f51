package load

import (
	"github.com/dlpsem/dlpsem/production/internal/objects"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// declaration is all that the files say about one object, without what it inherits.
type declaration struct {
	name    term.Atom
	pos     syntax.Pos
	parents []syntax.Parent
	vars    []syntax.Binding
	options objects.Options
	clauses []clause
	dynamic []indicator
}

type indicator struct {
	name  term.Atom
	arity int
}

func (i indicator) String() string {
	return syntax.Prolog().Quoted(term.New("/", i.name, term.Int(i.arity)))
}

type clause struct {
	indicator
	head, body syntax.Node
	variables  []syntax.Variable
	prolog     bool // it comes from a .pl file
}

func uses(p syntax.Parent) bool { return p.Use }
func isA(p syntax.Parent) bool  { return p.Isa }

// lineage returns the inheritance list of section 4.1: the object, and then its
// ancestors depth first and from left to right, each once.
func (l *linker) lineage(d *declaration, inherits func(syntax.Parent) bool) (list []*declaration) {
	seen := map[*declaration]bool{nil: true}
	for pending := []*declaration{d}; len(pending) > 0; {
		next := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; seen[next] {
			continue
		}
		seen[next], list = true, append(list, next)
		for i := len(next.parents) - 1; i >= 0; i-- {
			if inherits(next.parents[i]) {
				pending = append(pending, l.byName[next.parents[i].Name])
			}
		}
	}
	return list
}

// variables returns an object's non-logical variables. Of two with one name, the first wins.
func (l *linker) variables(d *declaration) (vars []syntax.Binding) {
	seen := map[term.Atom]bool{}
	for _, ancestor := range l.lineage(d, isA) {
		for _, v := range ancestor.vars {
			if !seen[v.Name] {
				seen[v.Name], vars = true, append(vars, v)
			}
		}
	}
	return vars
}

// procedure is the clauses that an object has for one predicate.
type procedure struct {
	indicator
	dynamic bool
	clauses []inherited
	definer *declaration // the first that has a clause
}

type inherited struct {
	*clause
	from *declaration
}

// procedures returns an object's procedures in order of appearance. Inherited
// clauses follow its own, or are left out if it has set override.
func (l *linker) procedures(d *declaration) (list []*procedure, byName map[indicator]*procedure) {
	byName = map[indicator]*procedure{}
	find := func(i indicator) *procedure {
		if byName[i] == nil {
			byName[i] = &procedure{indicator: i}
			list = append(list, byName[i])
		}
		return byName[i]
	}
	for _, ancestor := range l.lineage(d, uses) {
		for _, i := range ancestor.dynamic {
			find(i).dynamic = true
		}
		for i := range ancestor.clauses {
			c := &ancestor.clauses[i]
			p := find(c.indicator)
			if p.definer == nil {
				p.definer = ancestor
			}
			if p.definer == ancestor || d.options[objects.Override] == 0 {
				p.clauses = append(p.clauses, inherited{c, ancestor})
			}
		}
	}
	return list, byName
}
