package load

// Initial values. A constant is stored as it is. Any other initialiser becomes a
// goal, which a process of the object runs. Those that create objects run last,
// so that the instances start with values, and run again for each instance.

import (
	"slices"
	"strconv"

	"github.com/dlpsem/dlpsem/production/internal/objects"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Setup gives non-logical variables their initial values.
type Setup struct {
	constants   []constant
	early, late []term.Term
}

type variable struct {
	class *objects.Class
	slot  int
}

type constant struct {
	variable
	value objects.Value
}

// Apply stores the constants, and returns the goals that compute the other values.
func (s Setup) Apply(run *objects.Run) []term.Term {
	run.Update()
	for _, c := range s.constants {
		run.Set(c.class, c.slot, c.value)
	}
	return append(s.early[:len(s.early):len(s.early)], s.late...)
}

// initialisers makes the setup for a new run, and returns that for the present one.
func (l *linker) initialisers() (fresh Setup) {
	l.setup = Setup{}
	l.initialise(l.Program.Globals, l.Program.Classes[0], l.globals, &fresh)
	for _, d := range l.declarations {
		class := l.Program.Class(d.name)
		l.initialise(class, class, l.variables(d), &fresh)
	}
	return fresh
}

// initialise adds the variables of owner, whose initialisers are read as goals of class.
func (l *linker) initialise(owner, class *objects.Class, vars []syntax.Binding, fresh *Setup) {
	var renewal term.Term
	for n, v := range vars {
		slot := owner.Declare(v.Name)
		setups := []*Setup{&l.setup}
		if key := (variable{owner, slot}); l.initialled[key] != v.Pos {
			l.initialled[key], setups = v.Pos, append(setups, fresh)
		}
		value, goal := l.initialiser(owner, class, slot, v)
		creates := goal != nil && mentionsNew(goal)
		if creates {
			renewal = and(renewal, apart(goal, n))
		}
		for _, s := range setups {
			switch run := term.New("$initialise", class.Name, goal); {
			case goal == nil:
				s.constants = append(s.constants, constant{variable{owner, slot}, l.Program.Machine.Record(value)})
			case renewal == nil:
				s.early = append(s.early, run)
			default:
				s.late = append(s.late, run)
			}
		}
	}
	if owner.Renewal = nil; renewal != nil {
		owner.Renewal = l.Program.Machine.Record(renewal)
	}
}

// initialiser returns a variable's value if that is a constant, and otherwise the goal that assigns it.
func (l *linker) initialiser(owner, class *objects.Class, slot int, v syntax.Binding) (value, goal term.Term) {
	if v.Value.Term == nil {
		return term.Nil, nil
	}
	var place term.Term = term.Int(slot)
	if owner != class {
		place = term.New("global", place)
	}
	t := l.translator(class, false, class.Options[objects.NoSimplify] != 0)
	if l.isFresh(v.Pos) {
		t.Warn = func(e *syntax.Error) {
			if l.once(e) {
				l.Warn(e)
			}
		}
	}
	return t.Initialiser(place, v.Value.Node)
}

func mentionsNew(goal term.Term) bool {
	for t := range term.Subterms(goal) {
		if _, ok := term.Match(t, "$new", 3); ok {
			return true
		}
	}
	return false
}

// apart gives the nth goal variables that no other has.
func apart(goal term.Term, n int) term.Term {
	suffix := "#" + strconv.Itoa(n)
	return term.Substitute(goal, func(v term.Var) term.Term { return term.Var{Name: v.Name + suffix, ID: v.ID} })
}

func and(first, second term.Term) term.Term {
	if first == nil {
		return second
	}
	return term.New(",", first, second)
}

// Sequence returns one goal for several, whose variables are kept apart.
func Sequence(goals []term.Term) term.Term {
	var all term.Term = term.Atom("true")
	for n, goal := range slices.Backward(goals) {
		all = and(apart(goal, n), all)
	}
	return all
}
