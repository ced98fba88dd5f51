package lo

// The normal form of a configuration has θ applied and then dropped, its contexts
// sorted, and its variables numbered in order. So a perpetual process that keeps
// making new variables for its streams comes back to a configuration already met.

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/term"
)

func normal(c opsem.Configuration) opsem.Configuration {
	θ := substitution(c.State())
	var terms []logic.Term
	for _, p := range c.Processes {
		terms = append(terms, θ.Apply(asTerm(p)))
	}
	// Sorting and numbering each make the sequence of numbers smaller, or leave it, so this ends.
	for before := []logic.Term(nil); !slices.Equal(before, terms); {
		before = slices.Clone(terms)
		for i, t := range terms {
			if t.Functor() == contextFunctor {
				terms[i] = t.MapArgs(func(list logic.Term) logic.Term { return logic.List(sorted(items(list))...) })
			}
		}
		number := logic.Renaming(func(_ logic.Term, ordinal int) logic.Term { return logic.Renamed("", ordinal+1, logic.Term{}) })
		for i, t := range sorted(terms) {
			terms[i] = t.Substitute(number)
		}
	}
	result := opsem.Configuration{Entries: slices.DeleteFunc(slices.Clone(c.Entries), func(e state.Entry) bool {
		return e.Cell == substitutionCell || e.Cell == renamingCell
	})}
	for _, t := range terms {
		result.Processes = append(result.Processes, asProcess(t))
	}
	return result
}

const contextFunctor = "context"

func asTerm(p opsem.Process) logic.Term {
	if q, ok := p.(query); ok {
		return logic.New(strconv.FormatBool(q.failed), logic.Int(q.index), q.bindings)
	}
	return logic.New(contextFunctor, p.(multiset).atoms, p.(multiset).compounds)
}

func asProcess(t logic.Term) opsem.Process {
	if t.Functor() == contextFunctor {
		return multiset{t.Arg(0), t.Arg(1)}
	}
	return query{int(t.Arg(0).Root().(term.Int)), t.Arg(1), t.Functor() == "true"}
}

// sorted orders terms in place: by their shape, and then by the numbers of their variables.
func sorted(terms []logic.Term) []logic.Term {
	slices.SortStableFunc(terms, func(a, b logic.Term) int {
		var byVariables int
		byShape := compareShapes(a, b, &byVariables)
		return cmp.Or(byShape, byVariables)
	})
	return terms
}

// compareShapes takes all variables as equal, and notes the order of the first two that differ.
func compareShapes(a, b logic.Term, byVariables *int) int {
	switch {
	case a == b:
		return 0
	case a.Kind() != b.Kind():
		return cmp.Compare(a.Kind(), b.Kind())
	case a.Kind() == logic.Variable:
		*byVariables = cmp.Or(*byVariables, cmp.Compare(a.Root().(term.Var).ID, b.Root().(term.Var).ID))
		return 0
	}
	order := cmp.Or(cmp.Compare(a.Arity(), b.Arity()), term.Compare(b.Root(), a.Root()))
	for i := 0; order == 0 && i < a.Arity(); i++ {
		order = compareShapes(a.Arg(i), b.Arg(i), byVariables)
	}
	return order
}
