// Package state is the thesis's σ, which the rules and the equations share. A
// state maps cells to values. Exploration watches which cells a step reads, and
// so can reuse the step in every state that agrees on them.
package state

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/term"
)

// Cell is one place in a state, such as θ of a process, or one non-logical
// variable of an object.
type Cell struct {
	Component string     // which part of σ, as the thesis writes it
	Owner     logic.Term // the process or object, if any; reduction drops the cell with it
	Name      string     // which of the owner's cells, if it has several
	// Private promises that only steps in which the owner takes part touch the
	// cell. Steps that touch no other cell commute with everything else.
	Private bool
}

func (c Cell) String() string {
	text := c.Component
	if !c.Owner.IsZero() {
		text += "[" + c.Owner.String() + "]"
	}
	if c.Name != "" {
		text += "(" + c.Name + ")"
	}
	return text
}

// Value is what a cell holds: a [logic.Term], a [logic.Subst], a [Count], or
// another comparable value that holds no name of an object, process or channel.
type Value interface{ String() string }

// Entry is a cell with its value. A nil Value means that the cell is empty.
type Entry struct {
	Cell  Cell
	Value Value
}

// State is immutable. In the zero State every cell is empty.
type State struct {
	base    func(Cell) Value
	changes *change
}

type change struct {
	Entry
	earlier *change
}

// Over returns the state in which read gives the value of each cell.
func Over(read func(Cell) Value) State { return State{base: read} }

// Get returns the value of a cell, or nil.
func (σ State) Get(cell Cell) Value {
	for c := σ.changes; c != nil; c = c.earlier {
		if c.Cell == cell {
			return c.Value
		}
	}
	if σ.base == nil {
		return nil
	}
	return σ.base(cell)
}

// Set returns σ{cell/value}.
func (σ State) Set(cell Cell, value Value) State {
	return State{σ.base, &change{Entry{cell, value}, σ.changes}}
}

// Changes returns the cells that were set since [Over], with their last values.
func (σ State) Changes() []Entry {
	var entries []Entry
	for c := σ.changes; c != nil; c = c.earlier {
		if !slices.ContainsFunc(entries, func(e Entry) bool { return e.Cell == c.Cell }) {
			entries = append(entries, c.Entry)
		}
	}
	return entries
}

// Read returns the value of a cell, or the zero V if the cell is empty.
func Read[V Value](σ State, cell Cell) V {
	value, _ := σ.Get(cell).(V)
	return value
}

// Write is [State.Set], but the zero V empties the cell, so that a state has one form.
func Write[V interface {
	Value
	comparable
}](σ State, cell Cell, value V) State {
	var zero V
	if value == zero {
		return σ.Set(cell, nil)
	}
	return σ.Set(cell, value)
}

// Counter is the component that counts the instances of each class and the
// processes of each object.
const Counter = "i"

// Count is the value of a cell that counts.
type Count int

func (n Count) String() string { return logic.Int(int(n)).String() }

// Next adds one to the [Count] in a cell, and returns the new count.
func (σ State) Next(cell Cell) (int, State) {
	n := Read[Count](σ, cell) + 1
	return int(n), σ.Set(cell, n)
}

// NewInstance returns the name (c, n, 0) of the next instance of a class.
func (σ State) NewInstance(class string) (logic.Term, State) {
	n, σ := σ.Next(Cell{Component: Counter, Name: class})
	return logic.Name(term.Ref{Class: term.Atom(class), Instance: n}), σ
}

// NewProcess returns the name (c, n, k) of the next process of an object.
func (σ State) NewProcess(object term.Ref) (logic.Term, State) {
	object.Process, σ = σ.Next(Cell{Component: Counter, Owner: logic.Name(object)})
	return logic.Name(object), σ
}

// Fault is an error of the program.
type Fault struct {
	Formal  logic.Term // the first argument of the ISO error term, for a language that can catch it; zero if none may
	Builtin logic.Term // Name/Arity of the builtin that met it, or zero
	Message string
}

func (f Fault) String() string { return f.Message }

// FaultCell holds a [Fault] once one has happened. No step leaves such a state.
var FaultCell = Cell{Component: "error"}

// Fail returns the state in which the run has ended with an error of the program.
func (σ State) Fail(formal logic.Term, err error) State {
	return σ.Set(FaultCell, Fault{Formal: formal, Message: err.Error()})
}
