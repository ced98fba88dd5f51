package cp

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

type machine struct {
	*program
	heap
	procedures map[predicate]*procedure
	random     *rand.Rand // nil for the fixed schedule
	depth      int        // of guards within guards
	wanted     []*cell    // the variables that the present attempt waits for
	unmatched  []matching
}

func (p *program) run(ctx context.Context, console kit.Console) (answered bool, err error) {
	defer logic.CatchLimit(&err)
	defer func() {
		if value := recover(); value != nil {
			stopped, ok := value.(stop)
			if !ok {
				panic(value)
			}
			err = stopped.error
		}
	}()
	m := &machine{program: p, heap: heap{ctx: ctx}, procedures: map[predicate]*procedure{}}
	if console.Seed != nil {
		m.random = rand.New(rand.NewPCG(*console.Seed, 0))
	}
	for _, c := range p.clauses {
		defined := m.procedure(predicateOf(c.head))
		defined.clauses = append(defined.clauses, m.compile(c))
	}
	query := m.compile(clause{head: p.answer, body: p.goal})
	slots := make([]*cell, query.slots)
	answer := m.build(query.head, slots)
	s := &search{machine: m, main: true}
	s.spawn(query.body, slots, false)
	switch {
	case s.next():
		console.Answer(answerText(m.plain(answer, map[*cell]term.Term{}, maxAnswer)))
		return true, nil
	case s.deadlocked:
		return false, &kit.Deadlock{Waiting: s.waiting}
	case console.Warn != nil:
		console.Warn(errors.New(s.failed))
	}
	return false, nil
}

// describe writes the top of an atom.
func (m *machine) describe(atom *cell, names map[*cell]term.Term) string {
	var top func(*cell, int) *cell
	top = func(c *cell, depth int) *cell {
		if c = c.deref(); len(c.args) == 0 {
			return c
		}
		if m.tick(); depth <= 0 {
			return &cell{root: term.Atom("...")}
		}
		return &cell{root: c.root, args: mapped(c.args, func(arg *cell) *cell { return top(arg, depth-1-len(c.args)/4) })}
	}
	return dialect().Write(m.plain(top(atom, 8), names, maxAnswer), syntax.WriteOptions{Quoted: true, Spacing: true, SpaceOps: true})
}
