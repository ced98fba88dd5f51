package machine

// emulate runs instructions until one stops the machine. Each case does the
// common thing in place, and leaves the rest to a method.
func (m *Machine) emulate(pc *instr) {
	w := m.w
	x := &w.x
	for {
		var c Cell
		switch pc.op {
		case opFail:
			pc = m.backtrack()

		case opMove:
			x[pc.a] = x[pc.b]
			pc = pc.next()
		case opMove3:
			x[pc.a] = x[pc.b]
			x[pc.c] = x[pc.d]
			x[pc.e] = x[pc.f]
			pc = pc.next()
		case opLoad:
			x[pc.a] = *m.slot(m.e + 1 + int(pc.b))
			pc = pc.next()
		case opLoad3:
			e := m.e + 1
			x[pc.a], x[pc.c], x[pc.e] = *m.slot(e + int(pc.b)), *m.slot(e + int(pc.d)), *m.slot(e + int(pc.f))
			pc = pc.next()
		case opSave:
			*m.slot(m.e + 1 + int(pc.b)) = x[pc.a]
			pc = pc.next()
		case opConst:
			x[pc.a] = pc.k
			pc = pc.next()
		case opNewVar:
			v := m.allocBytes(cellSize)
			*m.word(v, 0), x[pc.a] = v, v
			pc = pc.next()
		case opNewSlot:
			v := m.allocBytes(cellSize)
			*m.word(v, 0), x[pc.a], *m.slot(m.e + 1 + int(pc.b)) = v, v, v
			pc = pc.next()
		case opFloat:
			h := m.allocBytes(2 * cellSize)
			*m.word(h, 0), *m.word(h, 1) = splitBits(uint64(pc.k))
			x[pc.a] = h | tagFloat
			pc = pc.next()
		case opExtern:
			x[pc.a] = m.Opaque(pc.site.handle)
			pc = pc.next()

		case opPutList:
			h := m.allocBytes(2 * cellSize)
			x[scratch] = pc.k
			*m.word(h, 0), *m.word(h, 1) = x[pc.b], x[pc.c]
			x[pc.a] = h | tagList
			pc = pc.next()
		case opPutStruct:
			x[pc.a] = m.putStruct(pc)
			pc = pc.next()

		case opUnify:
			a, b := m.Deref(x[pc.a]), m.Deref(x[pc.b])
			if a.isVar() && !b.isVar() {
				m.bind(a, b)
			} else if a != b && !m.Unify(a, b) {
				goto fail
			}
			pc = pc.next()
		case opGetConst:
			if c := m.Deref(x[pc.a]); c.isVar() {
				m.bind(c, pc.k)
			} else if c != pc.k {
				goto fail
			}
			pc = pc.next()
		case opGetList:
			if c := m.Deref(x[pc.a]); c.tag() == tagList {
				x[pc.b], x[pc.c] = *m.word(c-tagList, 0), *m.word(c-tagList, 1)
			} else if c.isVar() {
				h := m.allocBytes(2 * cellSize)
				*m.word(h, 0), *m.word(h, 1) = h, h+cellSize
				x[pc.b], x[pc.c] = h, h+cellSize
				m.bind(c, h|tagList)
			} else {
				goto fail
			}
			pc = pc.next()
		case opGetListVal:
			if c := m.Deref(x[pc.a]); c.isVar() {
				h := m.allocBytes(2 * cellSize)
				*m.word(h, 0), *m.word(h, 1) = x[pc.b], h+cellSize
				x[pc.c] = h + cellSize
				m.bind(c, h|tagList)
			} else if c.tag() == tagList && m.Unify(x[pc.b], *m.word(c-tagList, 0)) {
				x[pc.c] = *m.word(c-tagList, 1)
			} else {
				goto fail
			}
			pc = pc.next()
		case opGetStruct:
			if !m.getStruct(pc) {
				goto fail
			}
			pc = pc.next()
		case opUnpack:
			goto unpack

		case opLess:
			x[scratch] = pc.k
			if a, b := m.Deref(x[pc.b]), m.Deref(x[pc.c]); !bothSmall(a, b) {
				goto compare
			} else if int64(a) >= int64(b) {
				goto jump
			}
			pc = pc.next()
		case opLessEq:
			x[scratch] = pc.k
			if a, b := m.Deref(x[pc.b]), m.Deref(x[pc.c]); !bothSmall(a, b) {
				goto compare
			} else if int64(a) > int64(b) {
				goto jump
			}
			pc = pc.next()
		case opEqual:
			x[scratch] = pc.k
			if a, b := m.Deref(x[pc.b]), m.Deref(x[pc.c]); !bothSmall(a, b) {
				goto compare
			} else if a != b {
				goto jump
			}
			pc = pc.next()
		case opNotEqual:
			x[scratch] = pc.k
			if a, b := m.Deref(x[pc.b]), m.Deref(x[pc.c]); !bothSmall(a, b) {
				goto compare
			} else if a == b {
				goto jump
			}
			pc = pc.next()
		case opIdentical:
			x[scratch] = pc.k
			a, b := m.Deref(x[pc.a]), m.Deref(x[pc.b])
			if same := a == b || !a.isImmediate() && !b.isImmediate() && m.Compare(a, b) == 0; same == (pc.c != 0) {
				goto jump
			}
			pc = pc.next()
		case opIsKind:
			c := m.Deref(x[pc.a])
			kind := kindOfTag(c.tag())
			if kind == KindOpaque {
				kind = m.Kind(c)
			}
			if !kindSet(pc.b).has(kind) {
				goto jump
			}
			pc = pc.next()
		case opTest:
			if !m.callInline(pc) {
				goto jump
			}
			pc = pc.next()

		case opAdd:
			x[scratch] = pc.k
			a, b := m.Deref(x[pc.b]), m.Deref(x[pc.c])
			sum := a + (b - tagInt)
			if !bothSmall(a, b) || int64((sum^a)&(sum^b)) < 0 {
				goto calculate
			}
			x[pc.a] = sum
			pc = pc.next()
		case opSub:
			x[scratch] = pc.k
			a, b := m.Deref(x[pc.b]), m.Deref(x[pc.c])
			difference := a - (b - tagInt)
			if !bothSmall(a, b) || int64((a^b)&(a^difference)) < 0 {
				goto calculate
			}
			x[pc.a] = difference
			pc = pc.next()
		case opMul:
			x[scratch] = pc.k
			a, b := m.Deref(x[pc.b]), m.Deref(x[pc.c])
			if !bothSmall(a, b) || a|b >= 1<<32 { // unless both are natural numbers too small to overflow
				goto calculate
			}
			x[pc.a] = small(a.small() * b.small())
			pc = pc.next()
		case opIntDiv:
			x[scratch] = pc.k
			a, b := m.Deref(x[pc.b]), m.Deref(x[pc.c])
			if !bothSmall(a, b) || b.small() <= 0 || a.small() < 0 {
				goto calculate
			}
			x[pc.a] = small(int64(uint64(a>>tagBits) / uint64(b>>tagBits)))
			pc = pc.next()
		case opMod:
			x[scratch] = pc.k
			a, b := m.Deref(x[pc.b]), m.Deref(x[pc.c])
			if !bothSmall(a, b) || b.small() <= 0 || a.small() < 0 {
				goto calculate
			}
			x[pc.a] = small(int64(uint64(a>>tagBits) % uint64(b>>tagBits)))
			pc = pc.next()
		case opDivide, opAnd, opOr, opXor, opShiftLeft, opShiftRight, opMin, opMax, opBinary, opUnary:
			goto calculate
		case opEval:
			if x[pc.a] = m.Deref(x[pc.b]); x[pc.a].tag() != tagInt {
				m.origin, m.callee = pc.site, pc.pred
				x[pc.a] = m.Eval(x[pc.a])
			}
			pc = pc.next()

		case opBuiltin:
			if !m.callInline(pc) {
				goto fail
			}
			pc = pc.next()
		case opCompare:
			x[scratch] = pc.k
			x[pc.a] = orderAtom(m.order(m.Deref(x[pc.b]), m.Deref(x[pc.c])))
			pc = pc.next()
		case opArg:
			x[scratch] = pc.k
			n, c := m.Deref(x[pc.b]), m.Deref(x[pc.c])
			if n.tag() == tagInt && c.tag() == tagStruct && uint64(n.small()-1) < uint64(m.at(c).arity()) {
				x[pc.a] = *m.word(c-tagStruct, n.index())
				pc = pc.next()
				continue
			}
			m.origin, m.callee = pc.site, pc.pred
			if c = m.nthArgument(n, c); c == 0 {
				goto jump
			}
			x[pc.a] = c
			pc = pc.next()

		case opAllocate:
			e := m.stackTop()
			if e+int(pc.a)+frameMargin > len(m.stack) {
				m.growStack(e + int(pc.a))
			}
			*m.slot(e), *m.continuation(e) = frameHeader(m.e, int(pc.a)), m.cp
			*m.slot(e + 1), *m.slot(e + 2), *m.slot(e + 3) = x[pc.b], x[pc.c], x[pc.d]
			*m.slot(e + 4), *m.slot(e + 5), *m.slot(e + 6) = x[pc.e], x[pc.f], x[pc.g]
			m.e, m.cp = e, pc
			pc = pc.next()
		case opCall:
			m.cp = pc
			goto call
		case opDepart:
			e := m.e
			m.e, m.cp = m.slot(e).previousFrame(), *m.continuation(e)
			goto call
		case opExecute:
			goto call
		case opProceed:
			pc = m.cp.next()
		case opReturn:
			e := m.e
			pc = *m.continuation(e)
			m.e, m.cp = m.slot(e).previousFrame(), pc
			pc = pc.next()
		case opJump:
			goto jump
		case opNote:
			m.origin = pc.site
			pc = pc.next()

		case opSwitch:
			goto index
		case opTry:
			w.alt, w.altTrail, w.altHB, m.hb = pc.jump, len(m.trail), m.hb, m.h
			pc = pc.next()
		case opCommit:
			w.alt, m.hb = nil, w.altHB
			pc = pc.next()
		case opNeck:
			m.neck(pc)
			pc = pc.next()
		case opChoice:
			m.cp = pc
			m.pushChoice(pc.jump, nil)
			pc = pc.next()
		case opMark:
			x[pc.a] = SmallInt(len(m.choices))
			pc = pc.next()
		case opCut:
			if barrier := x[pc.a].index(); barrier < m.guard {
				pc = m.cutInClause(pc)
				continue
			} else if barrier < len(m.choices) {
				m.keepChoices(barrier)
			}
			pc = pc.next()
		case opSoftCut:
			m.softCut(x[pc.a].index())
			pc = pc.next()

		case opLink:
			pc = pc.pred.link()
		case opClauses:
			pc = m.callClauses(pc.pred)
		case opCallBuiltin:
			pc = m.proceedIf(pc.pred.builtin(m, m.arguments(pc.pred)))
		case opControl:
			pc = pc.pred.control(m, m.arguments(pc.pred))
		case opStep:
			pc = pc.site.step(m)
		case opStop:
			return
		}
		continue

	call:
		if m.fuel--; m.fuel < 0 {
			m.origin = pc.site
			pc = m.attend(pc.pred, false)
			continue
		}
		// The usual successors are tested for here, which is quicker than the switch.
		if pc = pc.pred.entry.Load(); pc.op != opSwitch {
			continue
		}
	index:
		if c = m.Deref(x[pc.a]); c.tag() == tagList {
			x[pc.a], pc = c, pc.other
		} else if c.isVar() {
			pc = pc.jump
			continue
		} else {
			x[pc.a], pc = c, pc.site.cases.target(m.heap.key(c))
		}
		if pc.op != opUnpack {
			continue
		}
	unpack:
		c = x[pc.a].address()
		x[pc.b], x[pc.c] = *m.word(c, int(pc.d)), *m.word(c, int(pc.e))
		pc = pc.next()
		continue
	fail:
		pc = m.backtrack()
		continue
	calculate:
		m.calculate(pc)
		pc = pc.next()
		continue
	compare:
		if m.compareOperands(pc) {
			pc = pc.next()
			continue
		}
	jump:
		pc = pc.jump
	}
}

