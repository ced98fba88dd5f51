package repl

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

// choice is a reply of one key.
type choice struct {
	keys string // the first is the one to teach
	word string // is shown once it is chosen. A script may give it in place of a key
	help string
}

// menu is the replies to a question.
type menu struct {
	choices   []*choice
	silence   *choice // if a script has no reply
	interrupt *choice // at Ctrl-C or Ctrl-D
}

var helpChoice = &choice{keys: "h?", word: "help"}

func (m menu) find(matches func(*choice) bool) *choice {
	if i := slices.IndexFunc(m.choices, matches); i >= 0 {
		return m.choices[i]
	} else if matches(helpChoice) {
		return helpChoice
	}
	return nil
}

func (m menu) byKey(key byte) *choice {
	return m.find(func(c *choice) bool { return strings.IndexByte(c.keys, key) >= 0 })
}

func (m menu) help() string {
	names := strings.NewReplacer("\n", "Enter", " ", "Space", "\t", "Tab")
	lines := make([]string, len(m.choices))
	for i, c := range m.choices {
		var keys []string
		for _, key := range c.keys {
			keys = append(keys, names.Replace(string(key)))
		}
		lines[i] = fmt.Sprintf("  %-17s%s", strings.Join(keys, " "), c.help)
	}
	return strings.Join(lines, "\n")
}

// choose shows a question, and ends its line with the reply.
func (u *user) choose(question string, m menu) *choice {
	defer u.ask()()
	u.writing.Lock()
	defer u.writing.Unlock()
	u.lastLine = ""
	for u.ctx.Err() == nil {
		u.console.EndLine()
		_, _ = io.WriteString(u.console.Out, question) // the session sees the error before the next goal
		reply := u.reply(m)
		fmt.Fprintln(u.console.Out, reply.word)
		if reply != helpChoice {
			return reply
		}
		u.console.Line(m.help())
	}
	return m.interrupt
}

func (u *user) reply(m menu) *choice {
	if u.terminal == nil {
		return u.scriptedReply(m)
	}
	if u.console.Flush() != nil {
		return m.interrupt
	}
	key, err := u.terminal.key()
	if err != nil {
		return m.interrupt
	} else if reply := m.byKey(key); reply != nil {
		return reply
	}
	return helpChoice
}

// scriptedReply takes the next line if it is a reply, or the first of several
// semicolons. Any other line is left for whoever reads next.
func (u *user) scriptedReply(m menu) *choice {
	line, err := u.line("")
	if err != nil {
		return m.silence
	}
	word, rest := strings.TrimSpace(line), ""
	if word == "" {
		word = "\n"
	} else if strings.Trim(word, "; ") == "" && len(word) > 1 {
		word, rest = ";", word[1:]+"\n"
	}
	reply := m.find(func(c *choice) bool { return c.word == word || len(word) == 1 && strings.Contains(c.keys, word) })
	if reply == nil {
		rest, reply = line, m.silence
	}
	u.pending = rest + u.pending
	return reply
}
