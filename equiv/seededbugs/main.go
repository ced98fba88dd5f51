// Command seededbugs measures the properties: it puts one bug at a time into the
// engine, the rules or the equations, and sees whether generated programs find it.
//
//	go run ./equiv/seededbugs [-seed N] [-show] [PATTERN]
//
// The bugs are in bugs/. Each is applied with go test -overlay, so the tree is
// not touched. The search is that of dlpsem fuzz, over all languages and
// properties: it is not told where the bug is. PATTERN selects bugs by PART/NAME.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/dlpsem/dlpsem/equiv"
	"github.com/dlpsem/dlpsem/internal/exit"
	"github.com/dlpsem/dlpsem/kit/gen"
)

// catch is what TestHunt writes.
type catch struct {
	Failure  *equiv.Failure // nil if the bug survived
	Programs int
	Seconds  float64 // of processor time, until the failure was met
}

func main() {
	seed := flag.Uint64("seed", 1, "the seed of the random programs")
	seconds := flag.Float64("seconds", 10, "the processor time allowed for finding each bug")
	show := flag.Bool("show", false, "print each shrunk program")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := measure(ctx, flag.Arg(0), *show, fmt.Sprint("-hunt.seed=", *seed), fmt.Sprint("-hunt.seconds=", *seconds))
	stop()
	os.Exit(int(exit.Report(os.Stderr, err)))
}

func measure(ctx context.Context, pattern string, show bool, flags ...string) error {
	root, bugs, err := selectBugs(pattern)
	if err != nil {
		return err
	}
	// Otherwise a fault that is there already would be counted as every bug.
	if c, err := hunt(ctx, root, bug{}, flags); err != nil {
		return err
	} else if c.Failure != nil {
		return fmt.Errorf("with no bug applied, %s", c.Failure)
	}
	const row = "%-44s %-9s %-11s %8v %8v %6v\n"
	fmt.Printf(row, "bug", "language", "property", "programs", "seconds", "words")
	var seconds []float64
	var words []int
	for _, b := range bugs {
		c, err := hunt(ctx, root, b, flags)
		if ctx.Err() != nil {
			return exit.Inconclusive
		}
		name := b.part + "/" + b.name
		switch f := c.Failure; {
		case err != nil:
			fmt.Printf("%-44s not measured: %v\n", name, err)
		case f == nil:
			fmt.Printf(row, name, "SURVIVED", "", c.Programs, fmt.Sprintf("%.2f", c.Seconds), "")
		default:
			seconds, words = append(seconds, c.Seconds), append(words, gen.Words(f.Text))
			fmt.Printf(row, name, f.Language, f.Property, c.Programs, fmt.Sprintf("%.2f", c.Seconds), gen.Words(f.Text))
			if show {
				fmt.Printf("\n%s\n%s\n\n", b.summary, f)
			}
		}
	}
	fmt.Printf("\ncaught %d of %d", len(words), len(bugs))
	if n := len(words); n > 0 {
		slices.Sort(seconds)
		slices.Sort(words)
		fmt.Printf("; seconds: median %.2f, most %.2f; words: median %d, most %d", seconds[n/2], seconds[n-1], words[n/2], words[n-1])
	}
	fmt.Println()
	if len(words) < len(bugs) {
		return exit.Negative
	}
	return nil
}

func selectBugs(pattern string) (root string, bugs []bug, err error) {
	wanted, err := regexp.Compile(pattern)
	if err != nil {
		return "", nil, err
	}
	if root, err = moduleRoot(); err != nil {
		return "", nil, err
	}
	if bugs, err = readBugs(root); err != nil {
		return "", nil, err
	}
	if bugs = slices.DeleteFunc(bugs, func(b bug) bool { return !wanted.MatchString(b.part + "/" + b.name) }); len(bugs) == 0 {
		return "", nil, fmt.Errorf("no bug in %s matches %q", filepath.Join(root, "equiv", "seededbugs", "bugs"), pattern)
	}
	return root, bugs, nil
}

func moduleRoot() (string, error) {
	out, err := exec.Command("go", "env", "GOMOD").Output()
	return filepath.Dir(strings.TrimSpace(string(out))), err
}

// patience is how long a hunt may take by the clock, with shrinking, on a busy machine.
const patience = 5 * time.Minute

func hunt(ctx context.Context, root string, b bug, flags []string) (c catch, err error) {
	dir, err := os.MkdirTemp("", "seededbug")
	if err != nil {
		return c, err
	}
	defer os.RemoveAll(dir)
	overlay, err := b.overlay(root, dir)
	if err != nil {
		return c, err
	}
	result := filepath.Join(dir, "catch.json")
	cmd := exec.CommandContext(ctx, "go", append([]string{
		"test", "-overlay", overlay, "-vet=off", "-count=1", "-timeout", patience.String(), "-run", "^TestHunt$",
		"./equiv/seededbugs", "-hunt.result=" + result,
	}, flags...)...)
	cmd.Dir = root
	if out, err := cmd.CombinedOutput(); err != nil {
		return c, fmt.Errorf("%w\n%.2000s", err, out)
	}
	data, err := os.ReadFile(result)
	if err != nil {
		return c, err
	}
	err = json.Unmarshal(data, &c)
	return c, err
}
