package library

import (
	"io/fs"
	"testing"

	"github.com/dlpsem/dlpsem/term"
)

// Splitting by tokens must find what parsing would, and every atom: a late one would change a program that is shared.
func TestDeferredDefinitionsAreWhole(t *testing.T) {
	known := map[term.Atom]bool{}
	seen := map[[2]any]bool{}
	for _, path := range must(fs.Glob(prologFiles, "prolog/*.pl")) {
		for _, d := range definitions(path, func(name string) { known[term.Atom(name)] = true }) {
			key := [2]any{d.name, d.arity}
			if seen[key] {
				t.Errorf("%s: the clauses of %v do not stand together", path, key)
			}
			seen[key] = true
			for _, clause := range d.clauses() {
				head := clause
				if parts, ok := term.Match(clause, ":-", 2); ok {
					head = parts[0]
				}
				if name, args, _ := term.Callable(head); string(name) != d.name || len(args) != d.arity {
					t.Errorf("%s: a clause of %s/%d is taken for one of %v", path, name, len(args), key)
				}
				for sub := range term.Subterms(clause) {
					if name, _, ok := term.Callable(sub); ok && !known[name] {
						t.Errorf("%s: %v has the atom %q, which is no token", path, key, name)
					}
				}
			}
		}
	}
}
