package equiv

// Properties of the configurations along one run: the lemmas of the equivalence
// proofs (Eliëns, "DLP: A Language for Distributed Logic Programming", 6.2.4 to
// 6.5.7 and 8.1.4 to 8.3.7).

import (
	"context"
	"fmt"
	"slices"

	"github.com/dlpsem/dlpsem/densem"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/traces"
)

// chooser returns a function that reads the case's choices from the first.
func (c *Case) chooser() func(n int) int {
	rest := c.Choices
	return func(n int) (choice int) {
		if len(rest) > 0 && n > 0 {
			choice, rest = rest[0]%n, rest[1:]
		}
		return choice
	}
}

// A run is the transitions that the case's choices pick, silent ones too.
type run struct {
	system *opsem.System
	steps  []opsem.Transition
	ended  bool
}

// at returns the configuration after that many steps.
func (r run) at(steps int) opsem.Configuration {
	if steps == 0 {
		return r.system.Start
	}
	return r.steps[steps-1].To
}

func (c *Case) run() (run, error) {
	if c.Program.System == nil {
		return run{}, Inapplicable
	}
	r, choose := run{system: c.Program.System(traces.Steps)}, c.chooser()
	for !r.ended && len(r.steps) < 2*c.Depth {
		open, err := r.system.Transitions(r.at(len(r.steps)))
		if err != nil {
			return r, TooLarge
		}
		if r.ended = len(open) == 0; !r.ended {
			r.steps = append(r.steps, open[choose(len(open))])
		}
	}
	return r, nil
}

// A proof has what the lemmas speak of. They look a few steps ahead from many
// configurations, where the theorem looks far ahead from one.
type proof struct {
	run
	kit.Meaning
	depth   int
	project func(densem.Process, opsem.Configuration) *traces.Set
}

func (c *Case) proof(ctx context.Context) (proof, error) {
	if c.Program.Meaning == nil {
		return proof{}, Inapplicable
	}
	r, err := c.run()
	p := proof{run: r, Meaning: c.Program.Meaning(), depth: max(1, c.Depth/4)}
	p.project = func(ρ densem.Process, γ opsem.Configuration) *traces.Set {
		return c.Traces(ctx, p.Project(ρ, γ), p.depth)
	}
	return p, err
}

func (p proof) from(γ opsem.Configuration, err error) error {
	if isFailure(err) {
		return fmt.Errorf("from Γ = %s\n%w", p.system.Format(γ), err)
	}
	return err
}

// startingAt is a state space entered at another state.
type startingAt struct {
	*opsem.Space
	γ opsem.Configuration
}

func (s startingAt) Start() (traces.State, error) { return s.Add(s.γ) }

func reached(ctx context.Context, c *Case) error {
	p, err := c.proof(ctx)
	if err != nil {
		return err
	}
	space := p.system.Space(opsem.Options{})
	for i := range len(p.steps) + 1 {
		γ := p.at(i)
		operational := c.Traces(ctx, startingAt{space, γ}, p.depth)
		if err := sameTraces("𝒯⟦Γ⟧", operational, "π(𝒢⟦Γ⟧)", p.project(p.G(γ), γ), p.depth); err != nil {
			return p.from(γ, err)
		}
	}
	return nil
}

func silent(ctx context.Context, c *Case) error {
	p, err := c.proof(ctx)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(p.steps, func(t opsem.Transition) bool { return t.Label == nil }) {
		return Discard("no silent step")
	}
	for i, step := range p.steps {
		if step.Label != nil {
			continue
		}
		γ := p.at(i)
		// A silent choice, as in A, keeps the meaning only with all its branches together.
		open, err := p.system.Transitions(γ)
		if err != nil {
			return TooLarge
		}
		var ρ densem.Process
		for _, branch := range open {
			if branch.Label == nil && slices.Equal(branch.Parts, step.Parts) {
				ρ = densem.Union(ρ, p.G(branch.To))
			}
		}
		before, after := p.project(p.G(γ), γ), p.project(ρ, step.To)
		if err := sameTraces("𝒢⟦Γ⟧", before, "𝒢⟦Γ′⟧ after "+step.Rule.Name, after, p.depth); err != nil {
			return p.from(γ, err)
		}
	}
	return nil
}

func merge(ctx context.Context, c *Case) error {
	p, err := c.proof(ctx)
	if err != nil {
		return err
	}
	// Take some configuration, or more often one near it with most processes.
	choose := c.chooser()
	from := choose(len(p.steps) + 1)
	γ := p.at(from)
	if choose(3) > 0 {
		for _, step := range p.steps[min(from, len(p.steps)/2):] {
			if len(step.To.Processes) > len(γ.Processes) {
				γ = step.To
			}
		}
	}
	if len(γ.Processes) == 0 {
		γ = p.at(0)
	}
	// With fewer than three processes, one takes part twice.
	var ρ [3]densem.Process
	join := p.Domain.Merge
	for i := range max(len(ρ), len(γ.Processes)) {
		ρ[i%3] = join(ρ[i%3], p.C(γ.Processes[i%len(γ.Processes)]))
	}
	stopped := densem.Lazy(func(state.State) []densem.Item { return nil })
	for _, law := range []struct {
		leftName, rightName string
		left, right         densem.Process
	}{
		{"ρ1 ∥ ρ2", "ρ2 ∥ ρ1", join(ρ[0], ρ[1]), join(ρ[1], ρ[0])},
		{"(ρ1 ∥ ρ2) ∥ ρ3", "ρ1 ∥ (ρ2 ∥ ρ3)", join(join(ρ[0], ρ[1]), ρ[2]), join(ρ[0], join(ρ[1], ρ[2]))},
		{"δ ∥ ρ1 ∥ δ", "ρ1", join(join(densem.Process{}, ρ[0]), densem.Process{}), ρ[0]},
		{"(λσ.∅) ∥ ρ1 ∥ (λσ.∅)", "ρ1", join(join(stopped, ρ[0]), stopped), ρ[0]},
	} {
		if err := sameTraces(law.leftName, p.project(law.left, γ), law.rightName, p.project(law.right, γ), p.depth); err != nil {
			return p.from(γ, err)
		}
	}
	return nil
}

// derivation guards the interning and memoising, which both semantics share.
func derivation(_ context.Context, c *Case) error {
	r, err := c.run()
	if err != nil {
		return err
	}
	var labels []string
	for _, step := range r.steps {
		if step.Label != nil {
			labels = append(labels, step.Label.In(traces.Steps))
		}
	}
	var end traces.End
	if r.ended {
		end = r.system.End(r.at(len(r.steps)))
	}
	return c.Accepts(r.system.Space(opsem.Options{}), labels, end)
}
