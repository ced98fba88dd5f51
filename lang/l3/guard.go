package l3

// An accept within a guard is an error, so σ notes that a process is trying calls:
// from the first that it examines until it takes one, or an exception leaves the guard.

import (
	"github.com/dlpsem/dlpsem/kit/calculus"
	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/kit/state"
)

func tryingCell(β calculus.Name) state.Cell { return privateCell("trying", β) }

func isTrying(β calculus.Name, σ state.State) bool { return σ.Get(tryingCell(β)) != nil }

func stopTrying(β calculus.Name, σ state.State) state.State {
	if !isTrying(β, σ) {
		return σ
	}
	return σ.Set(tryingCell(β), nil)
}

// isNested reports whether the accept would start within a guard of β.
func (g Accept) isNested(β calculus.Name, σ state.State) bool { return !g.again && isTrying(β, σ) }

// refusal is what a nested accept does instead.
func (g Accept) refusal() calculus.Goal {
	formal := logic.New("permission_error", logic.Atom("nest"), logic.Atom("accept"), logic.Atom("guard"))
	return raise(formal, g.Pos, "a guard cannot accept")
}

// leaveGuard is the first step of a handler outside the guard from which its exception came.
type leaveGuard struct{}

func (leaveGuard) String() string { return "leave" }

func (leaveGuard) Effect(_ *calculus.Program, β calculus.Name, σ state.State) calculus.Effect {
	return calculus.Effect{Defined: true, Label: calculus.Star, State: stopTrying(β, σ)}
}
