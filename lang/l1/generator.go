package l1

import (
	"github.com/dlpsem/dlpsem/kit/gen"
	"github.com/dlpsem/dlpsem/lang/l0"
)

// Grammar generates programs of L1. Every procedure is given the channel C. The
// main goal mostly sends and the objects mostly receive, so that they meet.
var Grammar = l0.Grammar.Extend(gen.Grammar{
	"action": {"C!$message"},
}).Replace(gen.Grammar{
	"program": {"$?v$?w$?p$?q$?c$?d?- C :: new(channel); new(c($term, C)); $main.\n"},
	"context": {", C"},
	"c":       {"object c {\n$?v$?w$?p$?q c(T, C) <- $first.\n}\n"},
	"d":       {"object d {\n$?v$?w$?p$?q d(T, C) <- $second.\n}\n"},
	"main": {
		"$sender", "$sender; $show", "$sender; $show", "$receiver; $show",
		"new(d($term, C)); $sender; $show", "new(c($term, C)); $sender",
		"Y :: new(channel); new(d(T, Y)); C!Y; $goal",
	},
	"first":  {"$receiver", "$receiver; $show", "$receiver; $show", "$receiver; c($term, C)", "$sender; $show", "C?Y; Y!$message"},
	"second": {"$receiver; $show", "$sender", "$sender; $show", "$sender; d($term, C)"},
	"sender": {"C!$message", "C!$message", "C!$message", "$goal; $sender", "$sender; $goal", "$sender; $sender", "($sender [] $sender)"},
	"receiver": {
		"C?$message", "C?$message", "C?$message", "$goal; $receiver", "$receiver; $goal", "$receiver; $receiver",
		"($receiver [] $receiver)", "($receiver [] u(X); $receiver)",
	},
	"message": {"X", "$term", "$term", "g(X, $term)", "g($term, X)"},
})
