package machine

import "math/bits"

// keyMap is a hash table from index keys, which are never zero. It uses linear
// probing, is at most two thirds full, and has no deletion.
type keyMap[V any] struct {
	slots []keySlot[V]
	count int
}

type keySlot[V any] struct {
	key   Cell
	value V
}

// goldenRatio is the multiplier of Fibonacci hashing.
const goldenRatio = 0x9E3779B97F4A7C15

func hashKey(key Cell) int { return int((key ^ key>>29) * goldenRatio >> 33) }

// find returns the value for key, or nil.
func (t *keyMap[V]) find(key Cell) *V {
	for i := hashKey(key); len(t.slots) > 0; i++ {
		if slot := &t.slots[i&(len(t.slots)-1)]; slot.key == key {
			return &slot.value
		} else if slot.key == 0 {
			break
		}
	}
	return nil
}

// reserve makes room for n keys in all.
func (t *keyMap[V]) reserve(n int) {
	old := t.slots
	t.slots, t.count = make([]keySlot[V], 1<<bits.Len(uint(n+n/2+4))), 0
	for _, slot := range old {
		if slot.key != 0 {
			*t.insert(slot.key) = slot.value
		}
	}
}

// insert returns the value for key, which is zero if the key is new.
func (t *keyMap[V]) insert(key Cell) *V {
	if t.count+t.count/2 >= len(t.slots) {
		t.reserve(t.count)
	}
	for i := hashKey(key); ; i++ {
		slot := &t.slots[i&(len(t.slots)-1)]
		if slot.key == 0 {
			slot.key = key
			t.count++
		}
		if slot.key == key {
			return &slot.value
		}
	}
}
