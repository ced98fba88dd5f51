package lo

import (
	"fmt"
	"strings"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/lang/lo/internal/observe"
	"github.com/dlpsem/dlpsem/opsem"
)

// proof is a node of a proof tree.
type proof struct {
	context  multiset
	reason   string // the figure that was applied to it; "" while it is open
	premises []*proof
}

// proofTrees writes a run as a proof tree for each goal that it began. The root
// comes first, each premise stands under its conclusion, and the contexts are
// shown with the bindings that the proof has made by its end.
func proofTrees(start opsem.Configuration, steps []opsem.Transition) string {
	var out strings.Builder
	if err := writeTrees(&out, start, steps); err != nil {
		fmt.Fprintf(&out, "  the rest cannot be shown: %v\n", err)
	}
	return out.String()
}

func writeTrees(out *strings.Builder, start opsem.Configuration, steps []opsem.Transition) (err error) {
	defer logic.CatchLimit(&err) // later bindings can make an early context huge
	open := map[multiset][]*proof{}
	before, labelled := start, 0
	roots := grow(open, start)
	for _, step := range steps {
		if step.Label != nil {
			labelled++
		}
		switch p := before.Processes[step.Parts[0]].(type) {
		case multiset:
			node := open[p][0]
			open[p] = open[p][1:]
			node.reason = step.Rule.Name
			if firing, ok := step.Label.(*observe.Firing); ok {
				node.reason += fmt.Sprintf(" m%d, step %d", firing.Method.Number, labelled)
			}
			node.premises = grow(open, step.To)
		case query:
			if solution, ok := step.Label.(*observe.Solution); ok {
				roots[0].write(out, substitution(before.State()), "  ", "  ")
				fmt.Fprintf(out, "  answer: %s\n", solution.Text())
				roots = grow(open, step.To)
			}
		}
		before = step.To
	}
	for _, root := range roots {
		root.write(out, substitution(before.State()), "  ", "  ")
	}
	return nil
}

// grow makes an open node for each context of c that has none yet.
func grow(open map[multiset][]*proof, c opsem.Configuration) (made []*proof) {
	met := map[multiset]int{}
	for _, p := range c.Processes {
		if context, ok := p.(multiset); ok {
			if met[context]++; met[context] > len(open[context]) {
				node := &proof{context: context}
				made, open[context] = append(made, node), append(open[context], node)
			}
		}
	}
	return made
}

// write indents only where the tree forks. The first line has its own margin.
func (p *proof) write(out *strings.Builder, θ logic.Subst, first, margin string) {
	reason := p.reason
	if reason == "" {
		reason = "open"
	}
	fmt.Fprintf(out, "%s%s   (%s)\n", first, p.context.text(θ), reason)
	switch len(p.premises) {
	case 1:
		p.premises[0].write(out, θ, margin, margin)
	case 2:
		p.premises[0].write(out, θ, margin+"├─ ", margin+"│  ")
		p.premises[1].write(out, θ, margin+"└─ ", margin+"   ")
	}
}
