package syntax

// The grammar of a file. Only DLP has objects and declarations.
//
//	program     = {object | member}
//	object      = ["deterministic"] "object" name [":" parents] "{" {member} "}" ["."]
//	member      = declaration "." | (":-" | "?-") term "." | term "."
//	declaration = ("var" | "global" | "set") binding {"," binding}
//	            | ("use" | "isa") parents
//	            | "private" name {"," name}
//	parents     = name {"," name} | "(" name {"," name} ")"
//	binding     = name ["=" term(999)]

import "github.com/dlpsem/dlpsem/term"

// Program is the content of a file. Every list is in the order of the text.
type Program struct {
	User    *Object   // what stands outside any object; never nil
	Objects []*Object // the declared objects
	Globals []Binding
}

// Object is the declaration of an object.
type Object struct {
	Name          term.Atom
	Pos           Pos
	Deterministic bool
	Parents       []Parent
	Vars          []Binding // the non-logical variables
	Options       []Binding // from set
	Private       []Name
	Clauses       []Clause
	Directives    []Clause // G for each :- G and ?- G
}

// Name is an atom in a declaration.
type Name struct {
	Name term.Atom
	Pos  Pos
}

// Parent is an object that another inherits from. "object a : b" sets both Use and Isa.
type Parent struct {
	Name term.Atom
	Pos  Pos
	Use  bool // its clauses are inherited
	Isa  bool // its non-logical variables are inherited
}

// Binding is name or name = Value, after var, global or set.
type Binding struct {
	Name  term.Atom
	Pos   Pos
	Value Clause // its Term is nil if there is none
}

// ParseProgram reads a whole source. Directives for op/3 and the flag
// double_quotes change the dialect as they are read, and are returned like the
// others. The error is an [ErrorList] of the faults, up to 99, and the program
// then holds what could be read.
func ParseProgram(source *Source, dialect *Dialect) (*Program, error) {
	return NewParser(source, dialect).Program()
}

// Program reads the rest of the source as [ParseProgram] does.
func (p *Parser) Program() (*Program, error) {
	r := programReader{Parser: p}
	r.program.User = &Object{Name: "user", Pos: Pos{Source: p.lexer.source}}
	for !r.stopped() {
		switch {
		case r.atObject():
			r.object()
		case p.Peek().Is("}"):
			r.faults.Add(p.Next().Pos.Errorf(`syntax error: this "}" closes nothing`))
			p.Accept(".")
		default:
			r.member(r.program.User)
		}
	}
	if p.Peek().Kind != EOF {
		r.faults.Add(p.Peek().Pos.Errorf("too many errors: the rest is not read"))
	}
	return &r.program, r.faults.Err()
}

// maxFaults ends the reading of a file that is no program at all.
const maxFaults = 99

func (r *programReader) stopped() bool { return r.Peek().Kind == EOF || len(r.faults) >= maxFaults }

type programReader struct {
	*Parser
	program Program
	faults  ErrorList
}

// atKeyword reports whether word starts a declaration here, and not a clause
// such as set(X) or var :- true.
func (r *programReader) atKeyword(word string) bool {
	return r.lexer.dialect.dlp && r.Peek().Is(word) && !r.PeekAt(1).opensArguments() &&
		(r.operandAt(1) && !r.PeekAt(1).Is(":-") || r.PeekAt(2).Is("="))
}

func (r *programReader) atObject() bool { return r.atKeyword("object") || r.atKeyword("deterministic") }

func (r *programReader) object() {
	object := &Object{}
	if err := r.objectHeader(object); err != nil {
		r.faults.Add(err)
		for !r.Accept("{") {
			if kind := r.Next().Kind; kind == EndToken || kind == EOF {
				return
			}
		}
	} else {
		r.program.Objects = append(r.program.Objects, object)
	}
	for !r.Accept("}") {
		if len(r.faults) >= maxFaults {
			return
		}
		if r.Peek().Kind == EOF || r.atObject() {
			r.faults.Add(object.Pos.Errorf(`syntax error: this object has no closing "}"`))
			return
		}
		r.member(object)
	}
	r.Accept(".")
}

