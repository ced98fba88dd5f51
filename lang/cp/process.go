package cp

// The processes of the paper's section 4, and the operators on them:
//
//	Process = Subst → 𝒫(Subst#δ ∪ Subst⁺ × Process)
//
// Processes are lazy, so infinite ones are ordinary values. The operators read
// only the last substitution of a word and how it ends, so that is what is kept.

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/traces"
)

func equation(name, section, text string) *kit.Formula {
	return &kit.Formula{Name: name, Section: section, Text: text, Equation: true}
}

// process is an element of the domain. Where the paper has a case of its own for
// an absent guard, body or resumption, the zero process stands.
type process struct {
	at func(σ logic.Subst) []item
	// name is the conjunction that the process is the meaning of. It serves only
	// to notice that a process has come up before.
	name []logic.Term
}

func (p process) isAbsent() bool { return p.at == nil }

// word is a sequence y of substitutions. Its end is "" if it is in Subst⁺, and
// otherwise deadlock or failure for δ, diverge if it is infinite, or an error.
type word struct {
	last logic.Subst
	end  traces.End
}

func (y word) endsInδ() bool { return y.end == traces.Deadlock || y.end == traces.Failure }

// item is an element of p(σ): a word y, or a pair ⟨y, p′⟩.
type item struct {
	word
	resumption process
	atom       logic.Term // whose step it is, for its label
}

func ending(end traces.End) []item { return []item{{word: word{end: end}}} }

// domain holds the operators.
type domain struct {
	kit.Options
	effort
	used map[*kit.Formula]bool
}

func (d *domain) use(equation *kit.Formula) {
	if d.Fired != nil {
		d.Fired(*equation)
	}
}

// useOnce is for the operators that every step applies.
func (d *domain) useOnce(equation *kit.Formula) {
	if !d.used[equation] {
		d.used[equation] = true
		d.use(equation)
	}
}

var mergeEquation = equation("Merge", "4",
	"(p1 ∥ p2)(σ) = {⟨y, p2⟩ : y ∈ p1(σ) is finite, without δ}\n"+
		"∪ {y : y ∈ p1(σ) ends in δ or is infinite}\n"+
		"∪ {⟨y, p ∥ p2⟩ : ⟨y, p⟩ ∈ p1(σ)}\n"+
		"∪ the same with p1 and p2 exchanged")

func (d *domain) merge(p1, p2 process) process {
	if p1.isAbsent() {
		return p2
	}
	if p2.isAbsent() {
		return p1
	}
	return process{name: slices.Concat(p1.name, p2.name), at: func(σ logic.Subst) (items []item) {
		d.useOnce(mergeEquation)
		for _, x := range p1.at(σ) {
			items = append(items, x.resumed(func(p process) process { return d.merge(p, p2) }))
		}
		for _, x := range p2.at(σ) {
			items = append(items, x.resumed(func(p process) process { return d.merge(p1, p) }))
		}
		return items
	}}
}

// resumed applies an operator to what follows x, if anything can.
func (x item) resumed(operator func(process) process) item {
	if x.end == "" {
		x.resumption = operator(x.resumption)
	}
	return x
}

var restrEquation = equation("Restr", "4",
	"restr(p)(σ) = p(σ) if all of p(σ) ends in δ, and otherwise\n"+
		"{y : y ∈ p(σ) does not end in δ} ∪ {⟨y, restr(q)⟩ : ⟨y, q⟩ ∈ p(σ)}\n"+
		"where δ is failure if any δ in p(σ) is, and else deadlock; as printed, there is one δ")

func (d *domain) restr(p process) process {
	if p.isAbsent() {
		return p
	}
	return process{name: p.name, at: func(σ logic.Subst) (kept []item) {
		d.useOnce(restrEquation)
		items := p.at(σ)
		if δ := deadEnd(items); δ != "" {
			return ending(δ)
		}
		for _, x := range items {
			if !x.endsInδ() {
				kept = append(kept, x.resumed(d.restr))
			}
		}
		return kept
	}}
}

// deadEnd gives the δ of a set in which everything ends in δ, and "" for any other.
func deadEnd(items []item) traces.End {
	δ := traces.Deadlock
	for _, x := range items {
		if !x.endsInδ() {
			return ""
		}
		if x.end == traces.Failure {
			δ = x.end
		}
	}
	return δ
}

var traceEquation = equation("Trace", "4",
	"trace(p)(σ) = {y : y ∈ p(σ)} ∪ ⋃ {y · trace(q)(last(y)) : ⟨y, q⟩ ∈ p(σ)}")

// trace gives the words of p from σ, told apart by what they make of the term seen.
// A way back to the same process and substitution, up to renaming, is an infinite word.
func (d *domain) trace(p process, σ logic.Subst, seen logic.Term) (words []word) {
	d.useOnce(traceEquation)
	onTheWay := map[logic.Term]bool{} // and false for those that are behind us
	var follow func(process, logic.Subst)
	follow = func(p process, σ logic.Subst) {
		here := identity(p, σ, seen)
		d.spend(here)
		if again, met := onTheWay[here]; again {
			words = append(words, word{end: traces.Diverge})
			return
		} else if met {
			return
		}
		onTheWay[here] = true
		defer func() { onTheWay[here] = false }()
		if p.isAbsent() {
			words = append(words, word{last: σ})
			return
		}
		for _, x := range p.at(σ) {
			if x.end != "" {
				words = append(words, x.word)
			} else {
				follow(x.resumption, x.last)
			}
		}
	}
	follow(p, σ)
	return words
}

// identity is the same for processes that do the same from σ to the term seen.
func identity(p process, σ logic.Subst, seen logic.Term) logic.Term {
	return σ.Apply(pair(seen, logic.List(p.name...))).Canonical()
}

var dontCareEquation = equation("Don't care", "4",
	"y ⊗ p = {y} if y ends in δ or is infinite, and otherwise {⟨y, p⟩}")

func (d *domain) dontCare(y word, p process) []item {
	d.use(dontCareEquation)
	if y.end != "" {
		return ending(y.end)
	}
	return []item{{word: y, resumption: p}}
}

var dontKnowEquation = equation("Don't know", "4",
	"y ⊕ p = {y} if y ends in δ or is infinite, and otherwise\n"+
		"{⟨y · y1, p1⟩ : ⟨y1, p1⟩ ∈ p(last(y))} ∪ {y · y1 : y1 ∈ p(last(y))}\n"+
		"but {⟨y, p⟩} if all of p(last(y)) ends in deadlock; as printed, without this exception")

func (d *domain) dontKnow(y word, p process) []item {
	d.use(dontKnowEquation)
	if y.end != "" || p.isAbsent() {
		return []item{{word: y}}
	}
	items := p.at(y.last)
	switch δ := deadEnd(items); {
	case δ == traces.Deadlock && !d.Printed:
		return []item{{word: y, resumption: p}}
	case δ != "":
		return ending(δ)
	}
	return items
}
