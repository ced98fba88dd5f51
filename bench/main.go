//go:build unix

// Command bench measures dlpsem beside SWI-Prolog and Maude, and prints the tables
// of docs/performance.md. Run it from the repository's root, on a quiet machine:
//
//	go run ./bench [-write] [GROUP...]
//
// With -write it puts the tables into that page.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const page = "docs/performance.md"

type group struct {
	name    string
	needs   []string // commands
	measure func(*bench) table
}

var groups = []group{
	{"machine", []string{"swipl", "maude"}, (*bench).machine},
	{"prolog", []string{"swipl"}, (*bench).prolog},
	{"objects", []string{"swipl"}, (*bench).objects},
	{"explore", []string{"maude"}, (*bench).explore},
	{"nodes", nil, (*bench).nodes},
	{"scaling", nil, (*bench).scaling},
	{"other", []string{"swipl"}, (*bench).other},
}

// table has its heading as its first row.
type table [][]string

func (t table) String() string {
	var text strings.Builder
	for i, row := range t {
		text.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			text.WriteString(strings.Repeat("| --- ", len(row)) + "|\n")
		}
	}
	return text.String()
}

func main() {
	log.SetFlags(0)
	write := flag.Bool("write", false, "put the tables into "+page)
	flag.Parse()
	if err := run(flag.Args(), *write); err != nil {
		log.Fatal(err)
	}
}

func choose(names []string) ([]group, error) {
	var chosen []group
	var known []string
	for _, g := range groups {
		if known = append(known, g.name); len(names) == 0 || slices.Contains(names, g.name) {
			chosen = append(chosen, g)
		}
	}
	if i := slices.IndexFunc(names, func(name string) bool { return !slices.Contains(known, name) }); i >= 0 {
		return nil, fmt.Errorf("there is no group %s; there are %s", names[i], strings.Join(known, ", "))
	}
	for _, g := range chosen {
		for _, command := range g.needs {
			if _, err := exec.LookPath(command); err != nil {
				return nil, fmt.Errorf("the group %s needs %s (Debian: swi-prolog-nox, maude)", g.name, command)
			}
		}
	}
	return chosen, nil
}

func run(names []string, write bool) error {
	chosen, err := choose(names)
	if err != nil {
		return err
	}
	text, err := os.ReadFile(page)
	if err != nil {
		return fmt.Errorf("run this from the repository's root: %w", err)
	}
	scratch, err := os.MkdirTemp("", "dlpsem-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	b := &bench{scratch: scratch, dlpsem: filepath.Join(scratch, "dlpsem")}
	b.once(command{"go", "build", "-o", b.dlpsem, "./cmd/dlpsem"})
	for _, g := range chosen {
		measured := g.measure(b)
		if b.err != nil {
			return b.err
		}
		fmt.Printf("%s\n%v\n", g.name, measured)
		marker := "<!-- bench " + g.name + " -->\n"
		text = regexp.MustCompile(marker+`(\|.*\n)*`).ReplaceAllLiteral(text, []byte(marker+measured.String()))
	}
	if !write {
		return nil
	}
	return os.WriteFile(page, text, 0o644)
}
