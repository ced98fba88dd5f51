package load

import (
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// hidden maps each private name f of an object c to f_c, as in appendix A.
type hidden map[term.Atom]term.Atom

func hider(o *syntax.Object) (h hidden) {
	for _, private := range o.Private {
		if h == nil {
			h = hidden{}
		}
		h[private.Name] = private.Name + "_" + o.Name
	}
	return h
}

func (h hidden) name(name term.Atom) term.Atom {
	if renamed, ok := h[name]; ok {
		return renamed
	}
	return name
}

// node renames the atoms and functors of a term.
func (h hidden) node(n syntax.Node) syntax.Node {
	if h == nil {
		return n
	}
	return rewrite(n, h.name, func(leaf term.Term) term.Term {
		if name, ok := leaf.(term.Atom); ok {
			return h.name(name)
		}
		return leaf
	})
}

// Rewrite replaces the leaves of a term from left to right, and keeps all places.
func Rewrite(n syntax.Node, leaf func(term.Term) term.Term) syntax.Node {
	return rewrite(n, hidden(nil).name, leaf)
}

func rewrite(n syntax.Node, functor func(term.Atom) term.Atom, leaf func(term.Term) term.Term) syntax.Node {
	type visit struct {
		syntax.Node
		args []syntax.Node
		next int
	}
	for path := []visit{{n, n.Args(), 0}}; ; {
		top := &path[len(path)-1]
		if top.next < len(top.args) {
			arg := top.args[top.next]
			path = append(path, visit{arg, arg.Args(), 0})
			continue
		}
		done := top.Node
		if c, ok := done.Term.(*term.Compound); ok {
			done = syntax.NewNode(done.Pos, functor(c.Functor), top.args...)
		} else {
			done.Term = leaf(done.Term)
		}
		if path = path[:len(path)-1]; len(path) == 0 {
			return done
		}
		top = &path[len(path)-1]
		top.args[top.next] = done
		top.next++
	}
}
