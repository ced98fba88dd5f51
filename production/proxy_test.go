package production_test

import (
	"strings"
	"sync"
	"testing"

	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/production/internal/objects"
)

// relay puts a proxy before all that a program creates, and passes their messages on later.
type relay struct {
	run     *objects.Run
	mu      sync.Mutex
	proxies map[objects.Party]*proxy
	queue   []func()
}

type proxy struct {
	objects.Party
	relay *relay
}

func (r *relay) Route(_ int, local objects.Party) objects.Party {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.across(local)
}

func (r *relay) across(party objects.Party) objects.Party {
	if p, ok := party.(*proxy); ok {
		return p.Party
	}
	if r.proxies[party] == nil {
		r.proxies[party] = &proxy{party, r}
	}
	return r.proxies[party]
}

func (r *relay) Quiet() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return len(r.queue) == 0
}

func (p *proxy) Receive(m objects.Message) {
	r := p.relay
	r.mu.Lock()
	defer r.mu.Unlock()
	if m.From != nil {
		m.From = r.across(m.From)
	}
	if r.queue = append(r.queue, func() { r.run.Deliver(p.Party, m) }); len(r.queue) == 1 {
		go r.drain(r.queue[0])
	}
}

func (r *relay) drain(next func()) {
	for next != nil {
		next()
		r.mu.Lock()
		if r.queue, next = r.queue[1:], nil; len(r.queue) > 0 {
			next = r.queue[0]
		}
		r.mu.Unlock()
	}
	r.run.Nudge()
}

func TestProxiesCanStandIn(t *testing.T) {
	for _, c := range languageCases(t) {
		// A report says less about what a proxy hides, and obj(self) is the object and not its proxy.
		if want := strings.Join(c.want, "\n"); strings.Contains(want, " waits ") || strings.Contains(c.program, "obj(self)") {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			c.check(t, "through proxies", production.Options{}, func(e *production.Engine) {
				e.Runtime().Elsewhere = &relay{run: e.Runtime(), proxies: map[objects.Party]*proxy{}}
			})
		})
	}
}
