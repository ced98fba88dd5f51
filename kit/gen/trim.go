package gen

import (
	"regexp"
	"slices"
	"strings"
)

// longestCut is the most tokens that Trim removes at once within a line.
const longestCut = 12

// Trim shrinks a text without a grammar: it removes lines, runs of tokens and parentheses
// for as long as the rest fails. So it reaches below what a grammar always
// writes. Most of its candidates are ill formed, and fails must say no to those.
func Trim(text string, fails func(text string) bool) string {
	token := regexp.MustCompile(`(?:[\pL\pN_]+|[-+*/\\<>=:?@#&~^]+|\[\]|\S) *|\s+`)
	tried := map[string]bool{text: true}
	try := func(pieces []string) bool {
		candidate := strings.Join(pieces, "")
		if tried[candidate] {
			return false
		}
		if tried[candidate] = true; fails(candidate) {
			text = candidate
		}
		return text == candidate
	}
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
				if rest := slices.Concat(pieces[:at], pieces[at+n:]); try(rest) {
					pieces = rest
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
		for _, pair := range groupings(text) {
			if try([]string{text[:pair[0]], text[pair[0]+1 : pair[1]], text[pair[1]+1:]}) {
				break
			}
		}
	}
	return text
}

// groupings lists the places of the pairs of parentheses that don't hold a name's arguments.
func groupings(text string) (pairs [][2]int) {
	var open []int
	for i, r := range text {
		if last := len(open) - 1; r == '(' {
			open = append(open, i)
		} else if r == ')' && last >= 0 {
			if start := open[last]; start == 0 || !inWord(rune(text[start-1])) {
				pairs = append(pairs, [2]int{start, i})
			}
			open = open[:last]
		}
	}
	return pairs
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
