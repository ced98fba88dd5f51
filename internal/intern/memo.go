package intern

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit/state"
)

// Memo remembers a pure function of σ, as a decision tree over the cells that it
// read. A lookup costs one search for each of those cells, whatever else σ holds.
type Memo[R any] struct {
	result *R
	cell   uint32 // the next cell read, or 0
	// Most cells are seen with one value, so the first branch needs no map.
	firstEntry uint32
	first      *Memo[R]
	others     map[uint32]*Memo[R]
}

// Lookup returns the result for σ, or nil if it is not known.
func (m *Memo[R]) Lookup(s *States, σ Snapshot) *R {
	for m.cell != 0 {
		_, entry := s.search(σ, m.cell)
		if m = m.branch(entry); m == nil {
			return nil
		}
	}
	return m.result
}

func (m *Memo[R]) branch(entry uint32) *Memo[R] {
	if m.first != nil && m.firstEntry == entry {
		return m.first
	}
	return m.others[entry]
}

// Reading is one run of a function on a state, which notes the cells read.
type Reading struct {
	State  state.State
	reads  []Write
	shared bool
	closed bool
}

// Watch starts a reading of σ.
func (s *States) Watch(σ Snapshot) *Reading {
	r := &Reading{}
	r.State = state.Over(func(cell state.Cell) state.Value {
		if r.closed {
			panic("σ was read after its step was over: read what a resumption needs before making it")
		}
		read := Write{cell: s.cell(cell)}
		_, read.entry = s.search(σ, read.cell)
		if !slices.Contains(r.reads, read) {
			r.reads, r.shared = append(r.reads, read), r.shared || !cell.Private
		}
		return s.entries[read.entry].Value
	})
	return r
}

// Private reports whether only private cells have been read.
func (r *Reading) Private() bool { return !r.shared }

// Store ends a reading, and remembers its result.
func (m *Memo[R]) Store(r *Reading, result *R) {
	r.closed = true
	for _, read := range r.reads {
		m.cell = read.cell
		next := m.branch(read.entry)
		if next == nil {
			next = &Memo[R]{}
			if m.first == nil {
				m.first, m.firstEntry = next, read.entry
			} else if m.others == nil {
				m.others = map[uint32]*Memo[R]{read.entry: next}
			} else {
				m.others[read.entry] = next
			}
		}
		m = next
	}
	m.result = result
}
