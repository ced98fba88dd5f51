package logic

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/internal/hashcons"
)

// Subst is a substitution: a hash-consed list of bindings, newest first. A value
// may mention variables that were bound after it. The zero Subst is empty.
//
// Binding takes constant time. Looking up a variable passes only the bindings
// made since its renaming.
type Subst struct{ handle hashcons.Handle[binding] }

var bindings hashcons.Table[binding]

type binding struct {
	variable, value Term
	older           Subst
	newest          int // the highest index of a variable bound here or in older
}

// IsEmpty reports whether θ binds nothing.
func (θ Subst) IsEmpty() bool { return θ == Subst{} }

// Bind returns θ{variable/value}.
func (θ Subst) Bind(variable, value Term) Subst {
	b := binding{variable, value, θ, variable.index()}
	if !θ.IsEmpty() {
		b.newest = max(b.newest, θ.handle.Value().newest)
	}
	return Subst{bindings.Make(b)}
}

// Lookup returns what θ binds the variable to, or the variable itself.
func (θ Subst) Lookup(variable Term) Term {
	value, _ := θ.search(variable)
	return value
}

// search is Lookup, with the number of bindings that it passed.
func (θ Subst) search(variable Term) (value Term, passed int) {
	for index := variable.index(); !θ.IsEmpty(); passed++ {
		b := θ.handle.Value()
		if b.variable == variable {
			return b.value, passed
		}
		if b.newest < index {
			break
		}
		θ = b.older
	}
	return variable, passed
}

// Apply returns tθ, following the bindings to their end.
func (θ Subst) Apply(t Term) Term {
	if θ.IsEmpty() {
		return t
	}
	return (&resolver{θ: θ}).apply(t)
}

// A resolver makes the many lookups of one Apply. If they keep going far back, as
// along the chain that a long recursion leaves, it indexes the bindings that it passes.
type resolver struct {
	θ     Subst // what is not yet in the index
	far   int
	index map[Term]Term
}

const (
	farLookup     = 256
	maxFarLookups = 4
)

func (r *resolver) lookup(variable Term) Term {
	if r.far < maxFarLookups {
		value, passed := r.θ.search(variable)
		if passed > farLookup {
			r.far++
		}
		return value
	}
	if r.index == nil {
		r.index = map[Term]Term{}
	}
	for index := variable.index(); r.index[variable].IsZero() && !r.θ.IsEmpty() && r.θ.handle.Value().newest >= index; {
		b := r.θ.handle.Value()
		r.index[b.variable], r.θ = cmp.Or(r.index[b.variable], b.value), b.older
	}
	return cmp.Or(r.index[variable], variable)
}

func (r *resolver) apply(t Term) Term {
	return t.Substitute(func(v Term) Term {
		if value := r.lookup(v); value != v {
			return r.apply(value)
		}
		return v
	})
}

// Bindings returns the variables that θ binds and their values, oldest first.
func (θ Subst) Bindings() (variables, values []Term) {
	for ; !θ.IsEmpty(); θ = θ.handle.Value().older {
		variables = append(variables, θ.handle.Value().variable)
		values = append(values, θ.handle.Value().value)
	}
	slices.Reverse(variables)
	slices.Reverse(values)
	return variables, values
}

// Map returns θ with f applied to every value.
func (θ Subst) Map(f func(Term) Term) (mapped Subst) {
	variables, values := θ.Bindings()
	for i, v := range variables {
		mapped = mapped.Bind(v, f(values[i]))
	}
	return mapped
}

func (θ Subst) String() string {
	variables, values := θ.Bindings()
	pairs := make([]string, len(variables))
	for i, v := range variables {
		pairs[i] = v.String() + "/" + values[i].Operand()
	}
	return "{" + strings.Join(pairs, ", ") + "}"
}

// Unify extends θ by a most general unifier of aθ and bθ. It has the occurs
// check, goes left to right, and of two variables binds the left one.
func (θ Subst) Unify(a, b Term) (Subst, bool) {
	u := unifier{θ: θ}
	if !u.unify(a, b) {
		return θ, false
	}
	return u.θ, true
}

// Cyclic reports whether unifying aθ and bθ meets a variable and a term that contains it.
func (θ Subst) Cyclic(a, b Term) bool {
	u := unifier{θ: θ}
	u.unify(a, b)
	return u.cyclic
}

type unifier struct {
	cyclic  bool
	θ       Subst
	visited int
}

// walk follows bindings at the root. It also counts the symbols met, because
// bindings can describe a term of exponential size.
func (u *unifier) walk(t Term) Term {
	if u.visited++; u.visited > 8*MaxSize {
		panic(ErrTooLarge)
	}
	for t.Kind() == Variable {
		value := u.θ.Lookup(t)
		if value == t {
			break
		}
		t = value
	}
	return t
}

func (u *unifier) unify(a, b Term) bool {
	a, b = u.walk(a), u.walk(b)
	switch {
	case a == b:
		return true
	case a.Kind() == Variable:
		return u.bind(a, b)
	case b.Kind() == Variable:
		return u.bind(b, a)
	case a.Arity() == 0 || a.Arity() != b.Arity() || a.Root() != b.Root():
		return false
	}
	for i := range a.Arity() {
		if !u.unify(a.Arg(i), b.Arg(i)) {
			return false
		}
	}
	return true
}

func (u *unifier) bind(variable, value Term) bool {
	if u.cyclic = u.occurs(variable, value); u.cyclic {
		return false
	}
	u.θ = u.θ.Bind(variable, value)
	return true
}

func (u *unifier) occurs(variable, t Term) bool {
	if t.IsGround() {
		return false
	}
	t = u.walk(t)
	for i := range t.Arity() {
		if u.occurs(variable, t.Arg(i)) {
			return true
		}
	}
	return t == variable
}
