package dlp

import (
	"fmt"
	"slices"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/lang/l2"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// translation is the work on one program.
type translation struct {
	source  *syntax.Program
	program *calculus.Program
	printed bool
	objects map[term.Atom]*syntax.Object
	classes []*class

	errors, warnings syntax.ErrorList
	beyondL2         syntax.ErrorList // the constructs that L0, L1 and L2 lack

	mentioned  map[term.Atom]bool // the atoms and functors of the text
	channels   bool               // the program makes channels, or reads from them
	creates    bool
	rendezvous bool
	methods    map[indicator]syntax.Pos // those that some goal calls with !
}

func translate(source *syntax.Program, printed bool) *translation {
	t := &translation{
		source: source, program: calculus.NewProgram(), printed: printed,
		objects: map[term.Atom]*syntax.Object{}, mentioned: map[term.Atom]bool{}, methods: map[indicator]syntax.Pos{},
	}
	t.declare()
	for _, c := range t.classes {
		c.translate()
	}
	if len(t.errors) == 0 {
		t.queries()
		t.checkMethods()
	}
	return t
}

// calculus returns the smallest calculus that has all the goals of the translation.
func (t *translation) calculus() kit.Calculus {
	switch {
	case t.rendezvous:
		return l2.Calculus
	case t.channels || t.creates || len(t.program.Objects) > 1:
		return l1.Calculus
	}
	return l0.Calculus
}

func (t *translation) errorf(pos syntax.Pos, format string, args ...any) calculus.Goal {
	t.errors.Add(pos.Errorf(format, args...))
	return l0.Fail{}
}

// outside reports a construct that no calculus has.
func (t *translation) outside(pos syntax.Pos, format string, args ...any) calculus.Goal {
	return t.errorf(pos, "%s is outside the calculi; `dlpsem run` can run it", fmt.Sprintf(format, args...))
}

// beyond notes a construct that only L3 has.
func (t *translation) beyond(pos syntax.Pos, format string, args ...any) calculus.Goal {
	t.beyondL2.Add(pos.Errorf("%s is outside L0, L1 and L2, which have the only printed rules", fmt.Sprintf(format, args...)))
	return l0.Fail{}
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
			t.outside(o.Pos, "an object called %s", o.Name)
		default:
			t.objects[o.Name] = o
		}
		for _, parent := range o.Parents {
			inherited[parent.Name] = true
		}
		t.survey(o)
	}
	for _, global := range t.source.Globals {
		t.outside(global.Pos, "a global variable (appendix A)")
	}
	for _, o := range all {
		t.checkDeclarations(o)
		if t.objects[o.Name] == o && (o == t.source.User || t.mentioned[o.Name] || !inherited[o.Name]) {
			t.classes = append(t.classes, t.newClass(o))
		}
	}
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
			name, args, _ := term.Callable(part)
			t.mentioned[name] = true
			t.channels = t.channels || name == "?" && len(args) == 2 || name == "new" && len(args) == 1 && args[0] == term.Channel
		}
		if symbols > calculus.MaxSymbols {
			t.errorf(clause.Pos, "in the calculi, a clause may have at most %d symbols", calculus.MaxSymbols)
		}
	}
}

// queries translates the goals of the file.
func (t *translation) queries() {
	user := t.classes[0]
	for _, directive := range t.source.User.Directives {
		if isDeclaration(directive.Node) {
			continue
		}
		s := user.newScope(t.source.User, directive.Variables, map[string]bool{})
		query := calculus.Query{Goal: orTrue(s.goal(directive.Node))}
		for _, v := range directive.Variables {
			if v.Var.Name[0] != '_' {
				query.Variables = append(query.Variables, s.variables[v.Var.ID])
			}
		}
		t.program.Queries = append(t.program.Queries, query)
	}
	if len(t.program.Queries) == 0 {
		t.errorf(t.source.User.Pos, "the program has no goal: add one as `?- g.`")
	}
}

// checkMethods finds the rendez-vous that L2 does not have.
func (t *translation) checkMethods() {
	for method, pos := range t.methods {
		defined := false
		for _, c := range t.classes[1:] {
			defined = defined || c.predicates[method] != nil
			if at, nested := c.reachesAccept(method, map[indicator]bool{}); nested {
				t.beyond(at, "an accept within a method")
			}
		}
		if !defined {
			t.warnings.Add(pos.Warnf("no object has a method %v", method))
		}
	}
}

func quoted(t term.Term) string {
	return syntax.DLP().Write(t, syntax.WriteOptions{Quoted: true, MaxDepth: 4})
}
