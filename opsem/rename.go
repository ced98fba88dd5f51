package opsem

// Configurations that differ only in fresh names count as one. Idle processes and
// cells that nothing names any more are dropped, the other parts are put in an
// order that does not depend on their names (order.go), and the names are then
// numbered as they occur.

import (
	"encoding/binary"
	"slices"

	"github.com/dlpsem/dlpsem/internal/intern"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/term"
)

// part is a process or an entry, as the renamer sees it.
type part struct {
	id      uint32
	isEntry bool
	names   []uint32          // in order of first appearance
	owners  []uint32          // the part is garbage unless one of them is mentioned; none for a root
	counter bool              // it counts names that are renumbered, so it is made anew
	shape   int               // what it is with its names numbered in order
	renamed map[string]uint32 // by the new names
}

type name struct {
	ref      term.Ref
	object   uint32         // of a process; an object's is itself
	family   uint32         // the name whose counter numbers this one
	free     bool           // it may be renumbered
	next     []uint32       // the members of the family that this name heads, by number
	counters []intern.Write // that family's counter, at each count
}

type renamer struct {
	space     *Space
	names     []*name
	numbers   map[term.Ref]uint32
	processes map[uint32]*part
	entries   map[uint32]*part
	shapes    map[shape]int
}

type shape struct {
	process Process
	entry   state.Entry
}

func newRenamer(space *Space) *renamer {
	return &renamer{space: space, numbers: map[term.Ref]uint32{}, processes: map[uint32]*part{}, entries: map[uint32]*part{}, shapes: map[shape]int{}}
}

// classInstance stands for a class, as the head of the family of its instances.
const classInstance = -1

func (r *renamer) number(ref term.Ref) uint32 {
	if id, ok := r.numbers[ref]; ok {
		return id
	}
	n, id := &name{ref: ref}, uint32(len(r.names))
	r.numbers[ref], r.names = id, append(r.names, n)
	n.object, n.family = id, id
	switch {
	case ref.Process > 0:
		n.object = r.number(term.Ref{Class: ref.Class, Instance: ref.Instance})
		n.family, n.free = n.object, true
	case ref.Instance > 0:
		n.family, n.free = r.number(term.Ref{Class: ref.Class, Instance: classInstance}), r.space.options.Blind
	}
	return id
}

func (r *renamer) apply(p *part, f func(term.Ref) term.Ref) shape {
	if !p.isEntry {
		return shape{process: r.space.reduction.Rename(r.space.processes[p.id].Process, f)}
	}
	e, inTerm := r.space.states.Entry(p.id), func(t logic.Term) logic.Term { return t.Rename(f) }
	if !e.Cell.Owner.IsZero() {
		e.Cell.Owner = inTerm(e.Cell.Owner)
	}
	switch value := e.Value.(type) {
	case logic.Term:
		e.Value = inTerm(value)
	case logic.Subst:
		e.Value = value.Map(inTerm)
	}
	return shape{entry: e}
}

func (r *renamer) describe(id uint32, isEntry bool) *part {
	p := &part{id: id, isEntry: isEntry, renamed: map[string]uint32{}}
	ordinals := map[uint32]int{}
	ordinal := func(n uint32) int {
		if ordinals[n] == 0 {
			ordinals[n] = len(ordinals) + 1
		}
		return ordinals[n]
	}
	seen := map[uint32]bool{}
	erased := r.apply(p, func(ref term.Ref) term.Ref {
		n := r.number(ref)
		if !seen[n] {
			seen[n], p.names = true, append(p.names, n)
		}
		if object := r.names[n].object; r.names[object].free {
			ref.Instance = ordinal(object)
		}
		if ref.Process > 0 {
			ref.Process = ordinal(n)
		}
		return ref
	})
	if p.shape = r.shapes[erased]; p.shape == 0 {
		p.shape = len(r.shapes) + 1
		r.shapes[erased] = p.shape
	}
	var owners []logic.Term
	if isEntry {
		cell := r.space.states.Entry(id).Cell
		p.counter = cell.Component == state.Counter && (r.space.options.Blind || !cell.Owner.IsZero())
		owners = append(owners, cell.Owner)
	} else if status := r.space.processes[id].status; status.Named && !status.Initial {
		owners = status.Names
	}
	for _, owner := range owners {
		if owner.IsZero() {
			continue
		}
		// Anyone can name instance 0, so it is never garbage.
		if ref, ok := owner.Ref(); ok && (ref.Instance > 0 || ref.Process > 0) {
			p.owners = append(p.owners, r.number(ref))
		}
	}
	return p
}

// renaming is a worker's room for renaming one configuration.
type renaming struct {
	parts, rest []*part
	mentioned   []int // by name: the clock when it last was
	clock       int
	ordering    ordering
	newNames    []uint32 // by old name: 1 + the new one, or 0 if it has not occurred
	counts      []int    // by new family
	touched     []uint32 // the names and families to clear afterwards
	key         []byte
}

