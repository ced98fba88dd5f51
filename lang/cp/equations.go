package cp

// The semantic function CS of the paper's section 5.

import (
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
	approximations map[logic.Term]*approximation
}

func newMeaning(p *program, options kit.Options) *meaning {
	return &meaning{p, domain{Options: options, used: map[*kit.Formula]bool{}}, map[[2]sequence]sequence{}, map[logic.Term]*approximation{}}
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

// class is an item up to renaming: its end, or the identity of its resumption.
type class struct {
	end      traces.End
	identity logic.Term
}

// approximation stands for an atom within its own first step.
type approximation struct {
	classes []class
	needed  bool
}

// fixedPoint is CS⟦a⟧ r σ. Most recursion waits in a resumption, and costs nothing.
// If a needs its own meaning for its first step, through a guard or through ⊕, it
// has an infinite word. The equation is iterated from that until the set stays the same.
func (m *meaning) fixedPoint(a logic.Term, r sequence, σ logic.Subst) []item {
	key := σ.Apply(a).Canonical()
	m.spend(key)
	if known := m.approximations[key]; known != nil {
		known.needed = true
		return mapped(known.classes, func(c class) item { return m.member(c, a, r, σ) })
	}
	known := &approximation{classes: []class{{end: traces.Diverge}}}
	m.approximations[key] = known
	defer delete(m.approximations, key)
	for {
		items, classes := stepsOf(a, m.atom(a, r, σ))
		if !known.needed || len(classes) <= len(known.classes) {
			return items
		}
		known.classes = classes
	}
}

// stepsOf marks items as the steps of a, and keeps one of each class.
func stepsOf(a logic.Term, items []item) (steps []item, classes []class) {
	met := map[class]bool{}
	for _, x := range items {
		c := class{end: x.end}
		if x.end == "" && len(items) > 1 {
			c.identity = identity(x.resumption, x.last, a)
		}
		if x.atom = a; !met[c] {
			met[c], steps, classes = true, append(steps, x), append(classes, c)
		}
	}
	return steps, classes
}

// member is the item of a class for this occurrence of a.
func (m *meaning) member(c class, a logic.Term, r sequence, σ logic.Subst) item {
	if c.end != "" {
		return item{word: word{end: c.end}, atom: a}
	}
	fresh := renamed(c.identity, int(r))
	σ, _ = σ.Unify(fresh.Arg(0), a) // the first is an instance of the second
	return item{word{last: σ}, m.conjunction(elements(fresh.Arg(1)), m.dot(r, 2)), a}
}
