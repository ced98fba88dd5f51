package calculus

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/syntax"
)

// Program is the thesis's ⟨D | g⟩.
type Program struct {
	Printed bool      // the rules as the thesis prints them apply, not the corrected ones
	Objects []*Object // the first is [Main], which holds the declarations outside any object
	Queries []Query
	// OccursCheck, if set, hears when the occurs check makes a unification fail.
	OccursCheck func()

	objects map[string]*Object
	facts   map[string]fmt.Stringer
	keys    []string // of the facts, in order
}

// Query is a goal of the program.
type Query struct {
	Goal      Goal
	Variables []logic.Term // those that an answer shows
}

// Object is an object declaration.
type Object struct {
	Name       string
	Variables  []Variable
	Procedures []*Procedure

	variables  map[string]bool
	procedures map[signature]*Procedure
}

// Variable is a non-logical variable with its initial value.
type Variable struct {
	Name    string
	Initial logic.Term
	Pos     syntax.Pos
}

// Procedure is the declaration p ← λτ.g.
type Procedure struct {
	Name       string
	Parameters []logic.Term // distinct variables
	Body       Goal
}

type signature struct {
	name  string
	arity int
}

// NewProgram returns a program with no declarations.
func NewProgram() *Program {
	p := &Program{objects: map[string]*Object{}, facts: map[string]fmt.Stringer{}}
	p.AddObject(Main)
	return p
}

// Object returns the declaration of that name, or nil.
func (p *Program) Object(name string) *Object { return p.objects[name] }

// ClassOf returns the declaration of α's object.
func (p *Program) ClassOf(α Name) *Object {
	class := ClassOf(α)
	if class == User && p.objects[class] == nil {
		class = Main
	}
	return p.objects[class]
}

// AddObject declares an object, whose name must be new.
func (p *Program) AddObject(name string) *Object {
	o := &Object{Name: name, variables: map[string]bool{}, procedures: map[signature]*Procedure{}}
	p.objects[name], p.Objects = o, append(p.Objects, o)
	return o
}

// Declare keeps a declaration of a language's own kind under a key. Its String
// is its text, without the full stop.
func (p *Program) Declare(key string, fact fmt.Stringer) {
	if p.facts[key] == nil {
		p.keys = append(p.keys, key)
	}
	p.facts[key] = fact
}

// Declared returns what was declared under a key, or nil.
func (p *Program) Declared(key string) fmt.Stringer { return p.facts[key] }

// Procedure returns the declaration of name with that many parameters, or nil.
func (o *Object) Procedure(name string, arity int) *Procedure {
	return o.procedures[signature{name, arity}]
}

// AddProcedure declares a procedure, whose name and arity together must be new.
func (o *Object) AddProcedure(procedure *Procedure) {
	o.procedures[signature{procedure.Name, len(procedure.Parameters)}] = procedure
	o.Procedures = append(o.Procedures, procedure)
}

// Defines reports whether the object has a procedure of that name, of any arity.
func (o *Object) Defines(name string) bool {
	return slices.ContainsFunc(o.Procedures, func(p *Procedure) bool { return p.Name == name })
}

// HasVariable reports whether name is a non-logical variable of the object.
func (o *Object) HasVariable(name string) bool { return o.variables[name] }

// AddVariable declares a non-logical variable, whose name must be new.
func (o *Object) AddVariable(v Variable) {
	o.variables[v.Name], o.Variables = true, append(o.Variables, v)
}

// String returns the program as text that reads back the same.
func (p *Program) String() string {
	var text strings.Builder
	for _, key := range p.keys {
		text.WriteString(sentence(p.facts[key].String()))
	}
	for _, o := range p.Objects[1:] {
		fmt.Fprintf(&text, "object %v {\n", logic.Atom(o.Name))
		o.write(&text, "  ")
		text.WriteString("}\n")
	}
	p.Objects[0].write(&text, "")
	for _, query := range p.Queries {
		text.WriteString(sentence("?- " + Rewrite(query.Goal, p.Objects[0].quote, nil).String()))
	}
	return text.String()
}

func (o *Object) write(text *strings.Builder, indent string) {
	for _, v := range o.Variables {
		text.WriteString(sentence(indent + "var " + logic.Atom(v.Name).Operand() + " = " + o.quote(v.Initial).Operand()))
	}
	for _, p := range o.Procedures {
		head, body := CallText(p.Name, p.Parameters...), Rewrite(p.Body, o.quote, nil).String()
		text.WriteString(sentence(indent + head + " <- " + body))
	}
}

// symbols are the characters that join into one token.
const symbols = `+-*/\^<>=~:.?@#&$`

// sentence ends a declaration, taking care that the full stop does not join a symbol.
func sentence(text string) string {
	if strings.ContainsAny(text[len(text)-1:], symbols) {
		text += " "
	}
	return text + ".\n"
}

// quote marks the data in t that would otherwise be read as something to evaluate.
func (o *Object) quote(t logic.Term) logic.Term {
	name := t.Functor()
	switch {
	case t.Kind() == logic.Constant && o.HasVariable(name):
	case t.Kind() == logic.Compound && (logic.IsOperator(name, t.Arity()) || name == quote && t.Arity() == 1):
	default:
		return t.MapArgs(o.quote)
	}
	return logic.New(quote, t)
}

// CallText writes name(args...), or the bare name if there are no arguments.
func CallText(name string, args ...logic.Term) string {
	text := logic.Atom(name).Quoted()
	if len(args) == 0 {
		return text
	}
	parts := make([]string, len(args))
	for i, arg := range args {
		parts[i] = arg.String()
	}
	return text + "(" + strings.Join(parts, ", ") + ")"
}

// Beside writes left!right or left?right, with a space only where reading needs one.
func Beside(left logic.Term, operator string, right logic.Term) string {
	before, after := left.Below(650), right.Below(650)
	if strings.ContainsAny(before[len(before)-1:], symbols) {
		before += " "
	}
	if strings.ContainsAny(after[:1], symbols+"(") {
		after = " " + after
	}
	return before + operator + after
}
