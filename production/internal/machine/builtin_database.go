package machine

import "slices"

var (
	functorClause    = header(atomNeck, 2)
	functorIndicator = header(atomSlash, 2)
)

func defineDatabase(mod *Module) {
	mod.define("assert", 1, func(m *Machine, a []Cell) bool { return m.assert(a[0], false) })
	mod.define("assertz", 1, func(m *Machine, a []Cell) bool { return m.assert(a[0], false) })
	mod.define("asserta", 1, func(m *Machine, a []Cell) bool { return m.assert(a[0], true) })
	mod.DefineControl("clause", 2, clauseBuiltin)
	mod.DefineControl("retract", 1, retract)
	mod.define("retractall", 1, retractAll)
	mod.define("abolish", 1, abolish)
	mod.define("dynamic", 1, dynamic)
	mod.DefineControl("current_predicate", 1, currentPredicate)
	mod.DefineControl("predicate_property", 2, predicateProperty)
}

// splitClause returns the head, which is callable, and the body.
func (m *Machine) splitClause(c Cell) (head, body Cell) {
	if functor, args := m.heap.open(m.Deref(c)); functor == functorClause {
		return m.MustCallable(args[0]), m.Deref(args[1])
	}
	return m.MustCallable(c), True
}

func (m *Machine) newSource(head, body Cell) *source {
	if _, args := m.heap.open(head); len(args) > MaxPredArity {
		m.RepresentationError("max_arity")
	}
	s := new(source)
	runnable := m.asBody(body)
	if runnable == 0 {
		m.TypeError("callable", body)
	}
	m.detach(&s.Record, head, runnable)
	return s
}

func (m *Machine) staticProcedure(functor Cell) bool {
	return m.PermissionError("modify", "static_procedure", m.Indicator(functor.name(), functor.arity()))
}

func (p *Pred) isStatic() bool { return p.flags.Load()&(flagDefined|flagDynamic) == flagDefined }

// modifiable returns the predicate whose clauses a change to functor concerns.
// A library predicate is hidden by one of the machine's module.
func (m *Machine) modifiable(functor Cell) *Pred {
	mod := m.module
	p := mod.resolve(functor)
	if !p.isStatic() {
		return p
	}
	if p.module == mod || p.IsSystem() {
		m.staticProcedure(functor)
	}
	mod.mu.Lock()
	defer mod.mu.Unlock()
	return mod.declare(functor)
}

func (m *Machine) assert(c Cell, atFront bool) bool {
	head, body := m.splitClause(c)
	functor, args := m.heap.open(head)
	r := Record{cells: m.w.cells[:0]}
	if body == True {
		m.copyOut(&r, head, body)
		m.w.cells = r.cells
	}
	var s *source
	if body != True || !r.isPlainFact() || len(args) > MaxPredArity {
		if s = m.newSource(head, body); body != True && m.module.Expand != nil {
			shown := &s.Record
			s = m.newSource(head, m.expand(body, 0))
			s.shown = shown
		}
		r = s.Record
	}
	t := m.writable(m.modifiable(functor))
	m.Reserve(r.Size())
	m.db.bytes += t.add(r.cells, s, atFront)
	return true
}

// clauseSearch is the state of clause/2 or retract/1.
type clauseSearch struct {
	cursor cursor
	erase  *table // nil for clause/2
}

func (s *clauseSearch) Redo(m *Machine, args []Cell) bool {
	head, body := args[0], args[len(args)-1]
	if s.erase != nil {
		head, body = m.splitClause(args[0])
	}
	m.readKeys(head)
	return m.searchClauses(&s.cursor, s.erase, s, head, body)
}

func (m *Machine) readKeys(head Cell) *callKeys {
	_, args := m.heap.open(head)
	m.w.keys.read(m, args)
	return &m.w.keys
}

// searchClauses tries the clause at c. If another may match, it leaves a choice point with saved, which it makes if need be.
func (m *Machine) searchClauses(c *cursor, erase *table, saved *clauseSearch, head, body Cell) bool {
	if c.done() {
		return false
	}
	n := c.take(&m.w.keys)
	if !c.done() {
		if saved == nil {
			saved = &clauseSearch{*c, erase}
		}
		m.pushRedo(saved)
	}
	r := c.edition.visible(n)
	if !m.unifyClause(&r, head, body) {
		return false
	}
	if erase != nil {
		m.erase(erase, c.edition, n)
	}
	return true
}

func (m *Machine) unifyClause(r *Record, head, body Cell) bool {
	_, args := m.heap.open(head)
	if r.isFact() {
		return m.unifyHead(r, args) && m.Unify(body, True)
	}
	base := m.copyIn(r)
	return m.unifyArgs(*m.word(base, headRoot), args) && m.Unify(*m.word(base, bodyRoot), body)
}

func clauseBuiltin(m *Machine, args []Cell) bool {
	head, body := m.MustCallable(args[0]), args[1]
	if !body.isVar() {
		m.MustCallable(body)
	}
	functor, _ := m.heap.open(head)
	p := m.module.resolve(functor)
	if p.IsSystem() {
		m.PermissionError("access", "private_procedure", m.Indicator(functor.name(), functor.arity()))
	}
	t := m.tableOf(p)
	if t == nil {
		return false
	}
	var c cursor
	t.open(&c, m.readKeys(head), m.heap)
	return m.searchClauses(&c, nil, nil, head, body)
}

