package rules

import (
	"strings"

	"github.com/dlpsem/dlpsem/kit/calculus"
)

func (r Success) String() string {
	var text strings.Builder
	for g := range r.Goals() {
		text.WriteString(calculus.Bracket(g, 999) + "; ")
	}
	return text.String() + "√"
}

func (f Failure) String() string {
	var text strings.Builder
	for r := range f.Alternatives() {
		if r.IsEmpty() {
			text.WriteString("√ : ")
		} else {
			text.WriteString("(" + r.String() + ") : ")
		}
	}
	return text.String() + "Δ"
}

func (p Process) String() string {
	if p.IsEmpty() {
		return "Ξ"
	}
	return AsPair(p) + " : " + p.Below().String()
}

// AsSuccess writes a process as A does: R.
func AsSuccess(p Process) string {
	r, _ := p.Failure.Pop()
	return r.String()
}

// AsFailure writes a process as B0 and L0 do: F.
func AsFailure(p Process) string { return p.Failure.String() }

// AsPair writes a process as B1 and L1 do: ⟨α, F⟩.
func AsPair(p Process) string { return "⟨" + p.Name.String() + ", " + p.Failure.String() + "⟩" }
