package library

// A program uses few of the predicates that are written in Prolog. So at start-up
// their files are only split into tokens, which is enough to find each predicate's
// text and to make its atoms. The text is parsed when the predicate is first needed.

import (
	"embed"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

//go:embed prolog/*.pl
var prologFiles embed.FS

// definition is the text of a predicate. Its clauses stand together, and their heads use no operator.
type definition struct {
	name  string
	arity int
	text  string
}

// must panics on an error, which can only be a fault in this package.
func must[T any](value T, err error) T {
	if err != nil {
		panic("library: " + err.Error())
	}
	return value
}

func addClauses(module *machine.Module, path string) {
	for _, d := range definitions(path, func(name string) { module.Program().Atom(name) }) {
		module.Defer(d.name, d.arity, d.clauses)
	}
}

func (d definition) clauses() (clauses []term.Term) {
	for _, clause := range must(syntax.ParseProgram(&syntax.Source{Name: d.name, Text: d.text}, syntax.Prolog())).User.Clauses {
		clauses = append(clauses, clause.Term)
	}
	return clauses
}

// definitions splits a file into its predicates, and tells of every atom in it.
func definitions(path string, atom func(string)) (found []definition) {
	text := string(must(prologFiles.ReadFile(path)))
	for _, punctuation := range []string{",", "|", "{}", string(term.Nil), string(term.Cons)} {
		atom(punctuation)
	}
	parser := syntax.NewParser(&syntax.Source{Name: path, Text: text}, syntax.Prolog())
	for start := 0; parser.Peek().Kind != syntax.EOF; {
		token := parser.Next()
		head, depth, inHead := token, 0, parser.Peek().Is("(")
		arity := 0
		for ; token.Kind != syntax.EndToken && token.Kind != syntax.EOF; token = parser.Next() {
			switch {
			case token.Kind == syntax.NameToken:
				atom(token.Text)
			case !inHead:
			case token.Is("(") || token.Is("[") || token.Is("{"):
				depth++
			case token.Is(")") || token.Is("]") || token.Is("}"):
				if depth--; depth == 0 {
					arity, inHead = arity+1, false
				}
			case token.Is(",") && depth == 1:
				arity++
			}
		}
		if last := len(found) - 1; last < 0 || found[last].name != head.Text || found[last].arity != arity {
			start, found = head.Pos.Offset, append(found, definition{name: head.Text, arity: arity})
		}
		found[len(found)-1].text = text[start : token.Pos.Offset+1]
	}
	return found
}
