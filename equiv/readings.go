package equiv

// Properties of whole programs.

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/traces"
)

// Standard returns a language with all the properties that apply to it, which it
// tells from the simplest program of its grammar. A language that is translated is
// printed in another, which must be among targets.
func Standard(language kit.Language, targets ...kit.Language) Subject {
	s := Subject{Language: language, Properties: []Property{
		Agreement(traces.Steps), Agreement(traces.Events), Agreement(traces.Outcomes),
		{Name: "sound", Claim: "a run of the engine under a given schedule is a run of the rules", Check: sound},
		{Name: "free", Claim: "a run of the engine on real threads is a run of the rules", Check: free},
		{Name: "reached", Claim: "𝒯⟦Γ⟧σ = π(𝒢⟦Γ⟧)σ for the configurations reached along a run", Occasional: true, Check: reached},
		{Name: "silent", Claim: "a silent step from Γ to Γ′ keeps the meaning: 𝒢⟦Γ⟧σ = 𝒢⟦Γ′⟧σ", Occasional: true, Check: silent},
		{Name: "merge", Claim: "merge is commutative and associative, and δ is neutral", Occasional: true, Check: merge},
		{Name: "derivation", Claim: "a run by the plain rules is a trace of the memoised state space", Occasional: true, Check: derivation},
		{Name: "truncation", Claim: "the traces at depth N are those at depth N+1, cut short", Occasional: true, Check: truncation},
		{Name: "reduction", Claim: "reduced exploration keeps the events, the outcomes and the ends", Occasional: true, Check: reduction},
		{Name: "printing", Claim: "a printed program reads back as itself", Occasional: true, Check: func(ctx context.Context, c *Case) error {
			return printing(ctx, c, targets)
		}},
	}}
	if g, err := language.Grammar.Compile(); err == nil { // Run reports the error
		simplest := g.Draw(func(int) int { return 0 }).String()
		s.Properties = slices.DeleteFunc(slices.Clone(s.Properties), func(p Property) bool {
			return s.Only(p.Name).Try(context.Background(), simplest, 2, nil).Properties[0].Discards[Inapplicable] > 0
		})
	}
	// An engine raises an exception at a call to what is no object, where the rules wait for ever.
	s.OnlyGenerated = len(s.Only("sound").Properties) > 0
	return s
}

func viewName(view traces.View) string {
	return [...]string{traces.Steps: "steps", traces.Events: "events", traces.Outcomes: "outcomes", traces.Messages: "messages"}[view]
}

// Agreement is the property that all the readings that can give a view agree in
// it. For the steps, that is the thesis's theorem 𝒪 = π ∘ ℳ.
func Agreement(view traces.View) Property {
	return Property{Name: viewName(view), Claim: "all readings have the same " + viewName(view), Check: func(ctx context.Context, c *Case) error {
		return c.compare(ctx, view, sides(c.Program, view)...)
	}}
}

// SameAs is the property that a program behaves in a view as it does in another
// language, under each reading that both have.
func SameAs(other kit.Language, view traces.View) Property {
	return Property{Name: "same-" + viewName(view), Claim: "the " + viewName(view) + " are those of " + other.Name, Check: func(ctx context.Context, c *Case) error {
		program, err := c.Load(other)
		if err != nil {
			return Discard("not a program of " + other.Name)
		}
		here, there := c.Language.Name, other.Name
		if here == there {
			here, there = "the first "+here, "the second "+there
		}
		var verdict verdict
		compared := false
		for _, mine := range sides(c.Program, view) {
			for _, theirs := range sides(program, view) {
				if mine.reading.Name == theirs.reading.Name {
					mine.name, theirs.name, compared = mine.name+" of "+here, theirs.name+" of "+there, true
					verdict.add(c.compare(ctx, view, mine, theirs))
				}
			}
		}
		if !compared {
			return Inapplicable
		}
		return verdict.err
	}}
}

func reduction(ctx context.Context, c *Case) error {
	for _, view := range []traces.View{traces.Events, traces.Outcomes} {
		for _, reduced := range sides(c.Program, view) {
			full := side{reduced.name + ", unreduced,", reduced.reading, true}
			if err := c.compare(ctx, view, full, reduced); err != nil {
				return err
			}
		}
	}
	if c.Program.System == nil {
		return nil
	}
	full, err := c.endings(ctx, opsem.Options{})
	if err != nil {
		return err
	}
	reduced, err := c.endings(ctx, opsem.Options{Reduce: true, Blind: true})
	if err == nil && !slices.Equal(full, reduced) {
		return fmt.Errorf("full exploration ends in %q, and reduced exploration in %q", full, reduced)
	}
	return err
}

