// Package gen makes programs from a small grammar of text templates. One
// [Grammar] gives every program in order of size, random programs, and the
// smaller neighbours of a program that has shown a fault.
package gen

import (
	"maps"
	"slices"
	"strconv"
)

// Grammar maps each nonterminal to its productions. Programs start from the
// nonterminal "program".
//
//	gen.Grammar{
//		"program": {"$?p ?- $goal.\n"},
//		"goal":    {"a", "b", "p", "$goal ; $goal", "$goal ; $goal"},
//		"p":       {"p <- a ; $goal.\n"},
//	}
//
// A production is text with holes:
//
//   - $name stands for any production of name. Write ${name} if a letter
//     follows, and $$ for a dollar sign.
//   - $?name is the place of a declaration. It is $name if the program uses the
//     word name, and otherwise empty. A word refers to the nearest production
//     around it that has such a place, so each object can declare its own p.
//
// The first production is the simplest: shrinking tends towards it, and it must
// not lead back to its own nonterminal through first productions. A production
// listed twice is drawn twice as often.
type Grammar map[string][]string

// Extend returns g with the productions of more added after its own.
func (g Grammar) Extend(more Grammar) Grammar {
	out := g.Replace(nil)
	for name, productions := range more {
		out[name] = slices.Concat(g[name], productions)
	}
	return out
}

// Replace returns g with the nonterminals of other defined as they are there.
func (g Grammar) Replace(other Grammar) Grammar {
	out := make(Grammar, len(g)+len(other))
	maps.Copy(out, g)
	maps.Copy(out, other)
	return out
}

// Union returns a grammar of the programs of all the grammars, each drawn as
// often as it is listed. Their nonterminals are renamed apart, so extend them first.
func Union(grammars ...Grammar) Grammar {
	union := Grammar{}
	for i, g := range grammars {
		first := slices.IndexFunc(grammars, func(other Grammar) bool { return maps.EqualFunc(g, other, slices.Equal) })
		suffix := copyMark + strconv.Itoa(first)
		if union[start] = append(union[start], "$"+start+suffix); first < i {
			continue
		}
		for name, productions := range g {
			union[name+suffix] = productions // their holes get the suffix in Compile, not when a program starts
		}
	}
	return union
}
