// Package hashcons keeps one copy of each value that is in use, so that equal
// values have equal handles. It does the work of the standard package unique,
// with a flat table and no cleanup for each value. That halves the cost of a
// new value, and most terms of a long run are new.
package hashcons

import (
	"hash/maphash"
	"math/bits"
	"sync"
	"sync/atomic"
	"weak"
)

// Handle stands for a value. The zero Handle stands for none.
type Handle[T comparable] struct{ value *T }

// Value returns the value, which must not be changed.
func (h Handle[T]) Value() *T { return h.value }

// Table holds values of one type. The zero Table is ready, and safe for many goroutines.
type Table[T comparable] struct{ shards [1 << shardBits]shard[T] }

const (
	shardBits  = 4
	leastSlots = 16
)

// A shard is open-addressed. A slot is written once, so reading needs no lock.
type shard[T comparable] struct {
	slots atomic.Pointer[[]slot[T]]
	mutex sync.Mutex // guards writing, and used
	used  int        // slots, also those whose value has been collected
}

type slot[T comparable] struct {
	hash  atomic.Uint64 // 0 while empty; it is written last
	value weak.Pointer[T]
}

var seed = maphash.MakeSeed()

// Make returns the handle of a value.
func (t *Table[T]) Make(value T) Handle[T] {
	hash := maphash.Comparable(seed, value) | 1<<63
	s := &t.shards[hash%(1<<shardBits)]
	if kept := s.find(hash, &value); kept != nil {
		return Handle[T]{kept}
	}
	return Handle[T]{s.add(hash, value)}
}

func home(hash uint64, slots int) int { return int(hash>>shardBits) & (slots - 1) }

func (s *shard[T]) find(hash uint64, value *T) *T {
	table := s.slots.Load()
	if table == nil {
		return nil
	}
	slots := *table
	for i := home(hash, len(slots)); ; i = (i + 1) & (len(slots) - 1) {
		switch slots[i].hash.Load() {
		case 0:
			return nil
		case hash:
			if kept := slots[i].value.Value(); kept != nil && *kept == *value {
				return kept
			}
		}
	}
}

func (s *shard[T]) add(hash uint64, value T) *T {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if kept := s.find(hash, &value); kept != nil { // another goroutine was first
		return kept
	}
	if table := s.slots.Load(); table == nil || s.used >= len(*table)/3*2 {
		s.rebuild()
	}
	kept := new(value)
	place(*s.slots.Load(), hash, weak.Make(kept))
	s.used++
	return kept
}

func place[T comparable](slots []slot[T], hash uint64, value weak.Pointer[T]) {
	i := home(hash, len(slots))
	for slots[i].hash.Load() != 0 {
		i = (i + 1) & (len(slots) - 1)
	}
	slots[i].value = value
	slots[i].hash.Store(hash)
}

// rebuild drops the values that have been collected, and leaves room for at least as many as remain.
func (s *shard[T]) rebuild() {
	var live []*slot[T]
	if table := s.slots.Load(); table != nil {
		for i := range *table {
			if old := &(*table)[i]; old.hash.Load() != 0 && old.value.Value() != nil {
				live = append(live, old)
			}
		}
	}
	slots := make([]slot[T], max(leastSlots, 1<<bits.Len(uint(3*len(live)))))
	for _, old := range live {
		place(slots, old.hash.Load(), old.value)
	}
	s.slots.Store(&slots)
	s.used = len(live)
}
