package equiv

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/kit"
)

// Report says what was tried for one language, and what came of it.
type Report struct {
	Language string `json:"language"`
	Depth    int    `json:"depth"`
	Programs int    `json:"programs"`
	// Small counts the programs that were enumerated. They include every one up to Size, which is -1 for none.
	Small      int      `json:"small"`
	Size       int      `json:"size"`
	Properties []Tally  `json:"properties"`
	Failure    *Failure `json:"failure,omitempty"`
}

// Tally is the record of one property.
type Tally struct {
	Name     string          `json:"name"`
	Held     int             `json:"held"`
	Discards map[Discard]int `json:"discards"`
	// Rules and Equations count, for every one that the language has, the programs in which it fired.
	Rules     map[string]int `json:"rules"`
	Equations map[string]int `json:"equations"`
}

func newReport(s Subject, plan Plan) *Report {
	r := &Report{Language: s.Language.Name, Depth: cmp.Or(plan.Depth, DefaultDepth), Size: -1}
	unfired := func(formulas []kit.Formula) map[string]int {
		counts := map[string]int{}
		for _, f := range formulas {
			counts[f.Name] = 0
		}
		return counts
	}
	for _, p := range s.Properties {
		r.Properties = append(r.Properties, Tally{p.Name, 0, map[Discard]int{}, unfired(s.Language.Rules), unfired(s.Language.Equations)})
	}
	return r
}

// Try checks one program, up to the first property that fails.
func (s Subject) Try(ctx context.Context, text string, depth int, choices []int) *Report {
	return s.try(ctx, text, depth, choices, true)
}

func (s Subject) try(ctx context.Context, text string, depth int, choices []int, occasion bool) *Report {
	r := newReport(s, Plan{Depth: depth})
	r.Programs = 1
	c := &Case{Language: s.Language, Text: text, Depth: r.Depth, Choices: choices}
	for i, p := range s.Properties {
		if p.Occasional && !occasion {
			continue
		}
		tally := &r.Properties[i]
		c.fired = func(f kit.Formula) { tally.fire(f, len(s.Language.Rules) == 0) }
		err := c.check(ctx, Property{Check: func(ctx context.Context, c *Case) (err error) {
			if c.Program == nil {
				if c.Program, err = c.Load(s.Language); err != nil {
					return IllFormed
				}
			}
			return p.Check(ctx, c)
		}})
		var discard Discard
		switch {
		case err == nil:
			tally.Held++
		case errors.As(err, &discard):
			tally.Discards[discard]++
			clear(tally.Rules) // a rule is covered only by a case that counts
			clear(tally.Equations)
		default:
			r.Failure = &Failure{s.Language.Name, s.Language.Extension, p.Name, text, c.Depth, choices, err.Error(), text}
			return r
		}
	}
	return r
}

// fire counts a formula that the language lists, or any if it is translated and so lists none.
func (t *Tally) fire(f kit.Formula, translated bool) {
	counts := t.Rules
	if f.Equation {
		counts = t.Equations
	}
	if _, listed := counts[f.Name]; listed || translated {
		counts[f.Name] = 1
	}
}

func (r *Report) add(other *Report) {
	r.Programs += other.Programs
	for i, more := range other.Properties {
		t := &r.Properties[i]
		t.Held += more.Held
		addCounts(t.Discards, more.Discards)
		addCounts(t.Rules, more.Rules)
		addCounts(t.Equations, more.Equations)
	}
}

func addCounts[K comparable](to, more map[K]int) {
	for key, n := range more {
		to[key] += n
	}
}

// Discarded is the number of cases that counted neither way.
func (t Tally) Discarded() (n int) {
	for _, count := range t.Discards {
		n += count
	}
	return n
}

// Coverage counts, for each rule and each equation, the programs in which it
// fired under the property that used it most.
func (r *Report) Coverage() Tally {
	rules, equations := map[string]int{}, map[string]int{}
	for _, t := range r.Properties {
		for name, n := range t.Rules {
			rules[name] = max(rules[name], n)
		}
		for name, n := range t.Equations {
			equations[name] = max(equations[name], n)
		}
	}
	return Tally{Rules: rules, Equations: equations}
}

// Unfired lists the rules and equations that never fired in a case that counted.
// A property that used no rule at all, or no equation, is not about them.
func (t Tally) Unfired() (names []string) {
	for kind, counts := range map[string]map[string]int{"rule ": t.Rules, "equation ": t.Equations} {
		if !slices.ContainsFunc(slices.Collect(maps.Values(counts)), func(n int) bool { return n > 0 }) {
			continue
		}
		for name, n := range counts {
			if n == 0 {
				names = append(names, kind+name)
			}
		}
	}
	slices.Sort(names)
	return names
}

// String gives each property's counts, and the coverage of all together.
func (r *Report) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %d programs", r.Language, r.Programs)
	if r.Size >= 0 {
		fmt.Fprintf(&b, " (%d enumerated, with all up to size %d)", r.Small, r.Size)
	}
	fmt.Fprintf(&b, ", to depth %d\n", r.Depth)
	for _, t := range r.Properties {
		fmt.Fprintf(&b, "  %-11s held of %d", t.Name, t.Held)
		if len(t.Discards) > 0 {
			fmt.Fprintf(&b, "; discarded: %s", listCounts(t.Discards))
		}
		b.WriteString("\n")
	}
	return b.String() + r.Coverage().Fired()
}

// Fired lists the rules and equations with their counts, on a line for each kind that the language has.
func (t Tally) Fired() (text string) {
	if len(t.Rules) > 0 {
		text += "  rules       " + listCounts(t.Rules) + "\n"
	}
	if len(t.Equations) > 0 {
		text += "  equations   " + listCounts(t.Equations) + "\n"
	}
	return text
}

func listCounts[K ~string](counts map[K]int) string {
	var items []string
	for _, key := range slices.Sorted(maps.Keys(counts)) {
		items = append(items, fmt.Sprintf("%s %d", key, counts[key]))
	}
	return strings.Join(items, ", ")
}
