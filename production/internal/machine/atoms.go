package machine

import (
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// knownNames are the atoms that have the same cell in every program. It changes
// only while packages are initialised.
var knownNames = []string{"[]", "."}

// Known returns an atom that is valid in every program. Call it only to
// initialise a package-level variable.
func Known(name string) Cell {
	i := slices.Index(knownNames, name)
	if i < 0 {
		i, knownNames = len(knownNames), append(knownNames, name)
	}
	return indexed(i, tagAtom)
}

func knownFunctor(name string, arity int) Cell { return header(Known(name), arity) }

// True is the atom true.
var True = Known("true")

var (
	atomError   = Known("error")
	atomContext = Known("context")
	atomSlash   = Known("/")
	atomMinus   = Known("-")
	atomNeck    = Known(":-")
	atomCall    = Known("call")
	atomLess    = Known("<")
	atomEqual   = Known("=")
	atomGreater = Known(">")
)

const (
	// DefaultAtomLimit is the most bytes of atoms that a program may make while
	// it runs, unless [Program.AtomLimit] says otherwise.
	DefaultAtomLimit = 1 << 30
	atomOverhead     = 64
	maxAtoms         = 1<<31 - 1
)

// atomTable numbers atoms. It goes on from its parent, which no longer changes.
// Atoms are never freed before their table is.
type atomTable struct {
	parent *atomTable
	first  int
	names  atomic.Pointer[[]string]
	bytes  atomic.Int64

	mu    sync.RWMutex
	cells map[string]Cell
}

// knownAtoms is the root of every program's table.
var knownAtoms = sync.OnceValue(func() map[string]Cell {
	cells := make(map[string]Cell, len(knownNames))
	for i, name := range knownNames {
		cells[name] = indexed(i, tagAtom)
	}
	return cells
})

func newAtomTable(parent *atomTable) *atomTable {
	t := &atomTable{parent: parent}
	var names []string
	if parent == nil {
		names, t.cells = slices.Clone(knownNames), maps.Clone(knownAtoms())
	} else {
		t.first, t.cells = parent.first+len(*parent.names.Load()), map[string]Cell{}
	}
	t.names.Store(&names)
	return t
}

func (t *atomTable) find(name string) (Cell, bool) {
	for frozen := t.parent; frozen != nil; frozen = frozen.parent {
		if c, ok := frozen.cells[name]; ok {
			return c, true
		}
	}
	t.mu.RLock()
	c, ok := t.cells[name]
	t.mu.RUnlock()
	return c, ok
}

func (t *atomTable) add(name string) Cell {
	t.mu.Lock()
	defer t.mu.Unlock()
	if c, ok := t.cells[name]; ok {
		return c
	}
	name = strings.Clone(name) // it may be a small part of a large text
	names := append(*t.names.Load(), name)
	c := indexed(t.first+len(names)-1, tagAtom)
	t.cells[name] = c
	t.names.Store(&names)
	t.bytes.Add(int64(len(name)) + atomOverhead)
	return c
}

// Atom returns the atom with this name.
func (p *Program) Atom(name string) Cell {
	if c, ok := p.atoms.find(name); ok {
		return c
	}
	return p.atoms.add(name)
}

// Name returns the text of an atom.
func (p *Program) Name(atom Cell) string {
	t := p.atoms
	for atom.index() < t.first {
		t = t.parent
	}
	return (*t.names.Load())[atom.index()-t.first]
}

// Atom returns the atom with this name. It raises a resource error if a new
// one would take the program past its limit.
func (m *Machine) Atom(name string) Cell {
	p := m.program
	if c, ok := p.atoms.find(name); ok {
		return c
	}
	if p.atoms.bytes.Load()+int64(len(name)) > min(p.AtomLimit, maxAtoms/2*atomOverhead) {
		m.ResourceError("atoms")
	}
	return p.atoms.add(name)
}

// Name returns the text of an atom.
func (m *Machine) Name(atom Cell) string { return m.program.Name(m.Deref(atom)) }
