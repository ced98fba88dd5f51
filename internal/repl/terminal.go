package repl

import (
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"unicode"

	"github.com/peterh/liner"
	"golang.org/x/term"

	"github.com/dlpsem/dlpsem/internal/limit"
)

// terminal edits lines and reads keys. In between it is in its ordinary mode,
// so that Ctrl-C is a signal and a sudden exit leaves it usable.
type terminal struct {
	editor            *liner.State
	ordinary, editing liner.ModeApplier
	history           *history
	interrupts        chan os.Signal
}

// completer splits a line at the word before the cursor, and returns what that word may become.
type completer = liner.WordCompleter

// openTerminal returns nil unless the input and the output are both a terminal.
func openTerminal(in io.Reader, out io.Writer, complete completer) *terminal {
	if in != os.Stdin || out != os.Stdout || !term.IsTerminal(int(os.Stdout.Fd())) {
		return nil
	}
	ordinary, err := liner.TerminalMode()
	if err != nil {
		return nil
	}
	t := &terminal{editor: liner.NewLiner(), ordinary: ordinary, interrupts: make(chan os.Signal, 1)}
	if t.editing, err = liner.TerminalMode(); err != nil {
		t.editing = ordinary
	}
	_ = ordinary.ApplyMode()                  // a terminal that has gone shows at the next read
	signal.Notify(t.interrupts, os.Interrupt) // one that comes between two goals is ignored
	t.editor.SetCtrlCAborts(true)
	t.editor.SetMultiLineMode(true)
	t.editor.SetTabCompletionStyle(liner.TabPrints)
	t.editor.SetWordCompleter(complete)
	t.history = openHistory(historyPath())
	for _, entry := range t.history.entries {
		t.editor.AppendHistory(entry)
	}
	return t
}

func (t *terminal) close() {
	_ = t.editor.Close() // it only restores the mode
	signal.Stop(t.interrupts)
}

func (t *terminal) line(prompt string) (string, error) {
	_ = t.editing.ApplyMode()
	line, err := t.editor.Prompt(prompt)
	_ = t.ordinary.ApplyMode()
	switch err {
	case nil:
		return line + "\n", nil
	case liner.ErrPromptAborted:
		return "", limit.ErrInterrupted
	case io.EOF:
		fmt.Println()
	}
	return "", err
}

// fits reports whether text can be a prompt.
func (t *terminal) fits(text string) bool {
	width, _, err := term.GetSize(int(os.Stdout.Fd()))
	return err == nil && len(text) < width*3/4 && !strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.C, r) })
}

const (
	ctrlC  = 3
	ctrlD  = 4
	escape = 27
)

// key waits for one key, without Enter.
func (t *terminal) key() (byte, error) {
	if _, err := term.MakeRaw(int(os.Stdin.Fd())); err != nil {
		return 0, err
	}
	defer t.ordinary.ApplyMode()
	var typed [16]byte
	_, err := os.Stdin.Read(typed[:1])
	switch key := typed[0]; {
	case err != nil:
		return 0, err
	case key == ctrlC || key == ctrlD:
		return 0, limit.ErrInterrupted
	case key == '\r':
		return '\n', nil
	case key == escape || key > unicode.MaxASCII: // its other bytes are no keys of their own
		_, err = os.Stdin.Read(typed[1:])
	}
	return typed[0], err
}

func (t *terminal) remember(goal string) {
	for _, entry := range t.history.add(goal) {
		t.editor.AppendHistory(entry)
	}
}
