// Package link adds what a run needs and core NATS does not give: packets of any
// size that arrive exactly once, and word within seconds of a node that is gone.
//
// The packets from one node to another form a stream of bytes, which is cut into
// frames. The sender keeps what has not been acknowledged, and goes back to it after
// a gap, a reconnection or a standstill. The receiver takes each offset once. A
// window keeps it from becoming a slow consumer. Pulses travel on a subject of
// their own, so a node that is busy is not taken for dead.
package link

import (
	"encoding/binary"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// Tick is the time between pulses. Time is counted in ticks, so a node
	// that was itself held up does not blame the others.
	Tick = 250 * time.Millisecond
	// SilentTicks in a row make a node lost.
	SilentTicks = 14
	// MaxNodes is the most that a run can have.
	MaxNodes = 256

	stalledTicks = 2         // after which what is not acknowledged is sent again
	maxPiece     = 128 << 10 // so that pulses never wait long behind data
	window       = 1 << 20   // bytes on their way to one node
	maxBacklog   = 4 << 20   // beyond which Pace blocks
)

// Config says how an endpoint reaches the others.
type Config struct {
	Number, Nodes int
	// Publish sends a message, and may lose it. What goes aside must not wait for the rest to be received.
	Publish func(to int, aside bool, message []byte)
	// MaxMessage returns the size of the largest message that Publish takes.
	MaxMessage func() int
	Tick       time.Duration
}

// Endpoint is one node's end of its links. It implements production.Network.
type Endpoint struct {
	Config
	receive    func(from int, packet []byte)
	lost       func(node int, why error)
	listening  chan struct{}
	closed     chan struct{}
	finished   chan struct{} // the last frame has been published
	work       chan struct{}
	delivering atomic.Bool
	congested  atomic.Bool

	mu      sync.Mutex
	peers   []peer
	drained sync.Cond
	closing bool
}

type peer struct {
	watched, gone bool
	silence       int // in ticks
	owed          [kinds]bool
	farewell      string

	out         []byte // the stream from acked on
	acked, sent uint64
	standstill  int // ticks with a pulse and without progress
	isBusy      bool

	received, told uint64
	gapTold        bool   // in this tick, at this offset
	partial        []byte // the start of a packet. Only Receive uses it
}

// New returns an endpoint that watches no node yet.
func New(config Config) *Endpoint {
	e := &Endpoint{
		Config: config, peers: make([]peer, config.Nodes), work: make(chan struct{}, 1),
		listening: make(chan struct{}), closed: make(chan struct{}), finished: make(chan struct{}),
	}
	e.drained.L = &e.mu
	go e.publish()
	go e.keepTime()
	return e
}

// Node returns the number of this node, and how many there are.
func (e *Endpoint) Node() (number, nodes int) { return e.Number, e.Nodes }

// Listen says who takes packets and losses, which wait until then.
func (e *Endpoint) Listen(receive func(from int, packet []byte), lost func(node int, why error)) {
	e.receive, e.lost = receive, lost
	close(e.listening)
}

func (e *Endpoint) hasListener() bool {
	select {
	case <-e.listening:
		return true
	case <-e.closed:
		return false
	}
}

// Watch starts the exchange of pulses with a node, as any traffic does.
func (e *Endpoint) Watch(node int) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.peers[node].watched = true
}

func (e *Endpoint) wake() {
	select {
	case e.work <- struct{}{}:
	default:
	}
}

// Send adds a packet to the stream for a node.
func (e *Endpoint) Send(to int, packet []byte) {
	e.mu.Lock()
	defer e.mu.Unlock()
	p := &e.peers[to]
	if p.gone {
		return
	}
	p.watched, p.out = true, append(binary.AppendUvarint(p.out, uint64(len(packet))), packet...)
	if len(p.out) > maxBacklog {
		e.congested.Store(true)
	}
	e.wake()
}

