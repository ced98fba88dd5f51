package equiv

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dlpsem/dlpsem/internal/limit"
	"github.com/dlpsem/dlpsem/kit/gen"
)

// Failure is a case of which a property does not hold.
type Failure struct {
	Language  string `json:"language"`
	Extension string `json:"extension"`
	Property  string `json:"property"`
	Text      string `json:"program"`
	Depth     int    `json:"depth"`
	Choices   []int  `json:"choices"`
	Detail    string `json:"detail"`   // what is wrong
	Original  string `json:"original"` // the program before it was shrunk
}

func (f *Failure) String() string {
	return fmt.Sprintf("the property %q fails on this program of %s (%d words, shrunk from %d):\n\n%s\n%s",
		f.Property, f.Language, gen.Words(f.Text), gen.Words(f.Original), f.Text, f.Detail)
}

// Flags returns the flags with which the fuzz command replays the failure from a file.
func (f *Failure) Flags() string {
	flags := fmt.Sprintf("--property %s --depth %d", f.Property, f.Depth)
	choices := []string{}
	for _, c := range f.Choices {
		choices = append(choices, strconv.Itoa(c))
	}
	if len(choices) == 0 {
		choices = []string{"0"}
	}
	return flags + " --choices " + strings.Join(choices, ",")
}

// Save writes the program to a file in dir, and returns the command that replays
// it. The file's first lines are comments with that command and what is wrong.
// fuzz is the start of the command, as in "dlpsem fuzz".
func (f *Failure) Save(dir, fuzz string) (command string, err error) {
	sum := sha256.Sum256([]byte(f.Text))
	path := filepath.Join(dir, fmt.Sprintf("%s-%x%s", f.Property, sum[:4], f.Extension))
	command = fuzz + " " + shellWord(path) + " " + f.Flags()
	comment := "% " + strings.ReplaceAll(strings.TrimSpace(command+"\n"+f.Detail), "\n", "\n% ") + "\n"
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	return command, os.WriteFile(path, []byte(comment+f.Text), 0o666)
}

func shellWord(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	if !strings.ContainsFunc(path, func(r rune) bool { return r < '-' || r > 'z' || strings.ContainsRune(";<>?[\\]^`", r) }) {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}

// Shrink returns a smaller failure of the same property. It shrinks the program
// and the choices in turn, until neither gives way. from is the failure's
// program if that was generated, and otherwise the zero Program. A deadline of
// the context doesn't stop it; any other cancellation does.
func (s Subject) Shrink(parent context.Context, f *Failure, from gen.Program) *Failure {
	ctx, cancel := context.WithCancel(context.WithoutCancel(parent))
	defer cancel()
	defer context.AfterFunc(parent, func() {
		if cause := context.Cause(parent); !errors.Is(cause, context.DeadlineExceeded) && !errors.Is(cause, limit.ErrTime) {
			cancel()
		}
	})()
	s = s.Only(f.Property)
	best := *f
	fails := func(text string, choices []int) bool {
		if ctx.Err() != nil {
			return false
		}
		found := s.Try(ctx, text, f.Depth, choices).Failure
		if found == nil {
			return false
		}
		best.Text, best.Choices, best.Detail = text, choices, found.Detail
		return true
	}
	textFails := func(text string) bool { return fails(text, best.Choices) }
	shrinkAll := func(shrinkText func()) {
		for before := ""; before != fmt.Sprint(best.Text, best.Choices); {
			before = fmt.Sprint(best.Text, best.Choices)
			shrinkChoices(best.Choices, func(choices []int) bool { return fails(best.Text, choices) })
			shrinkText()
		}
	}
	if from.String() != "" {
		shrinkAll(func() { from = from.Shrink(textFails) })
	}
	if !s.OnlyGenerated {
		shrinkAll(func() { gen.Trim(best.Text, textFails) })
	}
	return &best
}

// shrinkChoices tries fewer and smaller choices, and goes on from each list that fails.
func shrinkChoices(choices []int, fails func([]int) bool) {
	for n := range choices {
		if fails(choices[:n]) {
			choices = choices[:n]
			break
		}
	}
	for i := len(choices) - 1; i >= 0; i-- {
		if without := slices.Concat(choices[:i], choices[i+1:]); fails(without) {
			choices = without
			continue
		}
		for value := range min(choices[i], 4) {
			smaller := slices.Clone(choices)
			if smaller[i] = value; fails(smaller) {
				choices = smaller
				break
			}
		}
	}
}
