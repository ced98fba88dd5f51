package gen

import (
	"regexp"
	"slices"
	"strings"
)

// longestCut is the most tokens that Trim removes at once within a line.
const longestCut = 12

// Trim shrinks a text without a grammar: it removes lines, and runs of tokens,
// for as long as the rest fails. So it reaches below what a grammar always
// writes. Most of its candidates are ill formed, and fails must say no to those.
func Trim(text string, fails func(text string) bool) string {
	token := regexp.MustCompile(`(?:[\pL\pN_]+|[-+*/\\<>=:?@#&~^]+|\[\]|\S) *|\s+`)
	tried := map[string]bool{text: true}
	// cut removes runs of up to longest pieces.
	cut := func(pieces []string, longest int) {
		for at := 0; at < len(pieces); at++ {
			for n := min(longest, len(pieces)-at); n > 0; n-- {
				if !removable(pieces[at : at+n]) {
					continue
				}
				if at > 0 && at+n < len(pieces) && joins(pieces[at-1], pieces[at+n]) {
					continue
				}
				rest := slices.Concat(pieces[:at], pieces[at+n:])
				candidate := strings.Join(rest, "")
				if tried[candidate] {
					continue
				}
				tried[candidate] = true
				if fails(candidate) {
					pieces, text = rest, candidate
					at--
					break
				}
			}
		}
	}
	for before := ""; before != text; {
		before = text
		lines := strings.SplitAfter(text, "\n")
		cut(lines, len(lines))
		cut(token.FindAllString(text, -1), longestCut)
	}
	return text
}

// joins reports whether two pieces would run together into one word.
func joins(left, right string) bool { return Words(left+right) < Words(left)+Words(right) }

// removable reports whether the pieces hold a word, and brackets only in pairs.
func removable(pieces []string) bool {
	text, open := strings.Join(pieces, ""), 0
	for _, r := range text {
		switch r {
		case '(', '[', '{':
			open++
		case ')', ']', '}':
			if open--; open < 0 {
				return false
			}
		}
	}
	return open == 0 && strings.ContainsFunc(text, inWord)
}
