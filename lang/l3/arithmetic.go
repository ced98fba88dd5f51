package l3

import (
	"errors"
	"math"
	"math/big"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/term"
)

// quotient is the // of is/2, under a name that simplification leaves alone.
const quotient = "$quotient"

// number evaluates a term as is/2 does. After an error it returns 0.
func (u *use) number(t logic.Term) logic.Term {
	if t.IsNumber() {
		return t
	}
	if isCons(t) && t.Arg(1) == logic.List() { // as "a" is
		return u.number(t.Arg(0))
	}
	name := t.Functor()
	key := indicator(name, t.Arity())
	function := functions[key]
	if t.Kind() == logic.Variable || name == "" {
		u.raise(mistyped("evaluable", t))
	} else if engineOnly().functions[key] {
		u.Fail(logic.Term{}, u.pos, "the function %s%s", key, isOutside)
	} else if function == nil && !logic.IsOperator(name, t.Arity()) {
		u.raise(mistyped("evaluable", logic.New("/", logic.Atom(name), logic.Int(t.Arity()))))
	}
	operands := t.MapArgs(u.number).Args()
	switch {
	case u.Failed():
		return logic.Int(0)
	case function == nil:
		return u.operate(name, operands...)
	}
	return function(u, operands[0], operands[len(operands)-1])
}

// operate applies one of the operators of simplification.
func (u *use) operate(operator string, operands ...logic.Term) logic.Term {
	result, err := logic.Operation(operator, operands...).Evaluate(nil)
	if arithmetic, ok := errors.AsType[*logic.ArithmeticError](err); ok {
		u.raise(arithmetic.Formal)
		return logic.Int(0)
	}
	return result
}

type function func(u *use, x, y logic.Term) logic.Term

var functions = map[string]function{
	"///2": truncatedQuotient, quotient + "/2": truncatedQuotient,
	"rem/2": func(u *use, x, y logic.Term) logic.Term { return u.operate("//", x, y) },
	"min/2": func(_ *use, x, y logic.Term) logic.Term { return choose(logic.CompareNumbers(y, x) < 0, y, x) },
	"max/2": func(_ *use, x, y logic.Term) logic.Term { return choose(logic.CompareNumbers(y, x) > 0, y, x) },
	"abs/1": func(u *use, x, _ logic.Term) logic.Term { return choose(isNegative(x), u.operate("-", x), x) },
	"sign/1": func(u *use, x, _ logic.Term) logic.Term {
		if sign(x) == 0 {
			return x
		}
		return choose(isFloat(x), u.operate("/", logic.Int(sign(x)), logic.Int(1)), logic.Int(sign(x)))
	},
	"float/1": func(u *use, x, _ logic.Term) logic.Term { return u.operate("/", x, logic.Int(1)) },
	"sqrt/1":  squareRoot,
	"^/2":     power,

	"truncate/1": rounding(math.Trunc), "floor/1": rounding(math.Floor), "ceiling/1": rounding(math.Ceil),
	"round/1": rounding(math.Round), "integer/1": rounding(math.Round),

	`/\/2`: bitwise((*big.Int).And), `\//2`: bitwise((*big.Int).Or), "xor/2": bitwise((*big.Int).Xor),
	"gcd/2": bitwise(func(z, x, y *big.Int) *big.Int { return z.GCD(nil, nil, x, y) }),
	"<</2":  shifting(1), ">>/2": shifting(-1),
}

func choose(first bool, a, b logic.Term) logic.Term {
	if first {
		return a
	}
	return b
}

func sign(x logic.Term) int { return logic.CompareNumbers(x, logic.Int(0)) }

// isNegative holds of -0.0 too.
func isNegative(x logic.Term) bool {
	f, _ := x.Root().(term.Float)
	return sign(x) < 0 || math.Signbit(float64(f))
}

func squareRoot(u *use, x, _ logic.Term) logic.Term {
	if sign(x) == 0 { // -0.0 is its own root
		return u.operate("/", x, logic.Int(1))
	}
	return u.operate("**", x, logic.From(term.Float(0.5)))
}

func truncatedQuotient(u *use, x, y logic.Term) logic.Term {
	return u.operate("div", u.operate("-", x, u.operate("//", x, y)), y)
}

func (u *use) bigInteger(t logic.Term) *big.Int {
	switch n := t.Root().(type) {
	case term.Int:
		return big.NewInt(int64(n))
	case term.BigInt:
		return n.Int
	}
	u.raise(mistyped("integer", t))
	return new(big.Int)
}

func bitwise(operator func(z, x, y *big.Int) *big.Int) function {
	return func(u *use, x, y logic.Term) logic.Term {
		return logic.From(term.Integer(operator(new(big.Int), u.bigInteger(x), u.bigInteger(y))))
	}
}

func shifting(direction int) function {
	return func(u *use, x, y logic.Term) logic.Term {
		u.bigInteger(x)
		u.bigInteger(y)
		factor := bitwise(exponentiate)(u, logic.Int(2), choose(sign(y) < 0, u.operate("-", y), y))
		if sign(y) == direction {
			return u.operate("*", x, factor)
		}
		return u.operate("div", x, factor)
	}
}

// exponentiate takes y to be positive, or x to be 1 or -1.
func exponentiate(z, x, y *big.Int) *big.Int {
	if x.BitLen() > 1 && (y.BitLen() > 31 || int64(x.BitLen())*y.Int64() > logic.MaxSize) {
		panic(logic.ErrTooLarge)
	}
	return z.Exp(x, new(big.Int).Abs(y), nil)
}

func power(u *use, x, y logic.Term) logic.Term {
	if isFloat(x) || isFloat(y) || sign(x) == 0 && sign(y) < 0 {
		return u.operate("**", x, y)
	}
	if sign(y) < 0 && u.bigInteger(x).BitLen() > 1 {
		u.raise(mistyped("float", x))
		return x
	}
	return bitwise(exponentiate)(u, x, y)
}

func rounding(round func(float64) float64) function {
	return func(_ *use, x, _ logic.Term) logic.Term {
		f, ok := x.Root().(term.Float)
		if !ok {
			return x
		}
		n, _ := big.NewFloat(round(float64(f))).Int(nil)
		return logic.From(term.Integer(n))
	}
}
