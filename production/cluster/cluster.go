// Package cluster runs the engine on several nodes, with NATS between them.
//
// A [Node] waits for runs. [Gather] finds nodes for one run, of which the caller
// is node 0, and gives the network for the caller's engine:
//
//	conn, err := cluster.Connect("nats://host:4222", nats.UserCredentials(file))
//	run, err := cluster.Gather(ctx, conn, 3, &options)
//	defer run.Close()
//	engine := production.New(options)
//
// These subjects are used, besides inboxes:
//
//	dlpsem.nodes              who is there?
//	dlpsem.node.ID            an invitation to a run
//	dlpsem.run.ID.N.data      the packets for node N of a run
//	dlpsem.run.ID.N.pulse     signs of life, and acknowledgements
package cluster

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/dlpsem/dlpsem/production/cluster/internal/link"
)

// MaxNodes is the most nodes that a run can have.
const MaxNodes = link.MaxNodes

// Conn is a connection to NATS. Any number of runs and nodes can share it.
type Conn struct {
	nats *nats.Conn

	mu      sync.Mutex
	members map[*member]bool
	closed  chan struct{}
}

// Connect connects to a server, or to one of a comma-separated list. The options are
// for credentials and TLS. Those about reconnection and pings are overridden.
func Connect(url string, options ...nats.Option) (*Conn, error) {
	if strings.Trim(url, ", \t") == "" {
		return nil, errors.New("the URL of the NATS server is empty")
	}
	c := &Conn{members: map[*member]bool{}, closed: make(chan struct{})}
	options = append([]nats.Option{nats.Name("dlpsem"), nats.Timeout(5 * time.Second)}, options...)
	var err error
	c.nats, err = nats.Connect(url, append(options,
		nats.MaxReconnects(-1), nats.ReconnectWait(50*time.Millisecond), nats.ReconnectJitter(50*time.Millisecond, 50*time.Millisecond),
		nats.ReconnectBufSize(-1), // the links keep what must be sent again
		nats.PingInterval(time.Second), nats.MaxPingsOutstanding(2),
		nats.FlusherTimeout(2*time.Second), nats.ReconnectOnFlusherError(),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}), // what a slow consumer drops is sent again
		nats.ReconnectHandler(func(*nats.Conn) { c.reconnected() }),
		nats.ClosedHandler(func(*nats.Conn) { close(c.closed) }),
	)...)
	if err != nil {
		return nil, fmt.Errorf("cannot connect to NATS: %w", err)
	}
	return c, nil
}

// Close closes the connection.
func (c *Conn) Close() { c.nats.Close() }

func (c *Conn) reconnected() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for m := range c.members {
		m.Reconnected()
	}
}

// withCause adds what the server last complained of, such as a missing permission.
func (c *Conn) withCause(err error) error {
	if cause := c.nats.LastError(); cause != nil {
		return fmt.Errorf("%w (%w)", err, cause)
	}
	return err
}

const rollCallSubject = "dlpsem.nodes"

func nodeSubject(id string) string { return "dlpsem.node." + id }

func runSubject(run string, node int, aside bool) string {
	if aside {
		return fmt.Sprintf("dlpsem.run.%s.%d.pulse", run, node)
	}
	return fmt.Sprintf("dlpsem.run.%s.%d.data", run, node)
}

// isID reports whether a text is safe as one token of a subject.
func isID(text string) bool {
	return text != "" && len(text) <= 64 && strings.Trim(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567") == ""
}

// greeting is all that is said before a run: a roll call, an invitation, and a node's reply to either.
type greeting struct {
	Run     string `json:"run,omitempty"`
	Number  int    `json:"number,omitempty"`
	Nodes   int    `json:"nodes,omitempty"`
	Memory  int64  `json:"memory,omitempty"`
	Observe bool   `json:"observe,omitempty"`
	Hints   bool   `json:"hints,omitempty"`
	Scatter bool   `json:"scatter,omitempty"`

	Node    string `json:"node,omitempty"`
	Name    string `json:"name,omitempty"`
	Refusal string `json:"refusal,omitempty"`
}

func (g greeting) encode() []byte {
	body, _ := json.Marshal(g) // it has only texts and numbers
	return link.Seal(body)
}

func decodeGreeting(message []byte) (g greeting, err error) {
	body, err := link.Open(message)
	if err == nil && json.Unmarshal(body, &g) != nil {
		err = link.ErrMalformed
	}
	return g, err
}

// member is one node's part in one run.
type member struct {
	*link.Endpoint
	conn          *Conn
	subscriptions []*nats.Subscription
}

// join subscribes a node to its subjects in a run.
func (c *Conn) join(run string, number, nodes int, refused func(error)) (*member, error) {
	subjects := map[bool][]string{}
	for node := range nodes {
		for _, aside := range []bool{false, true} {
			subjects[aside] = append(subjects[aside], runSubject(run, node, aside))
		}
	}
	m := &member{conn: c, Endpoint: link.New(link.Config{
		Number: number, Nodes: nodes, Tick: link.Tick, MaxMessage: func() int { return int(c.nats.MaxPayload()) },
		Publish: func(to int, aside bool, message []byte) {
			_ = c.nats.Publish(subjects[aside][to], message) // an error is a loss like any other
		},
	})}
	for aside := range subjects {
		s, err := c.nats.Subscribe(subjects[aside][number], func(message *nats.Msg) {
			if err := m.Receive(message.Data, aside); err != nil {
				refused(err)
			}
		})
		if err != nil {
			m.leave(err.Error())
			return nil, err
		}
		m.subscriptions = append(m.subscriptions, s)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.members[m] = true
	return m, nil
}

// leave says goodbye. It does not wait long for a server that is gone: the others then notice the silence.
func (m *member) leave(farewell string) {
	m.conn.mu.Lock()
	delete(m.conn.members, m)
	m.conn.mu.Unlock()
	m.Close(farewell)
	for _, s := range m.subscriptions {
		_ = s.Unsubscribe()
	}
	if m.conn.nats.IsConnected() {
		_ = m.conn.nats.FlushTimeout(link.Tick)
	}
}
