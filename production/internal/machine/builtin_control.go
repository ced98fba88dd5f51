package machine

import (
	"math"
	"math/big"
)

const maxCallArity = 11

var (
	atomCallCleanup = Known("$call_cleanup")
	atomInf         = Known("inf")
	atomInfinite    = Known("infinite")
)

func defineControl(mod *Module) {
	succeed := func(*Machine, []Cell) *instr { return &proceedInstr }
	fail := func(*Machine, []Cell) *instr { return &failInstr }
	interpret := func(m *Machine, args []Cell) *instr { return m.call(m.Compound(m.callee.functor.name(), args...)) }
	not := func(m *Machine, args []Cell) *instr { return m.ifThenElse(m.body(args[0]), atomFail, True) }
	for _, d := range []struct {
		name      string
		arity     int
		construct construct
		run       func(*Machine, []Cell) *instr
	}{
		{"true", 0, constructTrue, succeed},
		{"otherwise", 0, constructNone, succeed},
		{"fail", 0, constructFail, fail},
		{"false", 0, constructFail, fail},
		{"!", 0, constructCut, succeed},
		{",", 2, constructAnd, interpret},
		{";", 2, constructOr, interpret},
		{"|", 2, constructOr, interpret},
		{"->", 2, constructIf, interpret},
		{"*->", 2, constructSoftIf, interpret},
		{"$at", 2, constructAt, interpret},
		{"$expanded", 1, constructExpanded, interpret},
		{`\+`, 1, constructNot, not},
		{"not", 1, constructNot, not},
		{"once", 1, constructOnce, func(m *Machine, a []Cell) *instr { return m.ifThenElse(m.body(a[0]), True, atomFail) }},
		{"ignore", 1, constructIgnore, func(m *Machine, a []Cell) *instr { return m.ifThenElse(m.body(a[0]), True, True) }},
		{"forall", 2, constructForall, forall},
		{"catch", 3, constructCatch, (*Machine).catch},
		{"throw", 1, constructCatch, throw},
		{"findall", 3, constructNone, findall},
		{"findall", 4, constructNone, findall},
		{"setup_call_cleanup", 3, constructNone, setupCallCleanup},
		{"call_cleanup", 2, constructNone, callCleanup},
		{"$call_cleanup", 2, constructCall, callCleanup},
	} {
		mod.defineStep(d.name, d.arity, d.run).construct = d.construct
	}
	for arity := 1; arity <= maxCallArity; arity++ {
		mod.defineStep("call", arity, callN).construct = constructCall
	}
	mod.DefineControl("repeat", 0, repeat{}.Redo)
	mod.DefineControl("between", 3, between)
	mod.DefineControl("halt", 0, func(m *Machine, _ []Cell) bool { return m.Halt(0) })
	mod.DefineControl("halt", 1, func(m *Machine, a []Cell) bool { return m.Halt(int(m.MustInt(a[0]))) })
	mod.defineStep("garbage_collect", 0, func(m *Machine, _ []Cell) *instr {
		m.collectAndResize()
		return &proceedInstr
	})
}

func callN(m *Machine, args []Cell) *instr {
	if len(args) == 1 {
		return m.call(args[0])
	}
	goal, extra := args[0], args[1:]
	wrapped := m.heap.key(goal) == functorExpanded
	functor, own := m.heap.open(m.heap.unwrap(goal))
	if functor == 0 {
		m.notAGoal(goal)
	}
	arity := len(own) + len(extra)
	if arity > MaxPredArity {
		return m.unknown(header(functor.name(), min(arity, MaxArity)))
	}
	x := m.w.x[:arity]
	copy(x[len(own):], extra)
	copy(x, own)
	if m.module.Expand == nil && m.Trace == nil {
		return m.enter(m.module.resolve(header(functor.name(), arity)), true)
	}
	if goal = m.Compound(functor.name(), x...); !wrapped {
		goal = m.expand(goal, len(extra))
	}
	return m.solve(m.toBody(goal), len(m.choices))
}

func forall(m *Machine, args []Cell) *instr {
	condition, action := args[0], args[1]
	counterexample := m.Compound(functorAnd.name(), m.Compound(atomCall, condition), m.Compound(atomNot, action))
	return m.ifThenElse(counterexample, atomFail, True)
}

