package l3

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Builtin is one of Prolog's deterministic builtins, as an action.
type Builtin struct {
	Goal logic.Term
	Pos  syntax.Pos
}

func (a Builtin) String() string { return a.Goal.String() }

// Map implements [calculus.Mapper].
func (a Builtin) Map(m calculus.Mapping) calculus.Goal { return Builtin{a.Goal.MapArgs(m.Term), a.Pos} }

// Effect is σ(a)(α).
func (a Builtin) Effect(p *calculus.Program, α calculus.Name, σ state.State) calculus.Effect {
	u := &use{Context: l0.In(p, α, σ), pos: a.Pos}
	u.goal = a.Goal.MapArgs(func(t logic.Term) logic.Term { return u.Evaluate(t, a.Pos) })
	simplified := !u.Failed()
	key := indicator(a.Goal.Functor(), a.Goal.Arity())
	holds := !simplified || builtins[key](u, u.goal.Args())
	// An error in simplifying the arguments is not the builtin's, unless it is there to evaluate them.
	if !u.anonymous && simplified || key == "is/2" || isComparison(key) {
		u.Blame(u.goal)
	}
	if u.output != "" && !u.Failed() {
		return l0.Write{Term: logic.Atom(u.output)}.Effect(p, α, u.State)
	}
	return u.Tested(a, σ, holds, a.Goal)
}

func indicator(name string, arity int) string { return fmt.Sprint(name, "/", arity) }

// use is one use of a builtin.
type use struct {
	*l0.Context
	goal      logic.Term
	pos       syntax.Pos
	output    string
	anonymous bool // an error names no builtin
}

var instantiationError = logic.Atom("instantiation_error")

// mistyped returns the error for a term that is not of the wanted type.
func mistyped(wanted string, t logic.Term) logic.Term {
	if t.Kind() == logic.Variable {
		return instantiationError
	}
	return logic.New("type_error", logic.Atom(wanted), t)
}

// raise meets an error. It returns false, for the builtin to return.
func (u *use) raise(formal logic.Term) bool {
	u.Fail(formal, u.pos, "%v in %v", formal.Canonical(), u.goal.Canonical())
	return false
}

func (u *use) integer(t logic.Term) (int, bool) {
	n, ok := t.Root().(term.Int)
	return int(n), ok || u.raise(mistyped("integer", t))
}

func (u *use) natural(t logic.Term) (int, bool) {
	n, ok := u.integer(t)
	if n < 0 {
		return 0, u.raise(logic.New("domain_error", logic.Atom("not_less_than_zero"), t))
	}
	return n, ok
}

// mustBe is '$must_be'(Type, Term), and '$must_be'(Type, Term, Goal) for an error that names the goal's builtin.
func mustBe(u *use, args []logic.Term) bool {
	if u.anonymous = len(args) == 2; !u.anonymous {
		u.goal = args[2]
	}
	switch wanted, t := args[0].Functor(), args[1]; wanted {
	case "list":
		return u.partialList(t)
	case "callable":
		return !asGoal(t).IsZero() || u.raise(mistyped(wanted, t))
	case "natural":
		_, ok := u.natural(t)
		return ok
	default:
		return isInteger(t) || u.raise(mistyped("integer", t))
	}
}

func (u *use) list(t logic.Term) ([]logic.Term, bool) {
	switch end := tailOf(t); {
	case end.Kind() == logic.Variable:
		return nil, u.raise(instantiationError)
	case end != logic.List():
		return nil, u.raise(mistyped("list", t))
	}
	return items(t), true
}

func (u *use) partialList(t logic.Term) bool {
	end := tailOf(t)
	return end.Kind() == logic.Variable || end == logic.List() || u.raise(mistyped("list", t))
}

func tailOf(list logic.Term) logic.Term {
	for isCons(list) {
		list = list.Arg(1)
	}
	return list
}

func isAtom(t logic.Term) bool {
	_, ok := t.Root().(term.Atom)
	return ok && t.Kind() == logic.Constant
}

func isFloat(t logic.Term) bool {
	_, ok := t.Root().(term.Float)
	return ok
}

func isInteger(t logic.Term) bool { return t.IsNumber() && !isFloat(t) }

