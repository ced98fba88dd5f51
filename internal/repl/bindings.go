package repl

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// objectOf returns the object of a process that is called main, c#n or c#n.k.
func objectOf(process string) term.Ref {
	mark := strings.LastIndexByte(process, '#')
	if mark < 0 {
		return term.Ref{Class: "user"}
	}
	number, _, _ := strings.Cut(process[mark+1:], ".")
	instance, _ := strconv.Atoi(number)
	return term.Ref{Class: term.Atom(process[:mark]), Instance: instance}
}

// bindingsAt shows where a goal is written, the values of the variables that are
// written in it, and the non-logical variables of its object.
func bindingsAt(p production.Port, objects []production.Object) string {
	var lines []string
	if p.Pos.IsValid() {
		lines = append(lines, "    "+p.Pos.String(), p.Pos.Excerpt())
		for _, b := range writtenVariables(p) {
			lines = append(lines, "    "+b.Name+" = "+show(b.Value))
		}
	}
	if i := slices.IndexFunc(objects, func(o production.Object) bool { return o.Name == objectOf(p.Process) }); i >= 0 {
		for _, v := range objects[i].Variables {
			lines = append(lines, "    var "+v.Name+" = "+show(v.Value))
		}
	}
	if len(lines) == 0 {
		return "    This goal is not written in this process: it came as a call, or through a variable."
	}
	return strings.Join(lines, "\n")
}

// writtenVariables matches a goal with its text. Compiled clauses keep no names, but their goals keep their places.
func writtenVariables(p production.Port) (found []production.Binding) {
	const goalPriority = 899 // below \+, & and the comma
	recalled := regexp.MustCompile(`(^|[^'])\$(\p{Lu})`)
	text := &syntax.Source{Text: recalled.ReplaceAllString(p.Pos.Source.Text[p.Pos.Offset:], "$1$2")}
	written, err := syntax.NewParser(text, syntax.DLP()).Term(goalPriority)
	if err != nil {
		return nil
	}
	for pending := [][2]term.Term{{written.Term, p.Goal}}; len(pending) > 0; {
		pattern, value := pending[len(pending)-1][0], pending[len(pending)-1][1]
		pending = pending[:len(pending)-1]
		if v, ok := pattern.(term.Var); ok && v.Name != "_" && v.Name != "" {
			if !slices.ContainsFunc(found, func(b production.Binding) bool { return b.Name == v.Name }) {
				found = append(found, production.Binding{Name: v.Name, Value: value})
			}
		} else if name, patterns, ok := term.Callable(pattern); ok {
			values, _ := term.Match(value, name, len(patterns)) // none, if it has been evaluated
			for i, value := range slices.Backward(values) {
				pending = append(pending, [2]term.Term{patterns[i], value})
			}
		}
	}
	return found
}
