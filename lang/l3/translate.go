package l3

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Translator gives the goal of L3 that a goal of DLP stands for. It serves the
// text of a .dlp file, and call(G) while a program runs.
type Translator struct {
	*Report
	Program  *calculus.Program // with all its procedures declared
	Object   *calculus.Object
	Simplify bool
	Variable func(term.Var) logic.Term
	Fresh    func() logic.Term // a variable that occurs nowhere else

	running bool // errors of the program become exceptions
}

// Report is what translation has to say.
type Report struct {
	Errors, Warnings syntax.ErrorList
	BeyondL2         syntax.ErrorList // the constructs that only L3 has
}

// Outside reports a construct that no calculus has.
func (r *Report) Outside(pos syntax.Pos, format string, args ...any) calculus.Goal {
	r.Errors.Add(pos.Errorf("%s%s", fmt.Sprintf(format, args...), isOutside))
	return l0.Fail{}
}

// Beyond notes a construct that only L3 has.
func (r *Report) Beyond(pos syntax.Pos, format string, args ...any) {
	r.BeyondL2.Add(pos.Errorf("%s is outside L0, L1 and L2, and only they have printed rules", fmt.Sprintf(format, args...)))
}

// wrong reports an error in the text, which in a running goal is an exception.
func (t *Translator) wrong(n node, formal logic.Term, format string, args ...any) calculus.Goal {
	if !t.running {
		t.Errors.Add(n.Pos.Errorf(format, args...))
	}
	return raise(formal, n.Pos, format, args...)
}

// Goal translates a goal.
func (t *Translator) Goal(n node) calculus.Goal {
	name, args, ok := term.Callable(n.Term)
	if isVariable(n.Term) {
		t.Beyond(n.Pos, "a variable as a goal")
		return Solve{Goal: t.Data(n), Pos: n.Pos}
	} else if !ok {
		return t.wrong(n, mistyped("callable", t.Data(n)), "%v is not a goal", t.Data(n))
	}
	if t.Object.Procedure(string(name), len(args)) != nil {
		return t.call(n, false)
	}
	key := indicator(string(name), len(args))
	if construct, ok := onlyInL3[key]; ok {
		t.Beyond(n.Pos, "%s", construct)
	}
	for _, translate := range []func(string, node) calculus.Goal{t.control, t.allSolutions, t.communication, t.action} {
		if g := translate(key, n); g != nil {
			return g
		}
	}
	shown := indicator(logic.From(name).Operand(), len(args))
	if library().Procedure(string(name), len(args)) != nil {
		t.Beyond(n.Pos, "the library's %s", shown)
		return t.call(n, true)
	} else if feature := missing(name, len(args)); feature != "" {
		return t.Outside(n.Pos, "%s", feature)
	}
	formal := logic.New("existence_error", logic.Atom("procedure"), logic.New("/", logic.From(name), logic.Int(len(args))))
	return t.evaluating(n.Pos, func(r *reading) calculus.Goal {
		r.values(n) // the call is simplified before it is found to be undefined
		return t.wrong(n, formal, "undefined procedure %s: %v does not define it, and it is no builtin of the calculi", shown, classAtom(t.Object))
	})
}

// called translates a goal that is run as by call/1: if a part of it is no goal, none of it runs.
func (t *Translator) called(n node) calculus.Goal {
	if t.running && !isBody(n.Term) {
		return t.wrong(n, mistyped("callable", t.Data(n)), "%v is not a goal", t.Data(n).Canonical())
	}
	return t.Goal(n)
}

func isBody(t term.Term) bool {
	name, args, callable := term.Callable(t)
	if len(args) == 2 && slices.Contains([]term.Atom{",", ";", "|", "->"}, name) {
		return isBody(args[0]) && isBody(args[1])
	}
	return callable || isVariable(t)
}

var onlyInL3 = map[string]string{
	"!/0": "the cut", "->/2": "if-then-else", `\+/1`: "negation", "not/1": "negation", "once/1": "once/1", "ignore/1": "ignore/1",
	"forall/2": "forall/2", "catch/3": "catch/3", "throw/1": "throw/1", "findall/3": "findall/3", "bagof/3": "bagof/3", "setof/3": "setof/3",
	"&/2": "and-parallelism", "@/2": "allocating a goal", "?/1": "a resumption request",
}

var otherForms = []string{",/2", ";/2", "|/2", ":=/2", "::/2", "!/2", "?/2", "nl/0", "otherwise/0", "false/0"}

// IsPredefined reports whether every object has that goal, unless it defines its own.
func IsPredefined(name string, arity int) bool {
	key := indicator(name, arity)
	return builtins[key] != nil || onlyInL3[key] != "" || reserved[name] || slices.Contains(otherForms, key) || library().Procedure(name, arity) != nil
}

func (t *Translator) control(key string, n node) calculus.Goal {
	goal := func(i int) calculus.Goal { return t.Goal(n.Arg(i)) }
	called := func(i int) calculus.Goal { return t.called(n.Arg(i)) }
	switch key {
	case "true/0", "otherwise/0":
		return True{}
	case "fail/0", "false/0":
		return l0.Fail{}
	case "!/0":
		return Cut{}
	case ",/2":
		return Sequence(goal(0), goal(1))
	case ";/2", "|/2":
		if _, conditional := n.Arg(0).Match("->", 2); conditional {
			choice := goal(0).(If)
			choice.Else = goal(1)
			return choice
		}
		return Or{goal(0), goal(1)}
	case "->/2":
		return If{goal(0), goal(1), l0.Fail{}}
	case `\+/1`, "not/1":
		return negation(called(0))
	case "once/1":
		return once(called(0))
	case "ignore/1":
		return If{called(0), True{}, True{}}
	case "forall/2":
		return negation(Sequence(opaque(called(0)), negation(called(1))))
	case "call/1":
		return opaque(called(0))
	case "catch/3":
		return t.evaluating(n.Pos, func(r *reading) calculus.Goal { return Catch{called(0), r.value(n.Arg(1)), called(2)} })
	case "throw/1":
		return t.evaluating(n.Pos, func(r *reading) calculus.Goal { return Throw{Ball: r.value(n.Arg(0)), Pos: n.Pos} })
	}
	if name, args, _ := term.Callable(n.Term); name == "call" && len(args) > 1 {
		t.Beyond(n.Pos, "%s", key)
		return t.evaluating(n.Pos, func(r *reading) calculus.Goal { return solve(r.values(n).Args(), n.Pos) })
	}
	return nil
}

