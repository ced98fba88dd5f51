package repl

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/dlpsem/dlpsem/internal/console"
	"github.com/dlpsem/dlpsem/internal/limit"
	"github.com/dlpsem/dlpsem/syntax"
)

// user is whoever gives the input: a person at a terminal, or a script. Goals,
// replies and the program's own input are all taken from it, in order.
type user struct {
	console  *console.Console
	terminal *terminal     // or else
	script   *bufio.Reader // the input is piped
	echo     bool

	ctx       context.Context // of the running goal
	stop      context.CancelCauseFunc
	questions atomic.Int64 // counts the start and the end of each, so it is odd during one

	asking  sync.Mutex // one question at a time; guards the next two
	pending string     // has been read, and not used
	started bool

	writing  sync.Mutex // holds back the program's output; guards the next
	lastLine string     // the unfinished line of that output
}

func newUser(config Config, complete completer) *user {
	u := &user{console: console.New(config.In, config.Out, config.Err), echo: config.Echo}
	if u.terminal = openTerminal(config.In, config.Out, complete); u.terminal == nil {
		u.script = bufio.NewReader(u.console.In)
	}
	return u
}

func (u *user) close() {
	if u.terminal != nil {
		u.terminal.close()
	}
}

// attend is called before each goal, while nothing runs.
func (u *user) attend(ctx context.Context, stop context.CancelCauseFunc) { u.ctx, u.stop = ctx, stop }

// ask starts a question, and returns what ends it.
func (u *user) ask() (done func()) {
	u.asking.Lock()
	u.questions.Add(1)
	return func() {
		u.questions.Add(1)
		u.asking.Unlock()
	}
}

var errTooLong = fmt.Errorf("the input has a line or a goal of more than %d MiB", syntax.MaxSourceSize>>20)

// line returns the next line, with its end, or what is left of the last one.
func (u *user) line(prompt string) (line string, err error) {
	if u.pending == "" && u.terminal != nil {
		_ = u.console.Flush() // the session sees the error before the next goal
		return u.terminal.line(prompt)
	} else if u.pending == "" {
		u.pending, err = u.readScript()
	}
	end := strings.IndexByte(u.pending, '\n') + 1
	line, u.pending = u.pending[:end], u.pending[end:]
	return line, err
}

// readScript decodes one or more whole lines.
func (u *user) readScript() (lines string, err error) {
	var data []byte
	for err = bufio.ErrBufferFull; err == bufio.ErrBufferFull; {
		var part []byte
		if part, err = u.script.ReadSlice('\n'); len(data) > syntax.MaxSourceSize {
			return "", errTooLong
		}
		data = append(data, part...)
	}
	if len(data) == 0 {
		return "", err
	}
	if mark := string(data[:min(len(data), 2)]); !u.started && (mark == "\xff\xfe" || mark == "\xfe\xff") { // UTF-16 has no lines of bytes
		rest, _ := io.ReadAll(io.LimitReader(u.script, syntax.MaxSourceSize))
		data = append(data, rest...)
	}
	u.started = true
	return strings.TrimSuffix(syntax.NewSource("", data).Text, "\n") + "\n", nil
}

// goal reads up to a full stop. What follows it on the line is kept for the next question.
func (u *user) goal(prompt string) (string, error) {
	defer u.ask()()
	if u.terminal != nil {
		u.console.Line("")
	}
	u.lastLine = ""
	var text strings.Builder
	dialect, searched, continuation := syntax.DLP(), 0, "|"+strings.Repeat(" ", len(prompt)-1)
	for shown := prompt; text.Len() <= syntax.MaxSourceSize; {
		line, err := u.line(shown)
		if err == io.EOF && text.Len() > 0 && u.terminal == nil {
			return u.accepted(prompt, text.String()), nil // the last full stop is optional
		} else if err != nil {
			return "", err
		}
		if text.Len() == 0 && strings.Trim(line, ";*. \t\n") == "" {
			continue // replies that no question wanted
		}
		text.WriteString(line)
		length, found := dialect.ClauseEnd(text.String()[searched:])
		if searched += length; found {
			if rest := text.String()[searched:]; !isLayout(rest) {
				u.pending = strings.TrimLeft(rest, " \t") + u.pending
			}
			return u.accepted(prompt, text.String()[:searched]), nil
		}
		if shown = continuation; isLayout(text.String()) {
			text.Reset()
			shown, searched = prompt, 0
		}
	}
	return "", errTooLong
}

// isLayout reports whether text has only spaces and whole comments.
func isLayout(text string) bool {
	return syntax.NewParser(&syntax.Source{Text: text}, syntax.DLP()).Peek().Kind == syntax.EOF
}

func (u *user) accepted(prompt, goal string) string {
	goal = strings.TrimSpace(goal)
	if u.terminal != nil {
		u.terminal.remember(goal)
	} else if u.echo {
		u.console.Line(prompt + strings.ReplaceAll(goal, "\n", "\n"+strings.Repeat(" ", len(prompt))))
	}
	return goal
}

// inputPrompt asks for what is no goal.
const inputPrompt = "|: "

// program reads the text of [user].
func (u *user) program() (string, error) {
	defer u.ask()()
	var text strings.Builder
	for text.Len() <= syntax.MaxSourceSize {
		line, err := u.line(inputPrompt)
		if err == io.EOF || strings.TrimSpace(line) == "end_of_file." {
			return text.String(), nil
		} else if err != nil {
			u.stop(err)
			return "", err
		}
		text.WriteString(line)
	}
	return "", errTooLong
}

// Read gives the program its input, a line at a time.
func (u *user) Read(p []byte) (int, error) {
	defer u.ask()()
	if u.ctx.Err() != nil {
		return 0, context.Cause(u.ctx)
	}
	prompt := inputPrompt
	if u.terminal != nil && u.pending == "" {
		prompt = u.takeQuestion()
	}
	line, err := u.line(prompt)
	if errors.Is(err, limit.ErrInterrupted) {
		u.stop(err)
	}
	n := copy(p, line)
	u.pending = line[n:] + u.pending
	return n, err
}

// takeQuestion makes a prompt of the line that the program has begun, since the editor draws over it.
func (u *user) takeQuestion() string {
	u.writing.Lock()
	defer u.writing.Unlock()
	question := u.lastLine
	if u.lastLine = ""; question == "" || !u.terminal.fits(question) {
		u.console.EndLine()
		return inputPrompt
	}
	u.console.EndLine()
	_ = u.console.Flush()
	fmt.Print(cursorUp)
	return question
}

const cursorUp = "\x1b[A"

// longestQuestion bounds what is kept of a line of output.
const longestQuestion = 1 << 10

// Write takes the program's output.
func (u *user) Write(p []byte) (int, error) {
	u.writing.Lock()
	defer u.writing.Unlock()
	if end := bytes.LastIndexByte(p, '\n'); end >= 0 {
		u.lastLine = string(p[end+1:])
	} else if len(u.lastLine) < longestQuestion {
		u.lastLine += string(p)
	}
	return u.console.Out.Write(p)
}
