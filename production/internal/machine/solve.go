package machine

// This file runs goals that are terms. Control constructs are interpreted, with
// the same frames and choice points that compiled code uses.

// construct says which control construct a predicate is, if any.
type construct uint8

const (
	constructNone construct = iota
	constructOnce
	constructIgnore
	constructForall
	constructNot
	constructAnd // from here on, no module can hide them
	constructOr
	constructIf
	constructSoftIf
	constructCut
	constructTrue
	constructFail
	constructAt
	constructExpanded
	constructCall
	constructCatch // and throw: unlike the rest, they show in a trace
)

// isMeta reports whether the construct calls its arguments as call/1 does.
func (c construct) isMeta() bool { return constructOnce <= c && c <= constructNot }

func (c construct) isFixed() bool { return c >= constructAnd }

var (
	atomFail        = Known("fail")
	atomCatch       = Known("catch")
	atomNot         = Known(`\+`)
	functorAnd      = knownFunctor(",", 2)
	functorOr       = knownFunctor(";", 2)
	functorBar      = knownFunctor("|", 2)
	functorIf       = knownFunctor("->", 2)
	functorSoftIf   = knownFunctor("*->", 2)
	functorAt       = knownFunctor("$at", 2)
	functorExpanded = knownFunctor("$expanded", 1)
)

// subgoals returns the arguments of goal that are goals of the same body.
func (s store) subgoals(goal Cell) []Cell {
	if goal.tag() != tagStruct {
		return nil
	}
	switch functor, args := s.open(goal); functor {
	case functorAnd, functorOr, functorBar, functorIf, functorSoftIf, functorExpanded:
		return args
	case functorAt:
		return args[1:]
	}
	return nil
}

// toBody is asBody for a goal that is about to run.
func (m *Machine) toBody(goal Cell) Cell {
	body := m.asBody(goal)
	if body == 0 {
		m.notAGoal(goal)
	}
	return body
}

// notAGoal raises the error for a term that cannot be run. It names no builtin,
// since the one that ran last need not be the one that has the goal.
func (m *Machine) notAGoal(goal Cell) {
	m.callee = nil
	if goal = m.heap.unwrap(m.Deref(goal)); goal.isVar() {
		m.InstantiationError()
	}
	m.TypeError("callable", goal)
}

// asBody returns goal with each variable goal V as call(V), or 0 if it cannot be called.
func (m *Machine) asBody(goal Cell) Cell {
	goal = m.Deref(goal)
	if goal.tag() == tagAtom || goal.isCompound() && m.heap.subgoals(goal) == nil {
		return goal
	}
	hasVariable := false
	w := m.walkPairs()
	for c := goal; ; c, _ = w.next(m) {
		c = m.Deref(c)
		if parts := m.heap.subgoals(c); parts != nil {
			before := len(w.pending)
			if w.enter(m, c, c); len(w.pending) > before && *m.at(c) == functorAt {
				w.next(m)
			}
		} else if c.isVar() {
			hasVariable = true
		} else if c.tag() != tagAtom && !c.isCompound() {
			return 0
		}
		if len(w.pending) == 0 {
			break
		}
	}
	if hasVariable {
		return m.wrapVariables(goal)
	}
	return goal
}

func (m *Machine) wrapVariables(goal Cell) Cell {
	root := m.NewVar()
	*m.at(root) = goal
	for places := []Cell{root}; len(places) > 0; {
		place := places[len(places)-1]
		places = places[:len(places)-1]
		c := m.Deref(*m.at(place))
		if parts := len(m.heap.subgoals(c)); parts > 0 {
			functor, args := m.heap.open(c)
			c = m.Compound(functor.name(), args...)
			for i := range parts {
				places = append(places, c.address()+indexed(len(args)-i, 0))
			}
		} else if c.isVar() {
			c = m.Compound(atomCall, c)
		}
		*m.at(place) = c
	}
	return *m.at(root)
}

func (m *Machine) expand(goal Cell, added int) Cell {
	if hook := m.module.Expand; hook != nil && !goal.isVar() && m.heap.key(goal) != functorExpanded {
		return hook(m, goal, added)
	}
	return goal
}

// body returns what call/1 runs for goal.
func (m *Machine) body(goal Cell) Cell {
	if goal = m.Deref(goal); goal.isVar() {
		m.notAGoal(goal)
	}
	return m.toBody(m.expand(goal, 0))
}

func (m *Machine) call(goal Cell) *instr { return m.solve(m.body(goal), len(m.choices)) }

