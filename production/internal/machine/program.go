package machine

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Program is the atoms and modules that a group of machines share.
type Program struct {
	// System is the module of the core builtins.
	System *Module
	// AtomLimit is the most bytes that the program's own atoms may take.
	AtomLimit int64

	atoms *atomTable
}

// NewProgram returns a program with only the core builtins.
func NewProgram() *Program {
	p := &Program{AtomLimit: DefaultAtomLimit, atoms: newAtomTable(nil)}
	p.System = p.NewModule("system", nil)
	defineControl(p.System)
	defineTerms(p.System)
	defineLists(p.System)
	defineArithmetic(p.System)
	defineDatabase(p.System)
	return p
}

// Fork returns a program that has all of p, at almost no cost. Nothing may add
// to p afterwards, so machines run on its forks.
func (p *Program) Fork() *Program {
	return &Program{System: p.System, AtomLimit: p.AtomLimit, atoms: newAtomTable(p.atoms)}
}

// Module is a set of predicates, which hide those of its parent.
type Module struct {
	// Expand, if set, translates a goal that is called as a term, and the body of an asserted clause.
	// Added is the number of arguments that call/N has appended to it.
	Expand func(m *Machine, goal Cell, added int) Cell
	// Unknown, if set, says whether a call of an unknown predicate fails instead of raising an error.
	Unknown func(m *Machine, name Cell, arity int) bool

	name    string
	program *Program
	parent  *Module
	recent  [64]atomic.Pointer[Pred] // what resolve returned, by hash
	epoch   atomic.Uint32            // code compiled in an earlier epoch may call a predicate now hidden

	mu       sync.RWMutex
	preds    map[Cell]*Pred
	borrowed map[Cell]bool // functors that resolve has found in an ancestor
}

// NewModule returns an empty module, with the hooks of its parent.
func (p *Program) NewModule(name string, parent *Module) *Module {
	mod := &Module{name: name, program: p, parent: parent, preds: map[Cell]*Pred{}, borrowed: map[Cell]bool{}}
	if parent != nil {
		mod.Expand, mod.Unknown = parent.Expand, parent.Unknown
	}
	return mod
}

// Name returns the module's name.
func (mod *Module) Name() string { return mod.name }

// Program returns the program that the module belongs to.
func (mod *Module) Program() *Program { return mod.program }

// Builtin is a predicate written in Go. Its arguments are dereferenced.
type Builtin func(m *Machine, args []Cell) bool

// Pred is a predicate of a module. One that is not defined stands for a name
// that code calls, or that machines have clauses of their own for.
type Pred struct {
	entry   atomic.Pointer[instr]
	functor Cell
	module  *Module
	flags   atomic.Uint32
	stub    instr // the entry until the clauses are compiled

	builtin   Builtin
	control   func(*Machine, []Cell) *instr
	construct construct
	inline    inliner

	sources  []*source             // guarded by module.mu
	deferred func() []*source      // clauses before those, which are read when first needed
	loaded   atomic.Pointer[table] // made from sources when needed
}

const (
	flagDefined = 1 << iota
	flagDynamic
	flagSystem
)

func (p *Pred) is(flag uint32) bool { return p.flags.Load()&flag != 0 }

// Module returns the module that defines p.
func (p *Pred) Module() *Module { return p.module }

// Name returns the predicate's name.
func (p *Pred) Name() string { return p.module.program.Name(p.functor.name()) }

// Arity returns the number of its arguments.
func (p *Pred) Arity() int { return p.functor.arity() }

// IsDynamic reports whether the program declares p dynamic.
func (p *Pred) IsDynamic() bool { return p.is(flagDynamic) }

// IsSystem reports whether p is written in Go or protected.
func (p *Pred) IsSystem() bool { return p.is(flagSystem) }

// IsControl reports whether p is a control construct, which no module can hide.
func (p *Pred) IsControl() bool { return p.construct.isFixed() }

func (mod *Module) local(functor Cell) *Pred {
	mod.mu.RLock()
	defer mod.mu.RUnlock()
	return mod.preds[functor]
}

