package machine

import (
	"math"
	"math/big"
	"math/bits"
	"time"
)

// function is an evaluable functor. A unary one gets its argument twice.
type function struct {
	op    opcode
	apply func(m *Machine, a, b number) number
}

// maxIntegerBits bounds an integer, because one operation cannot be preempted.
const maxIntegerBits = 1 << 26

var functions = map[Cell]*function{}

// DefineFunction adds an evaluable functor of arity 0 or 1 to every program. The
// argument and the result are numbers. Call it only while a package is initialised.
func DefineFunction(name string, arity int, fn func(m *Machine, arg Cell) Cell) {
	functions[knownFunctor(name, arity)] = &function{opUnary, func(m *Machine, a, _ number) number {
		return m.evaluate(fn(m, m.numberCell(a)))
	}}
}

func init() {
	define := func(arity int, op opcode, apply func(*Machine, number, number) number, names ...string) {
		for _, name := range names {
			functions[knownFunctor(name, arity)] = &function{op, apply}
		}
	}
	define(2, opAdd, add, "+")
	define(2, opSub, subtract, "-")
	define(2, opMul, multiply, "*")
	define(2, opDivide, divide, "/")
	define(2, opIntDiv, division(func(a, b int64) int64 { return a / b }, (*big.Int).Quo), "//")
	define(2, opMod, division(func(a, b int64) int64 { return a % b }, (*big.Int).Rem), "rem")
	define(2, opIntDiv, division(func(a, b int64) int64 { return (a - modulo(a, b)) / b }, bigFloorDiv), "div")
	define(2, opMod, division(modulo, bigModulo), "mod")
	define(2, opMin, minimum, "min")
	define(2, opMax, maximum, "max")
	define(2, opBinary, power, "^")
	define(2, opBinary, starPower, "**")
	define(2, opShiftLeft, func(m *Machine, a, b number) number { return shift(m, a, b, 1) }, "<<")
	define(2, opShiftRight, func(m *Machine, a, b number) number { return shift(m, a, b, -1) }, ">>")
	define(2, opAnd, bitwise(func(a, b int64) int64 { return a & b }, (*big.Int).And), `/\`)
	define(2, opOr, bitwise(func(a, b int64) int64 { return a | b }, (*big.Int).Or), `\/`)
	define(2, opXor, bitwise(func(a, b int64) int64 { return a ^ b }, (*big.Int).Xor), "xor")
	define(2, opBinary, gcd, "gcd")
	define(2, opBinary, arcTangent, "atan2", "atan")
	define(2, opBinary, func(m *Machine, a, b number) number { return m.float(math.Copysign(m.toFloat(a), m.toFloat(b))) }, "copysign")
	define(2, opBinary, func(m *Machine, a, b number) number {
		return divide(m, logarithm(math.Log)(m, b, b), logarithm(math.Log)(m, a, a))
	}, "log")

	define(1, opUnary, func(_ *Machine, a, _ number) number { return a }, "+")
	define(1, opUnary, negate, "-")
	define(1, opUnary, absolute, "abs")
	define(1, opUnary, sign, "sign")
	define(1, opUnary, func(m *Machine, a, _ number) number { return subtract(m, integer(-1), m.whole(a)) }, `\`)
	define(1, opUnary, func(m *Machine, a, _ number) number { return add(m, m.whole(a), integer(1)) }, "succ")
	define(1, opUnary, mostSignificantBit, "msb")
	define(1, opUnary, rounding(math.Trunc), "truncate")
	define(1, opUnary, rounding(math.Floor), "floor")
	define(1, opUnary, rounding(math.Ceil), "ceiling")
	define(1, opUnary, rounding(math.Round), "round", "integer")
	define(1, opUnary, logarithm(math.Log), "log")
	define(1, opUnary, logarithm(math.Log2), "log2")
	define(1, opUnary, logarithm(math.Log10), "log10")
	define(2, opBinary, func(m *Machine, a, b number) number {
		divisor := gcd(m, a, b).toBig()
		if divisor.Sign() == 0 {
			return integer(0)
		}
		return absolute(m, multiply(m, bigNumber(new(big.Int).Quo(a.toBig(), divisor)), b), b)
	}, "lcm")
	for _, r := range []struct {
		name string
		f    func(float64) float64
	}{
		{"float", func(f float64) float64 { return f }},
		{"float_integer_part", math.Trunc},
		{"float_fractional_part", func(f float64) float64 { return f - math.Trunc(f) }},
		{"sqrt", math.Sqrt}, {"exp", math.Exp},
		{"sin", math.Sin}, {"cos", math.Cos}, {"tan", math.Tan},
		{"asin", math.Asin}, {"acos", math.Acos}, {"atan", math.Atan},
		{"sinh", math.Sinh}, {"cosh", math.Cosh}, {"tanh", math.Tanh},
		{"asinh", math.Asinh}, {"acosh", math.Acosh}, {"atanh", math.Atanh},
	} {
		define(1, opUnary, func(m *Machine, a, _ number) number { return m.float(r.f(m.toFloat(a))) }, r.name)
	}

	constant := func(name string, value func(*Machine) number) {
		define(0, opEval, func(m *Machine, _, _ number) number { return value(m) }, name)
	}
	constant("pi", func(m *Machine) number { return m.float(math.Pi) })
	constant("e", func(m *Machine) number { return m.float(math.E) })
	constant("epsilon", func(m *Machine) number { return m.float(0x1p-52) })
	constant("max_integer", func(*Machine) number { return integer(math.MaxInt64) })
	constant("min_integer", func(*Machine) number { return integer(math.MinInt64) })
	constant("max_tagged_integer", func(*Machine) number { return integer(maxSmall) })
	constant("min_tagged_integer", func(*Machine) number { return integer(minSmall) })
	constant("realtime", func(*Machine) number { return integer(time.Now().Unix()) })
}

// whole returns n, which must be an integer.
func (m *Machine) whole(n number) number {
	if n.isFloat {
		m.TypeError("integer", m.numberCell(n))
	}
	return n
}

// reserveBits refuses to make an integer that is too large.
func (m *Machine) reserveBits(n float64) {
	if n > maxIntegerBits {
		m.ResourceError("integer_size")
	}
	m.Reserve(int64(n / 8))
}

func add(m *Machine, a, b number) number {
	if a.isFloat || b.isFloat {
		return m.float(m.toFloat(a) + m.toFloat(b))
	}
	if sum := a.bits + b.bits; a.big == nil && b.big == nil && (sum^a.bits)&(sum^b.bits) >= 0 {
		return integer(sum)
	}
	return bigNumber(new(big.Int).Add(a.toBig(), b.toBig()))
}

func subtract(m *Machine, a, b number) number {
	if a.isFloat || b.isFloat {
		return m.float(m.toFloat(a) - m.toFloat(b))
	}
	if difference := a.bits - b.bits; a.big == nil && b.big == nil && (a.bits^b.bits)&(a.bits^difference) >= 0 {
		return integer(difference)
	}
	return bigNumber(new(big.Int).Sub(a.toBig(), b.toBig()))
}

func multiply(m *Machine, a, b number) number {
	if a.isFloat || b.isFloat {
		return m.float(m.toFloat(a) * m.toFloat(b))
	}
	if a.big == nil && b.big == nil && math.Abs(float64(a.bits)*float64(b.bits)) < 1<<62 {
		return integer(a.bits * b.bits)
	}
	x, y := a.toBig(), b.toBig()
	m.reserveBits(float64(x.BitLen() + y.BitLen()))
	return bigNumber(new(big.Int).Mul(x, y))
}

// divide gives a float, even for integers that divide exactly.
func divide(m *Machine, a, b number) number {
	switch {
	case b.sign() == 0 && a.sign() == 0 && (a.isFloat || b.isFloat):
		m.EvaluationError("undefined")
	case b.sign() == 0:
		m.EvaluationError("zero_divisor")
	case !a.isFloat && !b.isFloat && (a.big != nil || b.big != nil):
		f, _ := new(big.Rat).SetFrac(a.toBig(), b.toBig()).Float64()
		return m.float(f)
	}
	return m.float(m.toFloat(a) / m.toFloat(b))
}

type bigOperation func(result, a, b *big.Int) *big.Int

func division(onWords func(a, b int64) int64, onBig bigOperation) func(*Machine, number, number) number {
	return func(m *Machine, a, b number) number {
		if m.whole(a); m.whole(b).sign() == 0 {
			m.EvaluationError("zero_divisor")
		}
		if a.big == nil && b.big == nil && fitsSmall(a.bits) && fitsSmall(b.bits) {
			return integer(onWords(a.bits, b.bits))
		}
		return bigNumber(onBig(new(big.Int), a.toBig(), b.toBig()))
	}
}

// modulo has the sign of b.
func modulo(a, b int64) int64 {
	r := a % b
	if r != 0 && (r^b) < 0 {
		r += b
	}
	return r
}

func bigModulo(result, a, b *big.Int) *big.Int {
	if result.Rem(a, b).Sign()*b.Sign() < 0 {
		result.Add(result, b)
	}
	return result
}

func bigFloorDiv(result, a, b *big.Int) *big.Int {
	if _, r := result.QuoRem(a, b, new(big.Int)); r.Sign()*b.Sign() < 0 {
		result.Sub(result, big.NewInt(1))
	}
	return result
}

func bitwise(onWords func(a, b int64) int64, onBig bigOperation) func(*Machine, number, number) number {
	return func(m *Machine, a, b number) number {
		if a.isWord() && b.isWord() {
			return integer(onWords(a.bits, b.bits))
		}
		return bigNumber(onBig(new(big.Int), m.whole(a).toBig(), m.whole(b).toBig()))
	}
}

// shift goes left by direction × b places.
func shift(m *Machine, a, b number, direction int64) number {
	m.whole(a)
	places := int64(m.whole(b).sign()) * math.MaxInt32
	if b.big == nil {
		places = min(max(b.bits, -math.MaxInt32), math.MaxInt32)
	}
	switch places *= direction; {
	case a.big == nil && (places <= 0 || a.bits == 0):
		return integer(a.bits >> max(-places, 0))
	case places <= 0:
		return bigNumber(new(big.Int).Rsh(a.big, uint(-places)))
	case a.big == nil && places < 63 && a.bits<<places>>places == a.bits:
		return integer(a.bits << places)
	}
	m.reserveBits(float64(a.toBig().BitLen()) + float64(places))
	return bigNumber(new(big.Int).Lsh(a.toBig(), uint(places)))
}

func gcd(m *Machine, a, b number) number {
	if !a.isWord() || !b.isWord() || !fitsSmall(a.bits) || !fitsSmall(b.bits) {
		return bigNumber(new(big.Int).GCD(nil, nil, m.whole(a).toBig(), m.whole(b).toBig()))
	}
	x, y := a.bits, b.bits
	for y != 0 {
		x, y = y, x%y
	}
	return integer(max(x, -x))
}

func minimum(_ *Machine, a, b number) number {
	if compareNumbers(b, a) < 0 {
		return b
	}
	return a
}

func maximum(_ *Machine, a, b number) number {
	if compareNumbers(b, a) > 0 {
		return b
	}
	return a
}

func floatPower(m *Machine, a, b number) number {
	if a.sign() == 0 && b.sign() < 0 {
		m.EvaluationError("zero_divisor")
	}
	return m.float(math.Pow(m.toFloat(a), m.toFloat(b)))
}

// starPower is **, which gives an integer for integers unless the exponent is negative.
func starPower(m *Machine, a, b number) number {
	if b.sign() < 0 {
		return floatPower(m, a, b)
	}
	return power(m, a, b)
}

func power(m *Machine, a, b number) number {
	switch {
	case a.isFloat || b.isFloat:
		return floatPower(m, a, b)
	case b.sign() == 0 || a == integer(1) || a == integer(-1) && b.toBig().Bit(0) == 0:
		return integer(1)
	case a == integer(-1) || a.sign() == 0 && b.sign() > 0:
		return a
	case a.sign() == 0:
		m.EvaluationError("zero_divisor")
	case b.sign() < 0:
		m.TypeError("float", m.numberCell(a))
	case b.big != nil:
		m.reserveBits(math.Inf(1))
	case a.big == nil && b.bits < 63 && int64(bits.Len64(uint64(max(a.bits, -a.bits))))*b.bits < 63:
		result := int64(1)
		for range b.bits {
			result *= a.bits
		}
		return integer(result)
	}
	m.reserveBits(float64(a.toBig().BitLen()-1) * float64(b.bits))
	return bigNumber(new(big.Int).Exp(a.toBig(), b.toBig(), nil))
}

func arcTangent(m *Machine, a, b number) number {
	if a.sign() == 0 && b.sign() == 0 {
		m.EvaluationError("undefined")
	}
	return m.float(math.Atan2(m.toFloat(a), m.toFloat(b)))
}

func logarithm(log func(float64) float64) func(*Machine, number, number) number {
	return func(m *Machine, a, _ number) number {
		if a.sign() <= 0 {
			m.EvaluationError("undefined")
		}
		if a.big != nil { // it may be too large for a float
			dropped := a.big.BitLen() - 63
			return m.float(log(float64(new(big.Int).Rsh(a.big, uint(dropped)).Int64())) + float64(dropped)*log(2))
		}
		return m.float(log(m.toFloat(a)))
	}
}

func negate(m *Machine, a, _ number) number {
	if a.isFloat {
		return m.float(-a.float64())
	}
	return subtract(m, integer(0), a)
}

func absolute(m *Machine, a, _ number) number {
	if a.bits < 0 || a.sign() < 0 {
		return negate(m, a, a)
	}
	return a
}

func sign(m *Machine, a, _ number) number {
	if !a.isFloat {
		return integer(int64(a.sign()))
	}
	return m.float(math.Copysign(float64(a.sign()), a.float64()))
}

func mostSignificantBit(m *Machine, a, _ number) number {
	if m.whole(a).sign() <= 0 {
		m.TypeError("not_less_than_one", m.numberCell(a))
	}
	return integer(int64(a.toBig().BitLen() - 1))
}

func rounding(round func(float64) float64) func(*Machine, number, number) number {
	return func(_ *Machine, a, _ number) number {
		if !a.isFloat {
			return a
		}
		f := round(a.float64())
		if math.Abs(f) < 1<<62 {
			return integer(int64(f))
		}
		n, _ := big.NewFloat(f).Int(nil)
		return bigNumber(n)
	}
}
