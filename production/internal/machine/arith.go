package machine

import (
	"cmp"
	"math"
	"math/big"
)

// number is a value during evaluation. An integer that fits in 64 bits is never big.
type number struct {
	bits    int64 // the integer, or the float's bits
	big     *big.Int
	isFloat bool
}

func integer(n int64) number { return number{bits: n} }

func bigNumber(n *big.Int) number {
	if n.IsInt64() {
		return integer(n.Int64())
	}
	return number{big: n}
}

// float returns f as a number, unless it shows that an operation has gone wrong.
func (m *Machine) float(f float64) number {
	if f-f != 0 {
		if math.IsNaN(f) {
			m.EvaluationError("undefined")
		}
		m.EvaluationError("float_overflow")
	}
	return number{bits: int64(math.Float64bits(f)), isFloat: true}
}

func (n number) isWord() bool     { return n.big == nil && !n.isFloat }
func (n number) float64() float64 { return math.Float64frombits(uint64(n.bits)) }

func (n number) toBig() *big.Int {
	if n.big != nil {
		return n.big
	}
	return big.NewInt(n.bits)
}

func (m *Machine) toFloat(n number) float64 {
	switch {
	case n.isFloat:
		return n.float64()
	case n.big == nil:
		return float64(n.bits)
	}
	f, _ := n.big.Float64()
	return m.float(f).float64()
}

func (n number) sign() int {
	switch {
	case n.isFloat:
		return cmp.Compare(n.float64(), 0)
	case n.big != nil:
		return n.big.Sign()
	}
	return cmp.Compare(n.bits, 0)
}

// exactInFloat bounds the integers that a float holds exactly.
const exactInFloat = 1 << 53

// compareNumbers compares exact values.
func compareNumbers(a, b number) int {
	switch {
	case a.isWord() && b.isWord():
		return cmp.Compare(a.bits, b.bits)
	case a.isFloat && b.isFloat:
		return cmp.Compare(a.float64(), b.float64())
	case b.isFloat:
		return -compareNumbers(b, a)
	case !a.isFloat:
		return a.toBig().Cmp(b.toBig())
	case b.big == nil && -exactInFloat <= b.bits && b.bits <= exactInFloat:
		return cmp.Compare(a.float64(), float64(b.bits))
	}
	return big.NewFloat(a.float64()).Cmp(new(big.Float).SetInt(b.toBig()))
}

// number returns the value of c, which is a dereferenced integer or float.
func (m *Machine) number(c Cell) number {
	switch c.tag() {
	case tagInt:
		return integer(c.small())
	case tagFloat:
		return number{bits: m.at(c).small()<<32 | m.at(c+cellSize).small(), isFloat: true}
	}
	return bigNumber(m.BigValue(c))
}

func (m *Machine) numberCell(n number) Cell {
	switch {
	case n.isFloat:
		return m.Float(n.float64())
	case n.big != nil:
		return m.Opaque(bigInteger{n.big})
	}
	return m.Int(n.bits)
}

// Eval returns the value of an arithmetic expression.
func (m *Machine) Eval(c Cell) Cell { return m.numberCell(m.evaluate(c)) }

func (m *Machine) evaluate(c Cell) number {
	if c = m.Deref(c); c.tag() == tagInt || c.tag() == tagFloat {
		return m.number(c)
	}
	if n, ok := m.evaluateSimple(c, simpleDepth); ok {
		return integer(n)
	}
	return m.evaluateTerm(c)
}

const simpleDepth = 4

var (
	functorAdd      = knownFunctor("+", 2)
	functorMultiply = knownFunctor("*", 2)
	functorMod      = knownFunctor("mod", 2)
)

// evaluateSimple is a short cut for shallow expressions over 32-bit integers, which cannot overflow.
func (m *Machine) evaluateSimple(c Cell, depth int) (n int64, ok bool) {
	if c = m.Deref(c); c.tag() == tagInt {
		return c.small(), true
	}
	if c.tag() != tagStruct || depth == 0 || m.at(c).arity() != 2 {
		return 0, false
	}
	a, okA := m.evaluateSimple(*m.word(c-tagStruct, 1), depth-1)
	b, okB := m.evaluateSimple(*m.word(c-tagStruct, 2), depth-1)
	if !okA || !okB || a != int64(int32(a)) || b != int64(int32(b)) {
		return 0, false
	}
	switch functor := *m.at(c); {
	case functor == functorAdd:
		return a + b, true
	case functor == functorPair:
		return a - b, true
	case functor == functorMultiply:
		return a * b, true
	case functor == functorMod && b != 0:
		return modulo(a, b), true
	}
	return 0, false
}