// Pace blocks while some stream has a large backlog.
func (e *Endpoint) Pace() {
	if !e.congested.Load() {
		return
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	for e.congested.Load() {
		e.drained.Wait()
	}
}

func (e *Endpoint) checkBacklogs() {
	if !e.congested.Load() {
		return
	}
	for i := range e.peers {
		if len(e.peers[i].out) > maxBacklog {
			return
		}
	}
	e.congested.Store(false)
	e.drained.Broadcast()
}

// Drop ends all traffic with a node, and tells it so.
func (e *Endpoint) Drop(node int) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.drop(node, fmt.Sprintf("node %d has given this node up", e.Number))
}

// drop ends all traffic. The farewell, if there is one, is sent once.
func (e *Endpoint) drop(node int, farewell string) {
	if p := &e.peers[node]; !p.gone {
		p.gone, p.out, p.owed, p.farewell = true, nil, [kinds]bool{goodbye: farewell != ""}, farewell
		e.checkBacklogs()
		e.wake()
	}
}

// Lose reports a node as lost, if it is not already.
func (e *Endpoint) Lose(node int, why error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.lose(node, why)
}

func (e *Endpoint) lose(node int, why error) {
	if e.peers[node].gone {
		return
	}
	farewell := ""
	if node == 0 || e.Number == 0 { // between other nodes, it is for node 0 to decide who goes
		farewell = fmt.Sprintf("node %d has lost this node: %v", e.Number, why)
	}
	e.drop(node, farewell)
	go func() {
		if e.hasListener() {
			e.lost(node, why)
		}
	}()
}

// Close says goodbye, and waits a moment for that to be published. Node 0 tells all, and the others tell node 0.
func (e *Endpoint) Close(farewell string) {
	e.mu.Lock()
	if !e.closing {
		for node := range e.peers {
			if (node == 0) != (e.Number == 0) {
				e.drop(node, farewell)
			}
			e.drop(node, "")
		}
		e.closing = true
		close(e.closed)
		e.wake()
	}
	e.mu.Unlock()
	select {
	case <-e.finished:
	case <-time.After(Tick):
	}
}

// Reconnected sends again all that may have been lost.
func (e *Endpoint) Reconnected() {
	e.mu.Lock()
	defer e.mu.Unlock()
	for i := range e.peers {
		if p := &e.peers[i]; p.watched && !p.gone {
			p.sent, p.owed[gap] = p.acked, true
		}
	}
	e.wake()
}

// publish is the only goroutine that publishes, since that can block.
func (e *Endpoint) publish() {
	defer close(e.finished)
	var buffer []byte
	for range e.work {
		piece := max(1, min(maxPiece, e.MaxMessage()-Overhead))
		e.mu.Lock()
		for more := true; more; {
			more = false
			for node := range e.peers {
				f, ok := e.nextFrame(&e.peers[node], piece)
				if !ok {
					continue
				}
				buffer, more = f.encode(buffer), true
				e.mu.Unlock()
				e.Publish(node, f.kind != data, buffer)
				e.mu.Lock()
			}
		}
		closing := e.closing
		if e.mu.Unlock(); closing {
			return
		}
	}
}

func (e *Endpoint) nextFrame(p *peer, piece int) (f frame, ok bool) {
	f = frame{from: e.Number, offset: p.sent, received: p.received}
	switch flying := int(p.sent - p.acked); {
	case p.owed[goodbye]:
		f.kind, f.payload = goodbye, []byte(p.farewell[:min(len(p.farewell), piece)])
	case p.owed[gap]:
		f.kind = gap
	case p.owed[pulse]:
		if f.kind, p.owed[pulse] = pulse, false; e.delivering.Load() {
			f.kind = busy
		}
	case flying < min(len(p.out), window):
		f.payload = p.out[flying:min(len(p.out), flying+piece)]
		p.sent += uint64(len(f.payload))
	default:
		return f, false
	}
	p.owed[f.kind], p.told = false, p.received
	return f, true
}

