package runlog

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/gen"
	"github.com/dlpsem/dlpsem/lang/dlp"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

var generated = flag.Int("programs", 300, "how many generated programs to run and follow")

// busy has clients that share a counter, and second answers that read it while others assign.
func busy(clients, rounds int) string {
	return fmt.Sprintf(`
object counter {
  var n = 0.
  counter() :- accept(inc, get), counter().
  inc() :- n := n + 1.
  get(X) :- X = n.
  get(X) :- X = late(n).
}
object client {
  client(_, 0).
  client(C, N) :- N > 0, C!inc(), C!get(X), X = late(_), client(C, N - 1).
}
start(_, 0).
start(C, K) :- K > 0, new(client(C, %d)), start(C, K - 1).
?- C = new(counter()), start(C, %d).`, rounds, clients)
}

func rules(t testing.TB, text string) (*opsem.System, error) {
	program, err := dlp.Language().Load(&syntax.Source{Name: "p.dlp", Text: text}, kit.Options{})
	if err != nil {
		return nil, err
	}
	return program.System(traces.Events), nil
}

// record runs a program for at most that many events.
func record(t testing.TB, text string, options production.Options, events int) *Log {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var data bytes.Buffer
	w := NewWriter(&data, []File{{"p.dlp", text}}, nil)
	options.Hints, options.Inferences = true, int64(20*events)
	options.Warn = func(err error) {
		if _, raised := errors.AsType[*production.Exception](err); raised {
			_ = w.End(Stopped)
		}
	}
	options.Observe = func(e production.Event) {
		if w.Add(e.String(), e.IsHint()); !e.IsHint() {
			if events--; events == 0 {
				_ = w.End(Stopped)
				stop()
			}
		}
	}
	engine := production.New(options)
	defer engine.Close()
	if err := engine.Load(t.Context(), "p.dlp", []byte(text)); err != nil {
		t.Fatal(err)
	}
	end, err := Stopped, engine.Run(ctx)
	if _, deadlocked := errors.AsType[*production.Deadlock](err); deadlocked {
		end = traces.Deadlock
	} else if err == nil {
		end = traces.Done
	}
	if err := w.End(end); err != nil {
		t.Fatal(err)
	}
	log, err := Parse("run", data.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	return log
}

func mustRules(t testing.TB, text string) *opsem.System {
	t.Helper()
	system, err := rules(t, text)
	if err != nil {
		t.Fatal(err)
	}
	return system
}

func TestFreeRunsAreFollowedByTheirHintsAlone(t *testing.T) {
	text := busy(8, 20)
	log := record(t, text, production.Options{Spread: true}, 1e6)
	v, err := follow(t.Context(), mustRules(t, text), log, nil)
	if err != nil || v.Refused != nil || v.Valid != 9+8*20*6+1 || log.End != traces.Done {
		t.Errorf("%+v, %+v, %v", v, v.Refused, err)
	}
}

// A long run has no exact search to fall back on, so the hints must be enough for any program.
func TestGeneratedRunsAreFollowedByTheirHintsAlone(t *testing.T) {
	generator, err := gen.Union(dlp.Grammar, dlp.Grammar3).Compile()
	if err != nil {
		t.Fatal(err)
	}
	programs, followed := *generated, 0
	for i := range uint64(programs) {
		if followsGenerated(t, generator.Random(1, i).String(), i) {
			followed++
		}
	}
	if followed < programs*3/4 {
		t.Errorf("only %d of %d runs were followed", followed, programs)
	}
}

// A hint for which the rules have no step would send the follower into the loop.
func TestEarlyInitialisersGiveNoHint(t *testing.T) {
	log := record(t, "var v = 0, w = v + 1.\np :- p.\n?- w = 1, p.\n", production.Options{}, 10)
	if len(log.Records) != 1 || log.Records[0].Text != "main: read([main@w=1])" {
		t.Errorf("the log has %v", log.Records)
	}
}

func followsGenerated(t *testing.T, text string, seed uint64) bool {
	// The engine has no occurs check, so the two part where that matters.
	ctx, cyclic := context.WithCancel(t.Context())
	defer cyclic()
	program, err := dlp.Language().Load(&syntax.Source{Text: text}, kit.Options{OccursCheck: cyclic})
	if err != nil {
		return false
	}
	log := record(t, text, production.Options{Seed: &seed, Memory: 1 << 20}, 60)
	v, err := follow(ctx, program.System(traces.Events), log, nil)
	if _, failed := v.Fault(); err != nil || failed || ctx.Err() != nil {
		return false
	}
	if v.Refused != nil {
		t.Errorf("seed %d\n%s\nthe rules refuse %+v, and allow %q, in\n%v", seed, text, *v.Refused, v.Possible, log.Records)
	}
	return true
}

func TestRefusals(t *testing.T) {
	const text = `
object cell { var n = 0. cell() :- accept(bump), write(free). bump() :- n := n + 1. }
?- C = new(cell()), C!bump().`
	const (
		create   = "main: new(cell#1,cell)"
		call     = "main: call(cell#1.1,bump)"
		assign   = "cell#1.1: assign(cell#1,n,1)"
		answer   = "cell#1.1: answer(bump)"
		free     = "cell#1: write(free)"
		solution = "main: solution(['C'=cell#1])"
	)
	for name, c := range map[string]struct {
		events   []string
		end      traces.End
		valid    int
		possible []string
	}{
		"a wrong value":           {[]string{create, call, "cell#1.1: assign(cell#1,n,2)"}, Stopped, 2, []string{assign}},
		"released too early":      {[]string{create, call, assign, free}, Stopped, 3, []string{answer}},
		"an answer twice":         {[]string{create, call, assign, answer, answer}, Stopped, 4, []string{free, solution}},
		"an unknown process":      {[]string{"ghost#1: write(boo)"}, Stopped, 0, []string{create}},
		"an end that comes early": {[]string{create, call, assign, answer, solution}, traces.Done, 5, []string{free}},
		"the wrong end":           {[]string{create, call, assign, answer, solution, free}, traces.Deadlock, 6, []string{"end done"}},
	} {
		log := &Log{End: c.end, EndLine: len(c.events) + 2}
		for i, event := range c.events {
			log.Records = append(log.Records, Record{Text: event, Line: i + 2})
		}
		refused := slices.Concat(log.Records, []Record{log.ending()})[c.valid]
		want := Verdict{Valid: c.valid, Refused: &refused, Possible: c.possible}
		followed, _ := follow(t.Context(), mustRules(t, text), log, nil)
		searched, _ := search(t.Context(), mustRules(t, text), log)
		searched.Exhaustive = !searched.Exhaustive
		if diff := cmp.Diff([]Verdict{want, want}, []Verdict{followed, searched}); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestValidEventsNeedNoHints(t *testing.T) {
	text, seed := busy(2, 2), uint64(3)
	log := record(t, text, production.Options{Seed: &seed}, 1e6)
	log.Records = slices.DeleteFunc(log.Records, func(r Record) bool { return r.Hint })
	if v, err := Check(t.Context(), mustRules(t, text), log, nil); err != nil || v.Refused != nil || v.Valid != len(log.Records) {
		t.Errorf("%+v, %v", v, err)
	}
}

// The file was written by version 1, and must open in every later release.
func TestVersion1Opens(t *testing.T) {
	log, err := ReadFile("testdata/version1.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	if v, err := Check(t.Context(), mustRules(t, log.Files[0].Text), log, nil); err != nil || v.Refused != nil || v.Valid != 7 {
		t.Errorf("%+v, %v", v, err)
	}
}

func TestDamageIsReportedWithItsLine(t *testing.T) {
	const header, event, end = `{"format":"dlpsem-run","version":1,"files":[]}` + "\n", `{"event":"main: write(a)"}` + "\n", `{"end":"done"}`
	for text, want := range map[string]string{
		"":                                    "run:1: the log is empty",
		event:                                 "run:1: this is not the header",
		`{"format":"dlpsem-run","version":2}`: "run:1: the log has format version 2",
		header + event:                        "run:2: the log is cut off",
		header + event + event[:12]:           "run:3: the line is damaged or cut off",
		header + "{}\n" + end:                 "run:2: the line is damaged",
		header + `{"end":"soon"}`:             "run:2: the line is damaged",
		header + end + "\n" + event:           "run:3: the log goes on after its end",
	} {
		if _, err := Parse("run", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
	saved := "\ufeff" + strings.ReplaceAll(header+event+"\n"+end, "\n", "\r\n")
	if log, err := Parse("run", []byte(saved)); err != nil || len(log.Records) != 1 {
		t.Errorf("as Windows saves it: %v, %v", log, err)
	}
}

func BenchmarkFollow(b *testing.B) {
	text := busy(4, 1000)
	log := record(b, text, production.Options{}, 1e6)
	for b.Loop() {
		if v, err := follow(b.Context(), mustRules(b, text), log, nil); err != nil || v.Refused != nil {
			b.Fatal(v, err)
		}
	}
	b.ReportMetric(float64(len(log.Events())*b.N)/b.Elapsed().Seconds(), "events/s")
}
