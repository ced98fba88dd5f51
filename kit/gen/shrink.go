package gen

import (
	"cmp"
	"slices"
)

// Shrink returns a program that fails as p does, and none of whose smaller
// neighbours fails. A neighbour has one subtree replaced: by the simplest of its
// nonterminal, by another subtree of the program, or by another production over
// the same parts; or it has one production replaced throughout. A declaration
// goes when its last use does. The grammar's smallest programs are tried too.
func (p Program) Shrink(fails func(text string) bool) Program {
	tried := map[string]bool{p.text: true}
	p = p.descend(tried, fails)
	g, left := Generator{p.root.of}, smallestTried
	for size := range largestSizeTried + 1 {
		for small := range g.OfSize(size) {
			if left--; left < 0 {
				return p
			}
			if small.measure().compare(p.measure()) < 0 && !tried[small.text] && fails(small.text) {
				p = small.descend(tried, fails)
			}
		}
	}
	return p
}

// Bounds on the smallest programs that Shrink tries.
const (
	smallestTried    = 300
	largestSizeTried = 4
)

func (p Program) descend(tried map[string]bool, fails func(string) bool) Program {
	for shrunk := true; shrunk; {
		shrunk = false
		for i := 0; i < len(p.root.all(nil)); i++ {
			for _, smaller := range p.neighbours(i) {
				if tried[smaller.text] {
					continue
				}
				tried[smaller.text] = true
				if fails(smaller.text) {
					p, shrunk = smaller, true
					i--
					break
				}
			}
		}
	}
	return p
}

// neighbours lists the smaller programs that differ from p at its i-th node, the smallest first.
func (p Program) neighbours(i int) []Program {
	nodes := p.root.all(nil)
	old, limit := nodes[i], p.measure()
	type measured struct {
		Program
		measure
	}
	var found []measured
	try := func(replace func(*node) *node) {
		q := build(p.root.of, p.root.rewritten(replace), func(s *symbol, _ int) *production { return s.distinct[0] })
		if m := q.measure(); m.compare(limit) < 0 {
			found = append(found, measured{q, m})
		}
	}
	put := func(replacement *node) {
		try(func(n *node) *node {
			if n == old {
				return replacement
			}
			return n
		})
	}
	for _, other := range nodes {
		if other.of == old.of && other != old {
			put(other)
		}
	}
	for _, other := range old.of.distinct {
		put(&node{other, make([]*node, len(other.holes))})
		if other == old.production {
			continue
		}
		for skip := range max(1, len(old.children)) {
			put(old.recast(other, skip))
		}
		try(func(n *node) *node {
			if n.production == old.production {
				return n.recast(other, 0)
			}
			return n
		})
	}
	slices.SortStableFunc(found, func(a, b measured) int { return a.compare(b.measure) })
	programs := make([]Program, len(found))
	for k, m := range found {
		programs[k] = m.Program
	}
	return programs
}

// rewritten copies the tree, with replace(m) for each node m. It doesn't look inside a replacement.
func (n *node) rewritten(replace func(*node) *node) *node {
	if n == nil {
		return nil
	}
	if other := replace(n); other != n {
		return other
	}
	out := &node{n.production, make([]*node, len(n.children))}
	for i, child := range n.children {
		out.children[i] = child.rewritten(replace)
	}
	return out
}

// recast fills p's holes with the parts of n that fit, children before deeper
// ones, leaving out the first skip children.
func (n *node) recast(p *production, skip int) *node {
	parts := slices.Clone(n.children[skip:])
	for _, child := range n.children[skip:] {
		if child != nil {
			parts = append(parts, child.all(nil)[1:]...)
		}
	}
	out := &node{p, make([]*node, len(p.holes))}
	for i, h := range p.holes {
		if k := slices.IndexFunc(parts, func(m *node) bool { return m != nil && m.of == h.symbol }); k >= 0 {
			out.children[i], parts[k] = parts[k], nil
		}
	}
	return out
}

// measure orders programs: fewer words, then earlier productions.
type measure struct{ words, lateness, nodes int }

func (p Program) measure() measure {
	m := measure{words: Words(p.text)}
	for _, n := range p.root.all(nil) {
		m.lateness += n.index
		m.nodes++
	}
	return m
}

func (m measure) compare(o measure) int {
	return cmp.Or(m.words-o.words, m.lateness-o.lateness, m.nodes-o.nodes)
}
