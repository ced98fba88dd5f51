package logic

// The walks recur on the Go stack, which MaxSize keeps small enough.

import (
	"strconv"

	"github.com/dlpsem/dlpsem/term"
)

// MapArgs returns t with f applied to each argument, left to right.
func (t Term) MapArgs(f func(Term) Term) Term {
	var room [inlineArgs + 1]Term
	args, changed := t.appendArgs(room[:0]), false
	for i, arg := range args {
		args[i] = f(arg)
		changed = changed || args[i] != arg
	}
	if !changed {
		return t
	}
	return build(t.Kind(), t.handle.Value().root, args)
}

func (t Term) mapLeaves(wanted traits, f func(Term) Term) Term {
	switch {
	case !t.has(wanted):
		return t
	case t.Arity() == 0:
		return f(t)
	}
	return t.MapArgs(func(arg Term) Term { return arg.mapLeaves(wanted, f) })
}

// Substitute replaces each occurrence of a variable by its value, left to
// right, and does not look into the values.
func (t Term) Substitute(value func(variable Term) Term) Term { return t.mapLeaves(hasVariable, value) }

// Rename replaces the names of objects, processes and channels.
func (t Term) Rename(rename func(term.Ref) term.Ref) Term {
	return t.mapLeaves(hasName, func(name Term) Term {
		ref, _ := name.Ref()
		if renamed := rename(ref); renamed != ref {
			return Name(renamed)
		}
		return name
	})
}

// Variables returns the distinct variables of t in order of first appearance.
func (t Term) Variables() []Term {
	var variables []Term
	t.Substitute(Renaming(func(v Term, _ int) Term {
		variables = append(variables, v)
		return v
	}))
	return variables
}

// Renaming returns a function for [Term.Substitute] that asks fresh once for
// each distinct variable, with the number of those met before it.
func Renaming(fresh func(variable Term, ordinal int) Term) func(Term) Term {
	var seen map[Term]Term
	return func(v Term) Term {
		renamed, ok := seen[v]
		if !ok {
			if seen == nil {
				seen = map[Term]Term{}
			}
			renamed = fresh(v, len(seen))
			seen[v] = renamed
		}
		return renamed
	}
}

// Numbering returns a [Renaming] to the variables _0, _1 and so on, under the
// renaming with that index.
func Numbering(index int) func(Term) Term {
	return Renaming(func(_ Term, ordinal int) Term { return Renamed("_"+strconv.Itoa(ordinal), index, Term{}) })
}

// Canonical numbers the variables of t from _0. Two terms are variants when
// their canonical forms are equal.
func (t Term) Canonical() Term { return t.Substitute(Numbering(0)) }

// Evaluate replaces t's variables, logical and non-logical, by their values,
// and then does the arithmetic that is written in t. An operation whose operands
// are not all numbers stays, as plain data.
func (t Term) Evaluate(value func(variable Term) Term) (Term, error) {
	var failure error
	var evaluate func(Term) Term
	evaluate = func(t Term) Term {
		switch {
		case t.Kind() == Variable || t.Kind() == NonLogical:
			return value(t)
		case !t.has(hasVariable | hasNonLogical | hasArithmetic):
			return t
		case t.Kind() == Compound:
			return t.MapArgs(evaluate)
		}
		operands, numbers := t.Args(), true
		for i := range operands {
			operands[i] = evaluate(operands[i])
			numbers = numbers && operands[i].IsNumber()
		}
		if numbers && failure == nil {
			var result term.Term
			if result, failure = calculate(t.Functor(), operands); failure == nil {
				return From(result)
			}
		}
		return New(t.Functor(), operands...)
	}
	result := evaluate(t)
	return result, failure
}
