package machine

// inliner compiles a builtin to something better than a call of its Go function.
type inliner struct {
	// emit reports whether it could.
	emit func(*compiler, *goal) bool
	// isAssignment is set if the builtin seldom fails, so that a guard need not extend to it.
	isAssignment bool
}

func (c *compiler) inline(g *goal) {
	if emit := g.pred.inline.emit; emit == nil || !emit(c, g) {
		c.emitBinding(c.builtinCall(opBuiltin, g))
	}
}

func (c *compiler) builtinCall(op opcode, g *goal) instr {
	s := c.site()
	s.args = c.operands(g.args)
	return instr{op: op, pred: g.pred, site: s}
}

var inlineTest = inliner{emit: func(c *compiler, g *goal) bool {
	c.emitTest(c.builtinCall(opTest, g))
	return true
}}

var inlineUnify = inliner{emit: func(c *compiler, g *goal) bool {
	a, b := g.args[0], g.args[1]
	if c.isNew(b) || !a.isVar() {
		a, b = b, a
	}
	v := c.variable(a)
	switch {
	case !c.isNew(a) || v != anonymous && c.variablesOf(varSet{}, b).has(v):
		c.match(c.value(a), b)
	case b.isVar():
		c.match(c.value(b), a)
	default:
		c.match(c.build(b, c.hint(v), &g.after), a)
	}
	return true
}}

func inlineIdentical(same bool) inliner {
	return inliner{emit: func(c *compiler, g *goal) bool {
		i := instr{op: opIdentical}
		if !same {
			i.c = 1
		}
		i.a = c.valueOrConstant(g.args[0], &i)
		i.b = c.valueOrConstant(g.args[1], &i)
		c.emitTest(i)
		c.release(i.a, i.b)
		return true
	}}
}

func inlineKind(kinds kindSet) inliner {
	return inliner{emit: func(c *compiler, g *goal) bool {
		r := c.value(g.args[0])
		c.emitTest(instr{op: opIsKind, a: r, b: uint8(kinds)})
		c.release(r)
		return true
	}}
}

// result returns the register for an instruction to put the goal's result in, to be matched with t.
func (c *compiler) result(g *goal, t Cell) uint8 {
	if v := c.variable(t); c.isNew(t) && v != anonymous {
		c.retain(g.after)
		return c.temporary(c.hint(v))
	}
	return c.temporary(noHint)
}

// binary fills in the operands of i, and releases them.
func (c *compiler) binary(i *instr, left, right Cell, operand func(Cell, *instr) uint8) {
	i.b = operand(left, i)
	i.c = operand(right, i)
	i.pred = c.goal.pred
	c.release(i.b, i.c)
}

var inlineCompare = inliner{emit: func(c *compiler, g *goal) bool {
	if !c.isNew(g.args[0]) || c.variablesOf(varSet{}, g.args[1:]...) == g.uses && c.variable(g.args[0]) != anonymous {
		return false
	}
	i := instr{op: opCompare}
	c.binary(&i, g.args[1], g.args[2], c.valueOrConstant)
	i.a = c.result(g, g.args[0])
	c.emit(i)
	c.match(i.a, g.args[0])
	return true
}}

var inlineArg = inliner{emit: func(c *compiler, g *goal) bool {
	i := instr{op: opArg, site: c.site()}
	c.binary(&i, g.args[0], g.args[1], c.valueOrConstant)
	i.a = c.result(g, g.args[2])
	c.emitTest(i)
	c.match(i.a, g.args[2])
	return true
}}

// operation returns the instruction, but for its result, that evaluates t if t is a function's term.
func (c *compiler) operation(t Cell) (i instr, ok bool) {
	functor, args := c.cells.open(t)
	f := functions[functor]
	if f == nil || len(args) == 0 {
		return i, false
	}
	i = instr{op: f.op, pred: c.goal.pred, site: c.site()}
	i.site.function = f
	if len(args) == 2 {
		c.binary(&i, args[0], args[1], c.expression)
	} else {
		i.b = c.expression(args[0], &i)
		i.c = i.b
		c.release(i.b)
	}
	return i, true
}

// expression returns an operand of i whose value is t's. It may be a term that is still to be evaluated.
func (c *compiler) expression(t Cell, i *instr) uint8 {
	inner, ok := c.operation(t)
	if !ok {
		return c.valueOrConstant(t, i)
	}
	inner.a = c.temporary(noHint)
	c.emit(inner)
	return inner.a
}

var inlineIs = inliner{isAssignment: true, emit: func(c *compiler, g *goal) bool {
	i, ok := c.operation(g.args[1])
	if !ok {
		i = instr{op: opEval, b: c.value(g.args[1]), pred: g.pred, site: c.site()}
		c.release(i.b)
	}
	i.a = c.result(g, g.args[0])
	c.emit(i)
	c.match(i.a, g.args[0])
	return true
}}

func inlineComparison(op opcode, swapped bool) inliner {
	return inliner{emit: func(c *compiler, g *goal) bool {
		i := instr{op: op, site: c.site()}
		if c.binary(&i, g.args[0], g.args[1], c.expression); swapped {
			i.b, i.c, i.g = i.c, i.b, 1
		}
		c.emitTest(i)
		return true
	}}
}

var inlineSimplify = inliner{isAssignment: true, emit: func(c *compiler, g *goal) bool {
	operator := g.args[0]
	if operator.tag() != tagAtom {
		return false
	}
	f := simplifier(operator, 2)
	if f == nil {
		return false
	}
	i := instr{op: f.op, g: 1, site: c.site()}
	i.site.operator = operator
	c.binary(&i, g.args[1], g.args[2], c.valueOrConstant)
	i.a = c.result(g, g.args[3])
	c.emit(i)
	c.match(i.a, g.args[3])
	return true
}}
