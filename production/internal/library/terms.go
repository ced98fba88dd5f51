package library

// Helpers of bagof/3 and setof/3, and other predicates on whole terms.

import (
	"slices"

	"github.com/dlpsem/dlpsem/production/internal/machine"
)

var (
	atomCaret    = machine.Known("^")
	atomExpanded = machine.Known("$expanded")
	atomAt       = machine.Known("$at")
	atomVar      = machine.Known("$VAR")
)

func termBuiltins() []builtin {
	return []builtin{
		{"$free_variables", 4, freeVariables},
		{"$bags", 2, groupByWitness},
		{"$root", 1, func(m *machine.Machine, args []cell) bool { return m.Unify(args[0], m.Root()) }},
		{"numbervars", 3, func(m *machine.Machine, args []cell) bool {
			return m.Unify(args[2], m.Int(numberVariables(m, args[0], atomVar, m.MustInt(args[1]))))
		}},
		{"$must_be_partial_list", 1, func(m *machine.Machine, args []cell) bool {
			m.MustPartialList(args[0])
			return true
		}},
	}
}

func numberVariables(m *machine.Machine, c, functor cell, next int64) int64 {
	for _, v := range m.Variables(c) {
		m.Unify(v, m.Compound(functor, m.Int(next)))
		next++
	}
	return next
}

// variantKey returns a ground term that is the same for c and its variants alone.
func variantKey(m *machine.Machine, c cell) cell {
	key := m.Copy(c)
	numberVariables(m, key, m.Atom("$variant"), 0)
	return key
}

// freeVariables is '$free_variables'(+Template, +Goal, -Inner, -Witness): Inner is
// Goal without its Vars^ prefixes, and Witness lists the variables that neither
// they nor Template hold (ISO 7.1.1.4).
func freeVariables(m *machine.Machine, args []cell) bool {
	bound, goal, expanded := []cell{args[0]}, args[1], false
	for inner := goal; ; {
		if m.Match(inner, atomCaret, 2) {
			bound, inner = append(bound, m.Arg(inner, 0)), m.Arg(inner, 1)
			if goal = inner; expanded {
				goal = m.Compound(atomExpanded, inner)
			}
		} else if m.Match(inner, atomExpanded, 1) {
			inner, expanded = m.Arg(inner, 0), true
		} else if m.Match(inner, atomAt, 2) {
			inner = m.Arg(inner, 1)
		} else {
			break
		}
		m.Reserve(int64(len(bound)) * 8) // ends a cyclic chain of prefixes
	}
	quantified := m.List(bound...)
	free := m.Variables(m.Cons(quantified, goal))[len(m.Variables(quantified)):]
	return m.Unify(args[2], goal) && m.Unify(args[3], m.List(free...))
}

// groupByWitness is '$bags'(+Pairs, -Bags). It gathers the answers of Witness-Answer
// pairs whose witnesses are variants, unifies those, and sorts the bags by witness.
func groupByWitness(m *machine.Machine, args []cell) bool {
	type answer struct{ key, witness, value cell }
	var answers []answer
	for _, pair := range m.MustList(args[0]) {
		if !m.Match(pair, atomMinus, 2) {
			return m.TypeError("pair", pair)
		}
		a := answer{m.Arg(pair, 0), m.Arg(pair, 0), m.Arg(pair, 1)}
		if !m.Ground(a.witness) {
			a.key = variantKey(m, a.witness)
		}
		answers = append(answers, a)
	}
	slices.SortStableFunc(answers, func(a, b answer) int { return m.Compare(a.key, b.key) })
	var bags []cell
	for len(answers) > 0 {
		first, values := answers[0], []cell(nil)
		for ; len(answers) > 0 && m.Compare(first.key, answers[0].key) == 0; answers = answers[1:] {
			m.Unify(first.witness, answers[0].witness)
			values = append(values, answers[0].value)
		}
		bags = append(bags, m.Compound(atomMinus, first.witness, m.List(values...)))
	}
	slices.SortFunc(bags, func(a, b cell) int { return m.Compare(m.Arg(a, 0), m.Arg(b, 0)) })
	return m.Unify(args[1], m.List(bags...))
}