// endings lists the ways in which runs end. Reduction may rename processes, and drop idle ones.
func (c *Case) endings(ctx context.Context, options opsem.Options) ([]string, error) {
	c.uses = 0
	found := c.Program.System(traces.Steps).Space(options).Explore(ctx, opsem.Bounds{Configurations: maxStates})
	if found.Cut != nil {
		return nil, TooLarge
	}
	kinds := map[string]bool{}
	for _, e := range found.Endings {
		if _, failed := e.End.Fault(); failed {
			kinds["error"] = true
		} else {
			kinds[fmt.Sprintf("%s, with stuck processes: %t", e.End, len(e.Waiting) > 0)] = true
		}
	}
	return slices.Sorted(maps.Keys(kinds)), nil
}

// maxListed is the most traces that truncation cuts one by one.
const maxListed = 300

func truncation(ctx context.Context, c *Case) error {
	depth := c.chooser()(c.Depth)
	for _, s := range sides(c.Program, traces.Steps) {
		var sets [2]*traces.Set
		for i := range sets {
			a, err := s.reading.Automaton(ctx, kit.Query{Depth: depth + i})
			if err != nil {
				return TooLarge
			}
			if sets[i] = c.Traces(ctx, a, depth+i); sets[i].Depth() < depth+i {
				return TooLarge
			}
		}
		shallow, deep := fmt.Sprintf("%s at depth %d", s.name, depth), fmt.Sprintf("its truncation from depth %d", depth+1)
		if err := sameTraces(shallow, sets[0], deep, sets[1].Truncate(depth), depth); err != nil {
			return err
		}
		if sets[1].Count().Cmp(big.NewInt(maxListed)) > 0 {
			continue
		}
		cut := map[string]bool{}
		for t := range sets[1].All() {
			if len(t.Labels) > depth {
				t = traces.Trace{Labels: t.Labels[:depth], End: traces.Bound}
			}
			if cut[t.String()] = true; !sets[0].Contains(t) {
				return onlyIn(false, shallow, deep, t)
			}
		}
		if count := sets[0].Count(); count.Cmp(big.NewInt(int64(len(cut)))) != 0 {
			return fmt.Errorf("%s counts %d traces, and %s lists %d", shallow, count, deep, len(cut))
		}
	}
	return nil
}

func printing(ctx context.Context, c *Case, targets []kit.Language) error {
	languages := append([]kit.Language{c.Language}, targets...)
	i := slices.IndexFunc(languages, func(l kit.Language) bool { return l.Name == c.Program.Language })
	if i < 0 || c.Program.Text == nil {
		return Inapplicable
	}
	printed := &Case{Language: languages[i], Text: c.Program.Text()}
	again, err := printed.Load(printed.Language)
	if err != nil {
		return errors.Join(fmt.Errorf("the printed program does not load:\n%s", printed.Text), err)
	}
	if text := again.Text(); text != printed.Text {
		return fmt.Errorf("the program is printed as\n%s\nand that is printed as\n%s", printed.Text, text)
	}
	if i > 0 { // a translation's auxiliary variables are renamed in its text
		return nil
	}
	return c.compare(ctx, traces.Steps,
		side{name: "the program", reading: unplaced(c.Program.Readings[0])},
		side{name: "its printed text", reading: unplaced(again.Readings[0])})
}

// unplaced drops the messages of a reading's errors, which quote its source.
func unplaced(r kit.Reading) kit.Reading {
	return kit.Reading{Automaton: func(ctx context.Context, q kit.Query) (traces.Automaton, error) {
		a, err := r.Automaton(ctx, q)
		return withoutMessages{a}, err
	}}
}

type withoutMessages struct{ traces.Automaton }

func (w withoutMessages) Next(s traces.State, visit func(string, traces.State)) (traces.End, error) {
	end, err := w.Automaton.Next(s, visit)
	if _, failed := end.Fault(); failed {
		end = traces.Fault("")
	}
	return end, err
}