// evaluateTerm keeps its own stack, so an expression may be of any depth.
func (m *Machine) evaluateTerm(c Cell) number {
	type application struct {
		function *function
		right    Cell // 0 once it is being evaluated, or if there is none
		left     number
	}
	pending := make([]application, 0, 8)
	for {
		var value number
		if c = m.Deref(c); numberKinds.has(m.Kind(c)) {
			value = m.number(c)
		} else if functor, args := m.heap.open(c); functor == listHeader && m.Deref(args[1]) == Nil {
			pending, c = append(pending, application{function: functions[functorIdentity]}), args[0]
			m.checkDepth(len(pending))
			continue
		} else if f := m.function(c, functor); len(args) == 0 {
			value = f.apply(m, number{}, number{})
		} else {
			next := application{function: f}
			if len(args) == 2 {
				next.right = args[1]
			}
			pending, c = append(pending, next), args[0]
			m.checkDepth(len(pending))
			continue
		}
		for ; ; pending = pending[:len(pending)-1] {
			if len(pending) == 0 {
				return value
			}
			top := &pending[len(pending)-1]
			if top.right != 0 {
				c, top.right, top.left = top.right, 0, value
				break
			}
			if top.function.op == opUnary {
				top.left = value
			}
			value = top.function.apply(m, top.left, value)
		}
	}
}

// checkDepth stops at an expression deeper than the heap is large, which must be cyclic.
func (m *Machine) checkDepth(depth int) {
	if depth > m.treeBudget() {
		m.EvaluationError("undefined")
	}
}

func (m *Machine) function(c, functor Cell) *function {
	f := functions[functor]
	switch {
	case c.isVar():
		m.InstantiationError()
	case functor == 0:
		m.TypeError("evaluable", c)
	case f == nil:
		m.TypeError("evaluable", m.Indicator(functor.name(), functor.arity()))
	}
	return f
}

// calculateSmall returns the result of an instruction on small integers, or 0 if it takes more thought.
func calculateSmall(op opcode, a, b Cell) Cell {
	switch places := uint64(b.small()); op {
	case opMul:
		if math.Abs(float64(a.small())*float64(b.small())) < maxSmall/2 {
			return small(a.small() * b.small())
		}
	case opAnd:
		return a & b
	case opOr:
		return a | b
	case opXor:
		return a ^ b | tagInt
	case opMin:
		return Cell(min(int64(a), int64(b)))
	case opMax:
		return Cell(max(int64(a), int64(b)))
	case opShiftLeft:
		if n := int64(a - tagInt); places < 60 && n<<places>>places == n {
			return Cell(n<<places) | tagInt
		}
	case opShiftRight:
		if places < 60 {
			return small(a.small() >> places)
		}
	}
	return 0
}

// floatOperand returns a float, or a small integer as one, and NaN for any other term.
func (m *Machine) floatOperand(c Cell) float64 {
	switch c.tag() {
	case tagFloat:
		return math.Float64frombits(uint64(*m.word(c-tagFloat, 0)>>tagBits<<32 | *m.word(c-tagFloat, 1)>>tagBits))
	case tagInt:
		return float64(c.small())
	}
	return math.NaN()
}

func calculateFloat(op opcode, a, b float64) float64 {
	switch op {
	case opAdd:
		return a + b
	case opSub:
		return a - b
	case opMul:
		return a * b
	case opDivide:
		return a / b
	}
	return math.NaN()
}

// calculate does what the arithmetic instructions do not do in place.
func (m *Machine) calculate(pc *instr) {
	x := &m.w.x
	x[scratch] = pc.k
	if a, b := m.Deref(x[pc.b]), m.Deref(x[pc.c]); bothSmall(a, b) && pc.op != opDivide {
		if c := calculateSmall(pc.op, a, b); c != 0 {
			x[pc.a] = c
			return
		}
	} else if f := calculateFloat(pc.op, m.floatOperand(a), m.floatOperand(b)); f-f == 0 {
		h := m.allocBytes(2 * cellSize)
		*m.word(h, 0), *m.word(h, 1) = splitFloat(f)
		x[pc.a] = h | tagFloat
		return
	}
	m.origin, m.callee = pc.site, pc.pred
	if pc.g != 0 {
		x[pc.a] = m.Simplify(pc.site.operator, x[pc.b], x[pc.c])
		return
	}
	a := m.evaluate(x[pc.b])
	b := a
	if pc.op != opUnary {
		b = m.evaluate(x[pc.c])
	}
	x[pc.a] = m.numberCell(pc.site.function.apply(m, a, b))
}

