package lo

// Matching, done plainly: the head of a method is unified with every choice of
// as many atoms of the context.

import (
	"fmt"
	"iter"
	"slices"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/lo/internal/source"
	"github.com/dlpsem/dlpsem/term"
)

// method is a method in the kit's terms.
type method struct {
	*source.Method
	head []logic.Term
	args [][]logic.Term // of each system call
	body logic.Term
}

func newMethod(m *source.Method) method {
	convert := converter(m.Variables)
	all := func(terms []term.Term) (converted []logic.Term) {
		for _, t := range terms {
			converted = append(converted, convert(t))
		}
		return converted
	}
	result := method{Method: m, head: all(m.Head), body: convert(m.Body)}
	for _, c := range m.Calls {
		result.args = append(result.args, all(c.Args))
	}
	return result
}

// match is a renamed method whose head θ unifies with a part of a context.
type match struct {
	method
	σ        state.State // as it was before
	θ        logic.Subst
	renaming int
	context  multiset
	atoms    []logic.Term // those of the context, under the θ of σ
	taken    []int        // the place of A1, ..., An among them
}

// instance renames a term of the method apart from all that are in use.
func (m match) instance(t logic.Term) logic.Term {
	return t.Substitute(func(v logic.Term) logic.Term { return logic.Renamed(v.Functor(), m.renaming, logic.Term{}) })
}

// rest returns the C of figure IV.
func (m match) rest() multiset {
	var left []logic.Term
	for i, atom := range m.atoms {
		if !slices.Contains(m.taken, i) {
			left = append(left, atom)
		}
	}
	return multiset{logic.List(left...), m.context.compounds}
}

func (m match) takesFreeVariable() bool {
	return slices.ContainsFunc(m.taken, func(i int) bool { return !boundAtoms(m.atoms[i]) })
}

// Which atoms a head may take.
func boundAtoms(atom logic.Term) bool { return atom.Kind() != logic.Variable }
func allAtoms(logic.Term) bool        { return true }

// maxTries bounds the search for matches, which is exponential in the length of a head.
const maxTries = 1_000_000

// tooManyTries is a limit that exploration takes as it takes a term that is too large.
type tooManyTries struct{ *source.Method }

func (e tooManyTries) Error() string {
	return fmt.Sprintf("matching the method at %v passed the limit of %d tries", e.Pos, maxTries)
}

func (tooManyTries) Unwrap() error { return logic.ErrTooLarge }

// matches yields the matches that take only eligible atoms. Of equal atoms it tries one.
func (m method) matches(context multiset, σ state.State, eligible func(logic.Term) bool) iter.Seq[match] {
	return func(yield func(match) bool) {
		renaming, _ := σ.Next(renamingCell)
		start := match{method: m, σ: σ, θ: substitution(σ), renaming: renaming, context: context}
		start.atoms = items(start.θ.Apply(context.atoms))
		if len(start.atoms) < len(m.head) || m.Total && (len(start.atoms) > len(m.head) || !context.isFlat()) {
			return
		}
		tries := 0
		var extend func(match) bool
		extend = func(partial match) bool {
			if len(partial.taken) == len(m.head) {
				return yield(partial)
			}
			A, tried := partial.instance(m.head[len(partial.taken)]), map[logic.Term]bool{}
			for i, atom := range partial.atoms {
				if tries++; tries > maxTries {
					panic(tooManyTries{m.Method})
				}
				if !eligible(atom) || tried[atom] || slices.Contains(partial.taken, i) {
					continue
				}
				next, ok := partial, false
				if next.θ, ok = partial.θ.Unify(A, atom); ok {
					tried[atom], next.taken = true, append(slices.Clip(partial.taken), i)
					if !extend(next) {
						return false
					}
				}
			}
			return true
		}
		extend(start)
	}
}
