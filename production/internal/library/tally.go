package library

// Values that outlive backtracking, for counting answers and for distinct/2.
// They are opaque terms, so they are freed once the goal that made them is gone.

import (
	"github.com/dlpsem/dlpsem/production/internal/machine"
	"github.com/dlpsem/dlpsem/term"
)

// entryBytes is about what remembering an answer takes, besides the answer.
const entryBytes = 48

// tally counts answers, and may remember them. Only one process ever holds it.
type tally struct {
	count int
	seen  map[string]bool
	kept  []*machine.Record
	bytes int64
}

func (*tally) Term() term.Term { return term.Atom("$tally") }

func tallyBuiltins() []builtin {
	withTally := func(use func(*machine.Machine, *tally, cell) bool) machine.Builtin {
		return func(m *machine.Machine, args []cell) bool {
			handle, _ := m.Handle(args[0])
			t, ok := handle.(*tally)
			return ok && use(m, t, args[1])
		}
	}
	return []builtin{
		{"$tally", 1, func(m *machine.Machine, args []cell) bool { return m.Unify(args[0], m.Opaque(new(tally))) }},
		{"$count", 2, withTally(func(m *machine.Machine, t *tally, count cell) bool {
			t.count++
			return unifyInt(m, count, t.count)
		})},
		{"$add_new_variant", 2, withTally(addNewVariant)},
		{"$keep", 2, withTally(func(m *machine.Machine, t *tally, answer cell) bool {
			record := m.Detach(answer)
			t.kept, t.bytes = append(t.kept, record), t.bytes+record.Size()+entryBytes
			m.Reserve(t.bytes)
			return true
		})},
		{"$kept", 2, withTally(func(m *machine.Machine, t *tally, list cell) bool {
			answers := make([]cell, len(t.kept))
			for i, record := range t.kept {
				answers[i] = m.Attach(record)
			}
			t.kept, t.bytes = nil, 0
			return m.Unify(list, m.List(answers...))
		})},
	}
}

func addNewVariant(m *machine.Machine, t *tally, answer cell) bool {
	key := writeLimited(m, m.ToTerm(variantKey(m, answer)), canonical)
	if t.seen[key] {
		return false
	}
	if t.seen == nil {
		t.seen = map[string]bool{}
	}
	t.bytes += int64(len(key)) + entryBytes
	m.Reserve(t.bytes)
	t.seen[key] = true
	return true
}
