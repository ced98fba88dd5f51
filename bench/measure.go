//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

// bench runs commands. After one has failed it runs no more, and keeps the error.
type bench struct {
	dlpsem, scratch string
	err             error
}

type command []string

// cost is that of a whole process.
type cost struct {
	cpu, wall float64 // seconds
	mib       float64 // peak resident memory
	output    string
}

func (b *bench) failf(format string, args ...any) {
	if b.err == nil {
		b.err = fmt.Errorf(format, args...)
	}
}

func (b *bench) once(c command) cost {
	if b.err != nil {
		return cost{}
	}
	var output, errors bytes.Buffer
	process := exec.Command(c[0], c[1:]...)
	process.Stdout, process.Stderr = &output, &errors
	start := time.Now()
	if err := process.Run(); err != nil {
		b.failf("%s: %v\n%s", strings.Join(c, " "), err, &errors)
		return cost{}
	}
	wall, state := time.Since(start), process.ProcessState
	mib := float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024
	if runtime.GOOS == "darwin" { // it counts bytes, and not kibibytes
		mib /= 1024
	}
	return cost{(state.UserTime() + state.SystemTime()).Seconds(), wall.Seconds(), mib, output.String()}
}

// inTurn runs the commands one after another, for some rounds, and gives the medians of each.
func (b *bench) inTurn(rounds int, commands ...command) []cost {
	runs := make([][]cost, len(commands))
	for range rounds {
		for i, c := range commands {
			runs[i] = append(runs[i], b.once(c))
		}
	}
	var medians []cost
	for _, costs := range runs {
		median := func(of func(cost) float64) float64 {
			var values []float64
			for _, c := range costs {
				values = append(values, of(c))
			}
			slices.Sort(values)
			return values[rounds/2]
		}
		medians = append(medians, cost{
			median(func(c cost) float64 { return c.cpu }),
			median(func(c cost) float64 { return c.wall }),
			median(func(c cost) float64 { return c.mib }),
			costs[0].output,
		})
	}
	return medians
}

// pair gives the medians of three rounds of two commands.
func (b *bench) pair(first, second command) (cost, cost) {
	costs := b.inTurn(3, first, second)
	return costs[0], costs[1]
}

// expect checks that a run gave the right result, since a wrong one may come quickly.
func (b *bench) expect(c cost, part string) cost {
	if !strings.Contains(c.output, part) {
		b.failf("expected %q in the output %.300q", part, c.output)
	}
	return c
}

// file writes a scratch file, and returns its path.
func (b *bench) file(name, text string) string {
	path := filepath.Join(b.scratch, name)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		b.failf("%w", err)
	}
	return path
}

// run is the command that finds the first answer of a goal. It fails if there is none.
func (b *bench) run(path, goal string, args ...any) command {
	return command{b.dlpsem, "run", path, "--quiet", "--goal", fmt.Sprintf(goal, args...), "--limit", "1"}
}

func swipl(path, goal string, args ...any) command {
	return command{"swipl", "-O", "-g", fmt.Sprintf(goal, args...), "-t", "halt", path}
}

func seconds(s float64) string { return fmt.Sprintf("%.2f s", s) }
func times(x float64) string   { return fmt.Sprintf("%.1f×", x) }
func mib(m float64) string     { return fmt.Sprintf("%.0f MiB", m) }
