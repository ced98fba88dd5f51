package dlp_test

import (
	"os"
	"slices"
	"testing"

	"github.com/dlpsem/dlpsem/lang/dlp"
	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/traces"
)

func example(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../../examples/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// None of these programs stops, unless by a deadlock. Reduction must make each finite.
func TestLoopingServers(t *testing.T) {
	for _, c := range []struct {
		name, text string
		ends       []traces.End
	}{
		{"philosophers", example(t, "philosophers.dlp"), []traces.End{traces.Deadlock}},
		{"philosophers in a room", example(t, "philosophers_room.dlp"), nil},
		{"semaphore", `
			object lock { lock(N) :- accept(up -> M is N + 1, down : N > 0 -> M is N - 1), lock(M). }
			object count { var inside = 0. }
			object user1 { user1(S) :- S!down, count@inside := count@inside + 1, (count@inside > 1 -> throw(clash) ; true),
				count@inside := count@inside - 1, S!up, user1(S). }
			?- S = new(lock(1)), new(user1(S)), new(user1(S)), new(user1(S)).`, nil},
		{"buffer", `
			object buffer { var items = [].
				buffer() :- length(items, N), accept(put : N < 2, get : N > 0), buffer().
				put(X) :- append(items, [X], L), items := L.
				get(X) :- items = [X|L], items := L. }
			object producer { producer(B) :- repeat, member(X, [a, b]), B!put(X), fail. }
			consume(B) :- B!get(X), !, write(X), consume(B).
			?- B = new(buffer()), new(producer(B)), consume(B).`, nil},
		{"readers and writers", `
			object door { door() :- run(0). read. done. write. wrote.
				run(0) :- accept(read -> N = 1, write -> N = w), run(N).
				run(w) :- accept(wrote), run(0).
				run(N) :- integer(N), N > 0, accept(read -> M = N + 1, done -> M = N - 1), run(M). }
			object client { client(D, In, Out) :- D!In, D!Out, client(D, In, Out). }
			?- D = new(door()), new(client(D, read, done)), new(client(D, read, done)), client!client(D, write, wrote).`, nil},
		{"cuts, exceptions and resumptions", `
			object s { s() :- accept(any), s(). m(1). m(2). bad :- throw(oops). }
			loop(O) :- once(O!m(_)), catch(O!bad, oops, true), Q = O!m(X), (Q?, X > 1 -> true), findall(Y, O!m(Y), _),
				once(O!m(_) & O!m(_)), P = new(s), P!m(2), loop(O).
			?- O = new(s()), catch(loop(O), _, true).`, nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			space := load(t, dlp.Language(), c.text).System(traces.Steps).Space(opsem.Options{Reduce: true, Blind: true})
			found := space.Explore(t.Context(), opsem.Bounds{Configurations: 30_000})
			var ends []traces.End
			for _, e := range found.Endings {
				ends = append(ends, e.End)
			}
			if found.Cut != nil || !slices.Equal(ends, c.ends) {
				t.Errorf("cut: %v; ends: %v, want %v", found.Cut, found.Endings, c.ends)
			}
		})
	}
}
