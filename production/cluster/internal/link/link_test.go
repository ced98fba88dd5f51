package link

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// pair is two endpoints, with a channel between them that a test controls.
type pair struct {
	ends     [2]*Endpoint
	received chan []byte // by node 1
	lost     [2]chan error
	reading  sync.Mutex // while it is held, node 1 is busy
}

// newPair passes each message on as many times as copies says. Only the test makes time pass.
func newPair(t *testing.T, copies func(to int, aside bool) int) *pair {
	p := &pair{received: make(chan []byte, 1000), lost: [2]chan error{make(chan error, 1), make(chan error, 1)}}
	var queues [2]map[bool]chan []byte
	for i := range queues {
		queues[i] = map[bool]chan []byte{false: make(chan []byte, 4096), true: make(chan []byte, 4096)}
	}
	for i := range p.ends {
		e := New(Config{Number: i, Nodes: 2, Tick: time.Hour, MaxMessage: func() int { return 4096 }, Publish: func(to int, aside bool, message []byte) {
			if len(message) > 4096 {
				t.Errorf("a message of %d bytes", len(message))
			}
			for range copies(to, aside) {
				select {
				case queues[to][aside] <- slices.Clone(message):
				default: // a slow consumer
				}
			}
		}})
		e.Listen(func(_ int, packet []byte) {
			p.reading.Lock()
			defer p.reading.Unlock()
			p.received <- slices.Clone(packet)
		}, func(_ int, why error) { p.lost[i] <- why })
		e.Watch(1 - i)
		for aside, queue := range queues[i] {
			go func() {
				for {
					select {
					case message := <-queue:
						if err := e.Receive(message, aside); err != nil {
							t.Error(err)
						}
					case <-t.Context().Done():
						return
					}
				}
			}()
		}
		p.ends[i] = e
		t.Cleanup(func() { e.Close("") })
	}
	return p
}

// tick lets one tick pass, in which node 0 has heard from node 1, and the reverse.
func (p *pair) tick(t *testing.T) {
	for _, e := range p.ends {
		e.tick()
	}
	for i, e := range p.ends {
		eventually(t, func() bool {
			other := p.ends[1-i] // whose pulse may have come before this one's tick
			other.mu.Lock()
			other.peers[i].owed[pulse] = true
			other.wake()
			other.mu.Unlock()
			e.mu.Lock()
			defer e.mu.Unlock()
			return e.peers[1-i].silence == 0 || e.peers[1-i].gone
		})
	}
}

func eventually(t *testing.T, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(100 * time.Microsecond) {
		if time.Now().After(deadline) {
			t.Fatal("it did not happen in a minute")
		}
	}
}

func TestPacketsArriveOnceAndInOrder(t *testing.T) {
	var mu sync.Mutex
	luck := rand.New(rand.NewPCG(1, 2))
	p := newPair(t, func(_ int, aside bool) int {
		mu.Lock()
		defer mu.Unlock()
		if aside {
			return 1
		}
		return []int{0, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}[luck.IntN(12)]
	})
	source := rand.NewChaCha8([32]byte{})
	var sent [][]byte
	for i := range 200 {
		packet := make([]byte, []int{0, 1, 127, 128, 4096, 20_000}[i%6])
		_, _ = source.Read(packet)
		sent = append(sent, packet)
		p.ends[0].Send(1, packet)
	}
	eventually(t, func() bool {
		time.Sleep(time.Millisecond)
		p.tick(t)
		p.ends[0].mu.Lock()
		defer p.ends[0].mu.Unlock()
		p.ends[0].peers[1].standstill %= stalledTicks // these ticks are too quick to judge by
		return len(p.ends[0].peers[1].out) == 0 && len(p.received) >= len(sent)
	})
	if len(p.received) != len(sent) {
		t.Fatalf("%d packets of %d arrived", len(p.received), len(sent))
	}
	for i, want := range sent {
		if got := <-p.received; !bytes.Equal(got, want) {
			t.Fatalf("packet %d differs", i)
		}
	}
}

func TestSilenceLosesANode(t *testing.T) {
	p := newPair(t, func(int, bool) int { return 0 })
	for range SilentTicks {
		p.ends[0].tick()
	}
	if p.ends[0].peers[1].gone {
		t.Fatal("it was lost too soon")
	}
	if p.ends[0].tick(); !errors.Is(<-p.lost[0], ErrSilent) {
		t.Error("it was lost for another reason")
	}
	if limit := (SilentTicks + 2) * Tick; limit >= 5*time.Second {
		t.Errorf("that can take %v", limit)
	}
}

func TestALinkThatCarriesOnlyPulsesIsLost(t *testing.T) {
	p := newPair(t, func(_ int, aside bool) int { return map[bool]int{true: 1}[aside] })
	p.ends[0].Send(1, []byte("never"))
	eventually(t, func() bool {
		p.tick(t)
		return len(p.lost[0]) > 0
	})
	if why := <-p.lost[0]; !errors.Is(why, ErrBlocked) {
		t.Error(why)
	}
}

func TestABusyNodeIsNeitherLostNorFlooded(t *testing.T) {
	var frames atomic.Int32
	p := newPair(t, func(to int, aside bool) int {
		if to == 1 && !aside {
			frames.Add(1)
		}
		return 1
	})
	p.reading.Lock()
	p.ends[0].Send(1, []byte("first"))
	eventually(t, p.ends[1].delivering.Load)
	p.ends[0].Send(1, make([]byte, 2*maxBacklog))
	paced := make(chan struct{})
	go func() {
		p.ends[0].Pace()
		close(paced)
	}()
	for range 3 * SilentTicks {
		p.tick(t)
	}
	select {
	case why := <-p.lost[0]:
		t.Fatal(why)
	case <-paced:
		t.Fatal("the sender was not held up")
	default:
	}
	if n := frames.Load(); n > 2*window/4000 {
		t.Errorf("%d frames were sent", n)
	}
	p.reading.Unlock()
	<-paced
	if first, second := <-p.received, <-p.received; string(first) != "first" || len(second) != 2*maxBacklog {
		t.Errorf("packets of %d and %d bytes arrived", len(first), len(second))
	}
}

func TestAFarewellIsPassedOn(t *testing.T) {
	p := newPair(t, func(int, bool) int { return 1 })
	if p.ends[1].Close("it was stopped"); <-p.lost[0] != Farewell("it was stopped") {
		t.Error("it was lost for another reason")
	}
}

func TestDamagedMessagesAreRefused(t *testing.T) {
	p := newPair(t, func(int, bool) int { return 0 })
	good := frame{payload: []byte("\x02ok")}.encode(nil)
	bad := [][]byte{
		Seal(nil), frame{kind: kinds}.encode(nil), frame{from: 1}.encode(nil), frame{from: 2}.encode(nil),
		frame{received: 1}.encode(nil), frame{kind: goodbye}.encode(nil),
	}
	for i := range good {
		flipped := slices.Clone(good)
		flipped[i] ^= 4
		bad = append(bad, good[:i], flipped)
	}
	for _, message := range bad {
		if p.ends[1].Receive(message, false) == nil {
			t.Errorf("%q was taken", message)
		}
	}
	if err := p.ends[1].Receive(good, false); err != nil || len(p.received) != 1 || string(<-p.received) != "ok" {
		t.Errorf("a good message then gave %v", err)
	}
}
