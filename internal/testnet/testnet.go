// Package testnet joins engines within one process, for tests that need many
// runs or exact faults. Each link keeps its order, and the links race.
package testnet

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dlpsem/dlpsem/production"
)

// Net is the links between some nodes.
type Net struct {
	// Tamper, if set before the run starts, sees each packet on its way, and returns what arrives.
	Tamper func(from, to int, packet []byte) []byte

	// Killed says that some node has been killed, or has given up, as at its limit of inferences.
	Killed atomic.Bool

	nodes   []*node
	stop    context.CancelFunc
	serving sync.WaitGroup
}

type node struct {
	net     *Net
	number  int
	ready   chan struct{}
	receive func(from int, packet []byte)
	lost    func(node int, why error)

	mu      sync.Mutex
	queues  [][][]byte // by receiver
	dropped []bool
}

// Start starts all nodes but the first, and sets the Network of the options for that.
func Start(nodes int, options *production.Options) *Net {
	ctx, stop := context.WithCancel(context.Background())
	net := &Net{stop: stop}
	for number := range nodes {
		net.nodes = append(net.nodes, &node{
			net: net, number: number, ready: make(chan struct{}), queues: make([][][]byte, nodes), dropped: make([]bool, nodes),
		})
	}
	for _, n := range net.nodes[1:] {
		engine := production.New(production.Options{
			Network: n, Scatter: options.Scatter, Observe: options.Observe, Hints: options.Hints,
			Spread: options.Spread, Memory: options.Memory, Inferences: options.Inferences,
		})
		net.serving.Go(func() {
			if _ = engine.Serve(ctx); ctx.Err() == nil {
				net.Kill(n.number)
			}
			_ = engine.Close()
		})
	}
	options.Network = net.nodes[0]
	return net
}

// Close ends all nodes but the first.
func (net *Net) Close() {
	net.stop()
	net.serving.Wait()
}

// Kill cuts a node off, and tells node 0.
func (net *Net) Kill(number int) {
	net.Killed.Store(true)
	for other := range net.nodes {
		net.nodes[number].Drop(other)
	}
	go net.nodes[0].lost(number, errors.New("killed"))
}

func (n *node) Node() (number, nodes int) { return n.number, len(n.queues) }
func (n *node) Pace()                     {}

func (n *node) Listen(receive func(int, []byte), lost func(int, error)) {
	n.receive, n.lost = receive, lost
	close(n.ready)
}

func (n *node) Drop(other int) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.dropped[other] = true
}

func (n *node) Send(to int, packet []byte) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.dropped[to] {
		return
	}
	if n.queues[to] = append(n.queues[to], slices.Clone(packet)); len(n.queues[to]) == 1 {
		go n.carry(to)
	}
}

// carry delivers the packets of one link until there are none.
func (n *node) carry(to int) {
	receiver := n.net.nodes[to]
	<-receiver.ready
	for more := true; more; {
		if luck := rand.IntN(64); luck == 0 {
			time.Sleep(time.Millisecond)
		} else if luck < 32 {
			runtime.Gosched()
		}
		n.mu.Lock()
		packet := n.queues[to][0]
		n.mu.Unlock()
		if n.net.Tamper != nil {
			packet = n.net.Tamper(n.number, to, packet)
		}
		receiver.receive(n.number, packet)
		n.mu.Lock()
		n.queues[to] = n.queues[to][1:]
		more = len(n.queues[to]) > 0
		n.mu.Unlock()
	}
}