// lookup returns the nearest definition, or nil.
func (mod *Module) lookup(functor Cell) *Pred {
	for ; mod != nil; mod = mod.parent {
		if p := mod.local(functor); p != nil && p.is(flagDefined) {
			return p
		}
	}
	return nil
}

// Lookup returns the predicate that a call in mod would run, or nil.
func (mod *Module) Lookup(name string, arity int) *Pred {
	if atom, ok := mod.program.atoms.find(name); ok {
		return mod.lookup(header(atom, arity))
	}
	return nil
}

// resolve returns the predicate to link a call to, which may be undefined.
func (mod *Module) resolve(functor Cell) *Pred {
	recent := &mod.recent[hashKey(functor)%len(mod.recent)]
	if p := recent.Load(); p != nil && p.functor == functor {
		return p
	}
	mod.mu.Lock()
	defer mod.mu.Unlock()
	p := mod.preds[functor]
	if p == nil {
		if p = mod.parent.lookup(functor); p != nil {
			mod.borrowed[functor] = true
		} else {
			p = mod.declare(functor)
		}
	}
	recent.Store(p)
	return p
}

// declare returns the module's own predicate, made if need be. The caller holds mod.mu.
func (mod *Module) declare(functor Cell) *Pred {
	p := mod.preds[functor]
	if p != nil {
		return p
	}
	p = &Pred{functor: functor, module: mod}
	p.stub = instr{op: opLink, pred: p}
	p.entry.Store(&p.stub)
	mod.preds[functor] = p
	if mod.borrowed[functor] {
		mod.relink(functor)
	}
	return p
}

// relink discards the module's compiled code, because functor has a new meaning.
func (mod *Module) relink(functor Cell) {
	mod.recent[hashKey(functor)%len(mod.recent)].Store(nil)
	mod.epoch.Add(1)
	for _, p := range mod.preds {
		p.entry.Store(&p.stub)
	}
}

// change applies edit to the module's own predicate, and discards its code.
func (mod *Module) change(functor Cell, edit func(*Pred)) {
	mod.mu.Lock()
	defer mod.mu.Unlock()
	p := mod.declare(functor)
	if p.isBuiltin() {
		// Running code may have the builtin inline, so it is left as it is.
		delete(mod.preds, functor)
		p = mod.declare(functor)
		mod.relink(functor)
	}
	edit(p)
	p.loaded.Store(nil)
	p.entry.Store(&p.stub)
}

func (p *Pred) isBuiltin() bool { return p.builtin != nil || p.control != nil }

func (mod *Module) functor(name string, arity int) Cell { return header(mod.program.Atom(name), arity) }

// install makes p a builtin of the module. Code linked to an earlier predicate finds it through that one.
func (mod *Module) install(name string, arity int, op opcode, p *Pred) *Pred {
	p.functor, p.module, p.stub = mod.functor(name, arity), mod, instr{op: op, pred: p}
	p.flags.Store(flagDefined | flagSystem)
	p.entry.Store(&p.stub)
	mod.mu.Lock()
	defer mod.mu.Unlock()
	if mod.preds[p.functor] != nil || mod.borrowed[p.functor] {
		mod.relink(p.functor)
	}
	mod.preds[p.functor] = p
	return p
}

// Define adds a builtin that succeeds once, fails or raises an error.
func (mod *Module) Define(name string, arity int, fn Builtin) { mod.define(name, arity, fn) }

func (mod *Module) define(name string, arity int, fn Builtin) *Pred {
	return mod.install(name, arity, opCallBuiltin, &Pred{builtin: fn})
}

// DefineControl adds a builtin that may also use [Machine.PushRedo],
// [Machine.Suspend], [Machine.TailCall] and [Machine.Halt].
func (mod *Module) DefineControl(name string, arity int, fn Builtin) {
	mod.defineStep(name, arity, func(m *Machine, args []Cell) *instr { return m.outcome(fn(m, args), nil) })
}

// defineStep adds a builtin that returns the instruction to go on with.
func (mod *Module) defineStep(name string, arity int, fn func(*Machine, []Cell) *instr) *Pred {
	return mod.install(name, arity, opControl, &Pred{control: fn})
}

// Error is an exception raised outside a run.
type Error struct{ Ball term.Term }

