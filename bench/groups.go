//go:build unix

package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
)

func (b *bench) machine() table {
	processor := runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if found := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); found != nil {
		processor = string(found[1])
	}
	version := func(c ...string) string { return regexp.MustCompile(`\d[\d.]*`).FindString(b.once(c).output) }
	return table{
		{"processor", "cores", "Go", "SWI-Prolog", "Maude"},
		{processor, fmt.Sprint(runtime.NumCPU()), strings.TrimPrefix(runtime.Version(), "go"), version("swipl", "--version"), version("maude", "--version")},
	}
}

func (b *bench) prolog() table {
	t := table{{"program", "dlpsem", "swipl -O", "speed"}}
	paths, _ := filepath.Glob("bench/prolog/*.pl") // the pattern is valid
	logarithms := 0.0
	for _, path := range paths {
		ours, theirs := b.pair(b.run(path, "main"), swipl(path, "main"))
		if ours.output != theirs.output {
			b.failf("%s prints %q, and in SWI-Prolog %q", path, ours.output, theirs.output)
		}
		logarithms += math.Log(theirs.cpu / ours.cpu)
		t = append(t, []string{strings.TrimSuffix(filepath.Base(path), ".pl"), seconds(ours.cpu), seconds(theirs.cpu), times(theirs.cpu / ours.cpu)})
	}
	return append(t, []string{"**geometric mean**", "", "", "**" + times(math.Exp(logarithms/float64(len(paths)))) + "**"})
}

func (b *bench) objects() table {
	t := table{{"what", "dlpsem", "SWI-Prolog's threads", "speed"}}
	const calls, many = 400_000, 1_000_000
	for _, row := range [][2]string{{"rendezvous", "a rendez-vous"}, {"answers", "one more answer, by distributed backtracking"}} {
		ours, theirs := b.pair(b.run("bench/objects/"+row[0]+".dlp", "main(%d)", calls), swipl("bench/peers/"+row[0]+".pl", "main(%d)", calls))
		each := func(c cost) string { return fmt.Sprintf("%.2f µs", c.cpu/calls*1e6) }
		t = append(t, []string{row[1], each(ours), each(theirs), times(theirs.cpu / ours.cpu)})
	}
	crowd := b.once(b.run("bench/objects/crowd.dlp", "main(%d)", many))
	steady := b.once(b.run("bench/objects/rendezvous.dlp", "main(%d)", 5*many))
	serial, parallel := b.pair(b.run("bench/objects/parallel.dlp", "serial(%d)", 20*many), b.run("bench/objects/parallel.dlp", "main(%d)", 20*many))
	return append(t,
		[]string{"each of a million live active objects", fmt.Sprintf("%.0f bytes", crowd.mib*(1<<20)/many), "", ""},
		[]string{"peak memory over five million calls", mib(steady.mib), "", ""},
		[]string{"`A & B` against `A, B`, by the clock", times(serial.wall / parallel.wall), "", ""},
	)
}

// workers writes the B1 program that peers/workers.maude models: n independent objects of eight states each.
func (b *bench) workers(n int) string {
	var text strings.Builder
	var goals []string
	for i := range n {
		fmt.Fprintf(&text, "object w%d = p%[1]d.\np%[1]d <- (a%[1]d [] b%[1]d); (c%[1]d [] d%[1]d).\n", i)
		goals = append(goals, fmt.Sprintf("new(w%d)", i))
	}
	return b.file(fmt.Sprintf("workers%d.b1", n), text.String()+"?- "+strings.Join(goals, "; ")+".\n")
}

func (b *bench) explore() table {
	t := table{{"what", "processor time", "by the clock", "memory", "speed over Maude's search"}}
	six, search := b.workers(6), b.file("search.maude", "search init(6) =>! X:Config .\nquit\n")
	ours, maude := b.pair(command{b.dlpsem, "explore", six, "--format", "json"}, command{"maude", "-no-banner", "bench/peers/workers.maude", search})
	add := func(what string, c cost, compared bool) {
		t = append(t, []string{what, seconds(c.cpu), seconds(c.wall), mib(c.mib), map[bool]string{true: times(maude.cpu / c.cpu)}[compared]})
	}
	add("Maude's search of six workers, 299,593 configurations", b.expect(maude, "299593"), false)
	add("`explore`, the same", b.expect(ours, "299593"), true)
	for _, semantics := range []string{"operational", "denotational"} {
		count := b.inTurn(3, command{b.dlpsem, "trace", six, "--depth", "48", "--count", "--semantics", semantics, "--format", "json"})[0]
		add("counting their 2 × 10²⁸ traces, "+semantics, b.expect(count, "21250635291568685144254016619"), true)
	}
	add("`explore`, seven workers, 2,396,745 configurations", b.expect(b.once(command{b.dlpsem, "explore", b.workers(7), "--format", "json"}), "2396745"), false)
	add("`explore --reduce examples/philosophers_room.dlp`", b.expect(b.once(command{b.dlpsem, "explore", "--reduce", "examples/philosophers_room.dlp"}), "no deadlock"), false)
	add("`explore --reduce examples/philosophers.dlp`", b.expect(b.once(command{b.dlpsem, "explore", "--reduce", "examples/philosophers.dlp"}), "waits"), false)
	return t
}

