package production_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/term"
)

func TestBoundValueIsData(t *testing.T) {
	engine := production.New(production.Options{})
	if err := engine.Load(t.Context(), "t.dlp", []byte("var n = 1.")); err != nil {
		t.Fatal(err)
	}
	goal, err := engine.ParseGoal("X = _V - n")
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for answer, err := range engine.Solve(t.Context(), goal.Bind("_V", term.Atom("n")).Bind("Absent", term.Nil)) {
		if got = append(got, answer.String()); err != nil {
			t.Fatal(err)
		}
	}
	if want := []string{"X = n-1"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestGoalCancelledAtAPortIsNotRun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var output strings.Builder
	caller := ""
	engine := production.New(production.Options{Output: &output, Port: func(p production.Port) {
		if p.Kind == "Call" && term.Equal(p.Goal, term.New("write", term.Atom("b"))) {
			caller = p.Caller
			cancel()
		}
	}})
	if err := engine.Load(ctx, "t.dlp", []byte("object c { m :- write(a), write(b). } ?- debug, c!m.")); err != nil {
		t.Fatal(err)
	}
	if err := engine.Run(ctx); !errors.Is(err, context.Canceled) || output.String() != "a" || caller != "main" {
		t.Errorf("the run wrote %q and ended with %v, and the caller was %q", &output, err, caller)
	}
}
