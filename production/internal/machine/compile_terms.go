package machine

import (
	"math"
	"slices"
)

// This file has the compiler's registers, and its code for building and matching terms.

// path is where the variables are, at one place on one path through a clause.
type path struct {
	seen, held, saved varSet // given a value; in a register; in the frame
	reg, slot         [maxVariables]uint8
	owner             [scratch]owner
	framed            bool
	nextSlot          int
}

type owner uint8

const (
	nobody owner = iota
	aVariable
	aTemporary
)

const (
	noHint   = -1
	maxSlots = 250
)

// retain frees the registers of variables that are not in live.
func (p *path) retain(live varSet) {
	for v := range p.held.all() {
		if !live.has(v) {
			p.owner[p.reg[v]] = nobody
			p.held[v>>6] &^= 1 << (v & 63)
		}
	}
}

func (p *path) assign(v variable, r uint8) {
	p.seen, p.held, p.reg[v], p.owner[r] = p.seen.with(v), p.held.with(v), r, aVariable
}

// release frees the registers that are temporaries.
func (p *path) release(regs ...uint8) {
	for _, r := range regs {
		if r != scratch && p.owner[r] == aTemporary {
			p.owner[r] = nobody
		}
	}
}

// temporary takes a free register: the hinted one, or else one that no call needs.
func (c *compiler) temporary(hint int) uint8 {
	r := hint
	if r < c.protected || c.owner[r] != nobody {
		if r = slices.Index(c.owner[c.arity:], nobody); r < 0 {
			panic(tooLarge{})
		}
		r += c.arity
	}
	c.owner[r] = aTemporary
	return uint8(r)
}

// hint returns the register in which the next call wants v.
func (c *compiler) hint(v variable) int {
	if next := c.goal.nextCall; next != nil {
		return slices.IndexFunc(next.args, func(arg Cell) bool { return arg.isVar() && c.variable(arg) == v })
	}
	return noHint
}

// define returns a register for an instruction to put v in.
func (c *compiler) define(v variable) uint8 {
	if v == anonymous {
		return scratch
	}
	r := c.temporary(c.hint(v))
	c.assign(v, r)
	return r
}

// use returns a register that holds v, which it loads or makes if need be.
func (c *compiler) use(v variable) uint8 {
	switch {
	case v == anonymous:
		r := c.temporary(noHint)
		c.emit(instr{op: opNewVar, a: r})
		return r
	case c.held.has(v):
	case c.seen.has(v):
		c.emitPair(opLoad, c.define(v), c.slot[v])
	default:
		c.emit(instr{op: opNewVar, a: c.define(v)})
	}
	return c.reg[v]
}

// isNew reports whether t is a variable that has no value yet on this path.
func (c *compiler) isNew(t Cell) bool {
	v := c.variable(t)
	return t.isVar() && (v == anonymous || !c.seen.has(v))
}

func (c *compiler) newSlot(v variable) uint8 {
	if c.nextSlot >= maxSlots {
		panic(tooLarge{})
	}
	c.saved, c.slot[v] = c.saved.with(v), uint8(c.nextSlot)
	c.nextSlot++
	c.slots = max(c.slots, c.nextSlot)
	return c.slot[v]
}

// save makes the frame if there is none, and puts in it the live variables that have values.
func (c *compiler) save(live varSet) {
	var unsaved []variable
	for v := range live.all() {
		if c.held.has(v) && !c.saved.has(v) {
			unsaved = append(unsaved, v)
		}
	}
	if !c.framed {
		c.framed, c.nextSlot = true, 0
		i := instr{op: opAllocate}
		for _, field := range []*uint8{&i.b, &i.c, &i.d, &i.e, &i.f, &i.g}[:min(6, len(unsaved))] {
			*field = c.reg[unsaved[0]]
			c.newSlot(unsaved[0])
			unsaved = unsaved[1:]
		}
		c.emit(i)
	}
	for _, v := range unsaved {
		c.emit(instr{op: opSave, a: c.reg[v], b: c.newSlot(v)})
	}
}

// value returns a register that holds t. The caller releases it.
func (c *compiler) value(t Cell) uint8 {
	if t.isVar() {
		return c.use(c.variable(t))
	}
	return c.build(t, noHint, nil)
}

// valueOrConstant is like value, but lets one atom or small integer be the instruction's constant.
func (c *compiler) valueOrConstant(t Cell, i *instr) uint8 {
	if t.isImmediate() && i.k == 0 {
		i.k = t
		return scratch
	}
	return c.value(t)
}

// build puts t, which is not a variable, in a temporary. If keep is not nil, the
// result may take the register of a variable that is not in it.
func (c *compiler) build(t Cell, hint int, keep *varSet) uint8 {
	var i instr
	switch functor, args := c.cells.open(t); {
	case t.isImmediate():
		i = instr{op: opConst, k: t}
	case t.tag() == tagFloat:
		i = instr{op: opFloat, k: Cell(math.Float64bits(c.cells.float(t)))}
	case t.tag() == tagExtern:
		i = instr{op: opExtern, site: &site{handle: c.externs[t.index()]}}
	case functor == listHeader && !c.isNew(args[0]) && !c.isNew(args[1]):
		i.op = opPutList
		i.c = c.valueOrConstant(args[1], &i)
		i.b = c.valueOrConstant(args[0], &i)
		c.release(i.b, i.c)
	default:
		i = instr{op: opPutStruct, k: functor, site: &site{args: c.operands(args)}}
	}
	if keep != nil {
		c.retain(*keep)
	}
	i.a = c.temporary(hint)
	c.emit(i)
	return i.a
}

