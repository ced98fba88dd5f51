package runs

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

const (
	pathFormat  = "dlpsem-path"
	pathVersion = 1
)

// Path is a run as it is saved: the steps that were not forced.
type Path struct {
	Format  string      `json:"format"`
	Version int         `json:"version"`
	Program string      `json:"program"`
	Rules   string      `json:"rules"`
	Steps   []SavedStep `json:"steps"`
}

// SavedStep names a step by its rule and label, so that a path outlives an edit
// of the program that leaves its steps possible.
type SavedStep struct {
	Rule  string `json:"rule"`
	Label string `json:"label"`
	// Among steps of one rule and label, which it is, from 0.
	Which int `json:"which,omitempty"`
}

func (s SavedStep) matches(t opsem.Transition) bool {
	return t.Rule.Name == s.Rule && traces.Text(t.Label, traces.Steps) == s.Label
}

// Save returns the run's path.
func (r *Run) Save(program, rules string) ([]byte, error) {
	path := Path{pathFormat, pathVersion, program, rules, []SavedStep{}}
	for _, c := range r.choices {
		earlier := Run{System: r.System, Steps: r.Steps[:c.place]}
		next, err := r.System.Transitions(earlier.Here())
		if err != nil {
			return nil, err
		}
		step := SavedStep{Rule: next[c.index].Rule.Name, Label: traces.Text(next[c.index].Label, traces.Steps)}
		for _, t := range next[:c.index] {
			if step.matches(t) {
				step.Which++
			}
		}
		path.Steps = append(path.Steps, step)
	}
	data, err := json.MarshalIndent(path, "", "  ")
	return append(data, '\n'), err
}

// ParsePath reads what Save wrote.
func ParsePath(source *syntax.Source) (path Path, err error) {
	place := syntax.Pos{Source: source}
	err = json.Unmarshal([]byte(source.Text), &path)
	var malformed *json.SyntaxError
	var mistyped *json.UnmarshalTypeError
	switch {
	case errors.As(err, &malformed):
		place.Offset = max(int(malformed.Offset)-1, 0)
		return path, place.Errorf("this is not a saved path: %v", err)
	case path.Format != pathFormat:
		return path, place.Errorf(`this is not a saved path, which has "format": %q`, pathFormat)
	case path.Version > pathVersion:
		return path, place.Errorf("the path has version %d, and this release reads version %d", path.Version, pathVersion)
	case errors.As(err, &mistyped):
		place.Offset = max(int(mistyped.Offset)-1, 0)
		return path, place.Errorf("%q must be of type %v, not %s", mistyped.Field, mistyped.Type.Kind(), mistyped.Value)
	case path.Version < pathVersion || path.Steps == nil:
		return path, place.Errorf(`a saved path needs a "version" and "steps"`)
	}
	return path, err
}

// Replay follows a saved path from the start.
func Replay(system *opsem.System, path Path) (*Run, error) {
	r, err := Start(system)
	for n, step := range path.Steps {
		if err != nil {
			break
		}
		skip := step.Which
		i := slices.IndexFunc(r.Next, func(t opsem.Transition) bool {
			if !step.matches(t) {
				return false
			}
			skip--
			return skip == -1
		})
		if i < 0 {
			return nil, fmt.Errorf("step %d (%s: %s) is not possible in this program", n+1, step.Rule, step.Label)
		}
		err = r.Take(i)
	}
	return r, err
}
