package source

// The grammar, where an atom is a variable, a name, a compound or a list:
//
//	clause = view {"`" call} ("<-" | "<=") goal "."
//	       | "?-" goal "."
//	       | ":-" "input" "(" list ")" "."
//	view   = atom | view "@" view
//	goal   = atom | "#t" | goal "@" goal | goal "&" goal | "(" goal ")"

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// maxSpread is the most atoms that a goal may come to once every & in it has
// copied its context. It can be exponential in the goal's length.
const maxSpread = 50_000

type reader struct {
	*syntax.Parser
	program *Program
}

// Parse reads a program. A goal that is not nil replaces the program's own. The
// error lists every faulty clause.
func Parse(text, goal *syntax.Source) (*Program, error) {
	r := reader{syntax.NewParser(text, Dialect()), &Program{}}
	var faults syntax.ErrorList
	for r.Peek().Kind != syntax.EOF {
		r.BeginClause()
		err := r.clause()
		if err == nil && !r.Accept(".") {
			err = r.Unexpected("@, & or a full stop")
		}
		if err != nil {
			faults.Add(err)
			r.SkipClause()
		}
	}
	if goal != nil {
		r.Parser, r.program.Queries = syntax.NewParser(goal, Dialect()), nil
		faults.Add(r.onlyQuery())
	}
	if len(r.program.Queries) == 0 {
		r.program.Warnings.Add(syntax.Pos{Source: text, Offset: len(strings.TrimRight(text.Text, " \t\n"))}.Warnf("the program has no goal, such as ?- p."))
	}
	return r.program, faults.Err()
}

func (r *reader) onlyQuery() error {
	r.Accept("?-")
	if err := r.query(); err != nil {
		return err
	}
	if r.Accept("."); r.Peek().Kind != syntax.EOF {
		return r.Unexpected("@, & or the end of the goal")
	}
	return nil
}

func (r *reader) clause() error {
	switch {
	case r.Accept("?-"):
		return r.query()
	case r.Accept(":-"):
		return r.directive()
	}
	return r.method()
}

// term reads a term that is small enough for the walks that recur.
func (r *reader) term(priority int) (syntax.Node, error) {
	n, err := r.Term(priority)
	if err != nil {
		return n, err
	}
	symbols := 0
	for range term.Subterms(n.Term) {
		if symbols++; symbols > logic.MaxSize {
			return n, n.Pos.Errorf("this term is past the limit of %d symbols", logic.MaxSize)
		}
	}
	return n, nil
}

func (r *reader) query() error {
	pos := r.Peek().Pos
	goal, err := r.goal()
	if err == nil {
		r.program.Queries = append(r.program.Queries, Query{pos, goal, r.Variables()})
	}
	return err
}

func (r *reader) directive() error {
	n, err := r.term(goalPriority)
	if err != nil {
		return err
	}
	if args, ok := n.Match("input", 1); ok {
		if items, tail := term.Items(args[0].Term); tail == term.Nil {
			r.program.Input = append(append([]term.Term{}, r.program.Input...), items...)
			return r.checkInput(n)
		}
	}
	return n.Pos.Errorf("the only directive is :- input([Term, ...]); a goal starts with ?-")
}

func (r *reader) checkInput(n syntax.Node) error {
	if variables := r.Variables(); len(variables) > 0 {
		return variables[0].Pos.Errorf("the input cannot hold a variable")
	}
	return checkData(n)
}

// ParseInput reads terms of the input: they stand between commas, and a full stop may end them.
func ParseInput(text *syntax.Source) (terms []term.Term, err error) {
	r := reader{Parser: syntax.NewParser(text, Dialect())}
	for r.Peek().Kind != syntax.EOF {
		n, err := r.term(goalPriority)
		if err == nil {
			err = r.checkInput(n)
		}
		if err == nil && !r.Accept(",") && !r.Accept(".") && r.Peek().Kind != syntax.EOF {
			err = r.Unexpected("a comma or a full stop")
		}
		if err != nil {
			return nil, err
		}
		terms = append(terms, n.Term)
	}
	return terms, nil
}

