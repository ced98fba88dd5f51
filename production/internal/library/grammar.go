package library

// Grammar rules, translated as in ISO/IEC TS 13211-3.

import (
	"fmt"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// maxGrammarDepth bounds the recursion over a body's control constructs.
const maxGrammarDepth = 100_000

var (
	atomArrow  = machine.Known("-->")
	atomPhrase = machine.Known("phrase")
)

func grammarBuiltins() []builtin {
	return []builtin{
		{"dcg_translate_rule", 2, func(m *machine.Machine, args []cell) bool {
			return m.Match(args[0], atomArrow, 2) && m.Unify(args[1], grammarRule(m, args[0]))
		}},
		{"$grammar_body", 4, func(m *machine.Machine, args []cell) bool {
			m.MustCallable(args[0])
			for _, list := range args[1:3] {
				if _, _, ok := m.ListCell(list); !ok && list != machine.Nil && !isVar(m, list) {
					m.TypeError("list", list)
				}
			}
			return m.Unify(args[3], grammarBody(m, args[0], args[1], args[2], 0))
		}},
	}
}

// TranslateGrammarRule returns the clause for Head --> Body, with the rule's own variables.
func TranslateGrammarRule(p *machine.Program, rule term.Term) (clause term.Term, err error) {
	m := machine.New(p)
	ball := m.Try(func() {
		cells, originals, unused := map[term.Var]cell{}, map[term.Var]term.Var{}, 0
		clause = m.ToTerm(grammarRule(m, m.FromTerm(rule, cells)))
		for v, c := range cells {
			originals[m.ToTerm(c).(term.Var)], unused = v, max(unused, v.ID+1)
		}
		clause = term.Substitute(clause, func(v term.Var) term.Term {
			if _, ok := originals[v]; !ok {
				originals[v] = term.Var{ID: unused}
				unused++
			}
			return originals[v]
		})
	})
	if ball != nil {
		_, parts, _ := term.Callable(p.Term(ball))
		return nil, fmt.Errorf("this grammar rule cannot be translated: %s", syntax.Prolog().Quoted(parts[0]))
	}
	return clause, nil
}

func grammarRule(m *machine.Machine, rule cell) cell {
	head, body := m.Arg(rule, 0), m.Arg(rule, 1)
	from, to := m.NewVar(), m.NewVar()
	if !m.Match(head, atomComma, 2) {
		return m.Compound(atomNeck, nonTerminal(m, head, from, to), grammarBody(m, body, from, to, 0))
	}
	middle := m.NewVar()
	goals := m.Compound(atomComma, grammarBody(m, body, from, middle, 0), terminals(m, m.Arg(head, 1), to, middle))
	return m.Compound(atomNeck, nonTerminal(m, m.Arg(head, 0), from, to), goals)
}

func nonTerminal(m *machine.Machine, c, from, to cell) cell {
	name, arity := m.Functor(m.MustCallable(c))
	args := make([]cell, arity, arity+2)
	for i := range args {
		args[i] = m.Arg(c, i)
	}
	return m.Compound(name, append(args, from, to)...)
}

func terminals(m *machine.Machine, list, from, to cell) cell {
	return m.Compound(atomEqual, from, m.PartialList(m.MustList(list), to))
}

// grammarBody returns the goal that parses body between the lists from and to.
func grammarBody(m *machine.Machine, body, from, to cell, depth int) cell {
	if depth++; depth > maxGrammarDepth {
		m.ResourceError("grammar_depth")
	}
	if isVar(m, body) {
		return m.Compound(atomPhrase, body, from, to)
	}
	part := func(i int, from, to cell) cell { return grammarBody(m, m.Arg(body, i), from, to, depth) }
	readsNothing := func(goal cell) cell { return m.Compound(atomComma, goal, m.Compound(atomEqual, from, to)) }
	functor, arity := m.Functor(m.MustCallable(body))
	switch name := m.Name(functor); {
	case arity == 2 && name == ".", arity == 0 && name == "[]":
		return terminals(m, body, from, to)
	case arity == 2 && (name == "," || name == "->" || name == "*->"):
		middle := m.NewVar()
		return m.Compound(functor, part(0, from, middle), part(1, middle, to))
	case arity == 2 && (name == ";" || name == "|"):
		return compound(m, ";", part(0, from, to), part(1, from, to))
	case arity == 1 && name == `\+`:
		return readsNothing(m.Compound(functor, part(0, from, m.NewVar())))
	case arity == 1 && name == "{}":
		return readsNothing(m.Arg(body, 0))
	case arity == 0 && name == "{}":
		return readsNothing(machine.True)
	case arity == 0 && name == "!":
		return readsNothing(body)
	}
	return nonTerminal(m, body, from, to)
}