func retract(m *Machine, args []Cell) bool {
	head, body := m.splitClause(args[0])
	functor, _ := m.heap.open(head)
	p := m.module.resolve(functor)
	if p.isStatic() && (p.module == m.module || p.IsSystem()) {
		m.staticProcedure(functor)
	}
	if p.isStatic() || m.tableOf(p) == nil {
		return false
	}
	t := m.writable(p)
	var c cursor
	t.open(&c, m.readKeys(head), m.heap)
	return m.searchClauses(&c, t, nil, head, body)
}

func retractAll(m *Machine, args []Cell) bool {
	head := m.MustCallable(args[0])
	functor, _ := m.heap.open(head)
	t, keys := m.writable(m.modifiable(functor)), m.readKeys(head)
	var c cursor
	for t.open(&c, keys, m.heap); !c.done(); {
		n, h := c.take(keys), m.h
		r := c.edition.visible(n)
		_, args := m.heap.open(head)
		if m.tentatively(func() bool { return m.unifyHead(&r, args) }) {
			m.erase(t, c.edition, n)
		}
		m.h = h
	}
	return true
}

func (m *Machine) mustIndicator(c Cell) (functor Cell) {
	c = m.Deref(c)
	functor, args := m.heap.open(c)
	if c.isVar() || functor == functorIndicator && (m.Deref(args[0]).isVar() || m.Deref(args[1]).isVar()) {
		m.InstantiationError()
	} else if functor != functorIndicator {
		m.TypeError("predicate_indicator", c)
	}
	name, arity := m.must(args[0], 1<<KindAtom, "atom"), m.MustNatural(args[1])
	if arity > MaxPredArity {
		m.RepresentationError("max_arity")
	}
	return header(name, arity)
}

func abolish(m *Machine, args []Cell) bool {
	t := newTable(m.modifiable(m.mustIndicator(args[0])), nil)
	t.abolished = true
	m.setTable(t)
	return true
}

func dynamic(m *Machine, args []Cell) bool {
	if !m.Acyclic(args[0]) {
		m.TypeError("predicate_indicator", args[0])
	}
	for pending := []Cell{args[0]}; len(pending) > 0; {
		c := m.Deref(pending[len(pending)-1])
		pending = pending[:len(pending)-1]
		if functor, parts := m.heap.open(c); functor == listHeader || functor == functorAnd {
			pending = append(pending, parts[1], parts[0])
		} else if c != Nil {
			if p := m.modifiable(m.mustIndicator(c)); m.tableOf(p) == nil {
				m.writable(p)
			}
		}
	}
	return true
}

// Preds returns the predicates of the machine's module that it can call: the
// program's and its own.
func (m *Machine) Preds() []*Pred {
	return m.module.selectPreds(func(p *Pred) bool { return !p.IsSystem() && m.tableOf(p) != nil })
}

func currentPredicate(m *Machine, args []Cell) bool {
	var candidates []*Pred
	name, arity := args[0], args[0]
	if !args[0].isVar() {
		if !m.Match(args[0], atomSlash, 2) {
			m.TypeError("predicate_indicator", args[0])
		}
		name, arity = m.Arg(args[0], 0), m.Arg(args[0], 1)
		if !name.isVar() && name.tag() != tagAtom || !arity.isVar() && m.Kind(arity) != KindInteger {
			m.TypeError("predicate_indicator", args[0])
		}
	}
	if name.isVar() || arity.tag() != tagInt {
		candidates = m.Preds()
	} else if p := m.module.local(header(name, int(arity.small()&MaxArity))); p != nil && !p.IsSystem() {
		candidates = []*Pred{p}
	}
	candidates = slices.DeleteFunc(candidates, func(p *Pred) bool {
		t := m.tableOf(p)
		return t == nil || t.live == 0 || !name.isVar() && name != p.functor.name()
	})
	return m.Solutions(len(candidates), func(m *Machine, args []Cell, i int) bool {
		return m.Unify(args[0], m.Indicator(candidates[i].functor.name(), candidates[i].Arity()))
	})
}

var (
	atomDefined    = Known("defined")
	atomDynamic    = Known("dynamic")
	atomStatic     = Known("static")
	atomBuiltIn    = Known("built_in")
	atomNumClauses = Known("number_of_clauses")
)

func predicateProperty(m *Machine, args []Cell) bool {
	var preds []*Pred
	if args[0].isVar() {
		preds = m.Preds()
	} else if functor, _ := m.heap.open(m.MustCallable(args[0])); functor.arity() <= MaxPredArity {
		preds = []*Pred{m.module.resolve(functor)}
	}
	type property struct{ functor, name, count Cell }
	var found []property
	for _, p := range preds {
		t := m.tableOf(p)
		if t == nil {
			continue
		}
		names := []Cell{atomDefined, atomDynamic}
		if p.isStatic() {
			names[1] = atomStatic
		}
		if p.IsSystem() {
			names = append(names, atomBuiltIn)
		} else {
			found = append(found, property{p.functor, atomNumClauses, SmallInt(t.live)})
		}
		for _, name := range names {
			found = append(found, property{p.functor, name, 0})
		}
	}
	if !args[1].isVar() {
		name, _ := m.Functor(args[1])
		found = slices.DeleteFunc(found, func(p property) bool { return p.name != name })
	}
	return m.Solutions(len(found), func(m *Machine, args []Cell, i int) bool {
		p := found[i]
		if p.count != 0 {
			p.name = m.Compound(p.name, p.count)
		}
		return (!args[0].isVar() || m.Unify(args[0], m.skeleton(p.functor))) && m.Unify(args[1], p.name)
	})
}