// compareOperands is the general case of the comparisons. With g set, the source has c before b.
func (m *Machine) compareOperands(pc *instr) bool {
	x := &m.w.x
	if a, b := m.Deref(x[pc.b]), m.Deref(x[pc.c]); a.tag() == tagFloat && b.tag() == tagFloat {
		return holds(pc.op, cmp.Compare(m.floatOperand(a), m.floatOperand(b)))
	}
	m.origin, m.callee = pc.site, pc.pred
	if pc.g != 0 {
		c := m.evaluate(x[pc.c])
		return holds(pc.op, compareNumbers(m.evaluate(x[pc.b]), c))
	}
	return holds(pc.op, compareNumbers(m.evaluate(x[pc.b]), m.evaluate(x[pc.c])))
}

func holds(relation opcode, order int) bool {
	switch relation {
	case opLess:
		return order < 0
	case opLessEq:
		return order <= 0
	}
	return (order == 0) == (relation == opEqual)
}

var (
	atomIntDiv      = Known("//")
	atomRem         = Known("rem")
	functorIdentity = knownFunctor("+", 1)
)

// simplifier returns the function by which DLP simplifies an operator. For // that is the remainder.
func simplifier(operator Cell, arity int) *function {
	if operator == atomIntDiv {
		operator = atomRem
	}
	return functions[header(operator, arity)]
}

// Simplify returns the value of operator(operands...) if they are one or two
// numbers, and otherwise that term. The operator // is the remainder.
func (m *Machine) Simplify(operator Cell, operands ...Cell) Cell {
	operator = m.must(operator, 1<<KindAtom, "atom")
	if n := len(operands); n == 1 || n == 2 {
		a, b := m.Deref(operands[0]), m.Deref(operands[n-1])
		if numberKinds.has(m.Kind(a)) && numberKinds.has(m.Kind(b)) {
			if f := simplifier(operator, n); f != nil {
				return m.numberCell(f.apply(m, m.number(a), m.number(b)))
			}
		}
	}
	return m.Compound(operator, operands...)
}

func defineArithmetic(mod *Module) {
	mod.define("is", 2, func(m *Machine, a []Cell) bool { return m.Unify(a[0], m.Eval(a[1])) }).inline = inlineIs
	comparison := func(name string, relation opcode, direction int) {
		mod.define(name, 2, func(m *Machine, a []Cell) bool {
			return holds(relation, direction*compareNumbers(m.evaluate(a[0]), m.evaluate(a[1])))
		}).inline = inlineComparison(relation, direction < 0)
	}
	comparison("<", opLess, 1)
	comparison(">", opLess, -1)
	comparison("=<", opLessEq, 1)
	comparison(">=", opLessEq, -1)
	comparison("=:=", opEqual, 1)
	comparison(`=\=`, opNotEqual, 1)
	simplify := func(m *Machine, a []Cell) bool {
		return m.Unify(a[len(a)-1], m.Simplify(a[0], a[1:len(a)-1]...))
	}
	mod.define("$simplify", 3, simplify)
	mod.define("$simplify", 4, simplify).inline = inlineSimplify
	mod.define("succ", 2, succ)
	mod.define("plus", 3, plus)
}

func (m *Machine) integerValue(c Cell) number { return m.number(m.mustInteger(c)) }

func succ(m *Machine, args []Cell) bool {
	for _, c := range args {
		if !c.isVar() && m.integerValue(c).sign() < 0 {
			m.TypeError("not_less_than_zero", c)
		}
	}
	if !args[0].isVar() {
		return m.Unify(args[1], m.numberCell(add(m, m.number(args[0]), integer(1))))
	}
	n := m.integerValue(args[1])
	return n.sign() > 0 && m.Unify(args[0], m.numberCell(subtract(m, n, integer(1))))
}

func plus(m *Machine, args []Cell) bool {
	value := func(i int) number { return m.number(m.must(args[i], numberKinds, "number")) }
	switch {
	case args[0].isVar():
		return m.Unify(args[0], m.numberCell(subtract(m, value(2), value(1))))
	case args[1].isVar():
		return m.Unify(args[1], m.numberCell(subtract(m, value(2), value(0))))
	}
	return m.Unify(args[2], m.numberCell(add(m, value(0), value(1))))
}