func (w *worker) part(id uint32, isEntry bool) *part {
	known := w.names.processes
	if isEntry {
		known = w.names.entries
	}
	if known[id] == nil && !w.miss() {
		known[id] = w.names.describe(id, isEntry)
	}
	return known[id]
}

// survey fills w.renaming.parts with the parts that are not garbage.
func (w *worker) survey(processes, σ []uint32) {
	room := &w.renaming
	room.parts, room.rest = room.parts[:0], room.rest[:0]
	for i := range len(processes) + len(σ) {
		var p *part
		if i < len(processes) {
			p = w.part(processes[i], false)
		} else {
			p = w.part(σ[i-len(processes)], true)
		}
		if p != nil && !p.counter {
			room.rest = append(room.rest, p)
		}
	}
	room.clock++
	room.mentioned = append(room.mentioned, make([]int, len(w.names.names)-len(room.mentioned))...)
	isMentioned := func(n uint32) bool { return room.mentioned[n] == room.clock }
	for found := -1; found < len(room.parts); {
		found = len(room.parts)
		room.rest = slices.DeleteFunc(room.rest, func(p *part) bool {
			if p.owners != nil && !slices.ContainsFunc(p.owners, isMentioned) {
				return false
			}
			for _, n := range p.names {
				room.mentioned[n], room.mentioned[w.names.names[n].object] = room.clock, room.clock
			}
			room.parts = append(room.parts, p)
			return true
		})
	}
}

func (w *worker) rename() {
	if w.survey(w.current, w.σ); w.missed {
		return
	}
	room := &w.renaming
	w.current, w.σ = w.current[:0], w.σ[:0]
	for _, c := range room.ordering.sort(room.parts, w.names.names) {
		w.keep(c.part)
	}
	for _, n := range room.touched {
		if count := room.counts[n]; count > 0 {
			w.restoreCounter(w.names.names[n], count)
		}
		room.newNames[n], room.counts[n] = 0, 0
	}
	room.touched = room.touched[:0]
}

func (room *renaming) hasOccurred(n uint32) bool {
	return int(n) < len(room.newNames) && room.newNames[n] != 0
}

func (room *renaming) touch(n uint32) {
	for int(n) >= len(room.newNames) {
		room.newNames, room.counts = append(room.newNames, 0), append(room.counts, 0)
	}
	room.touched = append(room.touched, n)
}

// newName numbers a name when it first occurs.
func (w *worker) newName(old uint32) uint32 {
	room, n := &w.renaming, w.names.names[old]
	if room.hasOccurred(old) {
		return room.newNames[old] - 1
	}
	renamed := old
	if n.free {
		family := n.family
		if n.object != old {
			family = w.newName(n.object)
		}
		room.touch(family)
		room.counts[family]++
		renamed = w.member(w.names.names[family], room.counts[family])
	}
	room.touch(old)
	room.newNames[old] = renamed + 1
	return renamed
}

// member returns instance k of a class, or process k of an object.
func (w *worker) member(family *name, k int) uint32 {
	for len(family.next) < k {
		if w.miss() {
			return 0
		}
		ref := family.ref
		if ref.Instance == classInstance {
			ref.Instance = len(family.next) + 1
		} else {
			ref.Process = len(family.next) + 1
		}
		family.next = append(family.next, w.names.number(ref))
	}
	return family.next[k-1]
}

func (w *worker) restoreCounter(family *name, count int) {
	for len(family.counters) < count {
		if w.miss() {
			return
		}
		cell := state.Cell{Component: state.Counter, Name: string(family.ref.Class)}
		if family.ref.Instance != classInstance {
			cell = state.Cell{Component: state.Counter, Owner: logic.Name(family.ref)}
		}
		family.counters = append(family.counters, w.states.Write(state.Entry{Cell: cell, Value: state.Count(len(family.counters) + 1)}))
	}
	w.σ = w.states.Apply(w.σ, family.counters[count-1])
}

// keep puts a part, renamed, into the configuration being made.
func (w *worker) keep(p *part) {
	room, id, same := &w.renaming, p.id, true
	room.key = room.key[:0]
	for _, old := range p.names {
		renamed := w.newName(old)
		room.key, same = binary.AppendUvarint(room.key, uint64(renamed)), same && renamed == old
	}
	if !same {
		var ok bool
		if id, ok = p.renamed[string(room.key)]; !ok {
			if w.miss() {
				return
			}
			id = w.renamed(p)
			p.renamed[string(room.key)] = id
		}
	}
	if p.isEntry {
		w.σ = w.states.Apply(w.σ, w.states.Keep(id))
	} else {
		w.current = append(w.current, id)
	}
}

func (w *worker) renamed(p *part) uint32 {
	result := w.names.apply(p, func(ref term.Ref) term.Ref { return w.names.names[w.newName(w.names.numbers[ref])].ref })
	if p.isEntry {
		return w.states.Write(result.entry).Entry()
	}
	id, _ := w.number(result.process)
	return id
}
