package load

import (
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/production/internal/library"
	"github.com/dlpsem/dlpsem/production/internal/objects"
	"github.com/dlpsem/dlpsem/production/internal/simplify"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// reserved are the names that mean something else where an object's name can stand.
var reserved = []term.Atom{term.Channel, "self", "this"}

// merge collects the declarations of all files, and checks them.
func (l *linker) merge() error {
	l.byName = map[term.Atom]*declaration{}
	l.declare(objects.User, syntax.Pos{})
	var defaults []syntax.Node
	for _, f := range l.files {
		l.dlp = l.dlp || !f.prolog
		l.globals = append(l.globals, f.Globals...)
		for _, o := range append([]*syntax.Object{f.User}, f.Objects...) {
			for _, goal := range o.Directives {
				if name, _, _ := term.Callable(goal.Term); name == "default" && !f.prolog {
					defaults = append(defaults, goal.Args()...)
				}
			}
		}
	}
	for _, f := range l.files {
		l.add(l.byName[objects.User], f.User, f)
		for _, o := range f.Objects {
			if earlier := l.byName[o.Name]; earlier != nil && o.Name != objects.User {
				l.faults.Add(o.Pos.Errorf("the object %s is already declared, at %v", quoted(o.Name), earlier.pos))
			} else if slices.Contains(reserved, o.Name) {
				l.faults.Add(o.Pos.Errorf("an object cannot be called %s, which is a word of the language", o.Name))
			} else {
				d := l.declare(o.Name, o.Pos)
				inherited := l.applyDefaults(d, defaults)
				l.add(d, o, f)
				d.parents = append(d.parents, inherited...)
			}
		}
	}
	for _, d := range l.declarations {
		for _, parent := range d.parents {
			if l.byName[parent.Name] == nil {
				l.fault(parent.Pos.Errorf("there is no object %s to inherit from", quoted(parent.Name)))
			}
		}
	}
	return l.faults.Err()
}

func quoted(t term.Term) string { return syntax.Prolog().Quoted(t) }

// fault reports an error once, although a default brings it to many objects.
func (l *linker) fault(e *syntax.Error) {
	if l.once(e) {
		l.faults.Add(e)
	}
}

// once reports whether this is the first time that it is asked about an error.
func (l *linker) once(e *syntax.Error) bool {
	if l.reported == nil {
		l.reported = map[syntax.Error]bool{}
	}
	first := !l.reported[*e]
	l.reported[*e] = true
	return first
}

func (l *linker) declare(name term.Atom, pos syntax.Pos) *declaration {
	if l.byName[name] == nil {
		l.byName[name] = &declaration{name: name, pos: pos}
		l.declarations = append(l.declarations, l.byName[name])
	}
	return l.byName[name]
}

// applyDefaults obeys the arguments of default(use(...), isa(...), set(...)), and returns the parents.
func (l *linker) applyDefaults(d *declaration, defaults []syntax.Node) (parents []syntax.Parent) {
	for _, n := range defaults {
		kind, _, _ := term.Callable(n.Term)
		if kind != "use" && kind != "isa" && kind != "set" {
			l.fault(n.Pos.Errorf("a default is use(Objects), isa(Objects) or set(Options)"))
			continue
		}
		for _, arg := range n.Args() {
			var value syntax.Node
			if pair, ok := arg.Match("=", 2); ok && kind == "set" {
				arg, value = pair[0], pair[1]
			}
			switch name, ok := arg.Term.(term.Atom); {
			case !ok:
				l.fault(arg.Pos.Errorf("expected a name"))
			case kind == "set":
				l.set(d, syntax.Binding{Name: name, Pos: arg.Pos, Value: syntax.Clause{Node: value}})
			default:
				parents = append(parents, syntax.Parent{Name: name, Pos: arg.Pos, Use: kind == "use", Isa: kind == "isa"})
			}
		}
	}
	return parents
}

func (l *linker) set(d *declaration, b syntax.Binding) {
	option, ok := objects.OptionNamed(b.Name)
	if !ok {
		l.fault(b.Pos.Errorf("there is no option %s; the options are %s", quoted(b.Name), objects.OptionNames()))
		return
	}
	if d.options[option] = 1; b.Value.Term != nil {
		if d.options[option], ok = objects.OptionValue(b.Value.Term); !ok {
			l.fault(b.Value.Pos.Errorf("the value of an option is on, off or a natural number"))
		}
	}
}

// add takes what one file says about an object.
func (l *linker) add(d *declaration, o *syntax.Object, f *file) {
	d.parents = append(d.parents, o.Parents...)
	if o.Deterministic {
		d.options[objects.Sol] = 1
	}
	for _, b := range o.Options {
		l.set(d, b)
	}
	private := hider(o)
	declared := make(map[term.Atom]bool, len(o.Vars))
	for _, v := range o.Vars {
		if declared[v.Name] && f.fresh {
			l.Warn(v.Pos.Warnf("the variable %s is already declared, and this declaration is ignored", quoted(v.Name)))
		}
		declared[v.Name] = true
		if v.Name = private.name(v.Name); v.Value.Term != nil {
			v.Value.Node = private.node(v.Value.Node)
		}
		d.vars = append(d.vars, v)
	}
	var scattered []indicator
	for _, goal := range conjuncts(o.Directives) {
		if args, ok := goal.Match("dynamic", 1); ok {
			d.dynamic = append(d.dynamic, l.indicators(private.node(args[0]))...)
		} else if args, ok := goal.Match("discontiguous", 1); ok {
			scattered = append(scattered, l.indicators(args[0])...)
		}
	}
	first := len(d.clauses)
	d.clauses = slices.Grow(d.clauses, len(o.Clauses))
	for _, c := range o.Clauses {
		if f.fresh {
			l.warnOfSingletons(c)
		}
		c.Node = private.node(c.Node)
		l.addClause(d, c, f.prolog)
		if head, _ := c.HeadBody(); f.fresh && isExpansionHook(head) {
			l.Warn(head.Pos.Warnf("loading does not call term_expansion/2 or goal_expansion/2, so this clause changes no other"))
		}
	}
	if f.fresh && f.prolog {
		l.warnOfScattering(d.clauses[first:], append(scattered, d.dynamic...))
	}
}

func isExpansionHook(head syntax.Node) bool {
	name, args, _ := term.Callable(head.Term)
	return len(args) == 2 && (name == "term_expansion" || name == "goal_expansion")
}

// conjuncts returns the directives, with each conjunction taken apart.
func conjuncts(directives []syntax.Clause) (goals []syntax.Node) {
	for _, d := range directives {
		goal := d.Node
		for pair, ok := goal.Match(",", 2); ok; pair, ok = goal.Match(",", 2) {
			goals, goal = append(goals, pair[0]), pair[1]
		}
		goals = append(goals, goal)
	}
	return goals
}

func (l *linker) addClause(d *declaration, c syntax.Clause, prolog bool) {
	if _, isRule := c.Match("-->", 2); isRule {
		translated, err := library.TranslateGrammarRule(l.Program.Machine, c.Term)
		if err != nil {
			l.faults.Add(c.Pos.Errorf("this grammar rule cannot be translated: %v", err))
			return
		}
		c.Node = syntax.Node{Term: translated, Pos: c.Pos}
	}
	head, body := c.HeadBody()
	name, args, ok := term.Callable(head.Term)
	key := indicator{name, len(args)}
	switch {
	case !ok:
		l.faults.Add(head.Pos.Errorf("the head of a clause must be an atom or a compound"))
	case simplify.IsControl(name, len(args)):
		l.faults.Add(head.Pos.Errorf("%v is a control construct, and cannot be redefined", key))
	case prolog && library.IsISO(string(name), len(args)):
		l.faults.Add(head.Pos.Errorf("%v is a builtin of ISO Prolog, and a .pl file cannot redefine it", key))
	default:
		l.checkBody(body)
		d.clauses = append(d.clauses, clause{key, head, body, c.Variables, prolog})
	}
}

// checkBody reports the numbers that stand where goals should.
func (l *linker) checkBody(body syntax.Node) {
	for pending := append(make([]syntax.Node, 0, 4), body); len(pending) > 0; {
		n := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		name, args, callable := term.Callable(n.Term)
		if _, isVar := n.Term.(term.Var); !callable && !isVar {
			l.faults.Add(n.Pos.Errorf("%s is not a goal", quoted(n.Term)))
		} else if len(args) == 2 && simplify.IsControl(name, 2) {
			pending = append(pending, n.Arg(1), n.Arg(0))
		}
	}
}

// indicators reads Name/Arity, or several with commas or in a list.
func (l *linker) indicators(n syntax.Node) (list []indicator) {
	for pending := []syntax.Node{n}; len(pending) > 0; {
		n, pending = pending[len(pending)-1], pending[:len(pending)-1]
		functor, args, _ := term.Callable(n.Term)
		if len(args) == 2 && (functor == "," || functor == term.Cons) {
			pending = append(pending, n.Arg(1), n.Arg(0))
			continue
		}
		if len(args) == 2 && (functor == "/" || functor == "//") {
			name, isAtom := args[0].(term.Atom)
			if arity, isInt := args[1].(term.Int); isAtom && isInt && arity >= 0 && arity < 1<<20 {
				list = append(list, indicator{name, int(arity) + 2*(len(functor)-1)})
				continue
			}
		}
		if n.Term != term.Nil {
			l.faults.Add(n.Pos.Errorf("expected Name/Arity"))
		}
	}
	return list
}

func (l *linker) warnOfSingletons(c syntax.Clause) {
	singletons := c.Singletons()
	if len(singletons) == 0 {
		return
	}
	names := make([]string, len(singletons))
	for i, v := range singletons {
		names[i] = v.Var.Name
	}
	if len(names) == 1 {
		l.Warn(singletons[0].Pos.Warnf("singleton variable %s: write _%[1]s if that is meant", names[0]))
	} else {
		l.Warn(singletons[0].Pos.Warnf("singleton variables %s: start each with _ if that is meant", strings.Join(names, ", ")))
	}
}

// warnOfScattering finds the clauses of one predicate that others stand between, often a mistyped head.
func (l *linker) warnOfScattering(clauses []clause, allowed []indicator) {
	const closed, excused = 1, 2
	seen := map[indicator]int{}
	for _, i := range allowed {
		seen[i] = excused
	}
	for i := 1; i < len(clauses); i++ {
		previous, c := clauses[i-1].indicator, &clauses[i]
		if c.indicator == previous {
			continue
		}
		seen[previous] = max(seen[previous], closed)
		if seen[c.indicator] == closed {
			seen[c.indicator] = excused
			l.Warn(c.head.Pos.Warnf("the clauses of %v are not together: declare it discontiguous if that is meant", c.indicator))
		}
	}
}
