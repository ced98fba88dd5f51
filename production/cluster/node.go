package cluster

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/production/cluster/internal/link"
)

// Node takes part in any number of runs at once, each on an engine of its own.
// It runs whatever program is sent by anyone whom the server lets publish to it.
type Node struct {
	Name   string    // orders the nodes of a run. By default it is the host's name and the process id
	Files  bool      // programs may open this node's files
	Memory int64     // the most that a run may allow one process; by default production.DefaultMemory
	Log    io.Writer // gets a line when the node is ready, when a run begins or ends, and when a message is refused
}

// Serve serves runs until ctx ends, and then leaves them. It fails if the connection is closed for good.
func (n Node) Serve(ctx context.Context, conn *Conn) error {
	if n.Name == "" {
		host, _ := os.Hostname()
		n.Name = fmt.Sprintf("%s-%d", host, os.Getpid())
	}
	ctx, cancel := context.WithCancel(ctx)
	s := &server{Node: n, conn: conn, id: rand.Text(), runs: map[string]bool{}}
	defer s.serving.Wait()
	defer cancel()
	requests := make(chan *nats.Msg, 256) // any more are dropped, and will be made again
	for _, subject := range []string{nodeSubject(s.id), rollCallSubject} {
		subscription, err := conn.nats.ChanSubscribe(subject, requests)
		if err != nil {
			return err
		}
		defer func() { _ = subscription.Unsubscribe() }()
	}
	if err := conn.nats.Flush(); err != nil {
		return err
	}
	if err := conn.nats.LastError(); errors.Is(err, nats.ErrPermissionViolation) {
		return err
	}
	s.log("node %s is ready", n.Name)
	for {
		select {
		case request := <-requests:
			_ = request.Respond(s.greet(ctx, request).encode()) // who misses the reply asks again
		case <-conn.closed:
			return conn.withCause(errors.New("the connection to NATS is closed"))
		case <-ctx.Done():
			return nil
		}
	}
}

type server struct {
	Node
	conn    *Conn
	id      string
	serving sync.WaitGroup

	mu          sync.Mutex
	runs        map[string]bool
	lastRefusal string
	refusedAt   time.Time
}

func (s *server) log(format string, args ...any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.Log != nil {
		fmt.Fprintf(s.Log, format+"\n", args...)
	}
}

// refuse logs a refusal, but the same one at most once a second.
func (s *server) refuse(err error) {
	s.mu.Lock()
	news := err.Error() != s.lastRefusal || time.Since(s.refusedAt) > time.Second
	if news {
		s.lastRefusal, s.refusedAt = err.Error(), time.Now()
	}
	s.mu.Unlock()
	if news {
		s.log("refused %v", err)
	}
}

func (s *server) greet(ctx context.Context, request *nats.Msg) greeting {
	g, err := decodeGreeting(request.Data)
	if err == nil && request.Subject != rollCallSubject {
		err = s.accept(ctx, g)
	}
	if err != nil {
		s.refuse(err)
		return greeting{Refusal: err.Error()}
	}
	return greeting{Node: s.id, Name: s.Name}
}

// accept joins a run, unless it already has.
func (s *server) accept(ctx context.Context, g greeting) error {
	if !isID(g.Run) || g.Number < 1 || g.Number >= g.Nodes || g.Nodes > MaxNodes {
		return link.ErrMalformed
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.runs[g.Run] {
		return nil
	}
	member, err := s.conn.join(g.Run, g.Number, g.Nodes, s.refuse)
	if err != nil {
		return err
	}
	s.runs[g.Run] = true
	member.Watch(0)
	s.serving.Go(func() {
		s.log("run %s: joined as node %d of %d", g.Run, g.Number, g.Nodes)
		err := s.serve(ctx, g, member)
		s.log("run %s: left: %q", g.Run, err)
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.runs, g.Run)
	})
	return nil
}

// serve is this node's part in a run, and returns why that has ended.
func (s *server) serve(ctx context.Context, g greeting, member *member) error {
	limit := func(bytes int64) int64 { return cmp.Or(max(bytes, 0), production.DefaultMemory) }
	options := production.Options{
		Network: member.Endpoint, Files: s.Files, Memory: min(limit(s.Memory), limit(g.Memory)), Hints: g.Hints, Scatter: g.Scatter,
	}
	if g.Observe {
		options.Observe = func(production.Event) {} // the engine sends them to node 0
	}
	engine, ended := production.New(options), make(chan error, 1)
	go func() {
		err := engine.Serve(ctx)
		ended <- errors.Join(err, engine.Close())
	}()
	var err error
	select {
	case err = <-ended:
	case <-ctx.Done():
		select {
		case <-ended:
		case <-time.After(link.Tick): // a process is blocked
		}
	}
	if ctx.Err() != nil {
		err = errors.New("it was stopped")
	}
	member.leave(err.Error())
	return err
}
