package repl

// The predicates that control the debugger.

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/term"
)

// spyPoint is [Object:]Name[/Arity].
type spyPoint struct {
	object term.Atom // or empty
	name   term.Atom
	arity  int // or anyArity
}

const anyArity = -1

func spyPointAt(p production.Port) spyPoint {
	name, args, _ := term.Callable(p.Goal)
	return spyPoint{objectOf(p.Process).Class, name, len(args)}
}

func (s spyPoint) anywhere() spyPoint { return spyPoint{"", s.name, s.arity} }

func (s spyPoint) covers(other spyPoint) bool {
	return s.name == other.name && (s.arity == anyArity || s.arity == other.arity) && (s.object == "" || s.object == other.object)
}

func (s spyPoint) String() string {
	text := show(s.name)
	if s.object != "" {
		text = show(s.object) + ":" + text
	}
	if s.arity != anyArity {
		text += fmt.Sprint("/", s.arity)
	}
	return text
}

// spyPoints reads one spy point, or a list of them.
func spyPoints(spec term.Term) (points []spyPoint, err error) {
	items, tail := term.Items(spec)
	if tail != term.Nil {
		items = []term.Term{spec}
	}
	for _, item := range items {
		point := spyPoint{arity: anyArity}
		if !point.read(item) {
			formal := term.Term(term.New("type_error", term.Atom("predicate_indicator"), item))
			if _, unbound := item.(term.Var); unbound {
				formal = term.Atom("instantiation_error")
			}
			return nil, &production.Exception{Ball: term.New("error", formal, term.Var{ID: -1})}
		}
		points = append(points, point)
	}
	return points, nil
}

// read takes : and / in either order, since DLP and Prolog give them different priorities.
func (s *spyPoint) read(t term.Term) (ok bool) {
	if args, found := term.Match(t, "/", 2); found && s.arity == anyArity {
		arity, ok := args[1].(term.Int)
		s.arity = int(arity)
		return ok && arity >= 0 && s.read(args[0])
	}
	if args, found := term.Match(t, ":", 2); found && s.object == "" {
		s.object, ok = args[0].(term.Atom)
		return ok && s.read(args[1])
	}
	s.name, ok = t.(term.Atom)
	return ok
}

func (d *debugger) spy(point spyPoint) {
	if !slices.Contains(d.spies, point) {
		d.spies = append(d.spies, point)
	}
	if d.user.console.Line("% Spy point on " + point.String()); d.mode == off {
		d.setMode(leaping)
	}
}

func (d *debugger) unspy(goes func(spyPoint) bool) {
	var lines []string
	for _, point := range d.spies {
		if goes(point) {
			lines = append(lines, "% Spy point removed from "+point.String())
		}
	}
	if len(lines) == 0 {
		lines = []string{"% There is no such spy point."}
	}
	d.spies = slices.DeleteFunc(d.spies, goes)
	d.user.console.Line(strings.Join(lines, "\n"))
}

func (d *debugger) report() {
	d.user.console.Line("% The debugger's mode is " + modeNames[d.mode] + ".")
	for _, point := range d.spies {
		d.user.console.Line("% Spy point on " + point.String())
	}
}

// controls are the predicates without arguments.
var controls = map[term.Atom]func(*debugger){
	"trace":     func(d *debugger) { d.setMode(creeping) },
	"debug":     func(d *debugger) { d.setMode(leaping) },
	"nodebug":   func(d *debugger) { d.setMode(off) },
	"nospyall":  func(d *debugger) { d.unspy(func(spyPoint) bool { return true }) },
	"debugging": (*debugger).report,
	"notrace": func(d *debugger) {
		if len(d.spies) == 0 {
			d.setMode(off)
		} else {
			d.setMode(min(d.mode, leaping))
		}
	},
}

// spyControls take a spy point, or a list.
var spyControls = map[term.Atom]func(*debugger, spyPoint){
	"spy":   (*debugger).spy,
	"nospy": func(d *debugger, point spyPoint) { d.unspy(point.covers) },
}

// isOwn reports whether a goal speaks to the top level. Nobody wants to step through those.
func isOwn(p production.Port) bool {
	name, args, _ := term.Callable(p.Goal)
	return p.Builtin && (len(args) == 1 && spyControls[name] != nil ||
		len(args) == 0 && (controls[name] != nil || name == "help" || name == "objects" || name == "halt"))
}

func (d *debugger) install(engine *production.Engine) error {
	d.engine = engine
	for name, control := range controls {
		err := engine.Define(string(name), 0, func(context.Context, []term.Term) ([]term.Term, error) {
			d.mu.Lock()
			defer d.mu.Unlock()
			control(d)
			return []term.Term{}, nil
		})
		if err != nil {
			return err
		}
	}
	for name, control := range spyControls {
		err := engine.Define(string(name), 1, func(_ context.Context, args []term.Term) ([]term.Term, error) {
			points, err := spyPoints(args[0])
			d.mu.Lock()
			defer d.mu.Unlock()
			for _, point := range points {
				control(d, point)
			}
			return args, err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
