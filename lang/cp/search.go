package cp

// The executor makes one run. Atoms take turns in a queue, and one that cannot
// move sleeps until a variable that it needs is bound. A don't-care commit of the
// main goal is final. A don't-know commit leaves a choice point, and so does every
// commit within a guard, since a guard succeeds if any of its runs does.

import (
	"fmt"
	"slices"

	"github.com/dlpsem/dlpsem/term"
)

const (
	maxGuardDepth = 100_000
	maxListed     = 20 // atoms in the message about a deadlock
)

// search runs the main goal, or one guard.
type search struct {
	*machine
	agenda
	choices []choice
	main    bool
	mark    int    // of a guard: where the attempt on its atom began, on the trail
	began   uint64 // and in time
	// What the runs that came to nothing have met.
	deadlocked bool
	awaited    []*cell  // for a guard: the variables from outside that might have helped
	waiting    []string // for the main goal: the atoms of the first deadlock,
	failed     string   // and the first atom that failed
}

// agenda is the atoms that are left. A copy of it is a snapshot.
type agenda struct {
	front, back     *list[task]
	sleepers        *list[*sleeper] // some may be awake
	asleep, entries int
	// After a don't-know commit its body must make the next step, unless all of it waits.
	owed    int  // how many atoms of that body are still to be tried
	owner   int  // the choice point of the commit
	spoiled bool // one of those that were tried does not simply wait
	doomed  bool // one of them has failed for good, so the run ends with the step
}

type sleeper struct {
	task
	in     *search
	waits  bool // and otherwise it has failed for now, or has put off a step
	awake  bool
	wanted []*cell // kept only in a guard
}

// choice is an attempt to reduce an atom, as far as it has got.
type choice struct {
	task
	agenda          agenda
	mark            int
	began           uint64
	first, tried    int // clauses are tried in a ring, from the first
	slots           []*cell
	guard           *search // of the last clause tried, if it may succeed in another way
	wanted          []*cell
	wantsAll        bool // any variable of the atom may matter
	waits, hasMoved bool
}

// next finds a run that succeeds.
func (s *search) next() bool {
	for {
		if s.main && len(s.choices) == 0 {
			s.forget(0)
		}
		s.tick()
		t, ready := s.pop()
		if !ready && s.asleep == 0 {
			return true
		}
		if !ready {
			s.noteStuck()
		}
		if (!ready || !s.begin(t)) && !s.backtrack() {
			return false
		}
	}
}

func (s *search) backtrack() bool {
	for len(s.choices) > 0 {
		c := s.choices[len(s.choices)-1]
		s.choices, s.agenda = s.choices[:len(s.choices)-1], c.agenda
		if s.reduce(&c) {
			return true
		}
	}
	return false
}

// begin gives an atom its turn, and reports whether the run can go on.
func (s *search) begin(t task) bool {
	c := choice{task: t, mark: len(s.trail), began: s.now}
	if t.procedure != nil {
		if s.random != nil {
			c.first = s.random.IntN(len(t.clauses) + 1)
		}
		return s.reduce(&c)
	}
	s.wanted = s.wanted[:0]
	switch s.primitive(t) {
	case success:
		s.wake(c.mark)
		return s.moved()
	case suspension:
		c.waits, c.wanted = true, s.wanted
	}
	s.undo(c.mark)
	return s.sleep(&c)
}

// reduce commits to the next clause that can, or else puts the atom to sleep.
func (s *search) reduce(c *choice) bool {
	if c.guard != nil && s.prove(c, c.guard.backtrack) {
		return s.commit(c)
	}
	for s.undo(c.mark); c.tried < len(c.clauses); s.undo(c.mark) {
		c.tried++
		if s.try(c) {
			return s.commit(c)
		}
	}
	return s.sleep(c)
}

func (c *choice) mayBeHelped() bool { return c.waits || c.wantsAll || len(c.wanted) > 0 }

func (c *choice) clause() *compiled { return c.clauses[(c.first+c.tried-1)%len(c.clauses)] }

// try does the head and the guard of a clause.
func (s *search) try(c *choice) bool {
	clause := c.clause()
	c.slots, s.wanted = append(c.slots[:0], make([]*cell, clause.slots)...), s.wanted[:0]
	result := s.head(clause.head, c.atom, c.slots)
	if result == success && clause.deep {
		c.guard = &search{machine: s.machine, mark: c.mark, began: c.began}
		c.guard.spawn(clause.guard, c.slots, false)
		return s.prove(c, func() bool { return true })
	}
	if result == success {
		result = s.flatGuard(clause.guard, c.slots)
	}
	if result == suspension {
		s.wantBound(c.mark, c.began)
		c.waits, c.wanted = true, append(c.wanted, s.wanted...)
	}
	return result == success
}

// prove looks for a run of a deep guard, from where start puts it.
func (s *search) prove(c *choice, start func() bool) bool {
	if s.depth++; s.depth > maxGuardDepth {
		panic(stop{limit(fmt.Sprintf("guards were nested past the limit of %d", maxGuardDepth))})
	}
	found := start() && c.guard.next()
	s.depth--
	c.waits, c.wanted = c.waits || c.guard.deadlocked, append(c.wanted, c.guard.awaited...)
	c.guard.awaited = nil
	if !found || len(c.guard.choices) == 0 {
		c.guard = nil
	}
	return found
}

