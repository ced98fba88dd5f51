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
	refused   []output // they go before the senders, the last first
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
	for len(c.refused)+len(c.senders) > 0 && len(c.receivers) > 0 {
		t := trial{c.nextOutput(), shift(&c.receivers)}
		c.trials = append(c.trials, t)
		offer := Message{Kind: Offer, From: c, Term: t.term}
		if control := c.run.control; control != nil {
			control.enable(func() { t.receiver.Receive(offer) }, t.sender, t.receiver)
		} else {
			t.receiver.Receive(offer)
		}
	}
}

func (c *channel) nextOutput() output {
	last := len(c.refused) - 1
	if last < 0 {
		return shift(&c.senders)
	}
	o := c.refused[last]
	c.refused = slices.Delete(c.refused, last, last+1)
	return o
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

// trialOf returns the index of a receiver's trial, or -1.
func (c *channel) trialOf(receiver Party) int {
	return slices.IndexFunc(c.trials, func(t trial) bool { return t.receiver == receiver })
}

// hasLostSenderOf reports whether the output that a receiver is trying has been withdrawn.
func (c *channel) hasLostSenderOf(receiver Party) bool {
	i := c.trialOf(receiver)
	return i < 0 || c.trials[i].sender == nil
}

func (c *channel) endTrial(receiver Party) (t trial) {
	if i := c.trialOf(receiver); i >= 0 {
		c.trials[0], c.trials[i] = c.trials[i], c.trials[0]
		t = shift(&c.trials)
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
		c.refused = append(c.refused, t.output)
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
	own := func(o output) bool { return o.sender == party }
	c.refused, c.senders = slices.DeleteFunc(c.refused, own), slices.DeleteFunc(c.senders, own)
	c.receivers = slices.DeleteFunc(c.receivers, func(r Party) bool { return r == party })
	if t := c.endTrial(party); t.sender != nil {
		c.refused = append(c.refused, t.output)
	}
	for i := range c.trials {
		if c.trials[i].sender == party {
			c.trials[i].sender = nil
		}
	}
}
