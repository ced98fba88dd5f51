package machine

import "slices"

// The compiler's second phase emits code along each path through a clause.
// Instructions work on registers. A variable moves to a slot of the frame only
// when a call or a choice point would lose it, and the frame is made at the
// first such place, so a path with only tests and a last call has none.
//
// The head and the tests after it are a guard: they run with no choice point,
// and leave the argument registers alone for the next clause.

// knownKeys is what indexing has found in a call's first arguments, or zero.
type knownKeys [switchedArgs]Cell

// label is a place to jump to: in the code being made, or else outside it.
type label struct {
	at      int
	outside *instr
}

type guard struct {
	onFailure *label
	tried     bool // bindings may have to be undone
}

type compiler struct {
	*parsedClause
	path

	code      []instr
	jumps     map[int]*label
	slots     int
	guard     *guard
	protected int   // registers below this hold the call's arguments for the next clause
	goal      *goal // being compiled
	straight  int   // instructions before this must not be merged with later ones
}

// compile returns code for the clause that goes to alt when it fails, or nil if it is too large.
func (clause *parsedClause) compile(alt *instr, known knownKeys) (entry *instr) {
	defer abandonIfTooLarge(&entry)
	c := &compiler{parsedClause: clause, jumps: map[int]*label{}, goal: &goal{nextCall: clause.first}}
	body := clause.body
	if alt != nil {
		c.guard, c.protected = &guard{onFailure: &label{outside: alt}}, c.pred.Arity()
	}
	c.head(known)

	inline := 0
	for inline < len(body) && body[inline].kind == goalInline {
		inline++
	}
	if inline < len(body) && body[inline].kind == goalCut {
		c.sequence(body[:inline], false)
		c.commit()
		c.markBarrier(c.barrier, body[inline].after)
		body = body[inline+1:]
	} else {
		for inline > 0 && body[inline-1].pred.inline.isAssignment {
			inline--
		}
		c.sequence(body[:inline], false)
		body = body[inline:]
		c.markBarrier(c.barrier, needed(body, varSet{}))
		c.neck()
	}
	c.protected = 0
	c.sequence(body, true)
	return c.assemble()
}

func (c *compiler) assemble() *instr {
	code := slices.Clone(c.code)
	for i := range code {
		if to := c.jumps[i]; to == nil {
			code[i].jump = &failInstr
		} else if code[i].jump = to.outside; to.outside == nil {
			code[i].jump = &code[to.at]
		}
		if code[i].op == opAllocate {
			code[i].a = uint8(frameCells(c.slots))
		}
	}
	return &code[0]
}

func (c *compiler) emit(i instr) { c.code = append(c.code, i) }

func (c *compiler) emitJump(i instr, to *label) {
	c.jumps[len(c.code)] = to
	c.emit(i)
}

func (c *compiler) place(l *label) { l.at, c.straight = len(c.code), len(c.code) }

// emitTest emits an instruction that may fail but binds nothing.
func (c *compiler) emitTest(i instr) {
	if c.guard != nil && !c.guard.tried {
		c.emitJump(i, c.guard.onFailure)
	} else {
		c.emit(i)
	}
}

// emitBinding emits an instruction that may bind variables and fail.
func (c *compiler) emitBinding(i instr) {
	if c.guard != nil && !c.guard.tried {
		c.guard.tried = true
		c.emitJump(instr{op: opTry}, c.guard.onFailure)
	}
	c.emit(i)
}

func (c *compiler) commit() {
	if c.guard != nil && c.guard.tried {
		c.emit(instr{op: opCommit})
	}
	c.guard = nil
}

func (c *compiler) neck() {
	if c.guard != nil {
		c.emitJump(instr{op: opNeck, a: uint8(c.pred.Arity())}, c.guard.onFailure)
	}
	c.guard = nil
}

func (c *compiler) markBarrier(v variable, live varSet) {
	if v != anonymous && live.has(v) {
		c.emit(instr{op: opMark, a: c.define(v)})
	}
}

// site describes the goal being compiled, for backtraces.
func (c *compiler) site() *site { return &site{owner: c.pred, pos: c.goal.pos, framed: c.framed} }

// liveSite is like site, and tells the collector which slots hold live variables.
func (c *compiler) liveSite(live varSet) *site {
	s := c.site()
	for v := range live.all() {
		if c.saved.has(v) {
			s.live = append(s.live, c.slot[v])
		}
	}
	return s
}

// sequence compiles goals, which end the clause if last is set. It reports whether control goes on after them.
func (c *compiler) sequence(goals []goal, last bool) (continues bool) {
	for i := range goals {
		g, isLast := &goals[i], last && i == len(goals)-1
		c.goal = g
		c.retain(g.uses.union(g.after))
		switch g.kind {
		case goalTrue:
		case goalFail:
			c.emitTest(instr{op: opJump})
			return false
		case goalInline:
			c.inline(g)
		case goalCut:
			c.cut(g.barrier, g.after)
		case goalCall:
			if c.call(g, isLast); isLast {
				return false
			}
		default:
			if !c.construct(g, isLast) {
				return false
			}
		}
	}
	switch {
	case last && c.framed:
		c.emit(instr{op: opReturn})
	case last:
		c.emit(instr{op: opProceed})
	}
	return !last
}

func (c *compiler) cut(barrier variable, live varSet) {
	r := c.use(barrier)
	s := c.liveSite(live)
	for v := range live.with(barrier).all() {
		if c.held.has(v) {
			s.regs = append(s.regs, c.reg[v])
		}
	}
	c.emit(instr{op: opCut, a: r, site: s})
}