func throw(m *Machine, args []Cell) *instr {
	if args[0].isVar() {
		m.InstantiationError()
	}
	return m.throw(m.Detach(args[0]), nil)
}

func setupCallCleanup(m *Machine, args []Cell) *instr {
	setup, goal, cleanup := args[0], args[1], m.MustCallable(args[2])
	rest := m.Compound(atomCallCleanup, goal, cleanup)
	return m.ifThenElse(m.body(setup), rest, atomFail)
}

func callCleanup(m *Machine, args []Cell) *instr {
	return m.callCleanup(args[0], m.MustCallable(args[1]))
}

// bag collects the solutions of findall as one recorded list, so that they come back in one copy.
type bag struct {
	machine *Machine
	list    Record
	tail    int // the place that the next list cell goes in
	bytes   int64
}

func findall(m *Machine, args []Cell) *instr {
	m.MustPartialList(args[2])
	template, goal := args[0], m.body(args[1])
	mark := len(m.choices)
	m.pushRedo(&bag{machine: m})
	m.guard = mark + 1
	m.pushFrame(collectStep.asContinuation(), template, SmallInt(mark))
	return m.solve(goal, mark+1)
}

func (m *Machine) collectSolution() *instr {
	b := m.choices[m.stack[m.e+2].small()].redo.(*bag)
	list, externs := &b.list, len(b.list.externs)
	if list.cells == nil {
		list.cells, m.w.spareBag = append(m.w.spareBag[:0], 0), nil
	}
	at := len(list.cells)
	list.cells = roomFor(list.cells, at/8+16)
	if template := m.Deref(m.stack[m.e+1]); template.isImmediate() {
		list.cells = append(list.cells, template, Nil)
	} else {
		m.copyOut(list, template, Nil)
	}
	list.cells[b.tail], b.tail = indexed(at, tagList), at+1
	size := int64(len(list.cells)-at) * cellSize
	for _, h := range list.externs[externs:] {
		size += externSize(h)
	}
	b.bytes += size
	m.bagBytes += size
	if b.bytes > smallBag {
		m.Reserve(0)
	}
	return &failInstr
}

// smallBag is the size up to which a bag is not worth a look at the memory limit.
const smallBag = 4096

func (b *bag) Cancel() { b.machine.bagBytes -= b.bytes }

func (b *bag) Redo(m *Machine, args []Cell) bool {
	b.Cancel()
	tail := Nil
	if len(args) == 4 {
		tail = args[3]
	}
	if b.tail == 0 {
		return m.Unify(args[2], tail)
	}
	base := m.copyIn(&b.list)
	*m.word(base, b.tail), m.w.spareBag = tail, b.list.cells
	return m.Unify(args[2], *m.word(base, 0))
}

type repeat struct{}

func (r repeat) Redo(m *Machine, _ []Cell) bool {
	m.pushRedo(r)
	return true
}

func between(m *Machine, args []Cell) bool {
	low, high, unbounded := m.mustInteger(args[0]), args[1], args[1] == atomInf || args[1] == atomInfinite
	if !unbounded {
		m.mustInteger(high)
	}
	switch {
	case !args[2].isVar():
		n := m.mustInteger(args[2])
		return m.Compare(low, n) <= 0 && (unbounded || m.Compare(n, high) <= 0)
	case !unbounded && m.Compare(low, high) > 0:
		return false
	case low.tag() == tagInt && unbounded:
		return (&counter{low.small(), math.MaxInt64}).Redo(m, args)
	case bothSmall(low, high):
		return (&counter{low.small(), high.small()}).Redo(m, args)
	}
	return bigCounter{m.BigValue(low), m.BigValue(high)}.Redo(m, args)
}

type counter struct{ next, last int64 }

func (c *counter) Redo(m *Machine, args []Cell) bool {
	n := c.next
	if c.next++; n < c.last {
		m.pushRedo(c)
	}
	m.bind(args[2], m.Int(n))
	return true
}

// bigCounter counts for ever if last is nil.
type bigCounter struct{ next, last *big.Int }

func (c bigCounter) Redo(m *Machine, args []Cell) bool {
	if c.last == nil || c.next.Cmp(c.last) < 0 {
		m.pushRedo(bigCounter{new(big.Int).Add(c.next, big.NewInt(1)), c.last})
	}
	return m.Unify(args[2], m.BigInt(c.next))
}