// solve runs a body, in which a cut leaves barrier choice points.
func (m *Machine) solve(goal Cell, barrier int) *instr {
	placed := false
	for steps := 1; ; steps++ {
		if steps%longGoal == 0 {
			return m.solveLater(goal, barrier)
		}
		goal = m.Deref(goal)
		functor, args := m.heap.open(goal)
		switch functor {
		case functorAnd:
			m.pushFrame(conjunctionStep.asContinuation(), args[1], SmallInt(barrier))
			goal = args[0]
			continue
		case 0:
			m.notAGoal(goal)
		}
		if len(args) > MaxPredArity {
			return m.unknown(functor)
		}
		p := m.module.resolve(functor)
		switch p.construct {
		case constructCut:
			if m.fuel == 0 {
				m.pushFrame(thenStep.asContinuation(), SmallInt(barrier), True, SmallInt(barrier))
				return m.idle()
			}
			m.fuel--
			return m.cutThenSolve(barrier, True, barrier)
		case constructAt:
			if pos := m.Deref(args[0]); pos.tag() == tagInt {
				m.origin, m.pos, placed = nil, uint32(pos.small()), true
			}
			goal = args[1]
		case constructExpanded:
			goal = args[0]
		case constructOr:
			mark := len(m.choices)
			m.pushChoice(elseStep.asCode(), []Cell{args[1], SmallInt(barrier)})
			goal = m.Deref(args[0])
			if left, parts := m.heap.open(m.heap.unwrap(goal)); left == functorIf || left == functorSoftIf {
				goal, barrier = m.condition(left, parts, mark, barrier)
			}
		case constructIf, constructSoftIf:
			mark := len(m.choices)
			m.pushChoice(&failInstr, nil)
			goal, barrier = m.condition(functor, args, mark, barrier)
		default:
			for i, arg := range args {
				m.w.x[uint8(i)] = arg
			}
			if placed && p.keepsCaller() {
				m.pushFrame(placeStep.asContinuation(), SmallInt(int(m.pos)))
			}
			if m.Trace != nil && (!p.construct.isFixed() || p.construct == constructCatch) {
				return m.callPort(p)
			}
			return m.enter(p, true)
		}
	}
}

// longGoal is how many control constructs count as one inference, so that a
// cyclic goal made of nothing else can be preempted.
const longGoal = 256

func (m *Machine) solveLater(goal Cell, barrier int) *instr {
	m.pushFrame(conjunctionStep.asContinuation(), goal, SmallInt(barrier))
	return m.idle()
}

// idle spends an inference on true/0.
func (m *Machine) idle() *instr { return m.enter(m.module.resolve(header(True, 0)), true) }

// unwrap strips positions and marks of expansion from a dereferenced goal.
func (s store) unwrap(goal Cell) Cell {
	for range maxWrappers {
		functor, args := s.open(goal)
		if functor != functorAt && functor != functorExpanded {
			break
		}
		goal = s.deref(args[len(args)-1])
	}
	return goal
}

// maxWrappers only keeps a cyclic goal from hanging unwrap.
const maxWrappers = 64

// condition starts If -> Then, whose else is choice point mark, and returns If with its barrier.
func (m *Machine) condition(functor Cell, parts []Cell, mark, barrier int) (Cell, int) {
	then := &thenStep
	if functor == functorSoftIf {
		then = &softThenStep
	}
	m.pushFrame(then.asContinuation(), SmallInt(mark), parts[1], SmallInt(barrier))
	return parts[0], len(m.choices)
}

func (m *Machine) solveRest() *instr {
	slots := m.popFrame()
	return m.solve(slots[0], int(slots[1].small()))
}

func (m *Machine) solveElse() *instr { return m.solve(m.w.x[0], int(m.w.x[1].small())) }

func (m *Machine) solveThen() *instr {
	slots := m.popFrame()
	return m.cutThenSolve(int(slots[0].small()), slots[1], int(slots[2].small()))
}

func (m *Machine) solveSoftThen() *instr {
	slots := m.popFrame()
	m.softCut(int(slots[0].small()))
	return m.solve(slots[1], int(slots[2].small()))
}

func (m *Machine) cutThenSolve(mark int, goal Cell, barrier int) *instr {
	if cleanup := m.cut(mark); cleanup != 0 {
		m.pushFrame(thenStep.asContinuation(), SmallInt(mark), goal, SmallInt(barrier))
		return m.runCleanup(cleanup)
	}
	if goal == True {
		return &proceedInstr
	}
	return m.solve(goal, barrier)
}

// ifThenElse runs a body as the condition, and then one of two others.
func (m *Machine) ifThenElse(condition, then, otherwise Cell) *instr {
	mark := SmallInt(len(m.choices))
	m.pushChoice(elseStep.asCode(), []Cell{otherwise, mark})
	m.pushFrame(thenStep.asContinuation(), mark, then, mark)
	return m.solve(condition, len(m.choices))
}
