package intern

import (
	"slices"

	"github.com/dlpsem/dlpsem/kit/state"
)

// Snapshot is a whole state: the numbers of its entries, in the order of their cells' numbers.
type Snapshot = []uint32

// Write puts an entry in a cell. Entry 0 empties it.
type Write struct{ cell, entry uint32 }

// Entry returns the number of the entry written.
func (w Write) Entry() uint32 { return w.entry }

// States numbers cells and entries, both from 1. Reading is safe from many
// goroutines while nobody adds.
type States struct {
	cellNumbers  map[state.Cell]uint32
	entryNumbers map[entryKey]uint32
	entries      []state.Entry
	cellOf       []uint32 // by entry
}

type entryKey struct {
	cell  uint32
	value state.Value
}

// faultCell is the number of state.FaultCell, which so comes first in a snapshot.
const faultCell = 1

// NewStates returns an empty table.
func NewStates() *States {
	return &States{
		cellNumbers:  map[state.Cell]uint32{state.FaultCell: faultCell},
		entryNumbers: map[entryKey]uint32{},
		entries:      make([]state.Entry, 1),
		cellOf:       make([]uint32, 1),
	}
}

// Entry returns the entry with that number.
func (s *States) Entry(entry uint32) state.Entry { return s.entries[entry] }

// Fault returns the error of the program with which a state has ended, if any.
func (s *States) Fault(σ Snapshot) (message string, ok bool) {
	if len(σ) == 0 || s.cellOf[σ[0]] != faultCell {
		return "", false
	}
	return s.entries[σ[0]].Value.String(), true
}

func (s *States) cell(cell state.Cell) uint32 {
	number, ok := s.cellNumbers[cell]
	if !ok {
		number = uint32(len(s.cellNumbers) + 1)
		s.cellNumbers[cell] = number
	}
	return number
}

// Write returns the write that makes an entry true.
func (s *States) Write(e state.Entry) Write {
	key := entryKey{s.cell(e.Cell), e.Value}
	entry, ok := s.entryNumbers[key]
	if !ok && e.Value != nil {
		entry = uint32(len(s.entries))
		s.entryNumbers[key] = entry
		s.entries, s.cellOf = append(s.entries, e), append(s.cellOf, key.cell)
	}
	return Write{key.cell, entry}
}

// Keep returns the write that puts a numbered entry in its cell.
func (s *States) Keep(entry uint32) Write { return Write{s.cellOf[entry], entry} }

// Writes returns the writes that make the entries true, and whether all their cells are private.
func (s *States) Writes(entries []state.Entry) (writes []Write, private bool) {
	private = true
	for _, e := range entries {
		writes, private = append(writes, s.Write(e)), private && e.Cell.Private
	}
	return writes, private
}

// search returns the place of a cell in σ, and its entry or 0.
func (s *States) search(σ Snapshot, cell uint32) (place int, entry uint32) {
	low, high := 0, len(σ)
	for low < high {
		if middle := int(uint(low+high) >> 1); s.cellOf[σ[middle]] < cell {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low < len(σ) && s.cellOf[σ[low]] == cell {
		return low, σ[low]
	}
	return low, 0
}

// Apply changes σ in place, and returns it.
func (s *States) Apply(σ Snapshot, writes ...Write) Snapshot {
	for _, w := range writes {
		switch place, old := s.search(σ, w.cell); {
		case old != 0 && w.entry != 0:
			σ[place] = w.entry
		case old != 0:
			σ = slices.Delete(σ, place, place+1)
		case w.entry != 0:
			σ = slices.Insert(σ, place, w.entry)
		}
	}
	return σ
}

// State returns σ as rules and equations see it.
func (s *States) State(σ Snapshot) state.State {
	return state.Over(func(cell state.Cell) state.Value {
		_, entry := s.search(σ, s.cellNumbers[cell])
		return s.entries[entry].Value
	})
}