// order is the standard order. Variables go by where they first occur in the goal,
// so that renaming them changes nothing.
func (u *use) order(a, b logic.Term) int {
	variables := u.goal.Variables()
	plain := func(t logic.Term) term.Term {
		return t.Substitute(func(v logic.Term) logic.Term { return logic.Var(fmt.Sprintf("%09d", slices.Index(variables, v))) }).Plain()
	}
	return term.Compare(plain(a), plain(b))
}

type builtin func(u *use, args []logic.Term) bool

func test(holds func(logic.Term) bool) builtin {
	return func(_ *use, args []logic.Term) bool { return holds(args[0]) }
}

func ordering(orders ...int) builtin {
	return func(u *use, args []logic.Term) bool { return slices.Contains(orders, u.order(args[0], args[1])) }
}

func comparison(orders ...int) builtin {
	return func(u *use, args []logic.Term) bool {
		x, y := u.number(args[0]), u.number(args[1])
		return slices.Contains(orders, logic.CompareNumbers(x, y))
	}
}

func writing(options syntax.WriteOptions, end string) builtin {
	return func(u *use, args []logic.Term) bool {
		u.output = args[0].Canonical().Write(options) + end
		return true
	}
}

var builtins = map[string]builtin{
	"var/1":      test(func(t logic.Term) bool { return t.Kind() == logic.Variable }),
	"nonvar/1":   test(func(t logic.Term) bool { return t.Kind() != logic.Variable }),
	"atomic/1":   test(func(t logic.Term) bool { return t.Kind() == logic.Constant }),
	"compound/1": test(func(t logic.Term) bool { return t.Kind() == logic.Compound }),
	"callable/1": test(func(t logic.Term) bool { return t.Kind() == logic.Compound || isAtom(t) }),
	"is_list/1":  test(func(t logic.Term) bool { return tailOf(t) == logic.List() }),
	"atom/1":     test(isAtom),
	"number/1":   test(logic.Term.IsNumber),
	"integer/1":  test(isInteger),
	"float/1":    test(isFloat),
	"ground/1":   test(logic.Term.IsGround),
	"$channel/1": test(func(t logic.Term) bool { ref, _ := t.Ref(); return ref.Class == term.Channel }),
	"$self/1":    ownObject,
	"$must_be/2": mustBe, "$must_be/3": mustBe,

	"is/2": func(u *use, args []logic.Term) bool { return u.Unify(args[0], u.number(args[1])) },
	"</2":  comparison(-1), "=</2": comparison(-1, 0), "=:=/2": comparison(0),
	">/2": comparison(1), ">=/2": comparison(0, 1), `=\=/2`: comparison(-1, 1),
	"succ/2": successor,

	"@</2": ordering(-1), "@=</2": ordering(-1, 0), "@>/2": ordering(1), "@>=/2": ordering(0, 1),
	"compare/3": func(u *use, args []logic.Term) bool {
		if order := args[0]; order.Kind() != logic.Variable && !isAtom(order) {
			return u.raise(mistyped("atom", order))
		} else if isAtom(order) && !slices.Contains([]string{"<", "=", ">"}, order.Functor()) {
			return u.raise(logic.New("domain_error", logic.Atom("order"), order))
		}
		return u.Unify(args[0], logic.Atom(string("<=>"[u.order(args[1], args[2])+1])))
	},
	`\=/2`: func(u *use, args []logic.Term) bool {
		trial := *u.Context
		return !trial.Unify(args[0], args[1])
	},
	"=@=/2":                     func(_ *use, args []logic.Term) bool { return args[0].Canonical() == args[1].Canonical() },
	"unify_with_occurs_check/2": func(u *use, args []logic.Term) bool { return u.Unify(args[0], args[1]) },
	"copy_term/2":               func(u *use, args []logic.Term) bool { return u.Unify(u.Receive(args[0]), args[1]) },
	"term_variables/2":          termVariables,
	"functor/3":                 functor,
	"arg/3":                     argumentOf,
	"=../2":                     univ,
	"msort/2":                   sorting(false),
	"sort/2":                    sorting(true),

	"writeln/1": writing(syntax.WriteOptions{NumberVars: true}, "\n"),
	"writeq/1":  writing(syntax.WriteOptions{NumberVars: true, Quoted: true}, ""),
	"print/1":   writing(syntax.WriteOptions{NumberVars: true, Quoted: true}, ""),
	"tab/1": func(u *use, args []logic.Term) bool {
		n, ok := u.integer(u.number(args[0]))
		if n > logic.MaxSize {
			panic(logic.ErrTooLarge)
		}
		u.output = strings.Repeat(" ", max(n, 0))
		return ok
	},

	"$open/1": openBag, "$collect/2": collect, "$close/2": closeBag, "$free/3": freeVariables, "$groups/2": groups,
}

