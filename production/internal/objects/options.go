package objects

import (
	"slices"
	"strings"

	"github.com/dlpsem/dlpsem/term"
)

// Option is one of the options of appendix A.
type Option int

// The options, in the order of optionNames.
const (
	Trace Option = iota
	NoSimplify
	Eager
	Sol
	Override
	Copy
	Branch
	Width
	Nproc
)

var optionNames = [...]term.Atom{"trace", "nosimplify", "eager", "sol", "override", "copy", "branch", "width", "nproc", "aux1", "aux2", "aux3"}

// Options has a value for each option, with 0 for off and 1 for on. Processes
// share one until they assign to it.
type Options [len(optionNames)]int64

// OptionNamed returns the option with this name.
func OptionNamed(name term.Atom) (Option, bool) {
	i := slices.Index(optionNames[:], name)
	return Option(i), i >= 0
}

// OptionNames lists the options for a message.
func OptionNames() string {
	names := make([]string, len(optionNames))
	for i, name := range optionNames {
		names[i] = string(name)
	}
	return strings.Join(names, ", ")
}

// OptionValue converts on, off or a natural number.
func OptionValue(t term.Term) (int64, bool) {
	switch t {
	case term.Atom("on"):
		return 1, true
	case term.Atom("off"):
		return 0, true
	}
	n, ok := t.(term.Int)
	return int64(n), ok && n >= 0
}

// Term returns the value that option(name) has: on or off for a switch, and otherwise a number.
func (o *Options) Term(option Option) term.Term {
	switch option {
	case NoSimplify, Eager, Override, Copy:
		if o[option] != 0 {
			return term.Atom("on")
		}
		return term.Atom("off")
	}
	return term.Int(o[option])
}

func (p *Process) options() *Options {
	if p.extra != nil && p.extra.options != nil {
		return p.extra.options
	}
	return &p.object.class.Options
}

// limited reports whether the options sol and eager apply, as they do to method calls.
func (p *Process) limited() bool { return p.style&Own == 0 }
