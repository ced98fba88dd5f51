package cp

// Unification with the wait annotation, and the built-in predicates, which have
// the same three results. This is all that the rules and the equations share of
// what a step does.

import (
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/term"
)

type result int

const (
	success result = iota
	failure
	suspension
)

// unify extends θ so that a head and an atom are equal. The term ↓t suspends
// against a variable. Arguments are unified in parallel: one may bind what
// another waits for, and one that fails makes all fail.
func unify(θ logic.Subst, head, atom logic.Term) (logic.Subst, result) {
	var ready, waiting [][2]logic.Term
	descend := func(pattern, t logic.Term) {
		for i := range pattern.Arity() {
			ready = append(ready, [2]logic.Term{pattern.Arg(i), t.Arg(i)})
		}
	}
	descend(head, atom)
	for before := θ; ; before = θ {
		for i := 0; i < len(ready); i++ {
			pattern, t := ready[i][0], instantiated(θ, ready[i][1])
			if isAnnotated(pattern) {
				if t.Kind() == logic.Variable {
					waiting = append(waiting, ready[i])
					continue
				}
				if pattern = pattern.Arg(0); pattern.Arity() > 0 && pattern.Arity() == t.Arity() && pattern.Root() == t.Root() {
					descend(pattern, t)
					continue
				}
			}
			var ok bool
			if θ, ok = θ.Unify(pattern, t); !ok {
				return θ, failure
			}
		}
		if len(waiting) == 0 {
			return θ, success
		}
		if θ == before {
			return θ, suspension
		}
		ready, waiting = waiting, nil
	}
}

// instantiated follows θ at the root of t.
func instantiated(θ logic.Subst, t logic.Term) logic.Term {
	for t.Kind() == logic.Variable {
		value := θ.Lookup(t)
		if value == t {
			break
		}
		t = value
	}
	return t
}

// comparisons says, for each order of two numbers, whether the comparison holds.
var comparisons = map[string]struct{ less, equal, greater bool }{
	"<": {less: true}, "=<": {less: true, equal: true},
	">": {greater: true}, ">=": {greater: true, equal: true},
	"=:=": {equal: true}, `=\=`: {less: true, greater: true},
}

func holds(comparison string, order int) bool {
	c := comparisons[comparison]
	return order < 0 && c.less || order == 0 && c.equal || order > 0 && c.greater
}

func isArithmetic(p predicate) bool {
	_, compares := comparisons[p.name]
	return p.arity == 2 && (compares || p.name == "is")
}

func isBuiltin(p predicate) bool {
	return isArithmetic(p) || p == predicate{"=", 2} || p == predicate{`\=`, 2} || p == predicate{"fail", 0}
}

// builtin does a built-in atom. Arithmetic suspends until its operands are ground,
// and s \= t until s and t are the same or cannot become so.
func (p *program) builtin(θ logic.Subst, call logic.Term) (logic.Subst, result, error) {
	atom := unplaced(call)
	if atom.Arity() == 0 {
		return θ, failure, nil
	}
	name, left, right := atom.Functor(), atom.Arg(0), atom.Arg(1)
	if call != atom {
		operands := []logic.Term{θ.Apply(left), θ.Apply(right)}
		if name == "is" {
			operands = operands[1:]
		}
		if !logic.List(operands...).IsGround() {
			return θ, suspension, nil
		}
		for i, operand := range operands {
			var err error
			if operands[i], err = evaluate(operand); err != nil {
				return θ, failure, p.sites[call.Arg(0).Root().(term.Int)].Errorf("%v in %s", err, text(operand))
			}
		}
		if name != "is" {
			return θ, outcome(holds(name, logic.CompareNumbers(operands[0], operands[1]))), nil
		}
		right = operands[0]
	}
	unifier, unifiable := θ.Unify(left, right)
	switch {
	case name != `\=`:
		return unifier, outcome(unifiable), nil
	case unifiable && unifier != θ:
		return θ, suspension, nil
	}
	return θ, outcome(!unifiable), nil
}

func outcome(succeeds bool) result {
	if succeeds {
		return success
	}
	return failure
}

// evaluate gives the value of a ground expression.
func evaluate(t logic.Term) (value logic.Term, err error) {
	if t.IsNumber() {
		return t, nil
	}
	if !logic.IsOperator(t.Functor(), t.Arity()) {
		indicator := logic.New("/", logic.Atom(t.Functor()), logic.Int(t.Arity()))
		return t, &logic.ArithmeticError{Formal: logic.New("type_error", logic.Atom("evaluable"), indicator)}
	}
	operands := t.Args()
	for i := range operands {
		if operands[i], err = evaluate(operands[i]); err != nil {
			return t, err
		}
	}
	operation := logic.Operation(t.Functor(), operands...)
	if t.Functor() == "//" { // the kit's is DLP's remainder, and this one is Prolog's quotient
		operation = logic.Operation("div", logic.Operation("-", operands[0], operation), operands[1])
	}
	return operation.Evaluate(nil)
}
