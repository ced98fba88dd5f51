package library

import (
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/dlpsem/dlpsem/production/internal/machine"
)

func searchBuiltins() []builtin {
	return []builtin{{"atom_concat", 3, atomConcat}, {"sub_atom", 5, subAtom}}
}

// indexedText gives the parts of a text by character, not by byte.
type indexedText struct {
	text    string
	length  int
	offsets []int // of each character and of the end; nil for ASCII
}

func indexText(text string) indexedText {
	t := indexedText{text: text, length: utf8.RuneCountInString(text)}
	if t.length != len(text) {
		t.offsets = make([]int, 0, t.length+1)
		for offset := range text {
			t.offsets = append(t.offsets, offset)
		}
		t.offsets = append(t.offsets, len(text))
	}
	return t
}

func (t indexedText) slice(from, to int) string {
	if t.offsets == nil {
		return t.text[from:to]
	}
	return t.text[t.offsets[from]:t.offsets[to]]
}

// occurrences returns each place where part starts, overlapping ones too.
func (t indexedText) occurrences(part string) (starts []int) {
	for from := 0; from <= t.length; from++ {
		rest := t.slice(from, t.length)
		i := strings.Index(rest, part)
		if i < 0 {
			break
		}
		from += utf8.RuneCountInString(rest[:i])
		starts = append(starts, from)
	}
	return starts
}

func atomConcat(m *machine.Machine, args []cell) bool {
	var text [3]string
	var known [3]bool
	for i, arg := range args {
		if known[i] = !isVar(m, arg); known[i] {
			text[i] = atomicText(m, arg, "atom")
		}
	}
	switch {
	case known[0] && known[1]:
		m.Reserve(int64(len(text[0]) + len(text[1])))
		return unifyText(m, args[2], text[0]+text[1])
	case !known[2]:
		return m.InstantiationError()
	case known[0]:
		rest, ok := strings.CutPrefix(text[2], text[0])
		return ok && unifyAtom(m, args[1], rest)
	case known[1]:
		rest, ok := strings.CutSuffix(text[2], text[1])
		return ok && unifyAtom(m, args[0], rest)
	}
	whole := indexText(text[2])
	return m.Solutions(whole.length+1, func(m *machine.Machine, args []cell, i int) bool {
		return unifyAtom(m, args[0], whole.slice(0, i)) && unifyAtom(m, args[1], whole.slice(i, whole.length))
	})
}

// subAtom is sub_atom(+Atom, ?Before, ?Length, ?After, ?Sub).
func subAtom(m *machine.Machine, args []cell) bool {
	whole := indexText(atomicText(m, args[0], "atom"))
	sizes := [3]int{unknown, unknown, unknown}
	for i, arg := range args[1:4] {
		if !isVar(m, arg) {
			sizes[i] = min(m.MustNatural(arg), whole.length+1)
		}
	}
	before, length, after := sizes[0], sizes[1], sizes[2]
	subKnown := !isVar(m, args[4])
	if subKnown {
		length = utf8.RuneCountInString(m.MustAtom(args[4]))
	}
	count, part := candidateParts(whole.length, before, length, after)
	if subKnown && before == unknown && after == unknown {
		starts := whole.occurrences(m.Name(args[4]))
		count, part = len(starts), func(i int) (int, int) { return starts[i], length }
	}
	return m.Solutions(max(count, 0), func(m *machine.Machine, args []cell, i int) bool {
		before, length := part(i)
		after := whole.length - before - length
		return min(before, length, after) >= 0 &&
			unifyInt(m, args[1], before) && unifyInt(m, args[2], length) && unifyInt(m, args[3], after) &&
			unifyText(m, args[4], whole.slice(before, before+length))
	})
}

const unknown = -1

// candidateParts numbers the parts of a text of n characters that the known sizes allow.
func candidateParts(n, before, length, after int) (count int, part func(i int) (before, length int)) {
	switch {
	case before != unknown && length != unknown:
		return 1, func(int) (int, int) { return before, length }
	case before != unknown && after != unknown:
		return 1, func(int) (int, int) { return before, n - before - after }
	case length != unknown && after != unknown:
		return 1, func(int) (int, int) { return n - length - after, length }
	case before != unknown:
		return n - before + 1, func(i int) (int, int) { return before, i }
	case length != unknown:
		return n - length + 1, func(i int) (int, int) { return i, length }
	case after != unknown:
		return n - after + 1, func(i int) (int, int) { return i, n - after - i }
	}
	startingBefore := func(start int) int { return start*(n+1) - start*(start-1)/2 }
	return startingBefore(n + 1), func(i int) (int, int) {
		start := sort.Search(n, func(start int) bool { return startingBefore(start+1) > i })
		return start, i - startingBefore(start)
	}
}