// nodes reads the metrics of Go benchmarks, since a bare NATS request has no command to time.
func (b *bench) nodes() table {
	output := b.once(command{"go", "test", "./bench/nodes", "-run", "^$", "-bench", ".", "-benchtime", "5s"}).output
	metric := func(unit string) float64 {
		found := regexp.MustCompile(`([\d.]+) ` + unit).FindStringSubmatch(output)
		if found == nil {
			b.failf("no %s in %q", unit, output)
			return 0
		}
		value, _ := strconv.ParseFloat(found[1], 64) // it is digits
		return value
	}
	return table{
		{"what", "by the clock", "beside", "ratio"},
		{"a call to another node", fmt.Sprintf("%.0f µs", metric("µs/call")), fmt.Sprintf("a bare NATS request and reply, %.0f µs", metric("µs/request")), times(metric("ratio"))},
		{"a computation on one node of one core", seconds(metric("s/one-node")), "on two such nodes, " + seconds(metric("s/two-nodes")), times(metric("speed-up"))},
	}
}

func (b *bench) scaling() table {
	t := table{{"what grows", "from", "time at ten times that", "memory at ten times that"}}
	of := func(path string) func(int) command {
		return func(n int) command { return b.run("bench/"+path, "main(%d)", n) }
	}
	for _, row := range []struct {
		what    string
		size    int
		command func(n int) command
	}{
		{"clauses", 100_000, of("scaling/clauses.pl")},
		{"list length", 300_000, of("scaling/lists.pl")},
		{"objects", 100_000, of("objects/crowd.dlp")},
		{"answers", 500_000, of("objects/answers.dlp")},
		{"queue length", 30_000, of("objects/queue.dlp")},
		{"lines of source", 20_000, b.source},
	} {
		small, large := b.pair(row.command(row.size), row.command(10*row.size))
		t = append(t, []string{
			row.what, fmt.Sprint(row.size),
			fmt.Sprintf("%s (%s)", times(large.cpu/small.cpu), seconds(large.cpu)), fmt.Sprintf("%s (%s)", times(large.mib/small.mib), mib(large.mib)),
		})
	}
	return t
}

// source is the command that loads a chain of n predicates, and calls them all.
func (b *bench) source(n int) command {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "p%d(X, [X|T]) :- X >= 0, p%d(X, T).\n", i, i+1)
	}
	fmt.Fprintf(&text, "p%d(_, []).\n", n)
	return b.run(b.file(fmt.Sprintf("source%d.pl", n), text.String()), "p0(1, _)")
}

func (b *bench) other() table {
	hello := filepath.Join(b.scratch, "hello")
	b.once(command{"go", "build", "-o", hello, b.file("hello.go", "package main\n\nimport \"fmt\"\n\nfunc main() { fmt.Println() }\n")})
	start := b.inTurn(41, command{b.dlpsem, "run", "examples/menu.dlp"}, command{b.dlpsem, "trace", "examples/calculi/doors.b0"},
		command{hello}, command{"swipl", "-g", "halt"})
	program, err := os.ReadFile("bench/objects/rendezvous.dlp")
	if err != nil {
		b.failf("%w", err)
	}
	// Each call is three events: the call, an assignment and the answer.
	recorded := filepath.Join(b.scratch, "run.jsonl")
	b.once(command{b.dlpsem, "run", b.file("long.dlp", string(program)+"?- main(33333).\n"), "--record", recorded})
	check := b.expect(b.inTurn(3, command{b.dlpsem, "check", "--log", recorded})[0], "100,001 events")
	return table{
		{"what", "by the clock"},
		{"`run` of a small program, from start to exit", fmt.Sprintf("%.0f ms", start[0].wall*1000)},
		{"`trace` of a small program", fmt.Sprintf("%.0f ms", start[1].wall*1000)},
		{"a Go program that prints a line", fmt.Sprintf("%.0f ms", start[2].wall*1000)},
		{"`swipl -g halt`", fmt.Sprintf("%.0f ms", start[3].wall*1000)},
		{"`check --log` of 100,001 events", seconds(check.wall)},
	}
}
