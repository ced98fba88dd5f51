package runs

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/kit/state"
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

// Name returns the name of a process, or "" if it has none.
func Name(system *opsem.System, p opsem.Process) string {
	if names := system.Status(p).Names; len(names) > 0 {
		return names[0].String()
	}
	return ""
}

// Tidy orders a configuration for a reader: the initial process first and the
// others by name, and the cells that only count after the others.
func Tidy(system *opsem.System, c opsem.Configuration) opsem.Configuration {
	order := func(late bool, name string) string { return fmt.Sprint(late, name) }
	process := func(p opsem.Process) string { return order(!system.Status(p).Initial, Name(system, p)) }
	entry := func(e state.Entry) string {
		_, counts := e.Value.(state.Count)
		return order(counts, e.Cell.String())
	}
	c.Processes = slices.SortedStableFunc(slices.Values(c.Processes), func(p, q opsem.Process) int { return cmp.Compare(process(p), process(q)) })
	c.Entries = slices.SortedFunc(slices.Values(c.Entries), func(d, e state.Entry) int { return cmp.Compare(entry(d), entry(e)) })
	return c
}

// PrintConfiguration writes each process on a line, and then the state.
func PrintConfiguration(w io.Writer, indent string, system *opsem.System, c opsem.Configuration) {
	if len(c.Processes) == 0 {
		fmt.Fprintf(w, "%s∅\n", indent)
	}
	c = Tidy(system, c)
	for _, p := range c.Processes {
		fmt.Fprintf(w, "%s%s\n", indent, system.Text(p))
	}
	var cells []string
	for _, e := range c.Entries {
		cells = append(cells, e.Cell.String()+" = "+e.Value.String())
	}
	if cells != nil {
		fmt.Fprintf(w, "%swith %s\n", indent, strings.Join(cells, ", "))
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
