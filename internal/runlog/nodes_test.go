package runlog

import (
	"context"
	"testing"
	"time"

	"github.com/dlpsem/dlpsem/internal/testnet"
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/kit/gen"
	"github.com/dlpsem/dlpsem/lang/dlp"
	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/syntax"
	"github.com/dlpsem/dlpsem/traces"
)

// recordScattered is record with every object, channel and process on a random one of three nodes.
// It returns nil if one of the others ran out of inferences.
func recordScattered(t *testing.T, text string, events int) *Log {
	options := production.Options{Scatter: true, Memory: 1 << 20, Hints: true, Observe: func(production.Event) {}, Inferences: int64(20 * events)}
	net := testnet.Start(3, &options)
	defer net.Close()
	if log := record(t, text, options, events); !net.Killed.Load() {
		return log
	}
	return nil
}

func TestALongRunOnNodesIsFollowedByItsHintsAlone(t *testing.T) {
	text := busy(6, 10)
	log := recordScattered(t, text, 1e6)
	if v, err := follow(t.Context(), mustRules(t, text), log, nil); err != nil || v.Refused != nil || log.End != traces.Done {
		t.Errorf("%+v, %+v, %v", v, v.Refused, err)
	}
}

func TestGeneratedRunsOnNodesConform(t *testing.T) {
	placed := gen.Grammar{"work": {"($goal)@1", "($goal)@2"}, "client": {"($request)@1"}, "server": {"($accept)@2"}}
	generator, err := gen.Union(dlp.Grammar, dlp.Grammar3, dlp.Grammar2.Extend(placed)).Compile()
	if err != nil {
		t.Fatal(err)
	}
	checked := 0
	for i := range uint64(*generated) {
		if conformsScattered(t, generator.Random(2, i).String()) {
			checked++
		}
	}
	if checked < *generated*3/4 {
		t.Errorf("only %d of %d runs were checked", checked, *generated)
	}
}

// conformsScattered checks one run, and reports whether the rules could judge it.
func conformsScattered(t *testing.T, text string) (judged bool) {
	ctx, cyclic := context.WithTimeout(t.Context(), 10*time.Second)
	defer cyclic()
	program, err := dlp.Language().Load(&syntax.Source{Text: text}, kit.Options{OccursCheck: cyclic})
	if err != nil {
		return false
	}
	log := recordScattered(t, text, 60)
	if log == nil {
		return false
	}
	v, err := Check(ctx, program.System(traces.Events), log, nil)
	if ctx.Err() == context.DeadlineExceeded {
		t.Logf("%s\nthe rules are too slow to judge %v, %s", text, log.Records, log.End)
	}
	if _, failed := v.Fault(); err != nil || failed || ctx.Err() != nil {
		return false
	}
	if v.Refused != nil {
		t.Errorf("%s\nthe rules refuse %+v, and allow %q, in\n%v", text, *v.Refused, v.Possible, log.Records)
	}
	return true
}
