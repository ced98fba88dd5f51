package schedule

// The search is stateless: every schedule is run from the start, and only the
// current one is kept. It is source-set dynamic partial-order reduction with
// sleep sets (Abdulla, Aronis, Jonsson and Sagonas, "Optimal Dynamic Partial
// Order Reduction", algorithm 1). After each new step it finds the earlier
// steps that race with it, and notes a choice that reverses each race. So it
// completes one schedule for each ordering of the conflicting steps. A schedule
// of n steps costs O(n²) time and bits.

import "slices"

// Search is a [Scheduler] that takes a different schedule in each run.
type Search struct {
	// Unreduced makes it take every schedule, equivalent or not.
	Unreduced bool

	path   []*choice
	depth  int // steps taken in this run
	replay int // steps that this run shares with the one before
}

// choice is a state on the current schedule, with the step taken from it.
type choice struct {
	enabled []Task
	planned []Task // to be tried here, including those already tried
	asleep  []move // covered by schedules already taken
	taken   move
	past    bits // the steps that happen before the one taken
}

type move struct {
	task Task
	step *Step
}

// Choose implements [Scheduler]. It stops a run that can only repeat earlier ones.
func (s *Search) Choose(enabled []Task) int {
	if s.depth < len(s.path) {
		return slices.Index(enabled, s.path[s.depth].taken.task)
	}
	c := &choice{asleep: s.stillAsleep()}
	i := slices.IndexFunc(enabled, c.awake)
	if i < 0 {
		return Stop
	}
	c.enabled = slices.Clone(enabled)
	c.taken.task = enabled[i]
	c.planned = []Task{enabled[i]}
	if s.Unreduced {
		c.planAll()
	}
	s.path = append(s.path, c)
	return i
}

// stillAsleep returns the sleeping moves that the last step has not disturbed.
func (s *Search) stillAsleep() (asleep []move) {
	if s.depth == 0 || s.Unreduced {
		return nil
	}
	last := s.path[s.depth-1]
	for _, m := range last.asleep {
		if !m.step.conflicts(last.taken.step) {
			asleep = append(asleep, m)
		}
	}
	return asleep
}

// Took implements [Scheduler].
func (s *Search) Took(step Step) {
	n := s.depth
	s.depth++
	if n < s.replay {
		return
	}
	c := s.path[n]
	c.taken.step = &Step{Accesses: slices.Clone(step.Accesses), Global: step.Global}
	if s.Unreduced {
		return
	}
	for _, earlier := range s.races(n, step.After) {
		s.reverse(earlier, n)
	}
	if step.Final {
		// The steps that it cut off have yet to show their races.
		c.planAnother()
	}
}

// races computes the past of step n. It returns the steps that conflict with
// it and that nothing else orders before it.
func (s *Search) races(n int, after []int) (racing []int) {
	c := s.path[n]
	c.past = make(bits, n/64+1)
	follow := func(i int) {
		c.past.add(i)
		c.past.addAll(s.path[i].past)
	}
	for _, i := range after {
		follow(i)
	}
	for i := n - 1; i >= 0; i-- {
		if !c.past.has(i) && s.path[i].taken.step.conflicts(c.taken.step) {
			racing = append(racing, i)
			follow(i)
		}
	}
	return racing
}

// reverse plans a schedule in which step n comes before the earlier one. Any
// step between them that depends on none from there on can begin it.
func (s *Search) reverse(earlier, n int) {
	c := s.path[earlier]
	var first []Task
	for i := earlier + 1; i <= n; i++ {
		from := earlier
		if i == n {
			from++ // the race itself is no obstacle
		}
		if s.path[i].past.anyFrom(from) {
			continue
		}
		p := s.path[i].taken.task
		if !c.untried(p) {
			return
		}
		if slices.Contains(c.enabled, p) {
			first = append(first, p)
		}
	}
	if len(first) == 0 {
		c.planAll()
		return
	}
	c.planned = append(c.planned, first[len(first)-1])
}

// Choices returns what this run has picked wherever it had a choice.
func (s *Search) Choices() []int {
	choices := []int{}
	for _, c := range s.path[:s.depth] {
		if len(c.enabled) > 1 {
			choices = append(choices, slices.Index(c.enabled, c.taken.task))
		}
	}
	return choices
}

// Next prepares the next run, and reports whether there is one.
func (s *Search) Next() bool {
	s.depth = 0
	for len(s.path) > 0 {
		s.replay = len(s.path) - 1
		c := s.path[s.replay]
		c.asleep = append(c.asleep, c.taken)
		if i := slices.IndexFunc(c.planned, c.awake); i >= 0 {
			c.taken = move{task: c.planned[i]}
			return true
		}
		s.path = s.path[:s.replay]
	}
	return false
}

func (c *choice) awake(p Task) bool {
	return !slices.ContainsFunc(c.asleep, func(m move) bool { return m.task == p })
}

func (c *choice) untried(p Task) bool { return c.awake(p) && !slices.Contains(c.planned, p) }

func (c *choice) planAnother() bool {
	i := slices.IndexFunc(c.enabled, c.untried)
	if i >= 0 {
		c.planned = append(c.planned, c.enabled[i])
	}
	return i >= 0
}

func (c *choice) planAll() {
	for c.planAnother() {
	}
}

// bits is a set of step numbers.
type bits []uint64

func (b bits) add(i int)      { b[i/64] |= 1 << (i % 64) }
func (b bits) has(i int) bool { return b[i/64]&(1<<(i%64)) != 0 }

func (b bits) addAll(other bits) {
	for i, word := range other {
		b[i] |= word
	}
}

// anyFrom reports whether the set holds a number that is i or more.
func (b bits) anyFrom(i int) bool {
	if i/64 >= len(b) {
		return false
	}
	return b[i/64]>>(i%64) != 0 || slices.ContainsFunc(b[i/64+1:], func(word uint64) bool { return word != 0 })
}
