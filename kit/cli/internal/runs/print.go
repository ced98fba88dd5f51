package runs

import (
	"fmt"
	"io"

	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/traces"
)

// Arrow writes a step as its rule and its label.
func Arrow(t opsem.Transition) string {
	if t.Label == nil {
		return t.Rule.Name + ", silent"
	}
	return t.Rule.Name + ": " + traces.Text(t.Label, traces.Steps)
}

// PrintConfiguration writes each process, and each cell of the state, on a line.
func PrintConfiguration(w io.Writer, indent string, system *opsem.System, c opsem.Configuration) {
	if len(c.Processes) == 0 {
		fmt.Fprintf(w, "%s∅\n", indent)
	}
	for _, p := range c.Processes {
		fmt.Fprintf(w, "%s%s\n", indent, system.Text(p))
	}
	for _, e := range c.Entries {
		fmt.Fprintf(w, "%s%v = %v\n", indent, e.Cell, e.Value)
	}
}

// Print writes the derivation: configurations, with the rule and label between them.
func (r *Run) Print(w io.Writer) {
	if r.System.Derivation != nil {
		fmt.Fprint(w, r.System.Derivation(r.Steps))
		return
	}
	const indent = "      "
	PrintConfiguration(w, indent, r.System, r.System.Start)
	for _, t := range r.Steps {
		fmt.Fprintf(w, "  → %s\n", Arrow(t))
		PrintConfiguration(w, indent, r.System, t.To)
	}
}
