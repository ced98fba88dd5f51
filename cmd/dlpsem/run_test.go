package main

import (
	"errors"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"dlpsem": main}) }

// status is the script command "status N ARGS...": dlpsem ARGS... must exit with status N.
func status(ts *testscript.TestScript, _ bool, args []string) {
	got, err := 0, ts.Exec("dlpsem", args[1:]...)
	if failed, ok := errors.AsType[*exec.ExitError](err); ok {
		got = failed.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("the exit status is %d", got)
	}
}

var scriptCommands = map[string]func(*testscript.TestScript, bool, []string){"status": status}

func TestRun(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/run", Cmds: scriptCommands})
}
