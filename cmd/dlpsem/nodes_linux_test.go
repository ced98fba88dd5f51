package main

// The tests of nodes that need signals, or a look at /proc.

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

func (p *process) signal(s os.Signal) func() { return func() { _ = p.Process.Signal(s) } }

// children returns the processes that p has started.
func (p *process) children() (pids []int) {
	for _, path := range must(filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", p.Process.Pid))) {
		text, _ := os.ReadFile(path) // a thread may have ended
		for pid := range strings.FieldsSeq(string(text)) {
			pids = append(pids, must(strconv.Atoi(pid)))
		}
	}
	if len(pids) == 0 {
		p.t.Skip("this kernel does not list a process's children")
	}
	return pids
}

// listeners returns the addresses on which a process listens, as the kernel writes them.
func listeners(pid int) (addresses []string) {
	var files []string
	for _, path := range must(filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", pid))) {
		target, _ := os.Readlink(path)
		files = append(files, target)
	}
	for _, table := range []string{"tcp", "tcp6"} {
		text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/net/%s", pid, table))
		for line := range strings.Lines(string(text)) {
			const listening = "0A"
			if f := strings.Fields(line); f[3] == listening && slices.Contains(files, "socket:["+f[9]+"]") && !slices.Contains(addresses, f[1]) {
				addresses = append(addresses, f[1])
			}
		}
	}
	return addresses
}

func TestNodesOfARunArePrivate(t *testing.T) {
	t.Parallel()
	run := startRun(t, "?- write(ready)@1, read(_).", "--nodes", "3")
	run.await("ready")
	for _, pid := range run.children() {
		line := string(must(os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))))
		if line != "dlpsem\x00node\x00--child\x00" || listeners(pid) != nil {
			t.Errorf("a node is %q, and listens on %v", line, listeners(pid))
		}
	}
	var addresses []string
	eventually(t, func() bool { // the kernel's table is no snapshot
		addresses = listeners(run.Process.Pid)
		return addresses != nil
	}, run.output)
	host, port, _ := strings.Cut(addresses[0], ":")
	if len(addresses) != 1 || host != "0100007F" && host != "7F000001" {
		t.Fatalf("the run listens on %v", addresses)
	}
	_, err := nats.Connect(fmt.Sprint("nats://127.0.0.1:", must(strconv.ParseUint(port, 16, 16))), nats.Timeout(patience))
	if err == nil || !strings.Contains(err.Error(), "Authorization Violation") {
		t.Errorf("to connect without the secret gave %v", err)
	}
	run.proceed()
	run.ends(0, "ready")
}

func TestNodesOfARunThatAreKilledAreNoticed(t *testing.T) {
	t.Parallel()
	run := startRun(t, "?- (write(napping), nl, sleep(1000))@1.", "--nodes", "2")
	run.await("napping")
	_ = syscall.Kill(run.children()[0], syscall.SIGKILL)
	run.ends(2, "napping\nwarning: node 1 is down: its process has ended (signal: killed)\np.dlp:1:...uncaught exception: node_down(1)...")
}

func TestNodesThatAreStoppedSaySo(t *testing.T) {
	t.Parallel()
	b := newBroker(t, &server.Options{})
	victim, _ := b.node("a"), b.node("b")
	catches(t, b.run(3, waiter), victim.signal(syscall.SIGTERM), "it was stopped")
	victim.ends(0, "...")
}

func TestNodesThatAreCutOffAreNoticedAndComeBack(t *testing.T) {
	slow(t)
	b := newBroker(t, &server.Options{})
	victim, _ := b.node("a"), b.node("b")
	catches(t, b.run(3, waiter), victim.signal(syscall.SIGSTOP), "...nothing has been heard from it")
	victim.signal(syscall.SIGCONT)()
	victim.await("left")
	b.run(3, hello).ends(0, "10")
}
