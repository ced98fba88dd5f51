package main

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// openTerminal returns the two ends of a pseudo-terminal.
func openTerminal(t *testing.T) (keyboard, terminal *os.File) {
	t.Helper()
	fd, err := unix.Open("/dev/ptmx", unix.O_RDWR|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		t.Skip("there are no pseudo-terminals: ", err)
	}
	keyboard = os.NewFile(uintptr(fd), "keyboard")
	t.Cleanup(func() { keyboard.Close() })
	number, err := unix.IoctlGetInt(fd, unix.TIOCGPTN)
	if err == nil {
		err = unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0)
	}
	if err == nil {
		err = unix.IoctlSetWinsize(fd, unix.TIOCSWINSZ, &unix.Winsize{Row: 24, Col: 80})
	}
	if err == nil {
		terminal, err = os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { terminal.Close() })
	return keyboard, terminal
}

func TestReplAtATerminal(t *testing.T) {
	keyboard, terminal := openTerminal(t)
	repl := exec.CommandContext(t.Context(), "dlpsem", "repl")
	repl.Stdin, repl.Stdout, repl.Stderr = terminal, terminal, terminal
	repl.Env = append(os.Environ(), "TERM=xterm", "XDG_STATE_HOME="+t.TempDir())
	repl.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	if err := repl.Start(); err != nil {
		t.Fatal(err)
	}
	if err := keyboard.SetReadDeadline(time.Now().Add(2 * time.Minute)); err != nil {
		t.Fatal(err)
	}
	const up, ctrlC, prompt = "\x1b[A", "\x03", "?- "
	screen := ""
	for _, step := range [][]string{ // keys, and then what must appear
		{"", prompt},
		{"member(X, [a,b]).\r", "X = a "},
		{";", "X = b.", prompt},
		{up + "\r", "X = a "},
		{"\r", ".", prompt},
		{"atom_le\t(abc, N).\r", "N = 3.", prompt},
		{"write(6 * 7), repeat, fail.\r", "42"},
		{ctrlC, "% interrupted", prompt},
		{"write(6 * 8), read(T).\r", "48", "48"}, // the second is the editor's prompt
		{"answer.\r", "T = answer.", prompt},
		{"trace, $N > 2.\r", "main: Call (1) 3>2 ? "},
		{" ", "main: Exit (1) 3>2 ? "},
		{"a", "% aborted", "[trace] " + prompt},
		{"halt.\r"},
	} {
		if _, err := keyboard.WriteString(step[0]); err != nil {
			t.Fatal(err)
		}
		for _, want := range step[1:] {
			for !strings.Contains(screen, want) {
				var buffer [1024]byte
				n, err := keyboard.Read(buffer[:])
				if screen += string(buffer[:n]); err != nil {
					t.Fatalf("after %q the screen has %q, and not %q: %v", step[0], screen, want, err)
				}
			}
			_, screen, _ = strings.Cut(screen, want)
		}
	}
	if err := repl.Wait(); err != nil {
		t.Error(err)
	}
}