func (e *Error) Error() string { return syntax.Prolog().Quoted(e.Ball) }

// AddClause adds a clause at the end of its predicate. If shown is not nil, it
// is what clause/2 and retract/1 see. A failure is an *[Error].
func (mod *Module) AddClause(clause, shown term.Term) error {
	m := New(mod.program)
	var s *source
	ball := m.Try(func() {
		s = m.newSource(m.splitClause(m.FromTerm(clause, nil)))
		if p := mod.lookup(s.functor()); p != nil && p.IsControl() {
			m.staticProcedure(s.functor())
		}
		if shown != nil {
			s.shown = &m.newSource(m.splitClause(m.FromTerm(shown, nil))).Record
		}
	})
	if ball != nil {
		return &Error{mod.program.Term(ball)}
	}
	mod.change(s.functor(), func(p *Pred) {
		p.sources = append(p.sources, s)
		p.flags.Or(flagDefined)
	})
	return nil
}

// Defer defines a predicate whose clauses are asked for only when they are needed.
// That may be after a [Program.Fork], so the program must have their atoms already.
func (mod *Module) Defer(name string, arity int, clauses func() []term.Term) {
	mod.change(mod.functor(name, arity), func(p *Pred) {
		p.flags.Or(flagDefined)
		p.deferred = sync.OnceValue(func() (sources []*source) {
			m := New(mod.program)
			for _, clause := range clauses() {
				if ball := m.Try(func() { sources = append(sources, m.newSource(m.splitClause(m.FromTerm(clause, nil)))) }); ball != nil {
					panic(&Error{mod.program.Term(ball)})
				}
			}
			return sources
		})
	})
}

// Dynamic declares a predicate of the module dynamic.
func (mod *Module) Dynamic(name string, arity int) {
	mod.change(mod.functor(name, arity), func(p *Pred) { p.flags.Or(flagDefined | flagDynamic) })
}

// Remove takes away the module's own definition of a predicate.
func (mod *Module) Remove(name string, arity int) {
	mod.change(mod.functor(name, arity), func(p *Pred) {
		p.sources, p.deferred = nil, nil
		p.flags.Store(0)
	})
}

// Preds returns the predicates that the module itself defines, by name and arity.
func (mod *Module) Preds() []*Pred {
	return mod.selectPreds(func(p *Pred) bool { return p.is(flagDefined) })
}

func (mod *Module) selectPreds(keep func(*Pred) bool) (preds []*Pred) {
	mod.mu.RLock()
	for _, p := range mod.preds {
		preds = append(preds, p)
	}
	mod.mu.RUnlock()
	preds = slices.DeleteFunc(preds, func(p *Pred) bool { return !keep(p) })
	slices.SortFunc(preds, func(p, q *Pred) int {
		return cmp.Or(cmp.Compare(p.Name(), q.Name()), cmp.Compare(p.Arity(), q.Arity()))
	})
	return preds
}

// Protect makes system predicates of all that the module now defines.
func (mod *Module) Protect() {
	for _, p := range mod.Preds() {
		p.flags.Or(flagSystem)
	}
}

// loadedTable returns the program's clauses for p, or nil if it is undefined.
func (p *Pred) loadedTable() *table {
	if t := p.loaded.Load(); t != nil || !p.is(flagDefined) {
		return t
	}
	p.module.mu.Lock()
	defer p.module.mu.Unlock()
	sources := p.sources
	if p.deferred != nil {
		sources = slices.Concat(p.deferred(), sources)
	}
	t := newTable(p, sources)
	t.frozen = true
	p.loaded.Store(t)
	return t
}

// link compiles p and returns its entry.
func (p *Pred) link() *instr {
	mod := p.module
	epoch := mod.epoch.Load()
	t := p.loadedTable()
	var entry *instr
	if t != nil && !p.IsDynamic() {
		entry = compilePredicate(p, t.sources())
	}
	if entry == nil {
		entry = &instr{op: opClauses, pred: p}
	}
	mod.mu.Lock()
	defer mod.mu.Unlock()
	if p.loaded.Load() == t && mod.epoch.Load() == epoch && (t != nil || !p.is(flagDefined)) {
		p.entry.Store(entry)
	}
	return entry
}
