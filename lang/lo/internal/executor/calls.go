package executor

import (
	"cmp"

	"github.com/dlpsem/dlpsem/lang/lo/internal/observe"
	"github.com/dlpsem/dlpsem/lang/lo/internal/primitive"
	"github.com/dlpsem/dlpsem/lang/lo/internal/source"
	"github.com/dlpsem/dlpsem/term"
)

// outcome is what system calls say to their method.
type outcome int

const (
	proceed outcome = iota // also after an error, which is then the attempt's fault
	refuse
	wait
)

func proceedIf(holds bool) outcome {
	if holds {
		return proceed
	}
	return refuse
}

// effect is a call that acts once the method is applied.
type effect struct {
	call   int
	figure primitive.Figure
}

// callAll makes the system calls of the attempt, whose head has matched.
func (m *machine) callAll() outcome {
	m.read, m.effects, m.fault = 0, m.effects[:0], nil
	result, reads := proceed, false
	for i := 0; i < len(m.Calls) && result == proceed; i++ {
		var err error
		if result, err = m.call(i); err != nil {
			m.fault, m.effects = m.Calls[i].Pos.Errorf("%v", err), nil
			return proceed
		}
		reads = reads || m.Calls[i].Kind == source.Read
	}
	if result == proceed {
		return proceed
	}
	if reads {
		if result = wait; !m.process.reading {
			m.process.reading, m.readers = true, append(m.readers, m.process)
		}
	}
	if result == wait {
		// A variable that only this attempt has bound may hide the one that matters.
		for _, v := range m.trail {
			m.process.sleepOn(v)
		}
	}
	return result
}

// await reports whether a term is ground, and if not sleeps on one of its variables.
func (m *machine) await(c *cell) bool {
	v := m.find(c, func(*cell) bool { return true })
	if v != nil {
		m.process.sleepOn(v)
	}
	return v == nil
}

func (m *machine) call(i int) (outcome, error) {
	call, args := &m.Calls[i], m.args[i]
	switch call.Kind {
	case source.Unify:
		return proceedIf(m.match(&args[0], m.build(&args[1]))), nil
	case source.Same, source.Differ:
		return m.distinguish(m.build(&args[0]), m.build(&args[1]), call.Kind == source.Same), nil
	case source.TypeTest:
		c := m.build(&args[0]).resolve()
		if c.symbol == nil {
			m.process.sleepOn(c)
			return wait, nil
		}
		root := c.number
		if c.symbol.arity == 0 {
			root = c.symbol.name
		}
		return proceedIf(primitive.HasType(call.Name, root)), nil
	case source.Write:
		m.effects = append(m.effects, effect{call: i})
		return proceed, nil
	case source.Read:
		var next term.Term = source.EndOfInput
		if m.read < len(m.input) {
			next = m.input[m.read]
			m.read++
		} else if m.moreInput {
			m.needsInput = true
			return wait, nil
		}
		m.effects = append(m.effects, effect{call: i})
		return proceedIf(m.match(&args[0], m.pattern(next).ground)), nil
	case source.Is:
		if n, ok := m.small(&args[1]); ok {
			return proceedIf(m.match(&args[0], &cell{symbol: m.numbers, number: n, ground: true})), nil
		}
		return m.callOnValues(i, args[1:])
	case source.Compare:
		if x, ok := m.small(&args[0]); ok {
			if y, ok := m.small(&args[1]); ok {
				return proceedIf(primitive.Orders(call.Name, cmp.Compare(x, y))), nil
			}
		}
	}
	return m.callOnValues(i, args)
}

// callOnValues makes a call that waits until these arguments are ground.
func (m *machine) callOnValues(i int, needed []pattern) (outcome, error) {
	call, cells := &m.Calls[i], m.buildAll(needed)
	for _, c := range cells {
		if !m.await(c) {
			return wait, nil
		}
	}
	switch call.Kind {
	case source.Is:
		value, err := primitive.Evaluate(export(cells...)[0])
		return proceedIf(err == nil && m.match(&m.args[i][0], m.pattern(value).ground)), err
	case source.Compare:
		values := export(cells...)
		holds, err := primitive.Compare(call.Name, values[0], values[1])
		return proceedIf(holds), err
	case source.Draw:
		figure, err := primitive.Draw(call.Name, export(cells...))
		m.effects = append(m.effects, effect{i, figure})
		return proceed, err
	}
	return proceed, nil
}

// distinguish waits until x and y are the same, or can no longer become so.
func (m *machine) distinguish(x, y *cell, wantSame bool) outcome {
	before := m.mark()
	defer m.undo(before)
	unifiable := m.unify(x, y, 0)
	if !unifiable || len(m.trail) == before.trail {
		return proceedIf(unifiable == wantSame)
	}
	// Any variable may decide it, through the occurs check if not otherwise.
	m.undo(before)
	sleep := func(v *cell) bool { m.process.sleepOn(v); return false }
	m.find(x, sleep)
	m.find(y, sleep)
	return wait
}

// small evaluates an expression without building it, if it has only +, -, * and
// mod, and integers that fit in 32 bits, so that no operation overflows.
func (m *machine) small(p *pattern) (term.Int, bool) {
	c := p.ground
	if p.symbol == nil {
		if c = m.frame[p.variable]; c == nil {
			return 0, false
		}
	}
	if len(p.args) != 2 {
		if c == nil {
			return 0, false
		}
		n, ok := c.resolve().number.(term.Int)
		return n, ok
	}
	x, xOK := m.small(&p.args[0])
	y, yOK := m.small(&p.args[1])
	if !xOK || !yOK || x != term.Int(int32(x)) || y != term.Int(int32(y)) {
		return 0, false
	}
	switch p.symbol.name {
	case "+":
		return x + y, true
	case "-":
		return x - y, true
	case "*":
		return x * y, true
	case "mod":
		if x >= 0 && y > 0 {
			return x % y, true
		}
	}
	return 0, false
}

func (m *machine) buildAll(patterns []pattern) []*cell {
	cells := make([]*cell, len(patterns))
	for i := range patterns {
		cells[i] = m.build(&patterns[i])
	}
	return cells
}

// observed returns the effects of the attempt that has been accepted.
func (m *machine) observed() (effects []observe.Effect) {
	for _, e := range m.effects {
		effects = append(effects, observe.Effect{Call: &m.Calls[e.call], Args: export(m.buildAll(m.args[e.call])...), Figure: e.figure})
	}
	return effects
}
