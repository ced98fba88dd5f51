package cp

// The executor's terms. Variables are bound in place, and a trail undoes that.

import (
	"context"
	"fmt"
	"strconv"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/term"
)

// cell is a variable if it has no root.
type cell struct {
	root     term.Term // a constant, or the functor
	args     []*cell
	value    *cell           // of a bound variable
	sleepers *list[*sleeper] // who waits for a variable
	walk     uint64          // the last walk that passed
	born     uint64          // the time at which a variable was made
	ground   bool            // known to hold no variable
}

func (c *cell) deref() *cell {
	for c.value != nil {
		c = c.value
	}
	return c
}

// list is immutable, so a choice point can keep one.
type list[T any] struct {
	first T
	rest  *list[T]
}

// change is what a cell or a sleeper was before.
type change struct {
	cell     *cell
	sleepers *list[*sleeper]
	bound    bool
	woken    *sleeper
}

type heap struct {
	ctx     context.Context
	trail   []change
	walks   uint64
	now     uint64
	pending []*cell // the stack of a walk
	passed  []*cell
}

// stop is the value of a panic that ends a run.
type stop struct{ error }

func (h *heap) tick() {
	if h.now++; h.now%4096 == 0 && h.ctx.Err() != nil {
		panic(stop{context.Cause(h.ctx)})
	}
}

func (h *heap) save(c *cell, bound bool) {
	h.trail = append(h.trail, change{cell: c, sleepers: c.sleepers, bound: bound})
}

func (h *heap) undo(mark int) {
	for i := len(h.trail) - 1; i >= mark; i-- {
		if was := h.trail[i]; was.woken != nil {
			was.woken.awake = false
		} else {
			was.cell.value, was.cell.sleepers, was.cell.ground = nil, was.sleepers, false
		}
	}
	h.forget(mark)
}

func (h *heap) forget(mark int) {
	clear(h.trail[mark:])
	h.trail = h.trail[:mark]
}

// variables appends the variables of t. It passes a shared part once, and marks
// a term without variables so that no later walk enters it.
func (h *heap) variables(found []*cell, t *cell) []*cell {
	before := len(found)
	h.walks++
	for h.pending = append(h.pending, t); len(h.pending) > 0; h.tick() {
		last := len(h.pending) - 1
		t, h.pending = h.pending[last].deref(), h.pending[:last]
		if t.ground || t.walk == h.walks {
			continue
		}
		if t.walk = h.walks; t.root == nil {
			found = append(found, t)
		} else {
			h.pending, h.passed = append(h.pending, t.args...), append(h.passed, t)
		}
	}
	if len(found) == before {
		for _, t := range h.passed {
			h.save(t, false)
			t.ground = true
		}
	}
	clear(h.passed)
	h.passed = h.passed[:0]
	return found
}

// bind has the occurs check.
func (h *heap) bind(variable, value *cell) bool {
	if value.root != nil && !value.ground {
		var room [8]*cell
		for _, v := range h.variables(room[:0], value) {
			if v == variable {
				return false
			}
		}
	}
	h.save(variable, true)
	variable.value = value
	return true
}

func sameRoot(a, b *cell) bool {
	if _, big := a.root.(term.BigInt); big {
		return term.Equal(a.root, b.root)
	}
	return len(a.args) == len(b.args) && a.root == b.root
}

func (h *heap) unify(a, b *cell) bool {
	var room [8][2]*cell
	for pairs := append(room[:0], [2]*cell{a, b}); len(pairs) > 0; h.tick() {
		last := len(pairs) - 1
		a, b, pairs = pairs[last][0].deref(), pairs[last][1].deref(), pairs[:last]
		if a.root != nil {
			a, b = b, a
		}
		switch {
		case a == b:
		case a.root == nil:
			if !h.bind(a, b) {
				return false
			}
		case !sameRoot(a, b):
			return false
		default:
			for i := range a.args {
				pairs = append(pairs, [2]*cell{a.args[i], b.args[i]})
			}
		}
	}
	return true
}

// template is a term of a clause: a variable, or a cell with templates for arguments.
type template struct {
	*cell     // nil for a variable
	slot      int
	parts     []*template
	annotated bool
}

// newTemplate gives a slot to each variable that has none yet.
func newTemplate(t logic.Term, slots map[logic.Term]int) *template {
	if isAnnotated(t) {
		inner := newTemplate(t.Arg(0), slots)
		inner.annotated = true
		return inner
	}
	if t.Kind() == logic.Variable {
		if _, ok := slots[t]; !ok {
			slots[t] = len(slots)
		}
		return &template{slot: slots[t]}
	}
	made := &template{cell: &cell{root: t.Root(), ground: t.IsGround()}}
	made.parts = mapped(t.Args(), func(arg logic.Term) *template { return newTemplate(arg, slots) })
	made.args = mapped(made.parts, func(part *template) *cell { return part.cell })
	return made
}

// build makes an instance, with a new variable for each empty slot.
func (h *heap) build(t *template, slots []*cell) *cell {
	switch {
	case t.cell == nil:
		if slots[t.slot] == nil {
			slots[t.slot] = &cell{born: h.now}
		}
		return slots[t.slot].deref()
	case t.ground:
		return t.cell
	}
	made := &cell{root: t.root, args: make([]*cell, len(t.parts)), ground: true}
	for i, part := range t.parts {
		made.args[i] = h.build(part, slots)
		made.ground = made.ground && made.args[i].ground
	}
	return made
}

// maxAnswer is the most symbols that a run writes for one term.
const maxAnswer = 5_000_000

// plain copies t, with its variables numbered by names.
func (h *heap) plain(t *cell, names map[*cell]term.Term, most int) (copied term.Term) {
	type hole struct {
		from *cell
		to   *term.Term
	}
	for holes, symbols := []hole{{t, &copied}}, 0; len(holes) > 0; h.tick() {
		if symbols++; symbols > most {
			panic(stop{limit(fmt.Sprintf("a term grew past the limit of %d symbols", most))})
		}
		next := holes[len(holes)-1]
		holes = holes[:len(holes)-1]
		switch t := next.from.deref(); {
		case t.root == nil:
			if names[t] == nil {
				names[t] = term.Var{Name: "_" + strconv.Itoa(len(names))}
			}
			*next.to = names[t]
		case len(t.args) == 0:
			*next.to = t.root
		default:
			made := term.New(t.root.(term.Atom), make([]term.Term, len(t.args))...)
			*next.to = made
			for i := len(t.args) - 1; i >= 0; i-- {
				holes = append(holes, hole{t.args[i], &made.Args[i]})
			}
		}
	}
	return copied
}
