package objects

import (
	"sort"

	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/production/internal/simplify"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// User is the object to which the clauses outside any object belong.
const User term.Atom = "user"

// Program is what has been loaded. Runs share it, and it changes only while none of them is driven.
type Program struct {
	Machine *machine.Program
	Host    *machine.Module // for predicates defined in Go, which every object sees
	Dialect *syntax.Dialect
	Classes []*Class // User is the first
	Globals *Class   // has the global variables, and no clauses

	byName  map[term.Atom]*Class
	byCell  map[machine.Cell]*Class
	sources []located
	nothing Value // []
}

// Class is what a named object and its instances have in common.
type Class struct {
	Name      term.Atom
	Index     int // in Program.Classes
	Module    *machine.Module
	Options   Options
	Variables []term.Atom // by slot. Loading again may add some, and moves none
	Renewal   Value       // the goal that runs the initialisers that contain new, if any do

	program *Program
	slots   map[term.Atom]int
}

// NewProgram returns a program with no clauses.
func NewProgram() *Program {
	p := &Program{Machine: system().Fork(), Dialect: syntax.Prolog(), byName: map[term.Atom]*Class{}, byCell: map[machine.Cell]*Class{}}
	p.Host = p.Machine.NewModule("host", p.Machine.System)
	p.Globals = &Class{Name: "global", program: p}
	p.nothing = p.Machine.Record(term.Nil)
	p.Declare(User)
	return p
}

// Declare returns the class of this name, which it makes if there is none.
func (p *Program) Declare(name term.Atom) *Class {
	if c := p.byName[name]; c != nil {
		return c
	}
	c := &Class{Name: name, Index: len(p.Classes), Module: p.Machine.NewModule(string(name), p.Host), program: p}
	p.Classes = append(p.Classes, c)
	p.byName[name], p.byCell[p.Machine.Atom(string(name))] = c, c
	return c
}

// Class returns the class of this name, or nil.
func (p *Program) Class(name term.Atom) *Class { return p.byName[name] }

// Simplifies makes the class translate the goals that reach call/1, as DLP does and Prolog doesn't.
func (c *Class) Simplifies() { c.Module.Expand = expand }

// Declare returns the slot of a non-logical variable, which it adds if there is none.
func (c *Class) Declare(name term.Atom) int {
	slot, ok := c.slots[name]
	if !ok {
		if c.slots == nil {
			c.slots = map[term.Atom]int{}
		}
		slot = len(c.Variables)
		c.slots[name], c.Variables = slot, append(c.Variables, name)
	}
	return slot
}

var _ simplify.Scope = (*Class)(nil)

// Variable implements [simplify.Scope].
func (c *Class) Variable(name term.Atom) (int, bool) {
	slot, ok := c.slots[name]
	return slot, ok
}

// Global implements [simplify.Scope].
func (c *Class) Global(name term.Atom) (int, bool) { return c.program.Globals.Variable(name) }

// IsObject implements [simplify.Scope].
func (c *Class) IsObject(name term.Atom) bool { return c.program.byName[name] != nil }

// IsOption implements [simplify.Scope].
func (c *Class) IsOption(name term.Atom) bool {
	_, ok := OptionNamed(name)
	return ok
}

// Defines implements [simplify.Scope].
func (c *Class) Defines(name term.Atom, arity int) bool {
	pred := c.Module.Lookup(string(name), arity)
	return pred != nil && pred.Module() == c.Module
}

// Compiled code knows a place by one number: its offset plus its source's base.
// The lowest numbers are for the text of the current goal, which is not kept.
const (
	GoalBase     = 1
	firstBase    = GoalBase + syntax.MaxSourceSize + 1
	lastPosition = 1<<31 - 1
)

type located struct {
	base   int
	source *syntax.Source
}

// Register returns the base for a source's positions, or 0 if the numbers have run out.
func (p *Program) Register(source *syntax.Source) int {
	base := firstBase
	if n := len(p.sources); n > 0 {
		base = p.sources[n-1].base + len(p.sources[n-1].source.Text) + 1
	}
	if len(source.Text) > lastPosition-base {
		return 0
	}
	p.sources = append(p.sources, located{base, source})
	return base
}

func (r *Run) position(n int) syntax.Pos {
	sources := r.program.sources
	if i := sort.Search(len(sources), func(i int) bool { return sources[i].base > n }) - 1; i >= 0 {
		return syntax.Pos{Source: sources[i].source, Offset: n - sources[i].base}
	}
	if source := r.goalText.Load(); n >= GoalBase && source != nil && n-GoalBase <= len(source.Text) {
		return syntax.Pos{Source: source, Offset: n - GoalBase}
	}
	return syntax.Pos{}
}
