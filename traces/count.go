package traces

// Counting goes level by level, carrying the number of prefixes that reach each
// node: one addition for each edge and each level at which its source is met.

import (
	"context"
	"math/big"
	"math/bits"
)

// Tally is the size of a set at some depth.
type Tally struct {
	Depth int
	Total *big.Int
	ByEnd map[End]*big.Int // only the ends that occur
}

// Count returns the number of traces.
func (s *Set) Count() *big.Int { return s.Tally(context.Background()).Total }

// Tally counts the traces. If ctx ends first, it gives the counts at the depth
// that it had reached.
func (s *Set) Tally(ctx context.Context) Tally {
	t := Tally{Depth: s.depth, Total: new(big.Int), ByEnd: map[End]*big.Int{}}
	if s.depth < 0 {
		return t
	}
	here, next := &level{nodes: []uint32{0}, width: 1, words: []big.Word{1}}, &level{}
	slot := make([]uint32, len(s.nodes)) // where a node is in next, if it is there
	var count big.Int
	for length := 0; len(here.nodes) > 0; length++ {
		if length < s.depth && ctx.Err() != nil {
			s, t.Depth = s.Truncate(length), length
		}
		next.nodes, next.words, next.width = next.nodes[:0], next.words[:0], here.widthOfSums()
		for i, n := range here.nodes {
			for _, end := range s.endsAt(n, length) {
				if t.ByEnd[end] == nil {
					t.ByEnd[end] = new(big.Int)
				}
				t.ByEnd[end].Add(t.ByEnd[end], count.SetBits(here.count(i)))
			}
			if length == s.depth {
				continue
			}
			for _, e := range s.edgesOf(n) {
				if j := slot[e.to]; int(j) >= len(next.nodes) || next.nodes[j] != e.to {
					slot[e.to] = uint32(len(next.nodes))
					next.nodes = append(next.nodes, e.to)
					next.words = append(next.words, make([]big.Word, next.width)...)
				}
				add(next.count(int(slot[e.to])), here.count(i))
			}
		}
		here, next = next, here
	}
	for _, n := range t.ByEnd {
		t.Total.Add(t.Total, n)
	}
	return t
}

// level holds a number for each of some nodes. The numbers have one width and
// lie end to end, which spares an allocation for each.
type level struct {
	nodes []uint32
	width int
	words []big.Word
}

func (l *level) count(i int) []big.Word { return l.words[i*l.width : (i+1)*l.width] }

// widthOfSums is enough words for a sum of as many of the numbers as there can be edges.
func (l *level) widthOfSums() int {
	for i := range l.nodes {
		if l.count(i)[l.width-1] != 0 {
			return l.width + 1
		}
	}
	return l.width
}

func add(sum, x []big.Word) {
	var carry uint
	for i := range sum {
		var word uint
		if i < len(x) {
			word = uint(x[i])
		}
		word, carry = bits.Add(uint(sum[i]), word, carry)
		sum[i] = big.Word(word)
	}
}
