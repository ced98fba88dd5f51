package opsem

// Breadth-first search, in batches. All cores compute a batch's successors
// against the space as it stands; one goroutine then adds them in order. So the
// numbering, and every result, is the same on any number of cores.

import (
	"context"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/dlpsem/dlpsem/internal/intern"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/traces"
)

// Bounds limit an exploration. A zero field sets no limit.
type Bounds struct {
	Depth          int
	Configurations int
	// Progress, if set, is called often with the numbers so far.
	Progress func(configurations, depth int)
}

// Exploration is the result of [Space.Explore].
type Exploration struct {
	Configurations int
	Transitions    int
	Depth          int // the length of the longest shortest path to an expanded configuration
	// Frontier counts the configurations that were met but not expanded.
	Frontier int
	Endings  []Ending // in order of discovery
	// Cut is the limit that stopped the search. Reaching Bounds.Depth is not one.
	Cut error
}

// Ending is a kind of configuration in which nothing can move.
type Ending struct {
	End traces.End
	// Waiting is [System.Waiters] of the example. Reduction may have changed its names.
	Waiting []string
	Count   int
	Example traces.State // the nearest to the start
}

const (
	batchSize = 1 << 13
	chunkSize = 1 << 8
)

// chunk holds the successors of consecutive configurations.
type chunk struct {
	worker worker
	counts []int    // for each configuration; -1 if the frozen worker could not tell
	found  []uint32 // for each successor: its parent, hash, length and words
	read   int      // how much of that has been added
}

type search struct {
	*Space
	Exploration
	kinds  map[string]int
	chunks []chunk
}

// Explore searches the space from the start. It must be the space's first use.
func (s *Space) Explore(ctx context.Context, bounds Bounds) Exploration {
	x := &search{Space: s, kinds: map[string]int{}}
	expanded := 0
	x.Cut = x.run(ctx, bounds, &expanded)
	x.Configurations, x.Frontier = s.Len(), s.Len()-expanded
	return x.Exploration
}

func (x *search) run(ctx context.Context, bounds Bounds, expanded *int) (err error) {
	defer logic.CatchLimit(&err)
	x.reach(0, x.worker.begin(x.system.Start))
	for levelEnd := 1; *expanded < x.Len(); {
		if *expanded == levelEnd {
			if levelEnd = x.Len(); x.Depth+1 == bounds.Depth {
				x.Depth++
				x.noteLastEndings(expanded)
				return nil
			}
			x.Depth++
		}
		start, end := *expanded, min(levelEnd, *expanded+batchSize)
		parallel := x.prepare(start, end)
		for id := start; id < end; id++ {
			if !parallel || !x.addPrepared(id, &x.chunks[(id-start)/chunkSize], (id-start)%chunkSize) {
				if ctx.Err() != nil {
					return context.Cause(ctx)
				}
				x.count(id, x.worker.expand(x.configurations.At(uint32(id)), func(_ *move, to []uint32) { x.reach(id, to) }))
			}
			if *expanded++; bounds.Configurations > 0 && x.Len() > bounds.Configurations {
				return fmt.Errorf("the limit of %d states was reached", bounds.Configurations)
			}
		}
		if ctx.Err() != nil && *expanded < x.Len() {
			return context.Cause(ctx)
		}
		if bounds.Progress != nil {
			bounds.Progress(x.Len(), x.Depth)
		}
	}
	return nil
}

func (x *search) reach(parent int, vector []uint32) {
	if _, isNew := x.configurations.Add(vector, intern.Hash(vector)); isNew {
		x.parents = append(x.parents, traces.State(parent))
	}
}

// noteLastEndings looks at the deepest level: what cannot move there is no frontier.
func (x *search) noteLastEndings(expanded *int) {
	for id := *expanded; id < x.Len(); id++ {
		if x.worker.expand(x.configurations.At(uint32(id)), func(*move, []uint32) {}) == 0 {
			x.count(id, 0)
			*expanded++
		}
	}
}

// prepare computes the successors of a batch on all cores, if that is worth it.
func (x *search) prepare(start, end int) bool {
	chunks := (end - start + chunkSize - 1) / chunkSize
	cores := min(runtime.GOMAXPROCS(0), chunks)
	if cores < 2 || x.system.Normal != nil { // a frozen worker cannot intern a normal form
		return false
	}
	if x.chunks == nil {
		x.chunks = make([]chunk, batchSize/chunkSize)
	}
	var next atomic.Int32
	var group sync.WaitGroup
	for range cores {
		group.Go(func() {
			for i := int(next.Add(1)) - 1; i < chunks; i = int(next.Add(1)) - 1 {
				x.chunks[i].fill(x.Space, start+i*chunkSize, min(end, start+(i+1)*chunkSize))
			}
		})
	}
	group.Wait()
	return true
}

func (c *chunk) fill(s *Space, start, end int) {
	w := &c.worker
	w.Space, w.frozen = s, true
	c.counts, c.found, c.read = c.counts[:0], c.found[:0], 0
	for id := start; id < end; id++ {
		mark := len(c.found)
		w.missed = false
		count := w.expand(s.configurations.At(uint32(id)), func(_ *move, to []uint32) {
			c.found = append(append(c.found, uint32(id), intern.Hash(to), uint32(len(to))), to...)
		})
		if w.missed {
			count, c.found = -1, c.found[:mark]
		}
		c.counts = append(c.counts, count)
	}
}

// addPrepared adds the successors of a chunk's i-th configuration, if the chunk has them.
func (x *search) addPrepared(id int, c *chunk, i int) bool {
	if c.counts[i] < 0 {
		return false
	}
	for c.read < len(c.found) && c.found[c.read] == uint32(id) {
		hash, words := c.found[c.read+1], c.found[c.read+3:][:c.found[c.read+2]]
		if _, isNew := x.configurations.Add(words, hash); isNew {
			x.parents = append(x.parents, traces.State(id))
		}
		c.read += 3 + len(words)
	}
	x.count(id, c.counts[i])
	return true
}

func (x *search) count(id, transitions int) {
	if x.Transitions += transitions; transitions > 0 {
		return
	}
	vector := x.configurations.At(uint32(id))
	ending := Ending{End: x.end(vector), Count: 1, Example: traces.State(id)}
	ending.Waiting = x.system.Waiters(x.decode(vector))
	kind := string(ending.End) + "\n" + strings.Join(ending.Waiting, "\n")
	if i, ok := x.kinds[kind]; ok {
		x.Endings[i].Count++
	} else {
		x.kinds[kind], x.Endings = len(x.Endings), append(x.Endings, ending)
	}
}
