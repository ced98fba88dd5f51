package l3

// L3 must know what it lacks. Otherwise a call of one of the engine's builtins
// would raise an existence error, and look like a difference between the two.

import (
	_ "embed"
	"slices"
	"strings"
	"sync"

	"github.com/dlpsem/dlpsem/kit/logic"
	"github.com/dlpsem/dlpsem/term"
)

const isOutside = " is outside the calculi, and only the engine runs it"

// IsException reports whether the error that ends a run is an uncaught exception, and not a construct that L3 lacks.
func IsException(message string) bool { return !strings.Contains(message, isOutside) }

// outsideText has a paragraph of predicates and one of functions, as name/arity,arity.
//
//go:embed outside.txt
var outsideText string

type indicators struct{ predicates, functions map[string]bool }

var engineOnly = sync.OnceValue(func() indicators {
	predicates, functions, _ := strings.Cut(outsideText, "\n\n")
	return indicators{indicatorsIn(predicates), indicatorsIn(functions)}
})

func indicatorsIn(text string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(text) {
		slash := strings.LastIndex(word, "/") + 1
		for arity := range strings.SplitSeq(word[slash:], ",") {
			set[word[:slash]+arity] = true
		}
	}
	return set
}

// missing names the builtin or the feature of appendix A that a goal needs, if it is one that L3 lacks.
func missing(name term.Atom, arity int) string {
	shown := indicator(logic.From(name).Operand(), arity)
	switch {
	case slices.Contains([]string{"node_number/2", "push/0", "pop/0", "debug/0", "nodebug/0"}, shown), name == "default":
		return "the builtin " + shown + " (appendix A)"
	case engineOnly().predicates[indicator(string(name), arity)]:
		return "the builtin " + shown
	}
	return ""
}
