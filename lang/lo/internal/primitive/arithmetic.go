// Package primitive computes what the system calls of Linear Objects do with
// values that are already known: arithmetic, type tests and drawing. When a call
// waits, fails or binds is decided by the rules and by the executor, each for itself.
package primitive

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/lang/lo/internal/source"
	"github.com/dlpsem/dlpsem/term"
)

// Evaluate returns the value of a ground expression: a number, a vector m(X,Y),
// or a matrix m(A,B,C,D), given row by row.
func Evaluate(expression term.Term) (term.Term, error) {
	name, args, ok := term.Callable(expression)
	if !ok {
		return expression, nil
	}
	values := make([]term.Term, len(args))
	for i, arg := range args {
		var err error
		if values[i], err = Evaluate(arg); err != nil {
			return nil, err
		}
	}
	for _, v := range values {
		if !isNumber(v) {
			return onArrays(name, values)
		}
	}
	if name == "m" && (len(values) == 2 || len(values) == 4) {
		return term.New(name, values...), nil
	}
	return onNumbers(name, values...)
}

// Compare decides a comparison of two ground expressions, such as <.
func Compare(operator term.Atom, left, right term.Term) (bool, error) {
	x, err := number(left)
	if err != nil {
		return false, err
	}
	y, err := number(right)
	if err != nil {
		return false, err
	}
	return Orders(operator, compare(x, y)), nil
}

// Orders reports whether a comparison holds of two numbers whose difference has that sign.
func Orders(operator term.Atom, sign int) bool {
	switch operator {
	case "<":
		return sign < 0
	case ">":
		return sign > 0
	case "=<":
		return sign <= 0
	case ">=":
		return sign >= 0
	case "=:=":
		return sign == 0
	}
	return sign != 0
}

// HasType decides a type test on a term that is no variable. For a compound, nil will do.
func HasType(test term.Atom, t term.Term) bool {
	switch t.(type) {
	case term.Atom:
		return test == "nonvar" || test == "atom"
	case term.Int, term.BigInt:
		return test != "atom"
	case term.Float:
		return test == "nonvar" || test == "number"
	}
	return test == "nonvar"
}

func number(expression term.Term) (term.Term, error) {
	value, err := Evaluate(expression)
	if err == nil && !isNumber(value) {
		err = typeError("number", value)
	}
	return value, err
}

func isNumber(t term.Term) bool { return HasType("number", t) }

func compare(x, y term.Term) int { return logic.CompareNumbers(logic.From(x), logic.From(y)) }

func typeError(wanted string, culprit term.Term) error {
	return fmt.Errorf("type_error(%s, %s)", wanted, source.AtomText(culprit))
}

func float(n term.Term) float64 {
	switch n := n.(type) {
	case term.Int:
		return float64(n)
	case term.BigInt:
		f, _ := n.Float64()
		return f
	}
	return float64(n.(term.Float))
}

var floatFunctions = map[term.Atom]func(float64) float64{
	"sqrt": math.Sqrt, "sin": math.Sin, "cos": math.Cos, "round": math.Round,
}

func onNumbers(name term.Atom, x ...term.Term) (term.Term, error) {
	switch {
	case name == "pi" && len(x) == 0:
		return term.Float(math.Pi), nil
	case (name == "min" || name == "max") && len(x) == 2:
		if (compare(x[0], x[1]) > 0) == (name == "min") {
			return x[1], nil
		}
		return x[0], nil
	case name == "abs" && len(x) == 1:
		return calculate("*", x[0], term.Int(compare(x[0], term.Int(0))))
	case name == "round" && len(x) == 1 && HasType("integer", x[0]):
		return x[0], nil
	case name == "//" && len(x) == 2: // the kit's // is DLP's, the remainder
		remainder, err := calculate("//", x...)
		if err != nil {
			return nil, err
		}
		return Evaluate(term.New("div", term.New("-", x[0], remainder), x[1]))
	case logic.IsOperator(string(name), len(x)):
		return calculate(name, x...)
	case floatFunctions[name] == nil || len(x) != 1:
		return nil, typeError("evaluable", term.New("/", name, term.Int(len(x))))
	}
	y := floatFunctions[name](float(x[0]))
	if math.IsNaN(y) || math.IsInf(y, 0) {
		return nil, errors.New("evaluation_error(undefined)")
	}
	if name == "round" {
		whole, _ := big.NewFloat(y).Int(nil)
		return term.Integer(whole), nil
	}
	return term.Float(y), nil
}

func calculate(operator term.Atom, numbers ...term.Term) (term.Term, error) {
	operands := make([]logic.Term, len(numbers))
	for i, n := range numbers {
		operands[i] = logic.From(n)
	}
	result, err := logic.Operation(string(operator), operands...).Evaluate(nil)
	if err != nil {
		return nil, err
	}
	return result.Root(), nil
}

// onArrays writes an operation on vectors or matrices as operations on their entries.
func onArrays(name term.Atom, values []term.Term) (term.Term, error) {
	_, a, _ := term.Callable(values[0])
	_, b, _ := term.Callable(values[len(values)-1])
	size, binary := max(len(a), len(b)), len(values) == 2
	var entry func(i int) term.Term
	switch {
	case name == "-" && len(values) == 1:
		entry = func(i int) term.Term { return term.New(name, a[i]) }
	case binary && (name == "+" || name == "-") && len(a) == len(b):
		entry = func(i int) term.Term { return term.New(name, a[i], b[i]) }
	case binary && name == "*" && a == nil:
		entry = func(i int) term.Term { return term.New(name, values[0], b[i]) }
	case binary && (name == "*" || name == "/") && b == nil:
		entry = func(i int) term.Term { return term.New(name, a[i], values[1]) }
	case binary && name == "*" && len(a) == 4:
		size = len(b)
		entry = func(i int) term.Term {
			columns := size / 2
			row, column := i/columns, i%columns
			return term.New("+", term.New("*", a[2*row], b[column]), term.New("*", a[2*row+1], b[columns+column]))
		}
	default:
		return nil, typeError("evaluable", term.New(name, values...))
	}
	entries := make([]term.Term, size)
	for i := range entries {
		entries[i] = entry(i)
	}
	return Evaluate(term.New("m", entries...))
}
