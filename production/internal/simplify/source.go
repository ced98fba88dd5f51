package simplify

import (
	"cmp"
	"strings"

	"github.com/dlpsem/dlpsem/term"
)

// Source returns a translated goal as a user would write it, and whether it is a
// special form. It returns nil for a primitive that is only part of a goal.
// It is given the names of the running object's variables and of the globals, by slot.
func Source(goal term.Term, own, globals []term.Atom) (shown term.Term, special bool) {
	r := restorer{own: own, globals: globals}
	return r.source(goal)
}

// restorer undoes a translation.
type restorer struct {
	own, globals []term.Atom
	written      map[term.Var]term.Term // what each temporary stands for, until it has its value
}

func (r *restorer) source(goal term.Term) (shown term.Term, special bool) {
	name, args, _ := term.Callable(goal)
	if strings.HasPrefix(string(name), "$") {
		name, args, _ = term.Callable(r.restored(goal))
	}
	switch (indicator{name, len(args)}) {
	case indicator{"$get", 2}:
		r.note(args[1], r.place(args[0]))
	case indicator{"$simplify", 3}, indicator{"$simplify", 4}:
		r.noteEvaluation(args)
	case indicator{"$self", 1}:
		r.note(args[0], term.New("obj", self))
	case indicator{"$option", 2}:
		r.note(args[1], term.New("option", args[0]))
	case indicator{"$atomically", 1}, indicator{"$holding", 1}:
		return r.steps(args[0]), true
	case indicator{"$put", 2}:
		return term.New(":=", r.place(args[0]), args[1]), true
	case indicator{"$change", 3}:
		return term.New(":=", r.place(args[0]), operation(args[1], r.place(args[0]), args[2])), true
	case indicator{"$set_option", 2}:
		return term.New(":=", term.New("option", args[0]), args[1]), true
	case indicator{"$call", 2}:
		return term.New("!", args...), true
	case indicator{"$receive", 2}, indicator{"$resume", 1}:
		return term.New("?", args...), true
	case indicator{"$start", 3}:
		return term.New("=", args[2], term.New("!", args[:2]...)), true
	case indicator{"$fork", 4}:
		return term.New("=", args[3], term.New("!", self, placed(args[0], args[2]))), true
	case indicator{"$spawn", 3}:
		return term.New("@", args[0], args[2]), true
	case indicator{"$new", 3}:
		return term.New("=", args[2], term.New("new", placed(args[0], args[1]))), true
	case indicator{"$accept", 1}:
		methods, _ := term.Items(args[0])
		return term.New("accept", methods...), true
	case indicator{"$assertion", 2}:
		return term.New("assertion", args[0]), false
	case indicator{"$take", 2}:
		return term.New("accept", args[0]), true
	}
	if strings.HasPrefix(string(name), "$") {
		return nil, false
	}
	return r.unmarked(goal, 0), false
}

// steps returns the assignment that ends an atomic step, if it has one.
func (r *restorer) steps(list term.Term) (assignment term.Term) {
	steps, _ := term.Items(list)
	for _, step := range steps {
		switch name, args, _ := term.Callable(r.restored(step)); (indicator{name, len(args)}) {
		case indicator{"get", 2}:
			r.note(args[1], r.place(args[0]))
		case indicator{"eval", 3}, indicator{"eval", 4}:
			r.noteEvaluation(args)
		case indicator{"put", 2}:
			assignment = term.New(":=", r.place(args[0]), args[1])
		}
	}
	return assignment
}

func (r *restorer) note(temporary, written term.Term) {
	if v, unbound := temporary.(term.Var); unbound {
		if r.written == nil {
			r.written = map[term.Var]term.Term{}
		}
		r.written[v] = written
	}
}

func (r *restorer) restored(t term.Term) term.Term {
	if len(r.written) == 0 {
		return t
	}
	return term.Substitute(t, func(v term.Var) term.Term { return cmp.Or[term.Term](r.written[v], v) })
}

func (r *restorer) place(place term.Term) term.Term {
	if args, ok := term.Match(place, "global", 1); ok {
		return term.New("global", slotName(r.globals, args[0]))
	}
	return slotName(r.own, place)
}

func slotName(names []term.Atom, slot term.Term) term.Term {
	if i, ok := slot.(term.Int); ok && i >= 0 && int(i) < len(names) {
		return names[i]
	}
	return slot
}

// noteEvaluation takes an operator, its operands and the result.
func (r *restorer) noteEvaluation(args []term.Term) {
	last := len(args) - 1
	r.note(args[last], operation(args[0], args[1:last]...))
}

func operation(operator term.Term, operands ...term.Term) term.Term {
	name, _ := operator.(term.Atom)
	return term.New(name, operands...)
}

func placed(t, node term.Term) term.Term {
	if node == here {
		return t
	}
	return term.New("@", t, node)
}

// unmarked removes the marks of translation from the goals within a goal.
// It returns nil for one that is only part of the next.
func (r *restorer) unmarked(goal term.Term, depth int) term.Term {
	name, args, _ := term.Callable(goal)
	key := indicator{name, len(args)}
	switch {
	case depth > maxShownDepth:
		return term.Atom("...")
	case key == indicator{"^", 2} && depth > 0:
		return term.New(name, args[0], cmp.Or[term.Term](r.unmarked(args[1], depth+1), term.Atom("true")))
	case key == indicator{"$at", 2} || key == indicator{"$expanded", 1}:
		return r.unmarked(args[len(args)-1], depth+1)
	case strings.HasPrefix(string(name), "$"):
		shown, _ := r.source(goal)
		return shown
	case len(args) == 0 || !IsControl(name, len(args)) && goalArguments[key] == 0:
		return r.restored(goal)
	}
	shown := make([]term.Term, len(args))
	for i, arg := range args {
		if IsControl(name, len(args)) || goalArguments[key]&(1<<i) != 0 {
			shown[i] = r.unmarked(arg, depth+1)
		} else {
			shown[i] = r.restored(arg)
		}
	}
	if name == "," && (shown[0] == nil || shown[1] == nil) {
		return cmp.Or(shown...)
	}
	for i := range shown {
		shown[i] = cmp.Or[term.Term](shown[i], term.Atom("true"))
	}
	return term.New(name, shown...)
}

const maxShownDepth = 50
