package term

// Every walk here keeps its own stack, so a term's depth costs heap and not Go
// stack. Each takes time at most linear in the size of the term as a tree.

import "iter"

// Subterms yields t and all its subterms, parents first and left to right.
func Subterms(t Term) iter.Seq[Term] {
	return func(yield func(Term) bool) {
		pending := append(make([]Term, 0, 16), t)
		for len(pending) > 0 {
			next := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if !yield(next) {
				return
			}
			if c, ok := next.(*Compound); ok {
				for i := len(c.Args) - 1; i >= 0; i-- {
					pending = append(pending, c.Args[i])
				}
			}
		}
	}
}

// Variables returns the distinct variables of t in order of first appearance.
func Variables(t Term) []Var {
	var vars []Var
	seen := map[Var]bool{}
	for sub := range Subterms(t) {
		if v, ok := sub.(Var); ok && !seen[v] {
			seen[v] = true
			vars = append(vars, v)
		}
	}
	return vars
}

// Substitute replaces each occurrence of a variable v by value(v), left to
// right. It does not look into the values, and shares what stays the same. In a
// large term a shared subterm is visited once, so value must give one result for one variable.
func Substitute(t Term, value func(Var) Term) Term {
	type frame struct {
		old  *Compound
		args []Term // nil until an argument changes
		next int
	}
	stack := make([]frame, 0, 16)
	var done map[*Compound]Term // so that a term which doubles n times costs n
	for visits := 0; ; visits++ {
		if visits == 1<<16 {
			done = map[*Compound]Term{}
		}
		if c, ok := t.(*Compound); ok && len(c.Args) > 0 {
			if t = done[c]; t == nil {
				stack, t = append(stack, frame{old: c}), c.Args[0]
				continue
			}
		} else if v, ok := t.(Var); ok {
			t = value(v)
		}
		for {
			if len(stack) == 0 {
				return t
			}
			f := &stack[len(stack)-1]
			if t != f.old.Args[f.next] {
				if f.args == nil {
					f.args = append(f.args, f.old.Args...)
				}
				f.args[f.next] = t
			}
			if f.next++; f.next < len(f.old.Args) {
				t = f.old.Args[f.next]
				break
			}
			if t = f.old; f.args != nil {
				t = &Compound{f.old.Functor, f.args}
			}
			if done != nil {
				done[f.old] = t
			}
			stack = stack[:len(stack)-1]
		}
	}
}

// Canonical replaces the variables of t by nameless ones, numbered from 0 in
// order of appearance. Two terms are variants when their canonical forms are equal.
func Canonical(t Term) Term {
	ids := map[Var]int{}
	return Substitute(t, func(v Var) Term {
		id, ok := ids[v]
		if !ok {
			id = len(ids)
			ids[v] = id
		}
		return Var{ID: id}
	})
}
