// Package observe is the notation in which the rules and the executor of Linear
// Objects both report: labels, answers, and what a stuck process waits for.
package observe

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/lang/lo/internal/primitive"
	"github.com/dlpsem/dlpsem/lang/lo/internal/source"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
	"github.com/dlpsem/dlpsem/traces"
)

// Effect is a system call that reads, writes or draws, with the values of its arguments.
type Effect struct {
	Call   *source.Call
	Args   []term.Term
	Figure primitive.Figure // if it draws
}

// Output returns the text that the effect writes.
func (e Effect) Output() string {
	if e.Call.Kind != source.Write {
		return e.Figure.Element
	}
	text := ""
	if len(e.Args) > 0 {
		text = source.Dialect().Write(term.Canonical(e.Args[0]), syntax.WriteOptions{})
	}
	if e.Call.Name != "write" {
		text += "\n"
	}
	return text
}

// Firing is the label of a step in which a method is applied.
type Firing struct {
	Method  *source.Method
	Head    []term.Term // the atoms that it took, as the step has bound them
	Effects []Effect
}

// In implements [traces.Label].
func (f *Firing) In(view traces.View) string {
	var effects []string
	output := ""
	for _, e := range f.Effects {
		if e.Call.Kind == source.Write {
			effects = append(effects, source.CallText("write", []term.Term{term.Atom(e.Output())}))
		} else {
			effects = append(effects, source.CallText(e.Call.Name, e.Args))
		}
		output += e.Output()
	}
	switch {
	case view == traces.Outcomes && output != "":
		return traces.Output(output)
	case view == traces.Outcomes, view == traces.Events && effects == nil:
		return ""
	case view == traces.Events:
		return f.object() + ": " + strings.Join(effects, ", ")
	}
	text := strings.Join(append([]string{source.ViewText(canonical(f.Head))}, effects...), " `")
	if view == traces.Messages {
		return f.object() + ": " + text
	}
	return fmt.Sprintf("m%d: %s", f.Method.Number, text)
}

// object names a process, which has no name of its own, after the first atom of the method's head.
func (f *Firing) object() string {
	for _, atom := range f.Method.Head {
		if name, _, ok := term.Callable(atom); ok && name != term.Cons && name != term.Nil && name != "{}" {
			return source.Dialect().Quoted(name)
		}
	}
	return "main"
}

func canonical(terms []term.Term) []term.Term {
	renamed, _ := term.Items(term.Canonical(term.List(terms...)))
	return renamed
}

// Solution is the label of the step that answers a goal.
type Solution struct {
	Bindings term.Term // ['X' = T, ...]
}

// In implements [traces.Label].
func (s *Solution) In(view traces.View) string {
	if view == traces.Outcomes {
		return traces.Answer(s.Text())
	}
	return "main: " + source.Dialect().Quoted(term.New("solution", term.Canonical(s.Bindings)))
}

// Text returns "X = T, ..." or "true".
func (s *Solution) Text() string {
	pairs, _ := term.Items(term.Canonical(s.Bindings))
	var texts []string
	for _, pair := range pairs {
		sides, _ := term.Match(pair, "=", 2)
		value := source.Dialect().Write(sides[1], syntax.WriteOptions{Quoted: true, Priority: 699})
		texts = append(texts, string(sides[0].(term.Atom))+" = "+value)
	}
	return cmp.Or(strings.Join(texts, ", "), "true")
}

// How much [Stuck] shows.
const (
	StuckDepth   = 8 // of each atom
	stuckAtoms   = 12
	stuckMethods = 4
)

// Stuck describes a context to which no method can be applied, given the methods that are postponed on it.
func Stuck(atoms []term.Term, postponed []*source.Method) string {
	options := syntax.WriteOptions{Quoted: true, Priority: 999, MaxDepth: StuckDepth, VarName: func(term.Var) string { return "_" }}
	var texts []string
	for _, atom := range atoms {
		texts = append(texts, source.Dialect().Write(atom, options))
	}
	// Names come first, and streams after them.
	slices.SortFunc(texts, func(a, b string) int {
		return cmp.Or(cmp.Compare(strings.IndexByte("[{_", a[0]), strings.IndexByte("[{_", b[0])), cmp.Compare(a, b))
	})
	context := "⟨" + some(texts, stuckAtoms) + "⟩"
	if len(postponed) == 0 {
		return context + " has failed: no method can apply to it"
	}
	// A free variable may become any atom, so every method with one atom is postponed
	// on it. Those that mention an atom of the context say more.
	own := slices.DeleteFunc(slices.Clone(postponed), func(m *source.Method) bool { return !shareName(m.Head, atoms) })
	if len(own) > 0 {
		postponed = own
	}
	var places []string
	for _, m := range postponed {
		places = append(places, fmt.Sprintf("m%d (%v)", m.Number, m.Pos))
	}
	return context + " is suspended, and waits to apply " + some(places, stuckMethods)
}

func shareName(head, atoms []term.Term) bool {
	for _, a := range head {
		name, args, ok := term.Callable(a)
		if ok && slices.ContainsFunc(atoms, func(b term.Term) bool {
			other, otherArgs, ok := term.Callable(b)
			return ok && other == name && len(otherArgs) == len(args)
		}) {
			return true
		}
	}
	return false
}

func some(texts []string, most int) string {
	if len(texts) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(texts[:most], ", "), len(texts)-most)
	}
	return strings.Join(texts, ", ")
}