// Receive takes a message. Those that were published aside, and the others, may each come from one goroutine.
func (e *Endpoint) Receive(message []byte, aside bool) error {
	f, err := decode(message)
	if err != nil {
		return err
	}
	if f.from >= e.Nodes || f.from == e.Number || aside == (f.kind == data) {
		return ErrMalformed
	}
	fresh, err := e.take(f)
	if len(fresh) == 0 || !e.hasListener() {
		return err
	}
	e.delivering.Store(true)
	defer e.delivering.Store(false)
	p := &e.peers[f.from]
	if len(p.partial) > 0 {
		p.partial = append(p.partial, fresh...)
		fresh = p.partial
	}
	rest := fresh
	for {
		size, n := binary.Uvarint(rest)
		if n < 0 {
			e.Lose(f.from, ErrMalformed)
		}
		if n <= 0 || size > uint64(len(rest)-n) {
			break
		}
		e.receive(f.from, rest[n:][:size])
		rest = rest[n:][size:]
	}
	if len(rest) != len(p.partial) { // else a long packet is still growing in place
		p.partial = append([]byte(nil), rest...)
	}
	return nil
}

// take does a frame's accounts, and returns the part of its payload that comes next in the stream.
func (e *Endpoint) take(f frame) (fresh []byte, err error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	p := &e.peers[f.from]
	if p.gone {
		return nil, nil
	}
	if f.received > p.acked+uint64(len(p.out)) {
		return nil, ErrMalformed
	}
	p.watched, p.silence = true, 0
	if f.received > p.acked {
		if p.out = p.out[f.received-p.acked:]; len(p.out) == 0 && cap(p.out) > window {
			p.out = nil
		}
		p.acked, p.sent, p.standstill = f.received, max(p.sent, f.received), 0
		e.checkBacklogs()
	}
	switch {
	case f.kind == goodbye:
		e.lose(f.from, Farewell(f.payload))
		p.owed[goodbye] = false
	case f.kind == gap:
		p.sent = p.acked
	case f.kind != data:
		p.isBusy = f.kind == busy
	case f.offset > p.received:
		p.owed[gap], p.gapTold = p.owed[gap] || !p.gapTold, true
	case p.received-f.offset < uint64(len(f.payload)):
		fresh = f.payload[p.received-f.offset:]
		p.received, p.gapTold = p.received+uint64(len(fresh)), false
		p.owed[pulse] = p.owed[pulse] || p.received-p.told >= window/4
	}
	if p.owed[gap] || p.owed[pulse] || p.sent < p.acked+uint64(len(p.out)) {
		e.wake()
	}
	return fresh, nil
}

// Farewell is the reason that a node gave for leaving.
type Farewell string

func (f Farewell) Error() string { return string(f) }

// The ways in which a node is lost without a farewell.
var (
	ErrSilent  = errors.New("nothing has been heard from it")
	ErrBlocked = errors.New("messages do not reach it")
)

func (e *Endpoint) keepTime() {
	ticker := time.NewTicker(e.Tick)
	defer ticker.Stop()
	for {
		select {
		case <-e.closed:
			return
		case <-ticker.C:
			e.tick()
		}
	}
}

func (e *Endpoint) tick() {
	e.mu.Lock()
	defer e.mu.Unlock()
	for node := range e.peers {
		p := &e.peers[node]
		if !p.watched || p.gone {
			continue
		}
		if p.silence == 0 && p.sent > p.acked && !p.isBusy {
			if p.standstill++; p.standstill%stalledTicks == 0 {
				p.sent = p.acked
			}
		}
		p.owed[pulse], p.gapTold = true, false
		if p.silence++; p.silence > SilentTicks {
			e.lose(node, ErrSilent)
		} else if p.standstill > SilentTicks+stalledTicks {
			e.lose(node, ErrBlocked)
		}
	}
	e.wake()
}
