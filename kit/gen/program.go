package gen

import (
	"slices"
	"strings"
	"unicode"
)

// Program is a generated text, with the tree of productions that made it.
type Program struct {
	root *node
	text string
}

// String returns the program's text.
func (p Program) String() string { return p.text }

// A node has a child for each hole of its production; an unused declaration's is nil.
type node struct {
	*production
	children []*node
}

// A scope holds the declarations that one node can make.
type scope struct {
	holes []hole
	used  []bool
	outer *scope
}

func (s *scope) use(word string) {
	for ; s != nil; s = s.outer {
		if i := slices.IndexFunc(s.holes, func(h hole) bool { return h.declaration && h.symbol.word == word }); i >= 0 {
			s.used[i] = true
			return
		}
	}
}

// A builder makes a tree. It follows a plan where there is one, and asks
// choose elsewhere; nesting counts the nodes of the same nonterminal above.
type builder struct {
	choose func(s *symbol, nesting int) *production
	path   []*symbol
}

func build(s *symbol, plan *node, choose func(*symbol, int) *production) Program {
	b := builder{choose: choose}
	root := b.node(s, plan, nil)
	var text strings.Builder
	root.write(&text)
	return Program{root, text.String()}
}

func (b *builder) node(s *symbol, plan *node, in *scope) *node {
	if plan == nil {
		nesting := 0
		for _, above := range b.path {
			if above == s {
				nesting++
			}
		}
		p := b.choose(s, nesting)
		plan = &node{p, make([]*node, len(p.holes))}
	}
	n := &node{plan.production, make([]*node, len(plan.holes))}
	if slices.ContainsFunc(n.holes, func(h hole) bool { return h.declaration }) {
		in = &scope{n.holes, make([]bool, len(n.holes)), in}
	}
	for _, word := range n.words {
		in.use(word)
	}
	b.path = append(b.path, s)
	for grown := true; grown; { // one declaration can use another
		grown = false
		for i, h := range n.holes {
			if n.children[i] == nil && (!h.declaration || in.used[i]) {
				n.children[i], grown = b.node(h.symbol, plan.children[i], in), true
			}
		}
	}
	b.path = b.path[:len(b.path)-1]
	return n
}

func (n *node) write(to *strings.Builder) {
	for i, child := range n.children {
		to.WriteString(n.text[i])
		if child != nil {
			child.write(to)
		}
	}
	to.WriteString(n.text[len(n.children)])
}

// all lists n and its descendants, parents first.
func (n *node) all(list []*node) []*node {
	if n == nil {
		return list
	}
	list = append(list, n)
	for _, child := range n.children {
		list = child.all(list)
	}
	return list
}

func inWord(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// Words counts the names, variables and numbers in a text. It is the size that shrinking lessens.
func Words(text string) int { return len(words(text)) }

func words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !inWord(r) })
}
