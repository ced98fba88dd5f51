package b1

import (
	"github.com/dlpsem/dlpsem/kit/gen"
	"github.com/dlpsem/dlpsem/lang/b0"
)

// Grammar generates programs of B1. The main goal mostly sends and the objects
// mostly receive, so that they meet. The action here fails in o1 alone.
var Grammar = b0.Grammar.Extend(gen.Grammar{
	"action": {"here", "$output", "$input"},
}).Replace(gen.Grammar{
	"program": {"$?o1$?o2$?no$?here$?p$?q?- new(o1); $main.\n"},
	"here":    {"fails here in o1.\n"},
	"o1":      {"object o1 = p1.\np1 <- $first.\n"},
	"o2":      {"object o2 = p2.\np2 <- $second.\n"},
	"main":    {"$sender", "$sender", "new(o2); $sender", "$receiver", "$sender; fail", "$sender; new(o2)"},
	"first":   {"$receiver", "$receiver", "$receiver; p1", "$sender", "new(o2); $receiver"},
	"second":  {"$receiver", "$sender", "$sender; p2", "$body"},
	"sender":  {"$output", "$output", "$goal; $sender", "$sender; $goal", "$sender; $sender", "($sender [] $sender)"},
	"receiver": {
		"$input", "$input", "$goal; $receiver", "$receiver; $goal", "$receiver; $receiver",
		"($receiver [] $receiver)", "($receiver [] $receiver)",
	},
	"output": {"k!x", "k!x", "k!x", "k!y", "k!y", "l!x"},
	"input":  {"k?x", "k?x", "k?x", "k?y", "k?y", "l?x"},
})
