// Package dlp translates DLP into the smallest calculus that can express a
// program (Eliëns, "DLP: A Language for Distributed Logic Programming", 3.3 and 7.2).
package dlp

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/lang/l3"
	"github.com/dlpsem/dlpsem/syntax"
)

// Language returns DLP, as the commands and the properties take it.
func Language() kit.Language {
	return kit.Language{Name: "DLP", Extension: ".dlp", Summary: "DLP itself, translated to the smallest calculus that fits", Load: load, Grammar: Grammar}
}

func load(source *syntax.Source, options kit.Options) (*kit.Program, error) {
	dialect := syntax.DLP()
	parsed, err := syntax.ParseProgram(source, dialect)
	if err != nil {
		return nil, err
	}
	if options.Goal != nil {
		goal, err := syntax.ParseTerm(options.Goal, dialect)
		if err != nil {
			return nil, err
		}
		declarations := slices.DeleteFunc(parsed.User.Directives, func(d syntax.Clause) bool { return !isDeclaration(d.Node) })
		parsed.User.Directives = append(declarations, goal)
	}
	t := translate(parsed, options.Printed)
	if err := inOrder(t.Errors).Err(); err != nil {
		return nil, err
	}
	language, text := l3.Calculus, t.program
	if t.BeyondL2 == nil {
		if smaller, lowered := t.lower(); t.BeyondL2 == nil {
			language, text = smaller, lowered
		}
	}
	if err := inOrder(t.BeyondL2).Err(); err != nil && options.Printed {
		return nil, err
	}
	program := language.Program(text, options)
	program.Warnings = inOrder(t.Warnings)
	if language.Name == l3.Calculus.Name {
		program.IsException = l3.IsException
	}
	return program, nil
}

// inOrder sorts messages by place. An inherited clause is translated once for
// each heir, so it also removes repetitions.
func inOrder(list syntax.ErrorList) syntax.ErrorList {
	slices.SortStableFunc(list, func(a, b *syntax.Error) int { return a.Pos.Offset - b.Pos.Offset })
	return slices.CompactFunc(list, func(a, b *syntax.Error) bool { return a.Pos == b.Pos })
}