func (s *search) commit(c *choice) bool {
	clause := c.clause()
	owes := clause.commit == dontKnow && len(clause.body) > 0
	hasMore := owes || c.guard != nil || c.tried < len(c.clauses) || c.mayBeHelped()
	if hasMore && (!s.main || clause.commit == dontKnow) {
		c.agenda, c.hasMoved = s.agenda, c.hasMoved || !owes
		s.choices = append(s.choices, *c)
		c.slots = slices.Clone(c.slots) // the guard's next answer needs them as they are
	}
	s.wake(c.mark)
	s.spawn(clause.body, c.slots, owes || s.random != nil && s.random.IntN(2) == 0)
	if !owes {
		return s.moved()
	}
	s.owed, s.owner, s.spoiled = len(clause.body), len(s.choices)-1, false
	return true
}

// moved ends a step, and with it the don't-know commits that were waiting for one.
// It reports whether the run can go on.
func (s *search) moved() bool {
	for a := s.agenda; a.owed > 0; a = s.choices[a.owner].agenda {
		s.choices[a.owner].hasMoved = true
	}
	s.owed = 0
	return !s.doomed
}

func (s *search) spawn(calls []*invocation, slots []*cell, first bool) {
	for i := range calls {
		if first {
			s.front = &list[task]{s.newTask(calls[len(calls)-1-i], slots), s.front}
		} else {
			s.back = &list[task]{s.newTask(calls[i], slots), s.back}
		}
	}
}

func (s *search) pop() (t task, ready bool) {
	if s.front == nil {
		for ; s.back != nil; s.back = s.back.rest {
			s.front = &list[task]{s.back.first, s.front}
		}
	}
	if s.front == nil {
		return t, false
	}
	t, s.front = s.front.first, s.front.rest
	return t, true
}

// sleep reports false if nothing could ever help the atom.
func (s *search) sleep(c *choice) bool {
	z := &sleeper{task: c.task, in: s, waits: c.waits && !c.hasMoved}
	if !c.mayBeHelped() {
		if !c.hasMoved {
			s.noteFailure(c.task)
		}
		if s.doomed = true; s.owed == 0 || c.hasMoved {
			return false
		}
	} else if s.owed > 0 {
		s.choices[s.owner].wantsAll = true
	}
	if s.owed > 0 {
		if s.spoiled = s.spoiled || !z.waits; s.owed > 1 {
			s.owed--
		} else if s.spoiled || !s.moved() {
			return false
		}
	}
	if c.wantsAll {
		c.wanted = s.variables(nil, c.atom)
	}
	if !s.main {
		z.wanted = slices.Clone(c.wanted)
	}
	for _, v := range c.wanted {
		others := v.sleepers
		for others != nil && others.first.awake {
			others = others.rest
		}
		if others == nil || others.first != z {
			s.save(v, false)
			v.sleepers = &list[*sleeper]{z, others}
		}
	}
	if s.entries > 2*s.asleep+64 {
		sleeping := s.sleeping()
		s.sleepers, s.entries = nil, len(sleeping)
		for _, z := range sleeping {
			s.sleepers = &list[*sleeper]{z, s.sleepers}
		}
	}
	s.sleepers, s.asleep, s.entries = &list[*sleeper]{z, s.sleepers}, s.asleep+1, s.entries+1
	return true
}

// sleeping lists the atoms that are asleep, the earliest first.
func (s *search) sleeping() (sleeping []*sleeper) {
	for z := s.sleepers; z != nil; z = z.rest {
		if !z.first.awake {
			sleeping = append(sleeping, z.first)
		}
	}
	slices.Reverse(sleeping)
	return sleeping
}

// wake makes the bindings since mark known.
func (s *search) wake(mark int) {
	if s.asleep == 0 {
		return
	}
	for _, was := range s.trail[mark:] {
		for others := was.sleepers; was.bound && others != nil; others = others.rest {
			if z := others.first; z.in == s && !z.awake {
				z.awake, s.trail = true, append(s.trail, change{woken: z})
				s.back, s.asleep = &list[task]{z.task, s.back}, s.asleep-1
			}
		}
	}
}

func (s *search) noteFailure(t task) {
	if s.main && s.failed == "" {
		s.failed = s.describe(t.atom, map[*cell]term.Term{}) + " fails"
	}
}

// noteStuck looks at a run in which all the atoms are asleep.
func (s *search) noteStuck() {
	sleeping, names := s.sleeping(), map[*cell]term.Term{}
	if !s.main {
		s.await(sleeping)
	}
	if s.deadlocked {
		return
	}
	if i := slices.IndexFunc(sleeping, func(z *sleeper) bool { return !z.waits }); i >= 0 {
		s.noteFailure(sleeping[i].task)
		return
	}
	if s.deadlocked = true; !s.main {
		return
	}
	for _, z := range sleeping[:min(len(sleeping), maxListed)] {
		s.waiting = append(s.waiting, s.describe(z.atom, names)+" waits")
	}
	if len(sleeping) > maxListed {
		s.waiting = append(s.waiting, fmt.Sprintf("and %d more", len(sleeping)-maxListed))
	}
}

// await notes the variables whose binding could let a stuck run of a guard go on.
func (s *search) await(sleeping []*sleeper) {
	s.wanted = s.wanted[:0]
	s.wantBound(s.mark, s.began)
	for _, z := range sleeping {
		s.wanted = append(s.wanted, z.wanted...)
	}
	s.walks++
	for _, v := range s.awaited {
		v.walk = s.walks
	}
	for _, v := range s.wanted {
		if v.born < s.began && v.walk != s.walks {
			v.walk, s.awaited = s.walks, append(s.awaited, v)
		}
	}
}