func negation(g calculus.Goal) calculus.Goal { return If{g, l0.Fail{}, True{}} }

func (t *Translator) allSolutions(key string, n node) calculus.Goal {
	if key != "findall/3" && key != "bagof/3" && key != "setof/3" {
		return nil
	}
	builtin := func(name string, args ...logic.Term) calculus.Goal { return Builtin{logic.New(name, args...), n.Pos} }
	return t.evaluating(n.Pos, func(r *reading) calculus.Goal {
		template, inner, result := r.value(n.Arg(0)), n.Arg(1), r.value(n.Arg(2))
		bag, found := t.Fresh(), t.Fresh()
		isList := builtin("$must_be", logic.Atom("list"), result)
		if key == "findall/3" {
			isList = builtin("$must_be", logic.Atom("list"), result, logic.New("findall", template, logic.Atom("..."), result))
		}
		findall := func(item logic.Term) calculus.Goal {
			each := Sequence(opaque(t.called(inner)), builtin("$collect", bag, item), l0.Fail{})
			return Sequence(isList, builtin("$open", bag), Or{each, builtin("$close", bag, found)})
		}
		if key == "findall/3" {
			return Sequence(findall(template), l0.Unify{Left: result, Right: found})
		}
		if isVariable(inner.Term) && !t.running { // its value may start with ^
			return Solve{Goal: logic.New(strings.TrimSuffix(key, "/3"), template, t.Data(inner), result), Pos: n.Pos}
		}
		bound := []logic.Term{template}
		for parts, ok := inner.Match("^", 2); ok; parts, ok = inner.Match("^", 2) {
			bound, inner = append(bound, t.Data(parts[0])), parts[1]
		}
		witness, all, group := t.Fresh(), t.Fresh(), t.Fresh()
		var finish calculus.Goal = l0.Unify{Left: result, Right: group}
		if key == "setof/3" {
			sorted := t.Fresh()
			finish = Sequence(builtin("sort", group, sorted), l0.Unify{Left: result, Right: sorted})
		}
		return Sequence(builtin("$free", logic.List(bound...), t.Data(inner), witness), findall(logic.New("=", witness, template)),
			builtin("$groups", found, all), Call{logic.New("$among", logic.New("=", witness, group), all), true}, finish)
	})
}

func (t *Translator) call(n node, fromLibrary bool) calculus.Goal {
	return t.evaluating(n.Pos, func(r *reading) calculus.Goal { return Call{r.values(n), fromLibrary} })
}

func (t *Translator) action(key string, n node) calculus.Goal {
	name, _, _ := term.Callable(n.Term)
	r := &reading{Translator: t}
	switch key {
	case "=/2":
		return r.before(l0.Unify{Left: r.term(n.Arg(0)), Right: r.term(n.Arg(1)), Pos: n.Pos})
	case "==/2", `\==/2`:
		return r.before(l0.Test{Operator: string(name), Left: r.term(n.Arg(0)), Right: r.term(n.Arg(1)), Pos: n.Pos})
	case "write/1":
		return r.before(l0.Write{Term: r.term(n.Arg(0)), Pos: n.Pos})
	case "nl/0":
		return l0.Write{Term: logic.Atom("\n"), Pos: n.Pos}
	case ":=/2":
		return t.assignment(n)
	case "is/2":
		t.Beyond(n.Pos, "is/2")
		return r.before(Builtin{logic.New("is", r.term(n.Arg(0)), r.expression(n.Arg(1))), n.Pos})
	}
	if builtins[key] == nil {
		return nil
	} else if isComparison(key) {
		return r.before(Builtin{r.arguments(n, r.expression), n.Pos})
	}
	t.Beyond(n.Pos, "the builtin %s", key)
	return r.before(Builtin{r.arguments(n, r.term), n.Pos})
}

func (t *Translator) assignment(n node) calculus.Goal {
	r, left := &reading{Translator: t}, n.Arg(0)
	var value logic.Term
	var first calculus.Goal = True{}
	if created, ok := n.Arg(1).Match("new", 1); ok {
		value = t.Fresh()
		first = t.creation(value, created[0])
	} else {
		value = r.term(n.Arg(1))
	}
	if v, ok := t.nonLogical(left); ok {
		return Sequence(first, r.before(l0.Assign{Variable: v, Value: value, Pos: n.Pos}))
	} else if object, name, ok := splitAt(left); ok {
		t.Beyond(left.Pos, "`O@name`")
		return Sequence(first, r.before(AssignAt{Object: r.term(object), Name: name, Value: value, Pos: n.Pos}))
	} else if name, args, _ := term.Callable(left.Term); len(args) == 1 && (name == "global" || name == "option") {
		return t.Outside(left.Pos, "%s(name) (appendix A)", name)
	}
	formal := logic.New("existence_error", logic.Atom("variable"), logic.New("@", self, t.Data(left)))
	return t.wrong(left, formal, "%v is not a non-logical variable here: declare one as `var v = t.`", t.Data(left))
}
