package repl

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"

	"github.com/peterh/liner"
)

// history is the goals of earlier sessions, in a text file with one on each line.
// Each is appended as it is typed, so sessions that overlap lose none. A session
// does without the file if it cannot be used.
type history struct {
	path    string
	entries []string
}

// historyPath follows the XDG Base Directory Specification, and is empty if there is no home.
func historyPath() string {
	state := os.Getenv("XDG_STATE_HOME")
	if !filepath.IsAbs(state) {
		home, err := os.UserHomeDir()
		if err != nil {
			return ""
		}
		state = cmp.Or(os.Getenv("LocalAppData"), filepath.Join(home, ".local", "state"))
	}
	return filepath.Join(state, "dlpsem", "history")
}

func openHistory(path string) *history {
	h := &history{path: path}
	data, _ := os.ReadFile(path)
	h.entries = strings.FieldsFunc(string(data), func(r rune) bool { return r == '\n' || r == '\r' })
	if len(h.entries) > 2*liner.HistoryLimit {
		h.entries = h.entries[len(h.entries)-liner.HistoryLimit:]
		_ = os.WriteFile(path, []byte(strings.Join(h.entries, "\n")+"\n"), 0o600)
	}
	return h
}

// add stores a goal and returns its entries: one, unless joining its lines might change its meaning.
func (h *history) add(goal string) []string {
	entries := strings.Split(goal, "\n")
	if !strings.Contains(goal, "%") && !strings.Contains(goal, "\\\n") {
		for i, line := range entries {
			entries[i] = strings.TrimSpace(line)
		}
		entries = []string{strings.Join(entries, " ")}
	}
	if h.path == "" || os.MkdirAll(filepath.Dir(h.path), 0o700) != nil {
		return entries
	}
	if file, err := os.OpenFile(h.path, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600); err == nil {
		defer file.Close()
		_, _ = file.WriteString(strings.Join(entries, "\n") + "\n")
	}
	return entries
}