func ownObject(u *use, args []logic.Term) bool {
	object := calculus.ObjectOf(u.Alpha)
	if ref := refOf(object); ref.Instance == 0 {
		object = logic.Atom(string(ref.Class))
	}
	return u.Unify(args[0], object)
}

func successor(u *use, args []logic.Term) bool {
	for _, t := range args {
		if t.Kind() != logic.Variable && !isInteger(t) {
			return u.raise(mistyped("integer", t))
		} else if isInteger(t) && sign(t) < 0 {
			return u.raise(mistyped("not_less_than_zero", t))
		}
	}
	from, to, step := args[0], args[1], 1
	if from.Kind() == logic.Variable {
		from, to, step = to, from, -1
	}
	next := u.number(logic.New("+", from, logic.Int(step)))
	return next != logic.Int(-1) && u.Unify(to, next)
}

func termVariables(u *use, args []logic.Term) bool {
	return u.partialList(args[1]) && u.Unify(args[1], logic.List(args[0].Variables()...))
}

func nameOf(t logic.Term) logic.Term {
	if t.Kind() == logic.Compound {
		return logic.Atom(t.Functor())
	}
	return t
}

// build unifies t with name(args...).
func (u *use) build(t, name logic.Term, args []logic.Term) bool {
	switch {
	case name.Kind() != logic.Constant:
		return u.raise(mistyped("atomic", name))
	case len(args) == 0:
		return u.Unify(t, name)
	case !isAtom(name):
		return u.raise(mistyped("atom", name))
	}
	return u.Unify(t, logic.New(name.Functor(), args...))
}

func functor(u *use, args []logic.Term) bool {
	if t := args[0]; t.Kind() != logic.Variable {
		return u.Unify(logic.List(args[1:]...), logic.List(nameOf(t), logic.Int(t.Arity())))
	}
	if args[2].Kind() != logic.Variable && args[1].Kind() != logic.Constant {
		return u.raise(mistyped("atomic", args[1]))
	}
	n, ok := u.natural(args[2])
	if n > logic.MaxSize {
		panic(logic.ErrTooLarge)
	}
	fresh, index := make([]logic.Term, n), u.NextRenaming()
	for i := range fresh {
		fresh[i] = logic.Renamed(fmt.Sprint("V", i), index, logic.Term{})
	}
	return ok && u.build(args[0], args[1], fresh)
}

func argumentOf(u *use, args []logic.Term) bool {
	if isInteger(args[0]) && args[1].Kind() != logic.Compound {
		return u.raise(mistyped("compound", args[1]))
	}
	n, ok := u.natural(args[0])
	return ok && 1 <= n && n <= args[1].Arity() && u.Unify(args[2], args[1].Arg(n-1))
}

func univ(u *use, args []logic.Term) bool {
	if t := args[0]; t.Kind() != logic.Variable {
		return u.partialList(args[1]) && u.Unify(args[1], logic.List(append([]logic.Term{nameOf(t)}, t.Args()...)...))
	}
	parts, ok := u.list(args[1])
	if ok && parts == nil {
		return u.raise(logic.New("domain_error", logic.Atom("non_empty_list"), args[1]))
	}
	if len(parts) > 1 && !isAtom(parts[0]) {
		return u.raise(mistyped("atom", parts[0]))
	}
	return ok && u.build(args[0], parts[0], parts[1:])
}

func sorting(distinct bool) builtin {
	return func(u *use, args []logic.Term) bool {
		elements, ok := u.list(args[0])
		if slices.SortStableFunc(elements, u.order); distinct {
			elements = slices.Compact(elements)
		}
		return ok && u.partialList(args[1]) && u.Unify(args[1], logic.List(elements...))
	}
}
