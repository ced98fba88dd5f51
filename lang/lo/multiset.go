package lo

import (
	"iter"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/lang/lo/internal/source"
	"github.com/dlpsem/dlpsem/term"
)

// multiset is a context. Its two lists have their newest members first; the order means nothing.
type multiset struct {
	atoms     logic.Term
	compounds logic.Term // the goals that are no atoms
}

func empty() multiset { return multiset{logic.List(), logic.List()} }

func cons(head, tail logic.Term) logic.Term { return logic.New(string(term.Cons), head, tail) }

func items(list logic.Term) (terms []logic.Term) {
	for ; list.Arity() == 2; list = list.Arg(1) {
		terms = append(terms, list.Arg(0))
	}
	return terms
}

func isAtom(G logic.Term) bool {
	switch G.Functor() {
	case source.Par, source.With:
		return G.Arity() != 2
	case source.Top:
		return G.Arity() != 1
	}
	return true
}

// with returns the multiset union.
func (C multiset) with(goals ...logic.Term) multiset {
	for _, G := range goals {
		if isAtom(G) {
			C.atoms = cons(G, C.atoms)
		} else {
			C.compounds = cons(G, C.compounds)
		}
	}
	return C
}

// isFlat reports whether C holds only atoms.
func (C multiset) isFlat() bool { return C.compounds.Arity() == 0 }

// formulas yields each goal that is no atom, with the rest of the context.
func (C multiset) formulas() iter.Seq2[logic.Term, multiset] {
	return func(yield func(logic.Term, multiset) bool) {
		var passed []logic.Term
		for list := C.compounds; list.Arity() == 2; list = list.Arg(1) {
			if !yield(list.Arg(0), multiset{C.atoms, list.Arg(1)}.with(passed...)) {
				return
			}
			passed = append(passed, list.Arg(0))
		}
	}
}

// text writes Cθ, with its oldest members first.
func (C multiset) text(θ logic.Subst) string {
	var texts []string
	for _, G := range slices.Backward(plain(θ, append(items(C.compounds), items(C.atoms)...))) {
		texts = append(texts, source.GoalText(G))
	}
	return strings.Join(texts, ", ")
}

func (C multiset) String() string { return "⟨" + C.text(logic.Subst{}) + "⟩" }
