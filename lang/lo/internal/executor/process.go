package executor

// Contexts, and how they sleep and wake.

import (
	"container/list"
	"slices"
)

// process is a context. Between steps none of its slots is empty.
type process struct {
	kind     *kind
	slots    [][]*cell // the atoms with each symbol of the kind
	size     int       // of all slots together
	channels []*watcher
	place    *list.Element // among the living; nil once it has terminated
	awake    bool          // it is in the queue, or taking a step
	reading  bool          // it is among those that wait for input
}

// watcher stands in a variable's list for a process that waits for its value.
type watcher struct {
	process *process
	next    *watcher
	// For a variable that is itself a member of the context: the variable, and its place in channels.
	channel *cell
	index   int
}

func (v *cell) watch(w *watcher) {
	for v.watchers != nil && v.watchers.process.place == nil {
		v.watchers = v.watchers.next
	}
	w.next, v.watchers = v.watchers, w
}

// sleepOn lets the binding of v wake p.
func (p *process) sleepOn(v *cell) {
	// Looking at only the first few keeps this quick, and a repeated watcher does no harm.
	for w, n := v.watchers, 0; w != nil && n < 8; w, n = w.next, n+1 {
		if w.process == p {
			return
		}
	}
	v.watch(&watcher{process: p})
}

func (m *machine) spawn(k *kind) *process {
	p := &process{kind: k}
	p.place = m.living.PushBack(p)
	return p
}

func (m *machine) terminate(p *process) {
	m.living.Remove(p.place)
	*p = process{}
}

func (m *machine) wake(p *process) {
	if !p.awake && p.place != nil {
		p.awake, m.queue = true, append(m.queue, p)
	}
}

func (m *machine) add(p *process, atom *cell) {
	if atom = atom.resolve(); atom.symbol == nil {
		w := &watcher{process: p, channel: atom, index: len(p.channels)}
		p.channels = append(p.channels, w)
		atom.watch(w)
		return
	}
	i, present := p.kind.slot(atom.symbol)
	if !present {
		p.kind, p.slots = m.toggle(p.kind, atom.symbol), slices.Insert(p.slots, i, nil)
	}
	p.slots[i] = append(p.slots[i], atom)
	p.size++
}

// place is where an atom stands in a context.
type place struct{ slot, index int }

// remove takes atoms out of their slots. Taking the oldest of a slot keeps the order of the others.
func (p *process) remove(places []place) {
	for _, at := range places {
		p.slots[at.slot][at.index] = nil
	}
	for n, at := range places {
		if slices.ContainsFunc(places[:n], func(earlier place) bool { return earlier.slot == at.slot }) {
			continue
		}
		slot, holes := p.slots[at.slot], 0
		for _, hole := range places[n:] {
			if hole.slot == at.slot {
				holes++
			}
		}
		front := 0 // the atoms among the first few fill the holes further on
		for _, hole := range places[n:] {
			if hole.slot == at.slot && hole.index >= holes {
				for slot[front] == nil {
					front++
				}
				slot[hole.index], slot[front] = slot[front], nil
			}
		}
		if p.slots[at.slot] = slot[holes:]; holes == len(slot) {
			p.slots[at.slot] = slot[:0] // with its room, for the body to use again
		}
	}
	p.size -= len(places)
}

// dropEmptySlots comes after the body has been added, so that a method which only
// changes the values in slots leaves the kind as it is.
func (m *machine) dropEmptySlots(p *process, emptied []*symbol) {
	for _, s := range emptied {
		if i, present := p.kind.slot(s); present && len(p.slots[i]) == 0 {
			p.kind, p.slots = m.toggle(p.kind, s), slices.Delete(p.slots, i, i+1)
		}
	}
}

func (m *machine) clone(p *process) *process {
	q := m.spawn(p.kind)
	q.slots, q.size = make([][]*cell, len(p.slots)), p.size
	for i, slot := range p.slots {
		q.slots[i] = slices.Clone(slot)
	}
	for _, w := range p.channels {
		m.add(q, w.channel)
	}
	return q
}

// commit keeps the bindings of the attempt. It wakes those who wait for them, and
// moves the value of each channel into a slot.
func (m *machine) commit() {
	for _, v := range m.trail {
		for w := v.watchers; w != nil; w = w.next {
			p := w.process
			if w.channel != nil && p.place != nil {
				last := len(p.channels) - 1
				p.channels[w.index] = p.channels[last]
				p.channels[w.index].index = w.index
				p.channels[last], p.channels = nil, p.channels[:last]
				m.add(p, v)
			}
			m.wake(p)
		}
		v.watchers = nil
	}
	clear(m.trail)
	m.trail = m.trail[:0]
}

func (p *process) freeVariables() []*cell {
	cells := make([]*cell, len(p.channels))
	for i, w := range p.channels {
		cells[i] = w.channel
	}
	return cells
}

func (p *process) atoms() []*cell { return append(slices.Concat(p.slots...), p.freeVariables()...) }
