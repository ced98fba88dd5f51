package cluster

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/production/cluster/internal/link"
)

const (
	rollCallPeriod = 50 * time.Millisecond
	rollCallTime   = 400 * time.Millisecond // for all nodes to answer, when their number is not known
	invitationTime = 500 * time.Millisecond
	runOver        = "the run is over"
)

// Run is the nodes of one run, as node 0 sees them.
type Run struct {
	// Names are those of nodes 1, 2 and so on.
	Names []string

	member *member
}

// Gather waits until ctx ends for nodes-1 nodes, numbers them in the order of their names,
// and sets the Network of the options. If nodes is 0, it takes all that answer, and at least one.
func Gather(ctx context.Context, conn *Conn, nodes int, options *production.Options) (*Run, error) {
	if nodes < 0 || nodes > MaxNodes {
		return nil, fmt.Errorf("a run has at most %d nodes", MaxNodes)
	}
	found, err := conn.rollCall(ctx, nodes-1)
	if err != nil {
		return nil, err
	}
	invitation := greeting{
		Run: rand.Text(), Nodes: len(found) + 1, Memory: options.Memory,
		Observe: options.Observe != nil, Hints: options.Hints, Scatter: options.Scatter,
	}
	r := &Run{}
	if r.member, err = conn.join(invitation.Run, 0, invitation.Nodes, func(error) {}); err != nil {
		return nil, err
	}
	var invitations sync.WaitGroup
	failures := make([]error, len(found))
	for i, node := range found {
		r.Names = append(r.Names, node.Name)
		invitations.Go(func() {
			own := invitation
			own.Number = i + 1
			if err := conn.invite(ctx, node.Node, own); err != nil {
				failures[i] = fmt.Errorf("the node %q did not join: %w", node.Name, err)
			}
			r.member.Watch(own.Number)
		})
	}
	invitations.Wait()
	if err := errors.Join(failures...); err != nil {
		r.Close()
		return nil, err
	}
	options.Network = r.member.Endpoint
	return r, nil
}

// Lose gives up a node at once, for whoever knows that it is gone before the silence shows it.
func (r *Run) Lose(node int, why error) { r.member.Lose(node, why) }

// Close makes all nodes forget the run.
func (r *Run) Close() { r.member.leave(runOver) }

// rollCall returns so many nodes, or all that answer if wanted is negative.
func (c *Conn) rollCall(ctx context.Context, wanted int) ([]greeting, error) {
	inbox := c.nats.NewInbox()
	replies, err := c.nats.SubscribeSync(inbox)
	if err != nil {
		return nil, err
	}
	defer func() { _ = replies.Unsubscribe() }()
	found, started := map[string]greeting{}, time.Now()
	var refusal error
	for called := (time.Time{}); len(found) != wanted && (wanted >= 0 || len(found) == 0 || time.Since(started) < rollCallTime); {
		if ctx.Err() != nil || c.nats.IsClosed() {
			return nil, c.withCause(errors.Join(tooFew(len(found), wanted), refusal))
		}
		if time.Since(called) >= rollCallPeriod {
			_, called = c.nats.PublishRequest(rollCallSubject, inbox, greeting{}.encode()), time.Now() // it is repeated
		}
		reply, err := replies.NextMsg(rollCallPeriod)
		if err != nil { // no responders, or none in time
			continue
		}
		node, err := decodeGreeting(reply.Data)
		if _, other := errors.AsType[*link.VersionError](err); other {
			refusal = fmt.Errorf("a node answered with %w", err)
		} else if err == nil && isID(node.Node) && len(found) < MaxNodes-1 {
			found[node.Node] = node
		}
	}
	return slices.SortedFunc(maps.Values(found), func(a, b greeting) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Node, b.Node))
	}), nil
}

func tooFew(found, wanted int) error {
	if wanted < 0 {
		return errors.New("no node answers: start one with dlpsem node --connect")
	}
	return fmt.Errorf("the run needs %d nodes besides itself, and %d answered: start more with dlpsem node --connect", wanted, found)
}

// invite asks until a node replies. To be asked twice does it no harm.
func (c *Conn) invite(ctx context.Context, node string, invitation greeting) error {
	for {
		attempt, cancel := context.WithTimeout(ctx, invitationTime)
		reply, err := c.nats.RequestWithContext(attempt, nodeSubject(node), invitation.encode())
		if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, nats.ErrReconnectBufExceeded) {
			<-attempt.Done() // either side may be reconnecting
		}
		cancel()
		if err == nil {
			answer, err := decodeGreeting(reply.Data)
			if err == nil && answer.Refusal != "" {
				err = fmt.Errorf("it refused %q", answer.Refusal)
			}
			return err
		}
		if ctx.Err() != nil || c.nats.IsClosed() {
			return c.withCause(err)
		}
	}
}
