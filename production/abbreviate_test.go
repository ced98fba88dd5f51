package production_test

import (
	"strings"
	"testing"

	"github.com/dlpsem/dlpsem/production"
)

func TestAnswersAndEventsAreCutShortOnlyWhereSharingExplodes(t *testing.T) {
	var event string
	engine := production.New(production.Options{Observe: func(e production.Event) { event = e.String() }})
	defer engine.Close()
	if err := engine.Load(t.Context(), "d.pl", []byte("d(0, X, X) :- !.\nd(N, X, Y) :- M is N - 1, d(M, f(X, X), Y).")); err != nil {
		t.Fatal(err)
	}
	for goal, short := range map[string]bool{"d(100, _, X)": true, "d(12, _, X)": false, "numlist(1, 600000, X)": false} {
		answers := 0
		for answer, err := range engine.Query(t.Context(), goal) {
			if answers++; err != nil {
				t.Fatal(err)
			}
			for _, text := range []string{answer.String(), answer.TopLevel(), event} {
				if strings.Contains(text, "...") != short || short != (len(text) < 2000) {
					t.Errorf("%s gives %d bytes: %.80s", goal, len(text), text)
				}
			}
		}
		if answers != 1 {
			t.Errorf("%s has %d answers", goal, answers)
		}
	}
}
