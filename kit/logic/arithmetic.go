package logic

import (
	"math"
	"math/big"

	"github.com/dlpsem/dlpsem/term"
)

// ArithmeticError is an error of the program, met in arithmetic.
type ArithmeticError struct {
	Formal Term // the first argument of the ISO error term
}

func (e *ArithmeticError) Error() string { return e.Formal.String() }

// IsOperator reports whether simplification evaluates name with that many operands.
func IsOperator(name string, arity int) bool {
	switch name {
	case "+", "-":
		return arity == 1 || arity == 2
	case "*", "/", "//", "**", "mod", "div":
		return arity == 2
	}
	return false
}

// CompareNumbers orders two numbers by value.
func CompareNumbers(a, b Term) int {
	if x, y := integer(a), integer(b); x != nil && y != nil {
		return x.Cmp(y)
	}
	return exact(a).Cmp(exact(b))
}

func evaluationError(what string) error {
	return &ArithmeticError{New("evaluation_error", Atom(what))}
}

// integer returns nil for a float.
func integer(t Term) *big.Int {
	switch n := t.Root().(type) {
	case term.Int:
		return big.NewInt(int64(n))
	case term.BigInt:
		return n.Int
	}
	return nil
}

func exact(t Term) *big.Float {
	if n := integer(t); n != nil {
		return new(big.Float).SetInt(n)
	}
	return big.NewFloat(float64(t.Root().(term.Float)))
}

func calculate(operator string, operands []Term) (term.Term, error) {
	a, b := operands[0], operands[len(operands)-1]
	if len(operands) == 1 {
		operator, a = "*", Int(map[string]int{"+": 1, "-": -1}[operator])
	}
	x, y := integer(a), integer(b)
	if x != nil && y != nil {
		if result, err := onIntegers(operator, x, y); err != nil {
			return nil, err
		} else if result != nil {
			return term.Integer(result), nil
		}
	} else if operator == "//" || operator == "mod" || operator == "div" {
		if x != nil {
			a = b
		}
		return nil, &ArithmeticError{New("type_error", Atom("integer"), a)}
	}
	f, _ := exact(a).Float64()
	g, _ := exact(b).Float64()
	if operator == "/" && f == 0 && g == 0 && (x == nil || y == nil) {
		return nil, evaluationError("undefined")
	}
	return onFloats(operator, f, g)
}

// onIntegers returns nil if the result is a float.
func onIntegers(operator string, x, y *big.Int) (*big.Int, error) {
	// A number counts a symbol for each bit, so that squaring too meets the limit.
	if x.BitLen()+y.BitLen() > MaxSize {
		panic(ErrTooLarge)
	}
	z := new(big.Int)
	switch operator {
	case "+":
		return z.Add(x, y), nil
	case "-":
		return z.Sub(x, y), nil
	case "*":
		return z.Mul(x, y), nil
	case "/":
		return nil, nil
	case "**":
		if y.Sign() < 0 {
			return nil, nil
		}
		if x.CmpAbs(big.NewInt(1)) > 0 && (!y.IsInt64() || y.Int64() > int64(MaxSize/(x.BitLen()-1))) {
			panic(ErrTooLarge)
		}
		return z.Exp(x, y, nil), nil
	}
	if y.Sign() == 0 {
		return nil, evaluationError("zero_divisor")
	}
	quotient, remainder := z.QuoRem(x, y, new(big.Int))
	if operator != "//" && remainder.Sign() == -y.Sign() { // mod and div round down
		quotient.Sub(quotient, big.NewInt(1))
		remainder.Add(remainder, y)
	}
	if operator == "div" {
		return quotient, nil
	}
	return remainder, nil
}

func onFloats(operator string, x, y float64) (term.Term, error) {
	var z float64
	switch operator {
	case "+":
		z = x + y
	case "-":
		z = x - y
	case "*":
		z = x * y
	case "/":
		z = x / y
	case "**":
		z = math.Pow(x, y)
	}
	switch {
	case operator == "/" && y == 0, operator == "**" && x == 0 && y < 0:
		return nil, evaluationError("zero_divisor")
	case math.IsInf(z, 0), math.IsInf(x, 0), math.IsInf(y, 0):
		return nil, evaluationError("float_overflow")
	case math.IsNaN(z):
		return nil, evaluationError("undefined")
	}
	return term.Float(z), nil
}