// construct compiles a disjunction or an if-then-else. Where its branches join,
// the variables are where they were before it: in registers if it is all
// inline, and otherwise in the frame.
func (c *compiler) construct(g *goal, last bool) (continues bool) {
	loses := needsFrame(*g)
	if !last {
		for v := range g.uses.all() {
			if g.after.has(v) && !c.seen.has(v) {
				c.use(v)
			}
		}
		if loses {
			c.save(g.after)
		}
	}
	otherwise, join := new(label), new(label)
	var before path
	if g.kind == goalIf && isGuard(g.condition) {
		before = c.path
		c.guard = &guard{onFailure: otherwise}
		c.sequence(g.condition, false)
		c.commit()
	} else {
		c.markBarrier(g.barrier, varSet{}.with(g.barrier))
		later := needed(g.otherwise, g.after)
		c.save(later)
		before = c.path
		before.retain(varSet{})
		c.emitJump(instr{op: opChoice, site: c.liveSite(later)}, otherwise)
		c.markBarrier(g.inner, g.uses)
		if g.kind != goalOr && c.sequence(g.condition, false) {
			if c.goal = g; g.kind == goalIf {
				c.cut(g.barrier, needed(g.then, g.after))
			} else {
				c.emit(instr{op: opSoftCut, a: c.use(g.barrier)})
			}
		}
	}
	// After a condition that cannot succeed, this code is never reached.
	continues = c.sequence(g.then, last)
	if continues {
		c.emitJump(instr{op: opJump}, join)
	}
	usedSlots := c.nextSlot
	c.path = before
	c.place(otherwise)
	continues = c.sequence(g.otherwise, last) || continues
	c.place(join)
	before.nextSlot = max(usedSlots, c.nextSlot)
	if c.path = before; loses {
		c.retain(varSet{})
	}
	return continues
}

// call puts the goal's arguments in the first registers, and calls it.
func (c *compiler) call(g *goal, last bool) {
	var direct varSet
	if !last {
		c.save(g.after)
	}
	sources := make([]int, len(g.args))
	for i, arg := range g.args {
		if sources[i] = -1; arg.isVar() {
			direct = direct.with(c.variable(arg))
		}
	}
	for i, arg := range g.args {
		if !arg.isVar() && !arg.isImmediate() {
			keep := c.variablesOf(direct, g.args[i+1:]...)
			for v := range g.after.all() {
				if !c.saved.has(v) {
					keep = keep.with(v)
				}
			}
			c.retain(c.variablesOf(keep, arg))
			sources[i] = int(c.build(arg, i, &keep))
		}
	}
	if !last {
		c.save(g.after)
	}
	for i, arg := range g.args {
		if v := c.variable(arg); v != anonymous && c.held.has(v) {
			sources[i] = int(c.reg[v])
		}
	}
	c.shuffle(slices.Clone(sources))
	c.retain(varSet{})
	for i, arg := range g.args {
		if sources[i] < 0 {
			c.fill(uint8(i), arg, g.after)
		}
	}
	c.retain(varSet{})
	clear(c.owner[:])

	i := instr{op: opCall, pred: g.pred}
	if last {
		if i.op = opExecute; c.framed {
			i.op = opDepart
		}
		i.site = c.site()
		i.site.framed = false
	} else {
		i.site = c.liveSite(g.after)
	}
	if !g.pred.isStatic() || g.pred.isBuiltin() {
		c.emit(instr{op: opNote, site: i.site})
	}
	c.emit(i)
}

// fill sets argument register r to a constant, or to a variable that no register held before the call.
func (c *compiler) fill(r uint8, arg Cell, after varSet) {
	v := c.variable(arg)
	switch {
	case !arg.isVar():
		c.emit(instr{op: opConst, a: r, k: arg})
		return
	case v == anonymous:
		c.emit(instr{op: opNewVar, a: r})
		return
	case c.held.has(v):
		c.emitPair(opMove, r, c.reg[v])
		return
	case c.seen.has(v):
		c.emitPair(opLoad, r, c.slot[v])
	case after.has(v):
		c.emit(instr{op: opNewSlot, a: r, b: c.newSlot(v)})
	default:
		c.emit(instr{op: opNewVar, a: r})
	}
	c.assign(v, r)
}

// shuffle moves sources[r] to register r, for all r at once. A negative source is none.
func (c *compiler) shuffle(sources []int) {
	for {
		pending, moved := -1, false
		for r, from := range sources {
			switch {
			case from < 0:
			case from == r:
				sources[r] = -1
			case slices.Contains(sources, r):
				pending = r
			default:
				c.emitPair(opMove, uint8(r), uint8(from))
				sources[r], moved = -1, true
			}
		}
		if pending < 0 {
			return
		}
		if !moved { // only cycles are left
			c.emitPair(opMove, scratch, uint8(pending))
			sources[slices.Index(sources, pending)] = scratch
		}
	}
}

// emitPair emits opMove or opLoad, as part of the instruction before it if that has room.
func (c *compiler) emitPair(op opcode, to, from uint8) {
	if n := len(c.code); n > c.straight {
		switch last := &c.code[n-1]; {
		case last.op == op:
			// The third pair repeats the second, which does no harm.
			last.op, last.c, last.d, last.e, last.f = op+1, to, from, to, from
			return
		case last.op == op+1 && last.c == last.e && last.d == last.f:
			last.e, last.f = to, from
			return
		}
	}
	c.emit(instr{op: op, a: to, b: from})
}
