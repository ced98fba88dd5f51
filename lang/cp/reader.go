package cp

//	program     = { clause | "?-" conjunction "." } .
//	clause      = head [ "<-" [ [ conjunction ] ( "|" | "&" ) ] [ conjunction ] ] "." .
//	conjunction = atom { "," atom } .

import (
	"slices"
	"strconv"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

type reader struct {
	*syntax.Parser
	*program
	errors  syntax.ErrorList
	calls   []call
	hasGoal bool
	symbols int // of the present clause
}

type call struct {
	predicate
	pos syntax.Pos
}

// read reads a program. A goal that is not nil replaces the file's.
func read(source, goal *syntax.Source) (p *program, warnings syntax.ErrorList, err error) {
	r := &reader{Parser: syntax.NewParser(source, dialect()), program: &program{definitions: map[predicate][]clause{}}}
	for r.Peek().Kind != syntax.EOF {
		r.BeginClause()
		r.symbols = 0
		if err := r.declaration(); err != nil {
			r.errors.Add(err)
			r.SkipClause()
		}
	}
	if goal != nil {
		r.errors.Add(r.replaceGoal(goal))
	} else if !r.hasGoal && len(r.errors) == 0 {
		r.errors.Add(r.Peek().Pos.Errorf("the program has no goal: add one as `?- g.`"))
	}
	for _, c := range r.calls {
		if !isBuiltin(c.predicate) && r.definitions[c.predicate] == nil {
			warnings.Add(c.pos.Warnf("%v has no clauses, so it fails", c.predicate))
		}
	}
	return r.program, warnings, r.errors.Err()
}

func (r *reader) replaceGoal(source *syntax.Source) error {
	r.Parser, r.symbols = syntax.NewParser(source, dialect()), 0
	r.BeginClause()
	r.Accept("?-")
	if err := r.query(); err != nil {
		return err
	}
	if r.Accept("."); r.Peek().Kind != syntax.EOF {
		return r.Unexpected("the end of the goal")
	}
	return nil
}

func (r *reader) declaration() (err error) {
	switch first := r.Peek(); {
	case first.Is(":-"):
		return first.Pos.Errorf("Concurrent Prolog writes its goal as `?- g.`")
	case first.Is("?-") && r.hasGoal:
		return first.Pos.Errorf("a program of Concurrent Prolog has one goal, and this is a second")
	case r.Accept("?-"):
		r.hasGoal = true
		err = r.query()
	default:
		err = r.clause()
	}
	if err != nil {
		return err
	}
	if next := r.Peek(); next.Is("|") || next.Is("&") {
		return next.Pos.Errorf("a clause has one commit operator, and a goal has none")
	}
	if next := r.Peek(); next.Is("&.") {
		return next.Pos.Errorf("`&.` is read as one symbol: write `& true.`")
	}
	return r.Expect(".")
}

func (r *reader) query() (err error) {
	if r.goal, err = r.conjunction(); err != nil {
		return err
	}
	var bindings []logic.Term
	for _, v := range r.Variables() {
		if name := v.Var.Name; name[0] != '_' {
			bindings = append(bindings, logic.New("=", logic.Atom(name), logic.Var(name)))
		}
	}
	r.answer = logic.List(bindings...)
	return nil
}

func (r *reader) clause() error {
	node, err := r.atom()
	if err != nil {
		return err
	}
	c := clause{commit: dontCare}
	if c.head, err = convertArguments(node, annotatable); err != nil {
		return err
	}
	defined := predicateOf(c.head)
	if isBuiltin(defined) || defined == (predicate{"true", 0}) {
		return node.Pos.Errorf("%v is built in, and cannot have clauses", defined)
	}
	if r.Accept("<-") || r.Accept("←") || r.Accept(":-") {
		if err := r.guardAndBody(&c); err != nil {
			return err
		}
	} else if !r.Peek().Is(".") {
		return r.Unexpected("`<-` or a full stop")
	}
	r.clauses, r.definitions[defined] = append(r.clauses, c), append(r.definitions[defined], c)
	return nil
}

func (r *reader) guardAndBody(c *clause) (err error) {
	atCommit := func() bool { return r.Peek().Is("|") || r.Peek().Is("&") }
	if !atCommit() {
		if c.body, err = r.conjunction(); err != nil || !atCommit() {
			return err
		}
	}
	c.guard, c.body, c.commit = c.body, nil, commit(r.Next().Text)
	if !r.Peek().Is(".") {
		c.body, err = r.conjunction()
	}
	return err
}

func (r *reader) conjunction() (atoms []logic.Term, err error) {
	for more := true; more; more = r.Accept(",") {
		node, err := r.atom()
		if err != nil {
			return nil, err
		}
		atom, err := convertArguments(node, inGoal)
		if err != nil {
			return nil, err
		}
		if atom == logic.Atom("true") { // the empty conjunction
			continue
		}
		r.calls = append(r.calls, call{predicateOf(atom), node.Pos})
		if isArithmetic(predicateOf(atom)) {
			atom = logic.New(placed, logic.Int(len(r.sites)), atom)
			r.sites = append(r.sites, node.Pos)
		}
		atoms = append(atoms, atom)
	}
	return atoms, nil
}

func (r *reader) atom() (syntax.Node, error) {
	node, err := r.Term(999)
	if err != nil {
		return node, err
	}
	for range term.Subterms(node.Term) {
		if r.symbols++; r.symbols > calculus.MaxSymbols {
			return node, node.Pos.Errorf("a declaration may have at most %d symbols", calculus.MaxSymbols)
		}
	}
	name, args, ok := term.Callable(node.Term)
	switch {
	case !ok:
		return node, node.Pos.Errorf("expected an atom such as p(X)")
	case annotates(node):
		return node, node.Pos.Errorf("the wait annotation stands on the arguments of a head")
	case name == placed:
		return node, node.Pos.Errorf("the name '%s' is reserved", placed)
	case slices.Contains([]term.Atom{"!", ";", "->", ",", "|", `\+`}, name):
		return node, node.Pos.Errorf("Concurrent Prolog has no %v: write clauses with guards", predicate{string(name), len(args)})
	}
	return node, nil
}

func annotates(node syntax.Node) bool {
	name, args, _ := term.Callable(node.Term)
	return len(args) == 1 && (name == wait || name == "?")
}

// place is why a term cannot be annotated where it stands, by section 2.1.
type place string

const (
	annotatable place = ""
	inGoal      place = "the wait annotation stands only in the head of a clause"
	inPlainTerm place = "a term that holds a wait annotation must be annotated too"
	inWait      place = "this term is annotated already"
)

func convert(node syntax.Node, at place) (logic.Term, error) {
	if v, ok := node.Term.(term.Var); ok {
		return variable(v), nil
	}
	switch {
	case annotates(node) && at != annotatable:
		return logic.Term{}, node.Pos.Errorf("%s", at)
	case annotates(node):
		t, err := convert(node.Arg(0), inWait)
		if err != nil {
			return t, err
		}
		return logic.New(wait, t), nil
	case at == inWait:
		return convertArguments(node, annotatable)
	case at == annotatable:
		return convertArguments(node, inPlainTerm)
	}
	return convertArguments(node, at)
}

// convertArguments converts a term that is no variable, with its arguments in a place.
func convertArguments(node syntax.Node, inside place) (t logic.Term, err error) {
	name, plain, _ := term.Callable(node.Term)
	if len(plain) == 0 {
		return logic.From(node.Term), nil
	}
	args := make([]logic.Term, len(plain))
	for i, arg := range node.Args() {
		if args[i], err = convert(arg, inside); err != nil {
			return t, err
		}
	}
	return logic.New(string(name), args...), nil
}

// variable gives each _ a name of its own, which no text can spell.
func variable(v term.Var) logic.Term {
	if v.Name == "_" {
		return logic.Var(anonymous + strconv.Itoa(v.ID))
	}
	return logic.Var(v.Name)
}
