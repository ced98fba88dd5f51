package hashcons

import (
	"runtime"
	"sync"
	"testing"
)

type pair struct {
	number int
	rest   Handle[pair]
}

func TestEqualValuesHaveEqualHandles(t *testing.T) {
	var table Table[pair]
	var lists [4][]Handle[pair]
	var group sync.WaitGroup
	for i := range lists {
		group.Go(func() {
			var list Handle[pair]
			for n := range 20_000 {
				table.Make(pair{number: -n}) // soon garbage
				list = table.Make(pair{n, list})
				if lists[i] = append(lists[i], list); n%5000 == 0 {
					runtime.GC()
				}
			}
		})
	}
	group.Wait()
	for n, h := range lists[0] {
		if h.Value().number != n || h != lists[1][n] || h != lists[2][n] || h != lists[3][n] {
			t.Fatalf("the handles of list %d differ, or have the value %v", n, h.Value())
		}
	}
}

func TestUnusedValuesLeaveTheTable(t *testing.T) {
	var table Table[pair]
	const batch = 1000
	for n := range 100 * batch {
		if table.Make(pair{number: n}); n%batch == 0 {
			runtime.GC()
		}
	}
	slots := 0
	for i := range table.shards {
		slots += len(*table.shards[i].slots.Load())
	}
	if slots > 16*batch {
		t.Errorf("%d slots for at most %d values", slots, batch)
	}
}
