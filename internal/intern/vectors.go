// Package intern gives small numbers to the things that exploration meets over
// and over: states of σ, and configurations. It also memoises functions of σ.
// It knows nothing of rules or equations, so both may use it.
package intern

import (
	"math/bits"
	"slices"
)

// Vectors numbers distinct vectors from 0, in an open-addressed table over
// blocks that hold no pointers. A vector costs its own words and about 25 bytes.
// Reading is safe from many goroutines while nobody adds.
type Vectors struct {
	blocks [][]uint32 // each vector is its length and then its words
	places []place
	slots  []uint64 // the hash in the high half, and 1 + the number in the low
}

type place struct{ block, offset uint32 }

const (
	firstBlock   = 1 << 8
	largestBlock = 1 << 20
)

// Hash returns the hash that [Vectors.Find] and [Vectors.Add] expect.
func Hash(vector []uint32) uint32 {
	h := uint64(len(vector))
	for _, word := range vector {
		h = (bits.RotateLeft64(h, 23) ^ uint64(word)) * 0x9e3779b97f4a7c15
	}
	return uint32(h >> 32)
}

// Len returns the number of vectors.
func (v *Vectors) Len() int { return len(v.places) }

// At returns a vector, which must not be changed.
func (v *Vectors) At(id uint32) []uint32 {
	p := v.places[id]
	block := v.blocks[p.block]
	end := p.offset + 1 + block[p.offset]
	return block[p.offset+1 : end : end]
}

// Find returns the number of a vector, if it has one.
func (v *Vectors) Find(vector []uint32, hash uint32) (id uint32, ok bool) {
	if v.slots == nil {
		return 0, false
	}
	mask := uint32(len(v.slots) - 1)
	for i := hash & mask; v.slots[i] != 0; i = (i + 1) & mask {
		if slot := v.slots[i]; uint32(slot>>32) == hash && slices.Equal(v.At(uint32(slot)-1), vector) {
			return uint32(slot) - 1, true
		}
	}
	return 0, false
}

// Add returns the number of a vector, and keeps a copy of it if it is new.
func (v *Vectors) Add(vector []uint32, hash uint32) (id uint32, isNew bool) {
	if id, ok := v.Find(vector, hash); ok {
		return id, false
	}
	if 4*len(v.places) >= 3*len(v.slots) {
		old := v.slots
		v.slots = make([]uint64, max(32, 2*len(old)))
		for _, slot := range old {
			if slot != 0 {
				v.insert(slot)
			}
		}
	}
	id = uint32(len(v.places))
	v.insert(uint64(hash)<<32 | uint64(id+1))
	v.store(vector)
	return id, true
}

func (v *Vectors) insert(slot uint64) {
	mask := uint32(len(v.slots) - 1)
	i := uint32(slot>>32) & mask
	for v.slots[i] != 0 {
		i = (i + 1) & mask
	}
	v.slots[i] = slot
}

func (v *Vectors) store(vector []uint32) {
	last := len(v.blocks) - 1
	if last < 0 || cap(v.blocks[last])-len(v.blocks[last]) <= len(vector) {
		last++
		size := firstBlock << min(last, bits.Len(largestBlock/firstBlock)-1)
		v.blocks = append(v.blocks, make([]uint32, 0, max(size, len(vector)+1)))
	}
	v.places = append(v.places, place{uint32(last), uint32(len(v.blocks[last]))})
	v.blocks[last] = append(append(v.blocks[last], uint32(len(vector))), vector...)
}
