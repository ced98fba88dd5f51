package runlog

// The search keeps every configuration that the events so far can lead to, and
// ignores the hints. It is exact, but its cost can be exponential, so it only
// confirms a refusal, within a limit.

import (
	"context"
	"maps"
	"slices"

	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/traces"
)

const (
	maxSearchEvents = 5000
	maxSearchStates = 50_000
)

func sorted(set map[string]bool) []string { return slices.Sorted(maps.Keys(set)) }

// search reports false if a limit kept it from a verdict.
func search(ctx context.Context, system *opsem.System, log *Log) (v Verdict, finished bool) {
	records := slices.DeleteFunc(slices.Clone(log.Records), func(r Record) bool { return r.Hint })
	events := len(records)
	if log.End != Stopped {
		records = append(records, log.ending())
	}
	space := system.Space(opsem.Options{View: traces.Events, Reduce: true})
	start, err := space.Start()
	if err != nil {
		return v, false
	}
	current := []traces.State{start}
	for i, record := range records {
		var next []traces.State
		seen, possible := map[traces.State]bool{}, map[string]bool{}
		for len(current) > 0 {
			from := current[len(current)-1]
			if current = current[:len(current)-1]; seen[from] {
				continue
			}
			seen[from] = true
			end, err := space.Next(from, func(label string, to traces.State) {
				switch possible[label] = true; label {
				case "":
					current = append(current, to)
				case record.Text:
					next = append(next, to)
				}
			})
			if err != nil || ctx.Err() != nil || space.Len() > maxSearchStates || i > maxSearchEvents {
				return v, false
			}
			if end != "" {
				possible[endText(end)] = true
			}
		}
		if delete(possible, ""); !possible[record.Text] {
			return Verdict{Valid: i, Refused: &record, Possible: sorted(possible), Exhaustive: true}, true
		}
		current = next
	}
	return Verdict{Valid: events}, true
}
