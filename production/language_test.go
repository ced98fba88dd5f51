package production_test

// Each case in testdata/language is a line "%% name", a program, and the lines
// "%> text" that it must print in every schedule. Text that ends in ... is a prefix.

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/syntax"
)

type languageCase struct {
	name, file, program string
	want                []string
}

func languageCases(t *testing.T) (cases []languageCase) {
	paths, _ := filepath.Glob("testdata/language/*.txt")
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, text := range strings.Split("\n"+string(data), "\n%% ")[1:] {
			name, rest, _ := strings.Cut(text, "\n")
			parts := strings.Split(strings.TrimSpace(rest), "\n%> ")
			c := languageCase{name, "t.dlp", parts[0] + "\n", parts[1:]}
			if strings.HasSuffix(name, "(.pl)") {
				c.file = "t.pl"
			}
			cases = append(cases, c)
		}
	}
	if len(cases) == 0 {
		t.Fatal("no cases")
	}
	return cases
}

// page collects text from any goroutine.
type page struct {
	mu   sync.Mutex
	text strings.Builder
}

func (p *page) Write(b []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.text.Write(b)
}

// lines leaves out the excerpts of the source that messages show.
func (p *page) lines() (lines []string) {
	for line := range strings.Lines(p.text.String()) {
		if line = strings.TrimSuffix(line, "\n"); strings.TrimSpace(line) == "^" {
			lines = lines[:len(lines)-1]
		} else {
			lines = append(lines, line)
		}
	}
	return lines
}

// check runs the case on an engine that prepare has seen first.
func (c languageCase) check(t *testing.T, run string, options production.Options, prepare func(*production.Engine)) {
	var out page
	options.Output, options.Errors = &out, &out
	engine := production.New(options)
	defer engine.Close()
	prepare(engine)
	err := engine.Load(t.Context(), c.file, []byte(c.program))
	for _, goal := range engine.Goals() {
		answered := false
		if err != nil {
			break
		}
		for answer, fault := range engine.Solve(t.Context(), goal) {
			if answered, err = true, fault; err == nil {
				fmt.Fprintln(&out, answer)
			}
		}
		if !answered {
			fmt.Fprintln(&out, "no")
		}
	}
	if err == nil {
		err = engine.Wait(t.Context())
	}
	if err != nil {
		fmt.Fprintln(&out, err)
	}
	if got := out.lines(); !slices.EqualFunc(got, c.want, fits) {
		t.Fatalf("the run %s printed\n%s\nand not\n%s", run, strings.Join(got, "\n"), strings.Join(c.want, "\n"))
	}
}

func fits(got, want string) bool {
	prefix, open := strings.CutSuffix(want, "...")
	return got == want || open && strings.HasPrefix(got, prefix)
}

// allChoices returns the choices of every schedule that can have another outcome.
func allChoices(t *testing.T, c languageCase) (all [][]int) {
	engine := production.New(production.Options{})
	if _, faulty := engine.Load(t.Context(), c.file, []byte(c.program)).(syntax.ErrorList); faulty {
		return nil
	}
	for s, err := range engine.Schedules(t.Context(), production.Search{}) {
		if err != nil || s.End == production.StepLimit {
			t.Fatalf("the search ended with %v, %v", s.End, err)
		}
		all = append(all, s.Choices)
	}
	return all
}

func TestLanguage(t *testing.T) {
	for _, c := range languageCases(t) {
		t.Run(c.name, func(t *testing.T) {
			runs := []production.Options{{}, {Spread: true}, {Spread: true, Hints: true, Observe: func(production.Event) {}}}
			for seed := range uint64(8) {
				runs = append(runs, production.Options{Seed: &seed})
			}
			for _, choices := range allChoices(t, c) {
				runs = append(runs, production.Options{Replay: choices})
			}
			for i, options := range runs {
				c.check(t, fmt.Sprint(i), options, func(*production.Engine) {})
			}
		})
	}
}
