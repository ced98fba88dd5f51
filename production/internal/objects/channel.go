package objects

// A channel pairs its senders with its receivers, each in order of arrival. The
// receiver gets the sender's term, unifies it with its own, and reports back.

import (
	"slices"

	"github.com/dlpsem/dlpsem/term"
)

type channel struct {
	run       *Run
	id        owner
	number    int
	senders   []output
	receivers []Party
	trials    []trial
}

type output struct {
	sender Party
	term   Value
}

// trial is an output that a receiver is trying. Its sender is nil once withdrawn.
type trial struct {
	output
	receiver Party
}

func (c *channel) Name() term.Ref { return term.Ref{Class: term.Channel, Instance: c.number} }

func (c *channel) Term() term.Term { return c.Name() }

func (c *channel) Receive(m Message) {
	switch m.Kind {
	case Output:
		c.join(output{m.From, m.Term})
	case Input:
		c.run.touch(c.id, receiverOrder, true)
		c.receivers = append(c.receivers, m.From)
	case Matched:
		c.matched(c.endTrial(m.From), m.Term)
	case Mismatched:
		c.mismatched(c.endTrial(m.From))
	case Withdraw:
		c.withdraw(m.From)
	default:
		refuse(c, m)
	}
	c.pair()
}

func (c *channel) join(o output) {
	c.run.touch(c.id, arrivalOrder, true)
	c.senders = append(c.senders, o)
}

func (c *channel) pair() {
	for len(c.senders) > 0 && len(c.receivers) > 0 {
		t := trial{shift(&c.senders), shift(&c.receivers)}
		c.trials = append(c.trials, t)
		offer := Message{Kind: Offer, From: c, Term: t.term}
		if control := c.run.control; control != nil {
			control.enable(func() { t.receiver.Receive(offer) }, t.sender, t.receiver)
		} else {
			t.receiver.Receive(offer)
		}
	}
}

// shift removes the first item. A queue that drains keeps its memory.
func shift[T any](queue *[]T) T {
	items := *queue
	first := items[0]
	clear(items[:1])
	if *queue = items[1:]; len(items) == 1 {
		*queue = items[:0]
	}
	return first
}

func (c *channel) endTrial(receiver Party) (t trial) {
	if i := slices.IndexFunc(c.trials, func(t trial) bool { return t.receiver == receiver }); i >= 0 {
		t = c.trials[i]
		c.trials = slices.Delete(c.trials, i, i+1)
	}
	return t
}

func (c *channel) matched(t trial, common Value) {
	if t.sender == nil {
		return
	}
	if c.run.watched {
		c.run.emit(Exchanged, t.sender, c.Name(), partyTerm(t.receiver), c.run.term(common))
	}
	t.sender.Receive(Message{Kind: Answer, From: c, Term: common, Last: true})
}

// mismatched lets the sender wait on. Left to itself it keeps its turn, so that
// a receiver's next clause sees the same term. The semantics also lets others overtake it.
func (c *channel) mismatched(t trial) {
	if t.sender == nil {
		return
	}
	if c.run.Hints {
		c.run.emit(Refused, t.receiver, c.Name(), partyTerm(t.sender))
	}
	control := c.run.control
	if control == nil {
		c.senders = slices.Insert(c.senders, 0, t.output)
		return
	}
	control.enable(func() {
		if p, local := t.sender.(*Process); !local || !p.cancelled {
			c.join(t.output)
			c.pair()
		}
	})
}

func (c *channel) withdraw(party Party) {
	c.senders = slices.DeleteFunc(c.senders, func(o output) bool { return o.sender == party })
	c.receivers = slices.DeleteFunc(c.receivers, func(r Party) bool { return r == party })
	if t := c.endTrial(party); t.sender != nil {
		c.senders = slices.Insert(c.senders, 0, t.output)
	}
	for i := range c.trials {
		if c.trials[i].sender == party {
			c.trials[i].sender = nil
		}
	}
}
