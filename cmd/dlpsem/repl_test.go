package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// splitSessions makes three files of each NAME.session. Its lines that start with
// ">" go to NAME.in, those with "!" to NAME.err, and the others to NAME.out.
func splitSessions(env *testscript.Env) error {
	paths, err := filepath.Glob(filepath.Join(env.WorkDir, "*.session"))
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		streams := map[string]string{"in": "", "out": "", "err": ""}
		for line := range strings.Lines(string(text)) {
			if stream := map[byte]string{'>': "in", '!': "err"}[line[0]]; stream != "" {
				streams[stream] += strings.TrimPrefix(line[1:], " ")
			} else {
				streams["out"] += line
			}
		}
		for stream, text := range streams {
			if err := os.WriteFile(strings.TrimSuffix(path, "session")+stream, []byte(text), 0o600); err != nil {
				return err
			}
		}
	}
	return err
}

func TestRepl(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/repl", Setup: splitSessions, Cmds: scriptCommands})
}
