package library

// The layout of clauses, for listing/1 and portray_clause/1.

import (
	"strings"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// maxIndent is the depth past which control constructs stay on one line.
const maxIndent = 32

type clauseLayout struct {
	m     *machine.Machine
	names map[term.Var]string
	text  strings.Builder
}

func portrayClause(m *machine.Machine, c cell) string {
	clause := m.ToTerm(c)
	writeLimited(m, clause, plain) // refuses a term that is too large to walk as a tree
	l := clauseLayout{m: m, names: clauseVariableNames(clause)}
	if args, ok := term.Match(clause, ":-", 2); ok {
		l.term(args[0], 1199)
		if args[1] != term.Atom("true") {
			l.text.WriteString(" :-")
			l.newLine(1)
			l.conjunction(args[1], 1)
		}
	} else if args, ok := term.Match(clause, ":-", 1); ok {
		l.text.WriteString(":- ")
		l.term(args[0], 1199)
	} else {
		l.term(clause, 1200)
	}
	return endClause(l.text.String()) + "\n"
}

// clauseVariableNames names the variables A, B and so on, and a singleton _.
func clauseVariableNames(clause term.Term) map[term.Var]string {
	counts, names := map[term.Var]int{}, map[term.Var]string{}
	for sub := range term.Subterms(clause) {
		if v, ok := sub.(term.Var); ok {
			counts[v]++
		}
	}
	next := 0
	for _, v := range term.Variables(clause) {
		if names[v] = "_"; counts[v] > 1 {
			names[v] = syntax.Prolog().Write(term.New("$VAR", term.Int(next)), plain)
			next++
		}
	}
	return names
}

func (l *clauseLayout) term(t term.Term, priority int) {
	options := quoted
	options.Spacing, options.Priority = true, priority
	options.VarName = func(v term.Var) string { return l.names[v] }
	l.text.WriteString(writeLimited(l.m, t, options))
}

func (l *clauseLayout) newLine(depth int) { l.text.WriteString("\n" + strings.Repeat("    ", depth)) }

func (l *clauseLayout) conjunction(body term.Term, depth int) {
	for pair, ok := term.Match(body, ",", 2); ok; pair, ok = term.Match(body, ",", 2) {
		l.goal(pair[0], depth)
		l.text.WriteString(",")
		l.newLine(depth)
		body = pair[1]
	}
	l.goal(body, depth)
}

// branching returns the operator and the operands of A ; B, A -> B or A *-> B.
func branching(t term.Term) (operator term.Atom, operands []term.Term) {
	name, args, _ := term.Callable(t)
	if len(args) == 2 && (name == ";" || name == "->" || name == "*->") {
		return name, args
	}
	return "", nil
}

func (l *clauseLayout) goal(goal term.Term, depth int) {
	if operator, _ := branching(goal); operator == "" || depth > maxIndent {
		l.term(goal, 999)
		return
	}
	l.text.WriteString("(   ")
	for pair, ok := term.Match(goal, ";", 2); ok; pair, ok = term.Match(goal, ";", 2) {
		l.branch(pair[0], depth)
		l.newLine(depth)
		l.text.WriteString(";   ")
		goal = pair[1]
	}
	l.branch(goal, depth)
	l.newLine(depth)
	l.text.WriteString(")")
}

func (l *clauseLayout) branch(goal term.Term, depth int) {
	if operator, operands := branching(goal); operator != "" && operator != ";" {
		l.conjunction(operands[0], depth+1)
		l.newLine(depth)
		l.text.WriteString(string(operator + "  ")[:4])
		goal = operands[1]
	}
	l.conjunction(goal, depth+1)
}