func (r *programReader) objectHeader(object *Object) error {
	object.Pos = r.Peek().Pos
	object.Deterministic = r.Accept("deterministic")
	if err := r.Expect("object"); err != nil {
		return err
	}
	name, err := r.name("the name of the object")
	if err != nil {
		return err
	}
	object.Name, object.Pos = name.Name, name.Pos
	if r.Accept(":") {
		if err := r.parents(object, true, true); err != nil {
			return err
		}
	}
	return r.Expect("{")
}

func (r *programReader) member(object *Object) {
	isDeclaration, err := r.declaration(object)
	if !isDeclaration {
		err = r.clauseOrDirective(object)
	} else if err == nil && !r.Accept(".") {
		err = r.Unexpected(`"," or "."`)
	}
	if err != nil {
		r.faults.Add(err)
		r.skipMember(object != r.program.User)
	}
}

// skipMember is like SkipClause, but leaves the brace that closes an object.
func (r *programReader) skipMember(inObject bool) {
	depth := 0
	for _, c := range r.open {
		if c.kind == braces {
			depth++
		}
	}
	for r.open = r.open[:0]; !inObject || depth > 0 || !r.Peek().Is("}"); {
		switch token := r.Next(); {
		case token.Kind == EndToken || token.Kind == EOF:
			return
		case token.Is("{"):
			depth++
		case token.Is("}"):
			depth--
		}
	}
}

func (r *programReader) clauseOrDirective(object *Object) error {
	clause, err := r.clause()
	if err != nil {
		return err
	}
	goal, ok := clause.Directive()
	if !ok {
		object.Clauses = append(object.Clauses, clause)
		return nil
	}
	object.Directives = append(object.Directives, goal)
	r.faults.Add(r.lexer.dialect.obey(goal.Node))
	if r.OnDirective != nil {
		r.faults.Add(r.OnDirective(object, goal))
	}
	return nil
}

func (r *programReader) declaration(object *Object) (found bool, err error) {
	accept := func(word string) bool { return r.atKeyword(word) && r.Accept(word) }
	switch {
	case accept("var"):
		return true, r.bindings(&object.Vars, "the name of a non-logical variable")
	case accept("global"):
		return true, r.bindings(&r.program.Globals, "the name of a global variable")
	case accept("set"):
		return true, r.bindings(&object.Options, "the name of an option")
	case accept("use"):
		return true, r.parents(object, true, false)
	case accept("isa"):
		return true, r.parents(object, false, true)
	case accept("private"):
		return true, r.names("a name", func(name Name) error {
			object.Private = append(object.Private, name)
			return nil
		})
	}
	return false, nil
}

func (r *programReader) name(wanted string) (Name, error) {
	if r.Peek().Kind != NameToken {
		return Name{}, r.Unexpected(wanted)
	}
	token := r.Next()
	return Name{term.Atom(token.Text), token.Pos}, nil
}

// names reads names with commas between them, and calls each after every name.
func (r *programReader) names(wanted string, each func(Name) error) error {
	for {
		name, err := r.name(wanted)
		if err == nil {
			err = each(name)
		}
		if err != nil || !r.Accept(",") {
			return err
		}
	}
}

func (r *programReader) parents(object *Object, use, isa bool) error {
	bracketed := r.Accept("(")
	err := r.names("the name of an object", func(name Name) error {
		object.Parents = append(object.Parents, Parent{name.Name, name.Pos, use, isa})
		return nil
	})
	if err == nil && bracketed {
		return r.Expect(")")
	}
	return err
}

func (r *programReader) bindings(list *[]Binding, wanted string) error {
	return r.names(wanted, func(name Name) error {
		binding := Binding{Name: name.Name, Pos: name.Pos}
		if r.Accept("=") {
			r.BeginClause()
			value, err := r.Term(999)
			if err != nil {
				return err
			}
			binding.Value = Clause{value, r.Variables()}
		}
		*list = append(*list, binding)
		return nil
	})
}
