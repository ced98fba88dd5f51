// Command dlpsem runs DLP programs and the semantics of DLP's sublanguages.
package main

import (
	"github.com/dlpsem/dlpsem/equiv/engine"
	"github.com/dlpsem/dlpsem/kit/cli"
	"github.com/dlpsem/dlpsem/lang"
)

func main() {
	root := cli.New("dlpsem", engine.Add(lang.All()...)...)
	root.Long = `dlpsem runs DLP, a Prolog with parallel objects and a rendez-vous that can be
backtracked into, and checks its transition rules, its denotations and its engine
against each other. A file's extension names its language.

Exit status: 0 fine; 1 no answer, or a difference; 2 bad usage, bad input or an
uncaught exception; 3 run deadlocked; 4 inconclusive, at a limit or Ctrl-C.`
	root.Example = `  dlpsem run program.dlp
  dlpsem trace program.dlp --observe events
  dlpsem check program.dlp
  dlpsem explore program.dlp --format html > states.html`
	root.AddCommand(runCommand(), replCommand(), nodeCommand())
	cli.Main(root)
}
