package repl

import (
	"slices"
	"strings"
	"unicode"

	"github.com/dlpsem/dlpsem/syntax"
)

// ownWords are no predicates, but start goals all the same.
var ownWords = []string{"accept", "channel", "make", "new", "run_goals"}

// complete offers builtins and the names in the program, or after $ the variables of earlier answers.
func (s *session) complete(line string, cursor int) (head string, completions []string, tail string) {
	before, tail := string([]rune(line)[:cursor]), string([]rune(line)[cursor:])
	head = strings.TrimRightFunc(before, func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) })
	word := before[len(head):]
	var names []string
	if strings.HasSuffix(head, "$") {
		for name := range s.earlier {
			names = append(names, name)
		}
	} else if word != "" {
		names = append(s.engine.Predicates(), ownWords...)
		for _, source := range s.engine.Sources() {
			for _, token := range tokensOf(source) {
				if token.Kind == syntax.NameToken && !token.Quoted {
					names = append(names, token.Text)
				}
			}
		}
	}
	names = slices.DeleteFunc(names, func(name string) bool { return !strings.HasPrefix(name, word) })
	slices.Sort(names)
	return head, slices.Compact(names), tail
}
