package simplify

import (
	"strings"

	"github.com/dlpsem/dlpsem/term"
)

// Source returns a translated goal as a user would write it, and whether it is a
// special form. It returns nil for a primitive that is only part of a goal.
func Source(goal term.Term) (shown term.Term, special bool) {
	name, args, _ := term.Callable(goal)
	switch (indicator{name, len(args)}) {
	case indicator{"$call", 2}:
		return term.New("!", args...), true
	case indicator{"$receive", 2}, indicator{"$resume", 1}:
		return term.New("?", args...), true
	case indicator{"$start", 3}:
		return term.New("=", args[2], term.New("!", args[:2]...)), true
	case indicator{"$fork", 4}:
		return term.New("=", args[3], term.New("!", self, placed(args[0], args[2]))), true
	case indicator{"$spawn", 3}:
		return term.New("@", args[0], args[2]), true
	case indicator{"$new", 3}:
		return term.New("=", args[2], term.New("new", placed(args[0], args[1]))), true
	case indicator{"$accept", 1}:
		methods, _ := term.Items(args[0])
		return term.New("accept", methods...), true
	case indicator{"$take", 2}:
		return term.New("accept", args[0]), true
	}
	if strings.HasPrefix(string(name), "$") {
		return nil, false
	}
	return unmarked(goal, 0), false
}

func placed(t, node term.Term) term.Term {
	if node == here {
		return t
	}
	return term.New("@", t, node)
}

// unmarked removes the marks of translation from the goals within a goal.
func unmarked(goal term.Term, depth int) term.Term {
	name, args, _ := term.Callable(goal)
	key := indicator{name, len(args)}
	switch {
	case depth > maxShownDepth:
		return term.Atom("...")
	case key == indicator{"$at", 2} || key == indicator{"$expanded", 1}:
		if shown, _ := Source(args[len(args)-1]); shown != nil && !isMark(args[len(args)-1]) {
			return shown
		}
		return unmarked(args[len(args)-1], depth+1)
	case len(args) == 0 || !IsControl(name, len(args)) && goalArguments[key] == 0:
		return goal
	}
	shown := make([]term.Term, len(args))
	for i, arg := range args {
		shown[i] = unmarked(arg, depth+1)
	}
	return term.New(name, shown...)
}

const maxShownDepth = 50

func isMark(t term.Term) bool {
	name, _, _ := term.Callable(t)
	return name == "$at" || name == "$expanded"
}
