package library

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// The manual lists exactly the builtins, and shows the ISO ones in bold.
func TestManualIsComplete(t *testing.T) {
	defined := map[string]bool{}
	for _, p := range Base().System.Preds() {
		if !strings.HasPrefix(p.Name(), "$") {
			defined[fmt.Sprintf("%s/%d", p.Name(), p.Arity())] = IsISO(p.Name(), p.Arity())
		}
	}
	manual, _, _ := strings.Cut(readFile(t, "../../../docs/builtins.md"), "\n## Objects and loading")
	listed := map[string]bool{}
	indicator := regexp.MustCompile("(\\*\\*)?`([^` ]+)/([0-9,]+)`")
	for _, row := range regexp.MustCompile(`(?m)^\| (.*?) \| `).FindAllStringSubmatch(manual, -1) {
		for _, match := range indicator.FindAllStringSubmatch(strings.ReplaceAll(row[1], `\|`, "|"), -1) {
			for arity := range strings.SplitSeq(match[3], ",") {
				listed[match[2]+"/"+arity] = match[1] != ""
			}
		}
	}
	if diff := cmp.Diff(defined, listed); diff != "" {
		t.Errorf("-defined +listed, with true for ISO:\n%s", diff)
	}
	for name := range strings.FieldsSeq(isoPredicates) {
		if !defined[name] {
			t.Errorf("%s is not defined", name)
		}
	}
}
