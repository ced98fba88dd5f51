package cp

// The semantic function CS of the paper's section 5.

import (
	"maps"
	"slices"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/traces"
)

var (
	atomEquation = equation("Atom", "5",
		"CS⟦a⟧ r σ = ⋃ {(σ′ · y) ∘ CS⟦B⟧ (r·2) : h ← G c B is in Ψr(P),\n"+
			"σ′ = unify(h, aσ) ∘ σ, and y ∈ trace(restr(CS⟦G⟧ (r·1)))(σ′)}\n"+
			"where the operator ∘ is ⊗ if c is |, and ⊕ if c is &;\n"+
			"a clause whose head suspends gives deadlock, and the set is {failure} if nothing else is in it")
	builtinEquation = equation("Built-in", "",
		"CS⟦b⟧ r σ = {θ ∘ σ} if bσ succeeds with θ, {deadlock} if it suspends, and {failure} if it fails")
	conjunctionEquation = equation("Conjunction", "5",
		"CS⟦C1, C2⟧ r = CS⟦C1⟧ (r·1) ∥ CS⟦C2⟧ (r·2)")
	goalEquation = equation("Goal", "5",
		"O⟦C⟧ = trace(restr(CS⟦C⟧ r))(id), where no variable of C is renamed by r")

	semanticEquations = []*kit.Formula{
		mergeEquation, restrEquation, traceEquation, dontCareEquation, dontKnowEquation,
		atomEquation, builtinEquation, conjunctionEquation, goalEquation,
	}
)

// sequence is the number of a word r of definition 5.1. The variables of the goal have 0.
type sequence int

// meaning is CS for one program.
type meaning struct {
	*program
	domain
	sequences map[[2]sequence]sequence
	// approximations holds the atoms, up to renaming, whose fixed point is being sought.
	approximations map[logic.Term]approximation
}

func newMeaning(p *program, options kit.Options) *meaning {
	return &meaning{p, domain{Options: options, used: map[*kit.Formula]bool{}}, map[[2]sequence]sequence{}, map[logic.Term]approximation{}}
}

// dot is r·i.
func (m *meaning) dot(r, i sequence) sequence {
	key := [2]sequence{r, i}
	if m.sequences[key] == 0 {
		m.sequences[key] = sequence(len(m.sequences) + 1)
	}
	return m.sequences[key]
}

// conjunction is CS⟦C⟧ r.
func (m *meaning) conjunction(c []logic.Term, r sequence) process {
	switch len(c) {
	case 0:
		return process{}
	case 1:
		return process{name: c, at: func(σ logic.Subst) []item { return m.fixedPoint(c[0], r, σ) }}
	}
	m.useOnce(conjunctionEquation)
	half := len(c) / 2
	return m.merge(m.conjunction(c[:half], m.dot(r, 1)), m.conjunction(c[half:], m.dot(r, 2)))
}

// atom is the right-hand side of the equation for CS⟦a⟧ r σ.
func (m *meaning) atom(a logic.Term, r sequence, σ logic.Subst) (items []item) {
	if isBuiltin(predicateOf(a)) {
		m.use(builtinEquation)
		σ, result, err := m.builtin(σ, a)
		if err != nil {
			return ending(traces.Fault(err.Error()))
		}
		return []item{{word: wordOf(σ, result)}}
	}
	m.useOnce(atomEquation)
	for _, c := range m.definitions[predicateOf(a)] {
		c = c.renamed(int(r))
		σ, result := unify(σ, c.head, a)
		if result != success {
			items = append(items, item{word: wordOf(σ, result)})
			continue
		}
		operator := m.dontCare
		if c.commit == dontKnow {
			operator = m.dontKnow
		}
		guard, body := m.conjunction(c.guard, m.dot(r, 1)), m.conjunction(c.body, m.dot(r, 2))
		for _, y := range m.trace(m.restr(guard), σ, pair(a, logic.List(c.body...))) {
			items = append(items, operator(y, body)...)
		}
	}
	// Failure is the neutral alternative, so an atom fails only if all its clauses do.
	if items = slices.DeleteFunc(items, func(x item) bool { return x.end == traces.Failure }); len(items) == 0 {
		return ending(traces.Failure)
	}
	return items
}

func wordOf(σ logic.Subst, r result) word {
	return word{σ, [...]traces.End{success: "", failure: traces.Failure, suspension: traces.Deadlock}[r]}
}

// approximation stands for an atom within its own first step: the equation
// applied n times to the process whose only word is infinite.
type approximation struct {
	n       int
	reached *bool // that innermost process was needed
	depth   int   // the number of atoms around it
}

// fixedPoint is CS⟦a⟧ r σ. Most recursion waits in a resumption, and costs nothing.
// If a needs its own meaning for its first step, through a guard or through ⊕,
// the equation is iterated until the set stays the same.
func (m *meaning) fixedPoint(a logic.Term, r sequence, σ logic.Subst) []item {
	key := σ.Apply(a).Canonical()
	m.spend(key)
	if known, recurs := m.approximations[key]; recurs {
		return m.approximate(key, known, a, r, σ)
	}
	defer delete(m.approximations, key)
	for n, size := 0, 0; ; n++ {
		reached := false
		m.approximations[key] = approximation{n: n, reached: &reached, depth: len(m.approximations)}
		items := stepsOf(a, m.atom(a, r, σ))
		delete(m.approximations, key)
		if !reached || len(items) == size {
			return items
		}
		size = len(items)
	}
}

func (m *meaning) approximate(key logic.Term, known approximation, a logic.Term, r sequence, σ logic.Subst) []item {
	if known.n == 0 {
		*known.reached = true
		return []item{{word: word{end: traces.Diverge}, atom: a}}
	}
	// The atoms met since this one depend on it, so their fixed points are sought anew.
	outer := m.approximations
	defer func() { m.approximations = outer }()
	m.approximations = maps.Clone(outer)
	maps.DeleteFunc(m.approximations, func(_ logic.Term, inner approximation) bool { return inner.depth > known.depth })
	known.n--
	m.approximations[key] = known
	return stepsOf(a, m.atom(a, r, σ))
}

// stepsOf marks items as the steps of a, and keeps one of those that differ only by renaming.
func stepsOf(a logic.Term, items []item) (steps []item) {
	type class struct {
		end      traces.End
		identity logic.Term
	}
	met := map[class]bool{}
	for _, x := range items {
		c := class{end: x.end}
		if x.end == "" && len(items) > 1 {
			c.identity = identity(x.resumption, x.last, a)
		}
		if x.atom = a; !met[c] {
			met[c], steps = true, append(steps, x)
		}
	}
	return steps
}
