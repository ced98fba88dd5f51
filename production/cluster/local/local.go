// Package local sets up a cluster on this machine for one run: a NATS server
// within this process, on loopback and with a fresh secret, and a process for each node.
//
// A node is told the server and the secret on its standard input, and ends when
// that is closed. So no node outlives this process, however this one ends.
package local

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/production/cluster"
)

const (
	startTime = 30 * time.Second
	stopTime  = 2 * time.Second // for a node to close its files, before it is killed
)

// orders are what a node reads from its standard input.
type orders struct {
	URL, Secret string
	Node        cluster.Node
}

// Cluster is a server and its nodes.
type Cluster struct {
	server   *server.Server
	conn     *cluster.Conn
	run      *cluster.Run
	children []child
	running  sync.WaitGroup
	closing  sync.Once
}

type child struct {
	*exec.Cmd
	input io.Closer
}

// Start starts a server and nodes-1 processes, and sets the Network of the options.
// Each process is made by command, and must call [Serve]. It may use files if the options allow them.
func Start(ctx context.Context, nodes int, command func() *exec.Cmd, options *production.Options) (*Cluster, error) {
	if nodes < 1 || nodes > cluster.MaxNodes {
		return nil, fmt.Errorf("a run has from 1 to %d nodes", cluster.MaxNodes)
	}
	c := new(Cluster)
	if err := c.start(ctx, nodes, command, options); err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

func (c *Cluster) start(ctx context.Context, nodes int, command func() *exec.Cmd, options *production.Options) (err error) {
	secret := rand.Text()
	c.server, err = server.NewServer(&server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, Authorization: secret, AuthTimeout: startTime.Seconds(),
		NoLog: true, NoSigs: true, NoSystemAccount: true,
	})
	if err != nil {
		return err
	}
	if c.server.Start(); !c.server.ReadyForConnections(startTime) {
		return errors.New("the embedded NATS server cannot listen on 127.0.0.1")
	}
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	gathered := make(chan struct{})
	defer close(gathered)
	for number := 1; number < nodes; number++ {
		node := cluster.Node{Name: fmt.Sprintf("%03d", number), Files: options.Files, Memory: options.Memory}
		err := c.spawn(command(), orders{c.server.ClientURL(), secret, node}, func(why error) {
			abort(fmt.Errorf("node %d did not start: %w", number, why))
			if <-gathered; c.run != nil {
				c.run.Lose(number, why)
			}
		})
		if err != nil {
			return fmt.Errorf("node %d did not start: %w", number, err)
		}
	}
	if c.conn, err = cluster.Connect(c.server.ClientURL(), nats.Token(secret)); err != nil {
		return err
	}
	limited, cancel := context.WithTimeout(ctx, startTime)
	defer cancel()
	if c.run, err = cluster.Gather(limited, c.conn, nodes, options); err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

func (c *Cluster) spawn(cmd *exec.Cmd, o orders, ended func(why error)) error {
	input, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return err
	}
	c.children = append(c.children, child{cmd, input})
	c.running.Go(func() {
		_ = cmd.Wait() // its state says more
		ended(fmt.Errorf("its process has ended (%v)", cmd.ProcessState))
	})
	return json.NewEncoder(input).Encode(o)
}

// Close ends the nodes and the server, and returns when they are gone.
func (c *Cluster) Close() {
	c.closing.Do(func() {
		if c.run != nil {
			c.run.Close()
		}
		for _, child := range c.children {
			_ = child.input.Close()
			defer time.AfterFunc(stopTime, func() { _ = child.Process.Kill() }).Stop()
		}
		c.running.Wait()
		if c.conn != nil {
			c.conn.Close()
		}
		if c.server != nil {
			c.server.Shutdown()
		}
	})
}

// Serve is the work of a process that [Start] has started. It returns when input, which is its standard input, ends.
func Serve(ctx context.Context, input io.Reader) error {
	var o orders
	if err := json.NewDecoder(input).Decode(&o); err != nil {
		return fmt.Errorf("this node has had no orders from a run: %w", err)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		_, _ = io.Copy(io.Discard, input)
		cancel()
	}()
	conn, err := cluster.Connect(o.URL, nats.Token(o.Secret), nats.Timeout(startTime))
	if err != nil {
		return err
	}
	defer conn.Close()
	return o.Node.Serve(ctx, conn)
}
