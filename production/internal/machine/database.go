package machine

// Database is a snapshot of the clauses that a machine has changed. It may be
// given to any machine that runs in the same module.
type Database struct{ tables []*table }

// ownClauses is the tables that a machine has in place of the program's.
type ownClauses struct {
	tables map[*Pred]*table
	recent [8]*table
	bytes  int64
}

func (db *ownClauses) find(p *Pred) *table {
	recent := &db.recent[hashKey(p.functor)%len(db.recent)]
	if t := *recent; t != nil && t.pred == p {
		return t
	}
	t := db.tables[p]
	if t != nil {
		*recent = t
	}
	return t
}

func (m *Machine) setTable(t *table) {
	if m.db == nil {
		m.db = &ownClauses{tables: map[*Pred]*table{}}
	}
	if old := m.db.tables[t.pred]; old != nil {
		m.db.bytes -= old.bytes
	}
	m.db.bytes += t.bytes
	m.db.tables[t.pred] = t
	clear(m.db.recent[:])
}

// tableOf returns the clauses that this machine sees for p, or nil if p is unknown to it.
func (m *Machine) tableOf(p *Pred) *table {
	if m.db != nil {
		if t := m.db.find(p); t != nil && t.abolished {
			return nil
		} else if t != nil {
			return t
		}
	}
	return p.loadedTable()
}

// writable returns the machine's own table for p, which is copied at the first change.
func (m *Machine) writable(p *Pred) *table {
	t := m.tableOf(p)
	switch {
	case t == nil:
		t = newTable(p, nil)
	case t.frozen:
		t = t.clone(false)
	default:
		return t
	}
	m.setTable(t)
	return t
}

// erase takes a clause out of t, which may have ceased to be the machine's since the search began.
func (m *Machine) erase(t *table, from *edition, n int32) {
	if bytes := t.erase(from, n); m.db != nil && m.db.find(t.pred) == t {
		m.db.bytes -= bytes
	}
}

// Database returns a snapshot of the machine's own clauses, or nil if it has none.
func (m *Machine) Database() *Database {
	if m.db == nil {
		return nil
	}
	db := new(Database)
	for _, t := range m.db.tables {
		if !t.frozen {
			t = t.clone(true)
		}
		db.tables = append(db.tables, t)
	}
	return db
}

// SetDatabase replaces the machine's own clauses. With nil it sees just the program's.
func (m *Machine) SetDatabase(db *Database) {
	if m.db = nil; db != nil {
		for _, t := range db.tables {
			m.setTable(t)
		}
	}
}

// Commit makes the machine's own clauses those of the program.
func (m *Machine) Commit() {
	if m.db == nil {
		return
	}
	for p, t := range m.db.tables {
		p.module.change(p.functor, func(p *Pred) {
			if p.sources = t.sources(); t.abolished {
				p.flags.Store(0)
			} else {
				p.flags.Or(flagDefined | flagDynamic)
			}
		})
	}
	m.db = nil
}

// callClauses enters a predicate that is run from its table.
func (m *Machine) callClauses(p *Pred) *instr {
	t := m.tableOf(p)
	if t == nil {
		return m.callUndefined(p)
	}
	w := m.w
	w.keys.read(m, w.x[:p.Arity()])
	if t.open(&w.cursor, &w.keys, m.heap); w.cursor.done() {
		return &failInstr
	}
	return m.tryClauses(p)
}

func (m *Machine) callUndefined(p *Pred) *instr {
	q := m.module.resolve(p.functor)
	if q == p {
		q = p.module.parent.lookup(p.functor)
	}
	if q != nil && q != p && (q.isBuiltin() || m.tableOf(q) != nil) {
		return q.entry.Load()
	}
	return m.unknown(p.functor)
}

func (m *Machine) unknown(functor Cell) *instr {
	name, arity := functor.name(), functor.arity()
	if m.module.Unknown == nil || !m.module.Unknown(m, name, arity) {
		m.callee = nil
		m.ExistenceError("procedure", m.Indicator(name, arity))
	}
	return &failInstr
}

// retryClauses goes on with the cursor of the choice point just popped.
func (m *Machine) retryClauses() *instr {
	w := m.w
	if !w.shallow {
		ch := m.popped()
		w.cursor, m.callee = ch.cursor, ch.pred
	} else {
		m.callee = w.cursorPred
	}
	w.keys.read(m, w.x[:m.callee.Arity()])
	return m.tryClauses(m.callee)
}

// tryClauses runs the clause at the workspace's cursor. A fact is unified with
// its record, and a rule is compiled at its first use.
func (m *Machine) tryClauses(p *Pred) *instr {
	w := m.w
	e := w.cursor.edition
	cl := &e.clauses[w.cursor.take(&w.keys)]
	s := e.source(cl)
	args, more := w.x[:p.Arity()], !w.cursor.done()
	w.cursorPred = p
	if s != nil && m.Trace == nil {
		if code := s.compiled(p); code.last != nil && more {
			w.shallow = true
			return code.guarded
		} else if code.last != nil {
			return code.last
		}
	}
	barrier := len(m.choices)
	if more {
		m.pushCursor(len(args))
	}
	if s == nil {
		return m.proceedIf(m.unifyHead(&Record{cells: e.cells(cl)}, args))
	}
	base := m.copyIn(&s.Record)
	if !m.unifyArgs(*m.word(base, headRoot), args) {
		return &failInstr
	}
	return m.solve(*m.word(base, bodyRoot), barrier)
}

func (m *Machine) pushCursor(arity int) {
	ch := m.pushChoice(retryStep.asCode(), m.w.x[:arity])
	ch.cursor, ch.pred = m.w.cursor, m.w.cursorPred
}

func (s *source) compiled(p *Pred) *clauseCode {
	epoch := p.module.epoch.Load()
	code := s.code.Load()
	if code == nil || code.epoch != epoch {
		code = &clauseCode{epoch: epoch}
		if code.guarded = compileClause(p, s, retryStep.asCode()); code.guarded != nil {
			code.last = compileClause(p, s, nil)
		}
		s.code.Store(code)
	}
	return code
}

// unifyHead unifies args with the head of a clause, which is copied only if it
// has an argument that is not an atom or a small integer.
func (m *Machine) unifyHead(r *Record, args []Cell) bool {
	for i, c := range r.cells.headArgs() {
		if !c.isImmediate() {
			return m.unifyArgs(*m.word(m.copyIn(r), headRoot), args)
		}
		if arg := m.Deref(args[i]); arg.isVar() {
			m.bind(arg, c)
		} else if arg != c {
			return false
		}
	}
	return true
}

func (m *Machine) unifyArgs(head Cell, args []Cell) bool {
	_, own := m.heap.open(head)
	for i, arg := range args {
		if !m.Unify(own[i], arg) {
			return false
		}
	}
	return true
}