// operands prepares the arguments of a compound or a builtin, for the very next instruction.
func (c *compiler) operands(args []Cell) []operand {
	operands := make([]operand, len(args))
	for i, arg := range slices.Backward(args) {
		if !arg.isVar() && !arg.isImmediate() {
			operands[i] = operand{kind: operandValue, reg: c.value(arg)}
		}
	}
	c.load(args)
	for i, arg := range args {
		if arg.isVar() || arg.isImmediate() {
			operands[i] = c.simpleOperand(arg)
		}
	}
	for _, o := range operands {
		if o.kind == operandValue {
			c.release(o.reg)
		}
	}
	return operands
}

// load brings to registers those of the terms that are variables with values.
func (c *compiler) load(terms []Cell) {
	for _, t := range terms {
		if t.isVar() && !c.isNew(t) {
			c.value(t)
		}
	}
}

func (c *compiler) simpleOperand(t Cell) operand {
	switch {
	case !t.isVar():
		return operand{kind: operandConst, k: t}
	case c.isNew(t):
		return operand{kind: operandNew, reg: c.define(c.variable(t))}
	}
	return operand{kind: operandValue, reg: c.value(t)}
}

// match unifies register r with t, and releases r.
func (c *compiler) match(r uint8, t Cell) {
	switch v := c.variable(t); {
	case c.isNew(t) && v == anonymous:
	case c.isNew(t) && c.owner[r] == aTemporary:
		c.assign(v, r)
	case c.isNew(t):
		c.emitPair(opMove, c.define(v), r)
	case t.isImmediate():
		c.emitBinding(instr{op: opGetConst, a: r, k: t})
	case t.isCompound():
		c.matchCompound(r, t)
		return
	default:
		other := c.value(t)
		c.emitBinding(instr{op: opUnify, a: r, b: other})
		c.release(other)
	}
	c.release(r)
}

func (c *compiler) matchCompound(r uint8, t Cell) {
	functor, args := c.cells.open(t)
	c.load(args)
	c.release(r)
	operands := make([]operand, len(args))
	for i, arg := range args {
		if arg.isVar() || arg.isImmediate() {
			operands[i] = c.simpleOperand(arg)
		} else {
			operands[i] = operand{kind: operandNew, reg: c.temporary(noHint)}
		}
	}
	i := instr{op: opGetStruct, a: r, k: functor}
	switch {
	case functor != listHeader || operands[0].kind == operandConst || operands[1].kind != operandNew:
		i.site = &site{args: operands}
	case operands[0].kind == operandNew:
		i.op, i.b, i.c = opGetList, operands[0].reg, operands[1].reg
	default:
		i.op, i.b, i.c = opGetListVal, operands[0].reg, operands[1].reg
	}
	c.emitBinding(i)
	for n, arg := range args {
		if !arg.isVar() && !arg.isImmediate() {
			c.match(operands[n].reg, arg)
		}
	}
}

// unpack matches register r with t, when indexing has found that it holds a compound with t's functor.
func (c *compiler) unpack(r uint8, t Cell) {
	functor, args := c.cells.open(t)
	var wanted []int
	for n, arg := range args {
		if !arg.isVar() || c.variable(arg) != anonymous {
			wanted = append(wanted, n)
		}
	}
	first := 1
	if functor == listHeader {
		first = 0
	}
	regs := make([]uint8, len(args))
	named := make([]bool, len(args))
	for pair := range slices.Chunk(wanted, 2) {
		if pair[len(pair)-1] == wanted[len(wanted)-1] {
			c.release(r)
		}
		for _, n := range pair {
			if named[n] = c.isNew(args[n]); named[n] {
				regs[n] = c.define(c.variable(args[n]))
			} else {
				regs[n] = c.temporary(noHint)
			}
		}
		left, right := pair[0], pair[len(pair)-1]
		c.emit(instr{op: opUnpack, a: r, b: regs[left], c: regs[right], d: uint8(first + left), e: uint8(first + right)})
	}
	if len(wanted) == 0 {
		c.release(r)
	}
	for _, n := range wanted {
		if !named[n] {
			c.match(regs[n], args[n])
		}
	}
}

func (c *compiler) head(known knownKeys) {
	args := c.cells.headArgs()
	done := make([]bool, len(args))
	for r, arg := range args {
		c.owner[r] = aTemporary
		if done[r] = c.isNew(arg); done[r] {
			c.match(uint8(r), arg)
		}
	}
	for r, arg := range args[:min(len(args), len(known))] {
		switch {
		case done[r] || arg.isVar() || known[r] != c.cells.key(arg):
		case arg.isImmediate():
			done[r] = true
			c.release(uint8(r))
		case arg.isCompound() && known[r].arity() < scratch:
			done[r] = true
			c.unpack(uint8(r), arg)
		}
	}
	for r, arg := range args {
		if !done[r] {
			live := c.needs
			for later := r; later < len(args); later++ {
				if !done[later] {
					live = c.variablesOf(live, args[later])
				}
			}
			c.retain(live)
			c.match(uint8(r), arg)
		}
	}
}
