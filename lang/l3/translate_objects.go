package l3

// The translation of creations, calls, channels and accept.

import (
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/term"
)

func (t *Translator) communication(key string, n node) calculus.Goal {
	switch key {
	case "=/2", "::/2":
		return t.naming(key, n)
	case "new/1":
		return t.creation(logic.Term{}, n.Arg(0))
	case "!/2":
		return t.send(logic.Term{}, n)
	case "?/2":
		return t.evaluating(n.Pos, func(r *reading) calculus.Goal {
			return Listen{l1.Input{Channel: r.value(n.Arg(0)), Term: r.value(n.Arg(1)), Pos: n.Pos}}
		})
	case "?/1":
		return t.evaluating(n.Pos, func(r *reading) calculus.Goal { return Await{Q: r.value(n.Arg(0)), Pos: n.Pos} })
	case "@/2":
		return t.fork(logic.Term{}, n)
	case "&/2":
		q := t.Fresh()
		return Sequence(t.fork(q, n.Arg(0)), opaque(t.called(n.Arg(1))), Await{Q: q, Pos: n.Pos})
	}
	if !strings.HasPrefix(key, "accept/") || key == "accept/0" {
		return nil
	}
	return t.evaluating(n.Pos, func(r *reading) calculus.Goal {
		accept := acceptOf(n, r.values, r.value, t.Goal)
		for i, e := range accept.expressions() {
			if e.Guard != nil || e.Body != nil || e.Pattern.Arity() > 0 || e.Pattern.Kind() == logic.Variable {
				t.Beyond(n.Arg(i).Pos, "a conditional accept")
			}
		}
		return accept
	})
}

// naming translates X = new(c) and Q = O!G, and returns nil for a plain unification.
func (t *Translator) naming(key string, n node) calculus.Goal {
	right := n.Arg(1)
	created, isNew := right.Match("new", 1)
	if _, isCall := right.Match("!", 2); !isNew && !isCall {
		if key == "::/2" {
			return t.wrong(right, mistyped("creation", t.Data(right)), "after `::` comes new(c) or O!G")
		}
		return nil
	}
	bind := func(x logic.Term) calculus.Goal {
		if isNew {
			return t.creation(x, created[0])
		}
		t.Beyond(n.Pos, "an asynchronous call")
		return t.send(x, right)
	}
	if isVariable(n.Arg(0).Term) {
		return bind(t.Data(n.Arg(0)))
	}
	return t.evaluating(n.Pos, func(r *reading) calculus.Goal {
		left, x := r.value(n.Arg(0)), t.Fresh()
		return Sequence(bind(x), l0.Unify{Left: left, Right: x, Pos: n.Pos})
	})
}

// creation translates new(n), which is to bind x unless that is zero.
func (t *Translator) creation(x logic.Term, n node) calculus.Goal {
	n = unplaced(n)
	variable := isVariable(n.Term)
	ref, isRef := n.Term.(term.Ref)
	class, _, callable := term.Callable(n.Term)
	switch fault := uncreatable(t.Program, n.Term); {
	case n.Term == term.Channel && x.IsZero():
		return l1.NewChannel{Variable: t.Fresh(), Pos: n.Pos}
	case n.Term == term.Channel:
		return l1.NewChannel{Variable: x, Pos: n.Pos}
	case n.Term == term.Atom("this") && fault != "":
		return t.Outside(n.Pos, "new(this) (appendix A)")
	case variable && !t.running:
		t.Beyond(n.Pos, "new of a variable")
		goal := logic.New("new", t.Data(n))
		if !x.IsZero() {
			goal = logic.New("::", x, goal)
		}
		return Solve{Goal: goal, Pos: n.Pos, simplified: true}
	case isRef && ref.Process == 0 && ref.Class != term.Channel:
		return New{Variable: x, Constructor: t.Data(n), Pos: n.Pos}
	case isRef:
		return t.wrong(n, mistyped("object", t.Data(n)), "%s", fault)
	case !callable:
		return t.wrong(n, mistyped("callable", t.Data(n)), "%s", fault)
	case fault != "" && !(t.running && isClass(t.Program, string(class))): // a missing constructor is the new process's error
		return t.wrong(n, logic.New("existence_error", logic.Atom("object"), nameOf(t.Data(n))), "%s", fault)
	}
	if _, passive := n.Term.(term.Atom); passive {
		t.Beyond(n.Pos, "a passive object")
		return New{Variable: x, Constructor: t.Data(n), Pos: n.Pos}
	}
	return t.evaluating(n.Pos, func(r *reading) calculus.Goal { return New{Variable: x, Constructor: r.values(n), Pos: n.Pos} })
}

