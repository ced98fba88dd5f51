package dlp

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/lang/b2"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/lang/l2"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// isReserved reports whether a calculus would read a call of that name as a goal of its own.
func isReserved(i indicator) bool {
	return slices.Contains([]term.Atom{"u", "write", "new", "accept", "[]", "=", "==", `\==`, "<", ">", "=<", ">="}, i.name)
}

// goal translates a goal. It returns nil for one that is true at once.
func (s *scope) goal(n syntax.Node) calculus.Goal {
	name, ok := indicatorOf(n.Term)
	if _, variable := n.Term.(term.Var); variable {
		return s.beyond(n.Pos, "a variable as a goal")
	} else if !ok {
		return s.errorf(n.Pos, "%s is not a goal", quoted(n.Term))
	}
	if p := s.predicates[name]; p != nil {
		return s.call(p, n)
	}
	if name.name == "accept" && name.arity > 0 {
		return s.accept(n)
	}
	args := n.Args()
	switch name {
	case indicator{"true", 0}, indicator{"otherwise", 0}:
		return nil
	case indicator{"fail", 0}, indicator{"false", 0}:
		return l0.Fail{}
	case indicator{",", 2}:
		return sequence(s.goal(args[0]), s.goal(args[1]))
	case indicator{";", 2}, indicator{"|", 2}:
		return s.auxiliary(s.shared(n), each(disjuncts(n), s.goal)...)
	case indicator{"=", 2}, indicator{"::", 2}:
		if created, ok := args[1].Match("new", 1); ok {
			return s.create(s.term(args[0]), created[0], n.Pos)
		}
		if _, ok := args[1].Match("!", 2); ok {
			return s.beyond(n.Pos, "an asynchronous call")
		}
		return l0.Unify{Left: s.term(args[0]), Right: s.term(args[1]), Pos: n.Pos}
	case indicator{"==", 2}, indicator{`\==`, 2}, indicator{"<", 2}, indicator{">", 2}, indicator{"=<", 2}, indicator{">=", 2}:
		return l0.Test{Operator: string(name.name), Left: s.term(args[0]), Right: s.term(args[1]), Pos: n.Pos}
	case indicator{":=", 2}:
		v, ok := s.nonLogical(args[0])
		if !ok {
			return s.errorf(args[0].Pos, "%s is not a non-logical variable here: declare one as `var v = t.`", quoted(args[0].Term))
		}
		return l0.Assign{Variable: v, Value: s.term(args[1]), Pos: n.Pos}
	case indicator{"write", 1}:
		return l0.Write{Term: s.term(args[0]), Pos: n.Pos}
	case indicator{"nl", 0}:
		return l0.Write{Term: logic.Atom("\n"), Pos: n.Pos}
	case indicator{"new", 1}:
		return s.create(logic.Term{}, args[0], n.Pos)
	case indicator{"!", 2}:
		return s.send(args[0], args[1], n.Pos)
	case indicator{"?", 2}:
		values, first := s.evaluated(n.Pos, s.term(args[0]), s.term(args[1]))
		return sequence(first, l1.Input{Channel: values[0], Term: values[1], Pos: n.Pos})
	case indicator{"!", 0}, indicator{"->", 2}, indicator{`\+`, 1}, indicator{"&", 2}, indicator{"?", 1}:
		return s.beyond(n.Pos, "%v", name)
	}
	return s.errorf(n.Pos, "undefined procedure %v: the object does not define it, and it is no builtin of the calculi", name)
}

func disjuncts(n syntax.Node) []syntax.Node {
	if both, ok := n.Match(";", 2); ok {
		return append([]syntax.Node{both[0]}, disjuncts(both[1])...)
	} else if both, ok := n.Match("|", 2); ok {
		return append([]syntax.Node{both[0]}, disjuncts(both[1])...)
	}
	return []syntax.Node{n}
}

func (s *scope) call(p *predicate, n syntax.Node) calculus.Goal {
	if s.within != nil {
		s.within.calls = append(s.within.calls, p.indicator)
	}
	args, first := s.evaluated(n.Pos, each(n.Args(), s.term)...)
	return sequence(first, l0.Call{Head: logic.New(p.procedure, args...)})
}

// create translates O = new(c(t)). O is zero if there is none.
func (s *scope) create(o logic.Term, n syntax.Node, pos syntax.Pos) calculus.Goal {
	if n.Term == term.Channel {
		if o.IsZero() {
			o = s.temporary()
		}
		return l1.NewChannel{Variable: o, Pos: pos}
	}
	name, _ := indicatorOf(n.Term)
	i := slices.IndexFunc(s.classes, func(c *class) bool { return c.declaration.Name == name.name })
	switch _, active := n.Term.(*term.Compound); {
	case i < 0:
		return s.errorf(n.Pos, "undefined object %s", quoted(n.Term))
	case !active:
		return s.beyond(pos, "a passive object")
	case s.classes[i].predicates[name] == nil:
		return s.errorf(n.Pos, "undefined procedure %v: the object has no such constructor", name)
	case !o.IsZero() && s.channels:
		return s.beyond(pos, "naming an object in a program with channels")
	case !o.IsZero():
		s.rendezvous = true
	case !s.channels && (s.mentioned["!"] || s.mentioned["accept"]):
		o, s.rendezvous = s.temporary(), true
	}
	s.creates = true
	args, first := s.evaluated(pos, each(n.Args(), s.term)...)
	return sequence(first, l1.New{Variable: o, Constructor: logic.New(string(name.name), args...), Pos: pos})
}

func (s *scope) send(receiver, message syntax.Node, pos syntax.Pos) calculus.Goal {
	to := s.term(receiver)
	switch {
	case to == logic.Atom("self"):
		return s.goal(message)
	case to.Kind() == logic.Constant:
		return s.beyond(pos, "a passive object")
	case s.channels:
		values, first := s.evaluated(pos, to, s.term(message))
		return sequence(first, l1.Output{Channel: values[0], Term: values[1], Pos: pos})
	}
	method, ok := indicatorOf(message.Term)
	if !ok {
		return s.beyond(message.Pos, "a variable as a goal")
	}
	s.rendezvous, s.methods[method] = true, message.Pos
	values, first := s.evaluated(pos, append([]logic.Term{to}, each(message.Args(), s.term)...)...)
	return sequence(first, l2.Send{Object: values[0], Method: logic.New(string(method.name), values[1:]...), Pos: pos})
}

func (s *scope) accept(n syntax.Node) calculus.Goal {
	if s.within != nil {
		s.within.accept = n.Pos
	}
	if s.channels {
		return s.beyond(n.Pos, "accept in a program with channels")
	}
	var methods []logic.Term
	for _, arg := range n.Args() {
		if name, ok := calculus.Word(arg); !ok {
			return s.beyond(arg.Pos, "a conditional accept")
		} else if !slices.Contains(methods, logic.Atom(name)) {
			methods = append(methods, logic.Atom(name))
		}
	}
	s.rendezvous = true
	return l2.Accept{Accept: b2.Accept{Methods: logic.New("accept", methods...)}}
}
