package gen

import (
	"iter"
	"math/rand/v2"
)

// OfSize yields every program that departs from first productions in exactly
// size places. Size 0 is the simplest program.
func (g *Generator) OfSize(size int) iter.Seq[Program] {
	type choice struct{ taken, of int }
	return func(yield func(Program) bool) {
		// The choices turn like an odometer, and each setting is built afresh.
		var choices []choice
		for {
			next, departures := 0, 0
			p := build(g.start, nil, func(s *symbol, _ int) *production {
				if departures == size {
					return s.distinct[0]
				}
				if next == len(choices) {
					choices = append(choices, choice{0, len(s.distinct)})
				}
				taken := choices[next].taken
				next, departures = next+1, departures+min(taken, 1)
				return s.distinct[taken]
			})
			if departures == size && !yield(p) {
				return
			}
			for len(choices) > 0 && choices[len(choices)-1].taken+1 == choices[len(choices)-1].of {
				choices = choices[:len(choices)-1]
			}
			if len(choices) == 0 {
				return
			}
			choices[len(choices)-1].taken++
		}
	}
}

// maxNesting bounds how often a drawn nonterminal lies within itself.
const maxNesting = 3

// Draw makes a program from choices: choose(n) returns a number below n, and
// smaller numbers give simpler programs. So a library that shrinks its draws,
// as rapid does, shrinks the program.
func (g *Generator) Draw(choose func(n int) int) Program {
	return g.draw(choose, func(*production) bool { return true })
}

// Random returns the program numbered index in the endless series that seed names.
//
// Half of the programs do without a random part of the grammar, so that what is
// left meets more often (Groce and others, "Swarm Testing").
func (g *Generator) Random(seed, index uint64) Program {
	r := rand.New(rand.NewPCG(seed, index*0x9e3779b97f4a7c15))
	if r.IntN(2) == 0 {
		return g.Draw(r.IntN)
	}
	kept := map[*production]bool{}
	return g.draw(r.IntN, func(p *production) bool {
		if _, decided := kept[p]; !decided {
			kept[p] = r.IntN(3) > 0
		}
		return kept[p]
	})
}

func (g *Generator) draw(choose func(n int) int, allowed func(*production) bool) Program {
	limit := 1 + choose(maxNesting)
	var open []*production
	return build(g.start, nil, func(s *symbol, nesting int) *production {
		if len(s.distinct) == 1 {
			return s.distinct[0]
		}
		open = open[:0]
		for _, p := range s.weighted {
			if (!p.recursive || nesting < limit) && allowed(p) {
				open = append(open, p)
			}
		}
		if len(open) == 0 {
			return s.distinct[0]
		}
		return open[choose(len(open))]
	})
}
