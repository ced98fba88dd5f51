package equiv

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/traces"
)

// Accepts checks that an automaton can give the labels and then, unless end is
// "", end in that way. It follows only those labels, so it reaches far deeper
// than a trace set can.
func (c *Case) Accepts(a traces.Automaton, labels []string, end traces.End) error {
	c.uses = 0
	a = metered{a, c}
	start, err := a.Start()
	if err != nil {
		return TooLarge
	}
	states, work := []traces.State{start}, 0
	for i := 0; i < len(labels) || end != ""; i++ {
		seen, possible := map[traces.State]bool{}, map[string][]traces.State{}
		for len(states) > 0 {
			s := states[len(states)-1]
			if states = states[:len(states)-1]; seen[s] {
				continue
			}
			seen[s] = true
			ended, err := a.Next(s, func(label string, to traces.State) {
				if label == "" {
					states = append(states, to)
				} else {
					possible[label] = append(possible[label], to)
				}
			})
			if work++; err != nil || work > maxStates {
				return TooLarge
			}
			if i == len(labels) && (ended == end || isFault(ended) && isFault(end)) { // each reading words its errors in its own way
				return nil
			}
			if ended != "" {
				c.faulty = c.faulty || c.isUndefined(ended)
				possible["| "+string(ended)] = nil
			}
		}
		next := "| " + string(end)
		if i < len(labels) {
			next = labels[i]
		}
		if states = possible[next]; len(states) == 0 {
			return fmt.Errorf("the rules refuse  %s\n  after  %s\n  where they allow  %s",
				next, strings.Join(append([]string{"the start"}, labels[:i]...), " · "), strings.Join(slices.Sorted(maps.Keys(possible)), "  or  "))
		}
	}
	return nil
}
