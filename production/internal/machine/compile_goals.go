package machine

import (
	"iter"
	"math/bits"
	"slices"
)

// The compiler's first phase turns a clause's body into a tree of goals, and
// finds which variables are needed after each.

const (
	// A clause past one of these limits is interpreted instead.
	maxVariables     = 256
	maxCompiledCells = 4096
	// maxRepeated is the most goals that are copied into both branches of a
	// construct before them, so that the branches need not join again.
	maxRepeated = 4
)

// variable numbers a clause's variables, and the cut barriers that are kept like them.
type variable int

// anonymous is any variable that occurs only once.
const anonymous variable = -1

type varSet [maxVariables / 64]uint64

func (s varSet) has(v variable) bool { return s[v>>6]>>(v&63)&1 != 0 }

func (s varSet) with(v variable) varSet {
	if v != anonymous {
		s[v>>6] |= 1 << (v & 63)
	}
	return s
}

func (s varSet) union(t varSet) varSet {
	for i := range s {
		s[i] |= t[i]
	}
	return s
}

func (s varSet) all() iter.Seq[variable] {
	return func(yield func(variable) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(variable(i<<6 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

type goalKind uint8

const (
	goalInline goalKind = iota // a builtin that needs no frame and leaves no choice point
	goalCall
	goalTrue
	goalFail
	goalCut
	goalOr     // then ; otherwise
	goalIf     // condition -> then ; otherwise
	goalSoftIf // condition *-> then ; otherwise
)

type goal struct {
	kind goalKind
	pred *Pred
	args []Cell
	pos  int

	condition, then, otherwise []goal
	// barrier is what a cut goes back to. An if has the one that commits, and inner for cuts in its condition.
	barrier, inner variable

	uses, after varSet
	nextCall    *goal // the first call from here on, whose registers new variables aim for
}

func (g *goal) isConstruct() bool { return g.kind >= goalOr }

// isGuard reports whether goals can be undone without a choice point.
func isGuard(goals []goal) bool {
	return !slices.ContainsFunc(goals, func(g goal) bool { return g.kind != goalInline && g.kind != goalFail })
}

// needsFrame reports whether g calls or makes a choice point, and so loses the registers.
func needsFrame(g goal) bool {
	if g.kind == goalIf && isGuard(g.condition) {
		return slices.ContainsFunc(g.then, needsFrame) || slices.ContainsFunc(g.otherwise, needsFrame)
	}
	return g.kind == goalCall || g.isConstruct()
}

// tooLarge is the panic that abandons a compilation.
type tooLarge struct{}

// parsedClause is the result of the first phase. The second does not change it.
type parsedClause struct {
	*source
	pred    *Pred
	numbers map[Cell]variable
	count   int
	barrier variable
	body    []goal
	needs   varSet // by the body
	first   *goal  // call
	arity   int    // the largest of the head and the calls
}

// parseClause returns nil if the clause must be interpreted.
func parseClause(p *Pred, s *source) (c *parsedClause) {
	if s.shared || len(s.cells) > maxCompiledCells {
		return nil
	}
	defer abandonIfTooLarge(&c)
	c = &parsedClause{source: s, pred: p, numbers: map[Cell]variable{}, arity: p.Arity()}
	for i, cell := range s.cells {
		if _, known := c.numbers[cell]; cell.isVar() && cell.index() != i && !known {
			c.numbers[cell] = c.newVariable()
		}
	}
	c.barrier = c.newVariable()
	c.body = spread(c.goals(nil, s.cells[bodyRoot], c.barrier, 0))
	c.needs, c.first = c.analyse(c.body, varSet{}, nil)
	return c
}

func abandonIfTooLarge[T any](result **T) {
	if r := recover(); r == (tooLarge{}) {
		*result = nil
	} else if r != nil {
		panic(r)
	}
}

func (c *parsedClause) newVariable() variable {
	if c.count++; c.count > maxVariables {
		panic(tooLarge{})
	}
	return variable(c.count - 1)
}

func (c *parsedClause) variable(t Cell) variable {
	if v, ok := c.numbers[t]; ok {
		return v
	}
	return anonymous
}

func (c *parsedClause) variablesOf(set varSet, terms ...Cell) varSet {
	for _, t := range terms {
		if t.isVar() {
			set = set.with(c.variable(t))
		} else if _, args := c.cells.open(t); len(args) > 0 {
			set = c.variablesOf(set, args...)
		}
	}
	return set
}

// isClosed reports whether t is a body with no variable for a goal, so that call(t) can be compiled in place.
func (c *parsedClause) isClosed(t Cell) bool {
	return (t.isCompound() || t.tag() == tagAtom) &&
		!slices.ContainsFunc(c.cells.subgoals(t), func(part Cell) bool { return !c.isClosed(part) })
}

// goals appends the goals of the body t to list.
func (c *parsedClause) goals(list []goal, t Cell, barrier variable, pos int) []goal {
	functor, args := c.cells.open(t)
	if len(args) > MaxPredArity {
		panic(tooLarge{})
	}
	p := c.pred.module.resolve(functor)
	fail := []goal{{kind: goalFail}}
	if p.construct.isMeta() && slices.ContainsFunc(args, func(t Cell) bool { return !c.isClosed(t) }) {
		return append(list, goal{kind: goalCall, pred: p, args: args, pos: pos})
	}
	switch p.construct {
	case constructTrue:
		if len(list) > 0 && list[len(list)-1].kind == goalCall {
			// It keeps the call before it from being a last call, as programmers expect.
			return append(list, goal{kind: goalTrue})
		}
		return list
	case constructFail:
		return append(list, fail...)
	case constructCut:
		return append(list, goal{kind: goalCut, barrier: barrier, pos: pos})
	case constructAnd:
		return c.goals(c.goals(list, args[0], barrier, pos), args[1], barrier, pos)
	case constructAt:
		if args[0].tag() == tagInt {
			pos = int(args[0].small())
		}
		return c.goals(list, args[1], barrier, pos)
	case constructExpanded:
		return c.goals(list, args[0], barrier, pos)
	case constructIf, constructSoftIf:
		return append(list, c.conditional(functor, args[0], c.goals(nil, args[1], barrier, pos), fail, pos))
	case constructOr:
		otherwise := c.goals(nil, args[1], barrier, pos)
		if left, parts := c.cells.open(c.cells.unwrap(args[0])); left == functorIf || left == functorSoftIf {
			return append(list, c.conditional(left, parts[0], c.goals(nil, parts[1], barrier, pos), otherwise, pos))
		}
		then := c.goals(nil, args[0], barrier, pos)
		return append(list, goal{kind: goalOr, then: then, otherwise: otherwise, barrier: anonymous, inner: anonymous})
	case constructNot:
		return append(list, c.conditional(functorIf, args[0], fail, nil, pos))
	case constructOnce:
		return append(list, c.conditional(functorIf, args[0], nil, fail, pos))
	case constructIgnore:
		return append(list, c.conditional(functorIf, args[0], nil, nil, pos))
	case constructForall:
		g := c.conditional(functorIf, args[0], fail, nil, pos)
		g.condition = append(g.condition, c.conditional(functorIf, args[1], fail, nil, pos))
		return append(list, g)
	}
	if p.builtin != nil {
		return append(list, goal{kind: goalInline, pred: p, args: args, pos: pos})
	}
	if list = append(list, goal{kind: goalCall, pred: p, args: args, pos: pos}); pos != 0 && p.keepsCaller() {
		return append(list, goal{kind: goalTrue})
	}
	return list
}

func (c *parsedClause) conditional(functor, condition Cell, then, otherwise []goal, pos int) goal {
	g := goal{kind: goalIf, then: then, otherwise: otherwise, barrier: c.newVariable(), inner: c.newVariable(), pos: pos}
	if functor == functorSoftIf {
		g.kind = goalSoftIf
	}
	g.condition = c.goals(nil, condition, g.inner, pos)
	return g
}

// spread returns a copy of goals in which a short end that follows a construct is moved into its branches.
func spread(goals []goal) []goal {
	goals = slices.Clone(goals)
	for i := range goals {
		g, rest := &goals[i], goals[i+1:]
		if g.kind == goalFail {
			return goals[:i+1]
		}
		if !g.isConstruct() {
			continue
		}
		if len(rest) > maxRepeated || slices.ContainsFunc(rest, func(g goal) bool { return g.isConstruct() }) {
			rest = nil
		}
		g.condition = spread(g.condition)
		g.then, g.otherwise = spread(slices.Concat(g.then, rest)), spread(slices.Concat(g.otherwise, rest))
		if rest != nil {
			return goals[:i+1]
		}
	}
	return goals
}

// analyse goes backwards through goals, given the variables needed after them
// and the call that follows, and returns the same two things for their start.
func (c *parsedClause) analyse(goals []goal, live varSet, nextCall *goal) (varSet, *goal) {
	for i := len(goals) - 1; i >= 0; i-- {
		g := &goals[i]
		switch g.after = live; g.kind {
		case goalFail:
			nextCall = nil
		case goalCut:
			g.uses = g.uses.with(g.barrier)
		case goalCall:
			nextCall, c.arity = g, max(c.arity, len(g.args))
			fallthrough
		case goalInline, goalTrue:
			g.uses = c.variablesOf(varSet{}, g.args...)
		default:
			otherwise, otherCall := c.analyse(g.otherwise, live, nextCall)
			if live, nextCall = c.analyse(g.then, live, nextCall); nextCall == nil {
				nextCall = otherCall
			}
			if g.kind == goalIf && isGuard(g.condition) {
				live = live.union(otherwise) // its registers must survive the guard
			} else {
				live = live.with(g.barrier)
			}
			live, nextCall = c.analyse(g.condition, live, nextCall)
			live = live.union(otherwise)
			for _, part := range slices.Concat(g.condition, g.then, g.otherwise) {
				g.uses = g.uses.union(part.uses)
			}
		}
		live = live.union(g.uses)
		g.nextCall = nextCall
	}
	return live, nextCall
}

// needed returns the variables that goals use, or that are in live after them.
func needed(goals []goal, live varSet) varSet {
	if len(goals) == 0 {
		return live
	}
	return goals[0].uses.union(goals[0].after)
}
