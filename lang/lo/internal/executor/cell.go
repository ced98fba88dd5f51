package executor

// Terms that are bound in place, and their unification. The walks loop on the last
// argument, so a list may have any length; other nesting is limited to logic.MaxSize.

import (
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/term"
)

// cell is a term. It is a variable if it has no symbol.
type cell struct {
	symbol   *symbol
	args     []*cell
	number   term.Term
	value    *cell    // of a variable that is bound
	watchers *watcher // of one that is not
	ground   bool     // it was ground when it was made
	visit    uint64   // the last walk that came by
}

// newCompound leaves the arguments to be filled in. A small term, such as a list cell, takes one allocation.
func newCompound(s *symbol) *cell {
	if s.arity > 2 {
		return &cell{symbol: s, args: make([]*cell, s.arity), ground: true}
	}
	small := new(struct {
		cell
		room [2]*cell
	})
	small.symbol, small.args, small.ground = s, small.room[:s.arity], true
	return &small.cell
}

func (c *cell) resolve() *cell {
	for c.value != nil {
		c = c.value
	}
	return c
}

// bindings is the state of an attempt to apply a method, which can be taken back.
type bindings struct {
	frame  []*cell // the values of the method's variables; nil before their first occurrence
	framed []int   // those that have been given one
	trail  []*cell // the variables that have been bound
	walks  uint64
	work   int
	// interrupt is called now and then, and panics with a halt to stop the run.
	interrupt func()
}

// halt is the panic that ends a run from deep inside a step.
type halt struct{ error }

// catch, when deferred, turns a halt or a term past its limit into an error.
func catch(err *error) {
	value := recover()
	if h, halted := value.(halt); halted {
		*err = h.error
	} else if value != nil {
		defer logic.CatchLimit(err)
		panic(value)
	}
}

func (b *bindings) tick(depth int) {
	if b.work++; b.work%4096 == 0 {
		b.interrupt()
	}
	if depth > logic.MaxSize {
		panic(logic.ErrTooLarge)
	}
}

type mark struct{ framed, trail int }

func (b *bindings) mark() mark { return mark{len(b.framed), len(b.trail)} }

func (b *bindings) undo(to mark) {
	for _, i := range b.framed[to.framed:] {
		b.frame[i] = nil
	}
	for _, v := range b.trail[to.trail:] {
		v.value = nil
	}
	clear(b.trail[to.trail:])
	b.framed, b.trail = b.framed[:to.framed], b.trail[:to.trail]
}

// open makes room for a clause's variables.
func (b *bindings) open(variables int) {
	if variables > len(b.frame) {
		b.frame = make([]*cell, variables)
	}
}

func (b *bindings) set(variable int, value *cell) {
	b.frame[variable], b.framed = value, append(b.framed, variable)
}

// build returns the instance of a pattern, with new variables for those without a value.
func (b *bindings) build(p *pattern) *cell {
	switch {
	case p.ground != nil:
		return p.ground
	case p.symbol == nil:
		if b.frame[p.variable] == nil {
			b.set(p.variable, &cell{})
		}
		return b.frame[p.variable]
	}
	c := newCompound(p.symbol)
	for i := range p.args {
		// Resolving is safe: c is dropped if the bindings that it has skipped are undone.
		c.args[i] = b.build(&p.args[i]).resolve()
		c.ground = c.ground && c.args[i].ground
	}
	return c
}

// match unifies c with the instance of a pattern, and builds only what c lacks.
func (b *bindings) match(p *pattern, c *cell) bool {
	switch c = c.resolve(); {
	case p.symbol == nil && b.frame[p.variable] == nil:
		b.set(p.variable, c)
		return true
	case p.symbol == nil || p.ground != nil || c.symbol == nil:
		return b.unify(b.build(p), c, 0)
	case p.symbol != c.symbol:
		return false
	}
	for i := range p.args {
		if !b.match(&p.args[i], c.args[i]) {
			return false
		}
	}
	return true
}

func (b *bindings) unify(x, y *cell, depth int) bool {
	for {
		b.tick(depth)
		switch x, y = x.resolve(), y.resolve(); {
		case x == y:
			return true
		case x.symbol == nil:
			return b.bind(x, y)
		case y.symbol == nil:
			return b.bind(y, x)
		case x.symbol != y.symbol:
			return false
		case len(x.args) == 0:
			return term.Equal(x.number, y.number)
		}
		last := len(x.args) - 1
		for i := range last {
			if !b.unify(x.args[i], y.args[i], depth+1) {
				return false
			}
		}
		x, y = x.args[last], y.args[last]
	}
}

// bind has the occurs check.
func (b *bindings) bind(variable, value *cell) bool {
	if b.find(value, func(v *cell) bool { return v == variable }) != nil {
		return false
	}
	variable.value, b.trail = value, append(b.trail, variable)
	return true
}

// identical reports whether x and y are the same term.
func (b *bindings) identical(x, y *cell) bool {
	before := b.mark()
	defer b.undo(before)
	return b.unify(x, y, 0) && len(b.trail) == before.trail
}

// find returns the first free variable of c that is wanted, or nil.
func (b *bindings) find(c *cell, wanted func(*cell) bool) *cell {
	b.walks++
	return b.walk(c, wanted, 0)
}

func (b *bindings) walk(c *cell, wanted func(*cell) bool, depth int) *cell {
	for c = c.resolve(); !c.ground && c.visit != b.walks; c = c.args[len(c.args)-1].resolve() {
		b.tick(depth)
		if c.visit = b.walks; c.symbol == nil {
			if wanted(c) {
				return c
			}
			break
		}
		for _, arg := range c.args[:len(c.args)-1] {
			if found := b.walk(arg, wanted, depth+1); found != nil {
				return found
			}
		}
	}
	return nil
}

// exporter turns cells into terms, and numbers their variables from 0.
type exporter struct {
	variables map[*cell]term.Var
	size      int
}

// maxShown is the most symbols of a term that is cut off.
const maxShown = 1000

// export cuts the term off below a depth, unless that is negative.
func (e *exporter) export(c *cell, depth int) term.Term {
	if e.size++; e.size > logic.MaxSize {
		panic(logic.ErrTooLarge)
	}
	switch c = c.resolve(); {
	case depth == 0, depth > 0 && e.size > maxShown:
		return term.Atom("...")
	case c.symbol == nil:
		v, known := e.variables[c]
		if !known {
			if v = (term.Var{ID: len(e.variables)}); e.variables == nil {
				e.variables = map[*cell]term.Var{}
			}
			e.variables[c] = v
		}
		return v
	case c.number != nil:
		return c.number
	case len(c.args) == 0:
		return c.symbol.name
	}
	return term.New(c.symbol.name, e.exportAll(c.args, depth-1)...)
}

func (e *exporter) exportAll(cells []*cell, depth int) []term.Term {
	terms := make([]term.Term, len(cells))
	for i, c := range cells {
		terms[i] = e.export(c, depth)
	}
	return terms
}

const whole = -1

func export(cells ...*cell) []term.Term { return new(exporter).exportAll(cells, whole) }
