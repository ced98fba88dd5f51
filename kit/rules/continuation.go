// Package rules has the syntactic continuations of the thesis, and lets a
// calculus state its transition rules over them:
//
//	R ::= √ | g; R          success continuations
//	F ::= Δ | R : F         failure continuations
//	C ::= Ξ | ⟨α, F⟩ : C    process continuations
//
// Each holds its top, and has the rest hash-consed, so the cost of == does not
// grow with its length. Most steps change only the top, and so intern little.
package rules

import (
	"iter"
	"slices"

	"github.com/dlpsem/dlpsem/internal/hashcons"
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
)

// Success is a success continuation. The zero Success is √.
type Success struct {
	goal calculus.Goal
	rest hashcons.Handle[Success]
}

var (
	successes hashcons.Table[Success]
	failures  hashcons.Table[Failure]
	processes hashcons.Table[Process]
)

// shared and unshared keep a zero continuation as the zero handle.
func shared[T comparable](table *hashcons.Table[T], value T) (handle hashcons.Handle[T]) {
	var zero T
	if value != zero {
		handle = table.Make(value)
	}
	return handle
}

func unshared[T comparable](handle hashcons.Handle[T]) (value T) {
	if handle != (hashcons.Handle[T]{}) {
		value = *handle.Value()
	}
	return value
}

// Done stands for √ where a next goal is expected.
type Done struct{}

func (Done) String() string { return "√" }

// IsEmpty reports whether r is √.
func (r Success) IsEmpty() bool { return r.goal == nil }

// After returns g; r.
func (r Success) After(g calculus.Goal) Success { return Success{g, shared(&successes, r)} }

// Pop splits g; R. For √ it gives [Done] and √.
func (r Success) Pop() (calculus.Goal, Success) {
	if r.IsEmpty() {
		return Done{}, r
	}
	return r.goal, unshared(r.rest)
}

// Goals yields the goals of r, first to last.
func (r Success) Goals() iter.Seq[calculus.Goal] {
	return func(yield func(calculus.Goal) bool) {
		for rest := r; !rest.IsEmpty() && yield(rest.goal); {
			rest = unshared(rest.rest)
		}
	}
}

// Map returns r with f applied to each goal, first to last.
func (r Success) Map(f func(calculus.Goal) calculus.Goal) (mapped Success) {
	var goals []calculus.Goal
	for g := range r.Goals() {
		goals = append(goals, f(g))
	}
	for _, g := range slices.Backward(goals) {
		mapped = mapped.After(g)
	}
	return mapped
}

// Failure is a failure continuation. The zero Failure is Δ.
type Failure struct {
	top    Success
	rest   hashcons.Handle[Failure]
	height int
}

// Stack returns R1 : ... : Rn : Δ.
func Stack(alternatives ...Success) (f Failure) {
	for _, r := range slices.Backward(alternatives) {
		f = f.Push(r)
	}
	return f
}

// IsEmpty reports whether f is Δ.
func (f Failure) IsEmpty() bool { return f.height == 0 }

// Push returns r : f.
func (f Failure) Push(r Success) Failure { return Failure{r, shared(&failures, f), f.height + 1} }

// Pop splits R : F, and must not be given Δ.
func (f Failure) Pop() (Success, Failure) { return f.top, unshared(f.rest) }

// Height returns the number of alternatives in f.
func (f Failure) Height() int { return f.height }

// Alternatives yields the success continuations of f, from the top.
func (f Failure) Alternatives() iter.Seq[Success] {
	return func(yield func(Success) bool) {
		for rest := f; !rest.IsEmpty() && yield(rest.top); {
			rest = unshared(rest.rest)
		}
	}
}

// Process is a process continuation ⟨Name, Failure⟩ : C. The zero Process is Ξ.
type Process struct {
	Name    calculus.Name
	Failure Failure
	below   hashcons.Handle[Process]
}

// Start returns ⟨α, g; √ : Δ⟩ : Ξ.
func Start(α calculus.Name, g calculus.Goal) Process {
	return Process{Name: α, Failure: Stack(Success{}.After(g))}
}

// IsEmpty reports whether p is Ξ.
func (p Process) IsEmpty() bool { return p == Process{} }

// Above returns ⟨α, F⟩ : c, for the top ⟨α, F⟩ of p.
func (p Process) Above(c Process) Process {
	p.below = shared(&processes, c)
	return p
}

// Below returns the C of ⟨α, F⟩ : C.
func (p Process) Below() Process { return unshared(p.below) }

// Next returns the goal that the top of p is to evaluate, or nil if it is at Δ.
func (p Process) Next() calculus.Goal {
	if !p.Failure.IsEmpty() && p.Failure.top.IsEmpty() {
		return Done{}
	}
	return p.Failure.top.goal
}

// MapTerms returns p with f applied to its names and to all terms in its goals.
func (p Process) MapTerms(f func(logic.Term) logic.Term) Process {
	if p.IsEmpty() {
		return p
	}
	mapped := Process{Name: f(p.Name)}
	var alternatives []Success
	for r := range p.Failure.Alternatives() {
		alternatives = append(alternatives, r.Map(func(g calculus.Goal) calculus.Goal { return calculus.Rewrite(g, f, nil) }))
	}
	mapped.Failure = Stack(alternatives...)
	return mapped.Above(p.Below().MapTerms(f))
}
