package kit

import (
	"cmp"
	"slices"

	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/equations"
	"github.com/dlpsem/dlpsem/kit/gen"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/rules"
	"github.com/dlpsem/dlpsem/kit/state"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

// Calculus is a language in the thesis's style: goals, transition rules over
// syntactic continuations, and equations over semantic ones.
type Calculus struct {
	Name      string
	Extension string
	Summary   string
	Syntax    calculus.Syntax
	Rules     []rules.Rule
	Equations []equations.Equation
	Grammar   gen.Grammar

	// Notation writes a process. The default is ⟨α, F⟩ : C.
	Notation func(rules.Process) string
	// Start gives the goal of the initial process and the first state, for a view.
	// The default is the program's one goal, in the empty state.
	Start func(*calculus.Program, traces.View) (calculus.Goal, state.State)
	// Resolve gives what a term of process α stands for, in a message about a deadlock.
	Resolve func(p *calculus.Program, α calculus.Name, σ state.State, t logic.Term) logic.Term
	// Tidy are silent rules that remove what can no longer matter. If there are
	// any, reduced exploration applies them, and also renames fresh names. They
	// are not used with the printed rules.
	Tidy []rules.Rule
	// WritesProcesses reports whether a program could write the name of a process.
	WritesProcesses func(*calculus.Program) bool
	// Unproved says that the functions R, F and C of the thesis's proofs do not
	// carry over, so that [Program.Meaning] is nil.
	Unproved bool
}

// Extend returns c with the parts of more added. A form, declaration, rule or
// equation replaces the one of the same name. Any other field that more sets replaces c's.
func (c Calculus) Extend(more Calculus) Calculus {
	c.Name, c.Extension, c.Summary = cmp.Or(more.Name, c.Name), cmp.Or(more.Extension, c.Extension), cmp.Or(more.Summary, c.Summary)
	c.Syntax = calculus.Syntax{
		Operators:    slices.Concat(c.Syntax.Operators, more.Syntax.Operators),
		Declarations: override(c.Syntax.Declarations, more.Syntax.Declarations, declarationName),
		Forms:        override(c.Syntax.Forms, more.Syntax.Forms, formName),
		Terms:        c.Syntax.Terms || more.Syntax.Terms,
	}
	c.Rules, c.Tidy = override(c.Rules, more.Rules, ruleName), override(c.Tidy, more.Tidy, ruleName)
	c.Equations = override(c.Equations, more.Equations, equationName)
	c.Unproved = c.Unproved || more.Unproved
	if more.Grammar != nil {
		c.Grammar = more.Grammar
	}
	if more.Notation != nil {
		c.Notation = more.Notation
	}
	if more.Start != nil {
		c.Start = more.Start
	}
	if more.Resolve != nil {
		c.Resolve = more.Resolve
	}
	if more.WritesProcesses != nil {
		c.WritesProcesses = more.WritesProcesses
	}
	return c
}

// Without returns c without the operators, forms, declarations, rules and equations of those names.
func (c Calculus) Without(names ...string) Calculus {
	return c.filter(func(name string) bool { return slices.Contains(names, name) })
}

// Only returns just the operators, forms, declarations, rules and equations of
// those names, to extend another calculus with.
func (c Calculus) Only(names ...string) Calculus {
	c = c.filter(func(name string) bool { return !slices.Contains(names, name) })
	return Calculus{Syntax: c.Syntax, Rules: c.Rules, Equations: c.Equations, Tidy: c.Tidy}
}

func (c Calculus) filter(drop func(string) bool) Calculus {
	c.Syntax.Operators = without(c.Syntax.Operators, drop, func(op syntax.Op) string { return string(op.Name) })
	c.Syntax.Declarations = without(c.Syntax.Declarations, drop, declarationName)
	c.Syntax.Forms = without(c.Syntax.Forms, drop, formName)
	c.Rules, c.Tidy = without(c.Rules, drop, ruleName), without(c.Tidy, drop, ruleName)
	c.Equations = without(c.Equations, drop, equationName)
	return c
}

func declarationName(d calculus.Declaration) string { return d.Keyword }
func formName(f calculus.Form) string               { return f.Name }
func ruleName(r rules.Rule) string                  { return r.Name }
func equationName(e equations.Equation) string      { return e.Name }

func without[T any](parts []T, drop func(string) bool, name func(T) string) []T {
	return slices.DeleteFunc(slices.Clone(parts), func(part T) bool { return drop(name(part)) })
}

func override[T any](parts, more []T, name func(T) string) []T {
	parts = slices.Clone(parts)
	for _, part := range more {
		if i := slices.IndexFunc(parts, func(old T) bool { return name(old) == name(part) }); i >= 0 {
			parts[i] = part
		} else {
			parts = append(parts, part)
		}
	}
	return parts
}

// Language returns the calculus as the commands and the properties take it.
func (c Calculus) Language() Language {
	language := Language{Name: c.Name, Extension: c.Extension, Summary: c.Summary, Grammar: c.Grammar}
	language.Load = func(source *syntax.Source, options Options) (*Program, error) {
		text, warnings, err := c.Syntax.Read(c.Name, source)
		if err != nil {
			return nil, err
		}
		program := c.Program(text, options)
		program.Warnings = warnings
		return program, nil
	}
	for _, r := range c.Rules {
		language.Rules = append(language.Rules, Formula{Name: r.Name, Section: r.Section, Text: r.Text})
	}
	for _, e := range c.Equations {
		language.Equations = append(language.Equations, Formula{e.Name, e.Section, e.Text, true})
	}
	return language
}

// Restated returns just the rule and the equation of that name, as a later
// language writes them. What they do stays the same.
func (c Calculus) Restated(name, ruleSection, rule, equationSection, equation string) Calculus {
	c = c.Only(name)
	for i := range c.Rules {
		c.Rules[i].Section, c.Rules[i].Text = ruleSection, rule
	}
	for i := range c.Equations {
		c.Equations[i].Section, c.Equations[i].Text = equationSection, equation
	}
	return Calculus{Rules: c.Rules, Equations: c.Equations}
}
