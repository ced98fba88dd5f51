package production

import "github.com/dlpsem/dlpsem/term"

// A term that shares its parts may be small, and have a text that no memory could
// hold. Answers and events are therefore cut short where sharing has multiplied
// the text by more than sharingFactor, and made it longer than plainSymbols.
const (
	plainSymbols     = 1 << 20
	sharingFactor    = 64
	abbreviatedDepth = 6
)

// writingDepth returns the MaxDepth with which to write t, which is 0 for all of it.
func writingDepth(t term.Term) int {
	symbols := 0
	for range term.Subterms(t) {
		if symbols++; symbols > 1<<12 {
			break
		}
	}
	if symbols <= 1<<12 {
		return 0
	}
	sizes := map[*term.Compound]float64{} // as trees
	for pending := []*term.Compound{t.(*term.Compound)}; len(pending) > 0; {
		c, size, waiting := pending[len(pending)-1], 1.0, len(pending)
		for _, arg := range c.Args {
			if inner, ok := arg.(*term.Compound); !ok {
				size++
			} else if size += sizes[inner]; sizes[inner] == 0 {
				pending = append(pending, inner)
			}
		}
		if len(pending) == waiting {
			sizes[c], pending = size, pending[:waiting-1]
		}
	}
	cells := 0
	for c := range sizes {
		cells += 1 + len(c.Args)
	}
	if sizes[t.(*term.Compound)] > float64(max(plainSymbols, sharingFactor*cells)) {
		return abbreviatedDepth
	}
	return 0
}