// fork translates Q = self!G, or G@N if q is zero. The new process simplifies each goal of a control construct as it runs.
func (t *Translator) fork(q logic.Term, n node) calculus.Goal {
	if n = unplaced(n); isVariable(n.Term) {
		return Sequence(Builtin{logic.New("$must_be", logic.Atom("callable"), t.Data(n)), n.Pos}, Fork{q, t.Data(n), t.Goal(n)})
	} else if _, _, callable := term.Callable(n.Term); !callable {
		return t.Goal(n) // which is the error
	} else if !t.isPlain(n) {
		return Fork{q, t.Data(n), t.called(n)}
	}
	return t.evaluating(n.Pos, func(r *reading) calculus.Goal {
		if !q.IsZero() {
			return Send{q, self, r.values(n), n.Pos}
		}
		call := r.values(n)
		return Fork{Term: call, Body: invocation(t.Object, call, n.Pos)}
	})
}

// unplaced returns the T of T@N. Where something runs changes no result.
func unplaced(n node) node {
	if parts, ok := n.Match("@", 2); ok {
		return parts[0]
	}
	return n
}

// isPlain reports whether all the arguments of a goal are simplified alike.
func (t *Translator) isPlain(n node) bool {
	name, args, _ := term.Callable(n.Term)
	switch key := indicator(string(name), len(args)); key {
	case "write/1", "throw/1", "==/2", `\==/2`:
		return true
	default:
		return t.Object.Procedure(string(name), len(args)) != nil || library().Procedure(string(name), len(args)) != nil ||
			name == "call" && len(args) > 1 || builtins[key] != nil && key != "is/2" && !isComparison(key) ||
			t.running && !IsPredefined(string(name), len(args))
	}
}

func isComparison(key string) bool {
	return slices.Contains([]string{"</2", ">/2", "=</2", ">=/2", "=:=/2", `=\=/2`}, key)
}

func (t *Translator) send(q logic.Term, n node) calculus.Goal {
	receiver, message := n.Arg(0), n.Arg(1)
	if _, hidden := t.nonLogical(receiver); receiver.Term == term.Atom("self") && !hidden {
		if q.IsZero() {
			return opaque(t.called(message))
		}
		return t.fork(q, message)
	}
	name, args, _ := term.Callable(message.Term)
	isMethod := slices.ContainsFunc(t.Program.Objects, func(o *calculus.Object) bool { return o.Procedure(string(name), len(args)) != nil })
	object, _ := receiver.Term.(term.Atom) // any other receiver may be a channel
	if feature := missing(name, len(args)); feature != "" && !isMethod && isClass(t.Program, string(object)) {
		return t.Outside(message.Pos, "%s", feature)
	}
	return t.evaluating(n.Pos, func(r *reading) calculus.Goal {
		var to logic.Term
		if created, ok := receiver.Match("new", 1); ok {
			to = t.Fresh()
			r.first = append(r.first, t.creation(to, created[0]))
		} else {
			to = r.value(receiver)
		}
		if !t.changesOutermost(message) {
			return Send{q, to, r.value(message), n.Pos}
		}
		// To a channel the message is a value. To an object its outermost name is a method's.
		call := t.evaluating(n.Pos, func(r *reading) calculus.Goal { return Send{q, to, r.values(message), n.Pos} })
		if !q.IsZero() {
			return call
		}
		output := t.evaluating(n.Pos, func(r *reading) calculus.Goal { return Send{q, to, r.value(message), n.Pos} })
		return If{Builtin{logic.New("$channel", to), n.Pos}, output, call}
	})
}

// changesOutermost reports whether simplification may replace a term as a whole.
func (t *Translator) changesOutermost(n node) bool {
	name, args, _ := term.Callable(n.Term)
	_, isVariable := t.nonLogical(n)
	isForm := slices.Contains([]string{"quote/1", "obj/1", "new/1", "@/2"}, indicator(string(name), len(args)))
	return t.Simplify && (isVariable || isForm || logic.IsOperator(string(name), len(args)))
}
