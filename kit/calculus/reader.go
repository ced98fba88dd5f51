package calculus

// Reading has two passes. The first collects the declarations, with the bodies as
// plain terms. The second turns those into goals, when every name is known.

import (
	"fmt"
	"slices"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// MaxSymbols is the most symbols that one declaration may have.
const MaxSymbols = 20_000

// Syntax is the concrete syntax of a calculus. Every calculus has
//
//	program     = { declaration } .
//	declaration = head "<-" goal "." | "?-" goal "." | keyword ... .
//
// where a goal is read as a term, with ";" binding tighter than "[]".
type Syntax struct {
	Operators    []syntax.Op // besides DLP's and the three above
	Declarations []Declaration
	Forms        []Form // the later ones are tried first
	// Terms allows parameters and several goals.
	Terms bool
}

// Declaration reads what follows a keyword, through its end.
type Declaration struct {
	Keyword string
	Read    func(*Reader) error
}

// Form reads one kind of goal. Read returns nil for a term that is not of that kind.
type Form struct {
	Name string
	Read func(*Scope, syntax.Node) Goal
}

// Reader is the state of the first pass.
type Reader struct {
	*syntax.Parser
	Program *Program
	Object  *Object // whose declarations are being read

	syntax   Syntax
	language string
	errors   syntax.ErrorList
	warnings syntax.ErrorList
	later    []func()
	counts   map[string]int
}

// Read reads a program of the named language. The error is a [syntax.ErrorList] of every fault.
func (s Syntax) Read(language string, source *syntax.Source) (p *Program, warnings syntax.ErrorList, err error) {
	dialect := syntax.DLP()
	common := []syntax.Op{{Priority: 1200, Type: "xfx", Name: "<-"}, {Priority: 1100, Type: "xfy", Name: "[]"}, {Priority: 1000, Type: "xfy", Name: ";"}}
	for _, op := range append(common, s.Operators...) {
		if err := dialect.AddOp(op.Priority, op.Type, op.Name); err != nil {
			return nil, nil, fmt.Errorf("the operator %s of %s: %w", op.Name, language, err)
		}
	}
	r := &Reader{Parser: syntax.NewParser(source, dialect), Program: NewProgram(), syntax: s, language: language, counts: map[string]int{}}
	r.Object = r.Program.Objects[0]
	r.declarations()
	if len(r.errors) == 0 { // otherwise names may be missing, and more errors would mislead
		for _, resolve := range r.later {
			resolve()
		}
		if len(r.Program.Queries) == 0 {
			r.errors.Add(r.Peek().Pos.Errorf("the program has no goal: add one as `?- g.`"))
		}
	}
	slices.SortStableFunc(r.errors, func(a, b *syntax.Error) int { return a.Pos.Offset - b.Pos.Offset })
	return r.Program, r.warnings, r.errors.Err()
}

// Body reads the declarations of an object, from { through }.
func (r *Reader) Body(o *Object) error {
	if err := r.Expect("{"); err != nil {
		return err
	}
	outer := r.Object
	r.Object = o
	r.declarations()
	r.Object = outer
	if err := r.Expect("}"); err != nil {
		return err
	}
	r.Accept(".")
	return nil
}

// InObject reports whether the reader is within an object's braces.
func (r *Reader) InObject() bool { return r.Object.Name != Main }

// Named is an atom that has been read.
type Named struct {
	Text string
	Node syntax.Node
}

// Name reads an atom. The error says that what was wanted is missing.
func (r *Reader) Name(wanted string) (Named, error) {
	if r.Peek().Kind != syntax.NameToken {
		return Named{}, r.Unexpected(wanted)
	}
	token := r.Next()
	return Named{token.Text, syntax.Node{Term: term.Atom(token.Text), Pos: token.Pos}}, nil
}

// Later runs resolve in the second pass, in the scope of the present declaration.
func (r *Reader) Later(resolve func(*Scope)) {
	scope := &Scope{Program: r.Program, Object: r.Object, reader: r, variables: nameVariables(r.Variables())}
	r.later = append(r.later, func() { resolve(scope) })
}

// Last reads a term of at most that priority, and the full stop after it.
func (r *Reader) Last(priority int) (syntax.Node, error) {
	node, err := r.Term(priority)
	if err != nil {
		return node, err
	}
	symbols := 0
	for range term.Subterms(node.Term) {
		if symbols++; symbols > MaxSymbols {
			return node, node.Pos.Errorf("a declaration may have at most %d symbols", MaxSymbols)
		}
	}
	return node, r.Expect(".")
}

func (r *Reader) declarations() {
	for r.Peek().Kind != syntax.EOF && !(r.InObject() && r.Peek().Is("}")) {
		r.BeginClause()
		if err := r.declaration(); err != nil {
			r.errors.Add(err)
			r.SkipClause()
		}
	}
}

// keywords are those of all the calculi, so that one in the wrong language gets a clear error.
var keywords = []string{"object", "var", "fails"}

func (r *Reader) declaration() error {
	first := r.Peek()
	if first.Is("?-") {
		return r.query()
	}
	if first.Is(":-") {
		return first.Pos.Errorf("%s writes its goal as `?- g.`", r.language)
	}
	// A keyword is one only before a name, so that it can name a procedure too.
	if second := r.PeekAt(1); second.Kind == syntax.NameToken && !second.Is("<-") && !second.Is(":-") {
		for _, d := range r.syntax.Declarations {
			if first.Is(d.Keyword) {
				r.Next()
				return d.Read(r)
			}
		}
		if slices.ContainsFunc(keywords, first.Is) {
			return first.Pos.Errorf("%s has no `%s` declarations", r.language, first.Text)
		}
	}
	return r.procedure()
}

func (r *Reader) query() error {
	pos := r.Next().Pos
	switch {
	case r.InObject():
		return pos.Errorf("a goal cannot stand inside an object")
	case r.counts["?-"] > 0 && !r.syntax.Terms:
		return pos.Errorf("a program of %s has one goal, and this is a second", r.language)
	}
	r.counts["?-"]++
	body, err := r.Last(1199)
	if err != nil {
		return err
	}
	variables := r.Variables()
	r.Later(func(s *Scope) {
		query := Query{Goal: s.Goal(body)}
		for _, v := range variables {
			if v.Var.Name[0] != '_' {
				query.Variables = append(query.Variables, s.variables[v.Var.ID])
			}
		}
		r.Program.Queries = append(r.Program.Queries, query)
	})
	return nil
}

func (r *Reader) procedure() error {
	head, err := r.Term(999)
	if err != nil {
		return err
	}
	name, args, ok := term.Callable(head.Term)
	switch {
	case !ok:
		return head.Pos.Errorf("expected a declaration `p <- g.` or the goal `?- g.`")
	case r.Peek().Is(":-"):
		return r.Peek().Pos.Errorf("%s declares a procedure with `<-`; clauses with `:-` belong in a .dlp file", r.language)
	case !r.Peek().Is("<-"):
		return r.Unexpected("`<-`")
	case len(args) > 0 && !r.syntax.Terms:
		return head.Arg(0).Pos.Errorf("procedures of %s have no parameters", r.language)
	case r.Object.Procedure(string(name), len(args)) != nil:
		return head.Pos.Errorf("%s/%d is declared twice: join the bodies in one declaration", logic.Atom(string(name)), len(args))
	}
	seen := map[term.Var]bool{}
	for _, parameter := range head.Args() {
		v, ok := parameter.Term.(term.Var)
		if !ok || seen[v] {
			return parameter.Pos.Errorf("the parameters must be distinct variables")
		}
		seen[v] = true
	}
	r.Next()
	body, err := r.Last(1199)
	if err != nil {
		return err
	}
	procedure := &Procedure{Name: string(name), Parameters: make([]logic.Term, len(args))}
	r.Object.AddProcedure(procedure)
	r.Later(func(s *Scope) {
		s.Procedure = procedure
		for i, parameter := range head.Args() {
			procedure.Parameters[i] = s.Term(parameter)
		}
		procedure.Body = s.Goal(body)
	})
	return nil
}
