package gen

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

const (
	start       = "program"
	holePattern = `\$\$|\$\??(?:\w+|\{\w+\})`
	copyMark    = "__" // sets apart the nonterminals of the grammars in a union
)

// Generator is a checked [Grammar]. It is safe for concurrent use.
type Generator struct{ start *symbol }

type symbol struct {
	word     string        // that uses it, if it is a declaration
	distinct []*production // in the grammar's order
	weighted []*production // with repetitions
}

// A production reads text[0] holes[0] text[1] ... text[len(holes)].
type production struct {
	of        *symbol
	index     int // in of.distinct
	text      []string
	holes     []hole
	words     []string // of text
	recursive bool     // it can lead back to its own nonterminal
}

type hole struct {
	symbol      *symbol
	declaration bool
}

// Compile checks that every nonterminal is defined, and that first productions end.
func (g Grammar) Compile() (*Generator, error) {
	if len(g[start]) == 0 {
		return nil, errors.New("the grammar has no production for $" + start)
	}
	names := slices.Sorted(maps.Keys(g))
	symbols := map[string]*symbol{}
	for _, name := range names {
		if len(g[name]) > 0 {
			word, _, _ := strings.Cut(name, copyMark)
			symbols[name] = &symbol{word: word}
		}
	}
	holes := regexp.MustCompile(holePattern)
	for _, name := range names {
		s, seen := symbols[name], map[string]*production{}
		for _, template := range g[name] {
			if seen[template] == nil {
				p, err := parse(template, holes, func(hole string) *symbol { return symbols[hole+name[len(s.word):]] })
				if err != nil {
					return nil, fmt.Errorf("the production %q of $%s: %w", template, name, err)
				}
				p.of, p.index = s, len(s.distinct)
				s.distinct, seen[template] = append(s.distinct, p), p
			}
			s.weighted = append(s.weighted, seen[template])
		}
	}
	for _, name := range names {
		s := symbols[name]
		if s == nil {
			continue
		}
		if s.distinct[0].reaches(s, true, map[*symbol]bool{}) {
			return nil, fmt.Errorf("the first production of $%s leads back to $%[1]s: put a simpler one first", name)
		}
		for _, p := range s.distinct {
			p.recursive = p.reaches(s, false, map[*symbol]bool{})
		}
	}
	return &Generator{symbols[start]}, nil
}

func parse(template string, holes *regexp.Regexp, lookup func(string) *symbol) (*production, error) {
	p := &production{text: []string{""}}
	at := 0
	for _, m := range holes.FindAllStringIndex(template, -1) {
		p.text[len(p.holes)] += template[at:m[0]]
		at = m[1]
		written := template[m[0]:m[1]]
		if written == "$$" {
			p.text[len(p.holes)] += "$"
			continue
		}
		name := strings.Trim(written, "$?{}")
		if lookup(name) == nil {
			return nil, fmt.Errorf("$%s has no production", name)
		}
		p.holes = append(p.holes, hole{lookup(name), written[1] == '?'})
		p.text = append(p.text, "")
	}
	p.text[len(p.holes)] += template[at:]
	for _, text := range p.text {
		p.words = append(p.words, words(text)...)
	}
	return p, nil
}

// reaches reports whether p can lead to target, by first productions alone if firstOnly.
func (p *production) reaches(target *symbol, firstOnly bool, seen map[*symbol]bool) bool {
	for _, h := range p.holes {
		if h.symbol == target {
			return true
		}
		if seen[h.symbol] {
			continue
		}
		seen[h.symbol] = true
		for _, next := range h.symbol.distinct {
			if next.reaches(target, firstOnly, seen) {
				return true
			}
			if firstOnly {
				break
			}
		}
	}
	return false
}