// arguments dereferences the arguments of the builtin p, which is about to run.
func (m *Machine) arguments(p *Pred) []Cell {
	m.callee = p
	args := m.w.x[:p.Arity()]
	for i, arg := range args {
		args[i] = m.Deref(arg)
	}
	return args
}

func (m *Machine) callInline(pc *instr) bool {
	w, operands := m.w, pc.site.args
	m.origin, m.callee = pc.site, pc.pred
	for i := range operands {
		switch o := &operands[i]; o.kind {
		case operandValue:
			w.args[uint8(i)] = m.Deref(w.x[o.reg])
		case operandConst:
			w.args[uint8(i)] = o.k
		default:
			v := m.NewVar()
			w.x[o.reg], w.args[uint8(i)] = v, v
		}
	}
	return pc.pred.builtin(m, w.args[:len(operands)])
}

func (m *Machine) putStruct(pc *instr) Cell {
	x, operands := &m.w.x, pc.site.args
	var c, at Cell
	if pc.k == listHeader {
		at = m.allocBytes(2 * cellSize)
		c = at | tagList
	} else {
		at = m.allocBytes(indexed(1+len(operands), 0))
		*m.word(at, 0), c = pc.k, at|tagStruct
		at += cellSize
	}
	for i := range operands {
		switch o := &operands[i]; o.kind {
		case operandValue:
			*m.word(at, 0) = x[o.reg]
		case operandConst:
			*m.word(at, 0) = o.k
		default:
			*m.word(at, 0), x[o.reg] = at, at
		}
		at += cellSize
	}
	return c
}

func (m *Machine) getStruct(pc *instr) bool {
	x, operands := &m.w.x, pc.site.args
	c := m.Deref(x[pc.a])
	at := c.address()
	switch {
	case c.isVar():
		m.bind(c, m.putStruct(pc))
		return true
	case c.tag() == tagStruct && *m.word(at, 0) == pc.k:
		at += cellSize
	case c.tag() != tagList || pc.k != listHeader:
		return false
	}
	for i := range operands {
		o, arg := &operands[i], *m.word(at, i)
		if o.kind == operandNew {
			x[o.reg] = arg
			continue
		}
		other := o.k
		if o.kind == operandValue {
			other = x[o.reg]
		}
		if arg != other && !m.Unify(arg, other) {
			return false
		}
	}
	return true
}

// neck makes the choice point that the guard has done without, as it would have been before the guard.
func (m *Machine) neck(pc *instr) {
	w, h := m.w, m.hb
	ch := m.pushChoice(pc.jump, w.x[:pc.a])
	if pc.jump == retryStep.asCode() {
		ch.cursor, ch.pred = w.cursor, w.cursorPred
	}
	if w.alt != nil {
		ch.h, m.hb, ch.trail, w.alt = h, h, w.altTrail, nil
	}
}
