package production

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/term"
)

// Answer is one solution of a goal. Its terms are copies, and stay valid.
type Answer struct {
	// Bindings has the goal's variables that don't start with _, in order of appearance.
	Bindings []Binding
	// More is false if the goal is known to have no further answer.
	More bool

	dialect *syntax.Dialect
}

// Binding is the value of one variable. Unbound variables are numbered from 0 within an answer.
type Binding struct {
	Name  string
	Value term.Term
}

// Get returns the value of a variable, or nil if the goal has none of that name.
func (a Answer) Get(name string) term.Term {
	for _, b := range a.Bindings {
		if b.Name == name {
			return b.Value
		}
	}
	return nil
}

// Scan stores the value of a variable in target, as [FromTerm] does.
func (a Answer) Scan(name string, target any) error {
	value := a.Get(name)
	if value == nil {
		return fmt.Errorf("the goal has no variable %s", name)
	}
	return FromTerm(value, target)
}

// valuePriority is that of the right side of =.
const valuePriority = 699

// String returns every binding, as in "X = 1, Y = _0", or "true" if there is none.
func (a Answer) String() string {
	parts := make([]string, len(a.Bindings))
	for i, b := range a.Bindings {
		parts[i] = b.Name + " = " + syntax.DLP().Write(b.Value, syntax.WriteOptions{Quoted: true, Priority: valuePriority, MaxDepth: writingDepth(b.Value)})
	}
	return joinBindings(parts, ", ")
}

// TopLevel returns the answer as a Prolog top level prints it: one binding a
// line, with the program's operators and the goal's own names for unbound variables.
func (a Answer) TopLevel() string {
	names := map[term.Var]string{}
	for _, b := range a.Bindings {
		if v, unbound := b.Value.(term.Var); unbound && names[v] == "" {
			names[v] = b.Name
		}
	}
	anonymous, dialect := 0, cmp.Or(a.dialect, syntax.DLP())
	options := syntax.WriteOptions{Quoted: true, Spacing: true, NumberVars: true, Priority: valuePriority}
	options.VarName = func(v term.Var) string {
		if names[v] == "" {
			names[v] = "_" + string(rune('A'+anonymous%26))
			if anonymous >= 26 {
				names[v] += strconv.Itoa(anonymous / 26)
			}
			anonymous++
		}
		return names[v]
	}
	var parts []string
	for _, b := range a.Bindings {
		if v, unbound := b.Value.(term.Var); !unbound {
			options.MaxDepth = writingDepth(b.Value)
			parts = append(parts, b.Name+" = "+dialect.Write(b.Value, options))
		} else if names[v] != b.Name {
			parts = append(parts, names[v]+" = "+b.Name)
		}
	}
	return joinBindings(parts, ",\n")
}

func joinBindings(parts []string, separator string) string {
	if len(parts) == 0 {
		return "true"
	}
	return strings.Join(parts, separator)
}