func (r *reader) method() error {
	m := &Method{Number: len(r.program.Methods) + 1, Pos: r.Peek().Pos}
	view, err := r.term(goalPriority)
	if err == nil {
		m.Head, err = appendView(nil, view)
	}
	for err == nil && r.Accept("`") {
		var c Call
		c, err = r.call()
		m.Calls = append(m.Calls, c)
	}
	if err != nil {
		return err
	}
	m.Total = r.Accept("<=") || r.Accept("⇐")
	if !m.Total && !r.Accept("<-") && !r.Accept("←") {
		return r.Unexpected("<- or <= (a method that ends its object has the body #t)")
	}
	if m.Body, err = r.goal(); err != nil {
		return err
	}
	m.Variables = r.Variables()
	for _, v := range (syntax.Clause{Variables: m.Variables}).Singletons() {
		r.program.Warnings.Add(v.Pos.Warnf("the variable %s occurs only once", v.Var.Name))
	}
	r.program.Methods = append(r.program.Methods, m)
	return nil
}

func appendView(atoms []term.Term, n syntax.Node) ([]term.Term, error) {
	if sides, ok := n.Match(Par, 2); ok {
		atoms, err := appendView(atoms, sides[0])
		if err != nil {
			return nil, err
		}
		return appendView(atoms, sides[1])
	}
	if name := connective(n.Term); name != "" {
		return nil, n.Pos.Errorf("the head of a method joins atoms with @, and cannot hold %s", name)
	}
	return append(atoms, n.Term), checkAtom(n)
}

func (r *reader) call() (Call, error) {
	n, err := r.term(atomPriority)
	if err != nil {
		return Call{}, err
	}
	name, args, _ := term.Callable(n.Term)
	kind, ok := callKinds[fmt.Sprintf("%s/%d", name, len(args))]
	if !ok {
		return Call{}, n.Pos.Errorf("this is no system call; there are %s", strings.Join(slices.Sorted(maps.Keys(callKinds)), " "))
	}
	return Call{kind, name, args, n.Pos}, checkData(n)
}

func (r *reader) goal() (term.Term, error) {
	n, err := r.term(goalPriority)
	if err != nil {
		return nil, err
	}
	goal, _, err := checkGoal(n)
	return goal, err
}

// spread counts the contexts that a goal comes to, and their atoms.
type spread struct{ contexts, atoms int64 }

// checkGoal returns the goal with #t for ⊤.
func checkGoal(n syntax.Node) (term.Term, spread, error) {
	name := connective(n.Term)
	switch name {
	case "":
		return n.Term, spread{1, 1}, checkAtom(n)
	case "#t":
		return term.New(Top, term.Atom("t")), spread{1, 1}, nil
	}
	left, l, err := checkGoal(n.Arg(0))
	if err != nil {
		return nil, l, err
	}
	right, r, err := checkGoal(n.Arg(1))
	both := spread{l.contexts + r.contexts, l.atoms + r.atoms}
	if name == Par {
		both = spread{l.contexts * r.contexts, l.atoms*r.contexts + r.atoms*l.contexts}
	}
	if err == nil && both.atoms > maxSpread {
		err = n.Pos.Errorf("this goal is past the limit of %d atoms, counting the copies that & makes", maxSpread)
	}
	return term.New(term.Atom(name), left, right), both, err
}

// connective returns how t's outermost connective is written, or "" if t is an atom.
func connective(t term.Term) string {
	switch name, args, _ := term.Callable(t); {
	case (name == Par || name == With) && len(args) == 2:
		return string(name)
	case name == Top && len(args) == 1 && args[0] == term.Atom("t"), t == term.Atom("⊤"):
		return "#t"
	}
	return ""
}

func checkAtom(n syntax.Node) error {
	switch n.Term.(type) {
	case term.Int, term.BigInt, term.Float:
		return n.Pos.Errorf("a number cannot be an atom of a context")
	}
	return checkData(n)
}

func checkData(n syntax.Node) error {
	_, isHash := n.Match(Top, 1)
	switch name := connective(n.Term); {
	case name != "":
		return n.Pos.Errorf("the connective %s cannot stand inside an atom", name)
	case isHash:
		return n.Pos.Errorf("the only name that starts with # is #t")
	case n.Term == term.Atom("`") && !strings.HasPrefix(n.Pos.Source.Text[n.Pos.Offset:], "'"):
		return n.Pos.Errorf("a system call stands between the head and the arrow")
	}
	for _, arg := range n.Args() {
		if err := checkData(arg); err != nil {
			return err
		}
	}
	return nil
}
