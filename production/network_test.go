package production_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/dlpsem/dlpsem/internal/testnet"
	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/term"
)

func TestLanguageOnNodes(t *testing.T) {
	watched := production.Options{Hints: true, Observe: func(production.Event) {}}
	for _, c := range languageCases(t) {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			for i, options := range []production.Options{{}, {}, watched, {Spread: true}} {
				options.Scatter = i > 0 && !strings.Contains(c.program, "here")
				net := testnet.Start(4, &options)
				defer net.Close()
				c.check(t, fmt.Sprint(i), options, func(*production.Engine) {})
			}
		})
	}
}

// onNodes is an engine with a program, on three nodes. At node 0, kill(N) kills a node.
type onNodes struct {
	*production.Engine
	net *testnet.Net
	out page
}

func startNodes(t *testing.T, options production.Options, tamper func(from, to int, packet []byte) []byte) *onNodes {
	n := new(onNodes)
	options.Output, options.Errors = &n.out, &n.out
	n.net = testnet.Start(3, &options)
	n.net.Tamper = tamper
	n.Engine = production.New(options)
	t.Cleanup(func() {
		_ = n.Close()
		n.net.Close()
	})
	return n
}

// run returns all that a program prints, and the error that ends it.
func (n *onNodes) run(t *testing.T, name, program string) string {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	err := n.Load(ctx, name, []byte(program))
	if err == nil {
		err = n.Run(ctx)
	}
	if ctx.Err() != nil {
		t.Fatalf("the run hangs, after printing %q", n.out.lines())
	}
	if err != nil {
		fmt.Fprintln(&n.out, err)
	}
	return strings.Join(n.out.lines(), "\n")
}

const victims = `
object idle { idle() :- sleep(1000). }
object server {
  var n = 0.
  server() :- accept(any), server().
  two(1). two(2).
  slow :- sleep(1000).
  relay(O) :- O!slow.
}
object picky { var seen = no. picky(O) :- accept(m : careful(O))@2. m.
  careful(O) :- seen == yes -> true ; seen := yes, catch(O!slow, node_down(N), write(down(N))). }
object later { later(N) :- sleep(0.05), user!kill(N). }
object sender { sender(C) :- C!lost. }
object client { client(O) :- O!slow. }
object holder { holder(O, C) :- O!hold(C), C!ready, sleep(1000). }
object tidy { hold(C) :- setup_call_cleanup(true, (true ; true), C!freed). }
create :- _ = new(server@1).
peek(O) :- _ = O@n.
copy(O) :- _ = new(O@2).
add(A, B) :- A@n := A@n + B@n.
killer(N) :- sleep(0.05), kill(N), catch(true@N, node_down(N), true).
down(G) :- catch((G, write(survived)), node_down(N), write(down(N))).
`

func TestTheLossOfANode(t *testing.T) {
	for name, c := range map[string]struct{ goal, want string }{
		"a call that waits to be accepted": {"O = new(idle()@1), down(O!m) & killer(1)", "down(1)"},
		"a call in progress":               {"O = new(server()@1), down(O!slow) & killer(1)", "down(1)"},
		"a call through another node":      {"A = new(server()@1), B = new(server()@2), down(A!relay(B)) & killer(2), A!two(2)", "down(2)"},
		"backtracking into a call":         {"O = new(server()@1), down((O!two(X), kill(1), X = 2))", "down(1)"},
		"an earlier call lives on":         {"A = new(server()@1), B = new(server()@2), A!two(X), (X = 1 -> new(later(2)), down(B!slow), fail ; write(X))", "down(2)2"},
		"in a guard":                       {"O = new(server@1), P = new(picky(O)), P!m & killer(1)", "down(1)"},
		"a placed goal":                    {"down(sleep(1000)@2) & killer(2)", "down(2)"},
		"a goal placed from elsewhere":     {"down((sleep(1000)@2)@1) & killer(2)", "down(2)"},
		"a named process":                  {"O = new(server()@1), Q = O!slow, down(Q?) & killer(1)", "down(1)"},
		"a constructor":                    {"O = new(idle()@1), down(O?) & killer(1)", "down(1)"},
		"a channel":                        {"C = new(channel@1), down(C?_) & killer(1), down(C!x)", "down(1)down(1)"},
		"what comes later":                 {"O = new(server@1), kill(1), down(create), down(peek(O)), down(copy(O))", "down(1)down(1)down(1)"},
		"a goal over two nodes":            {"A = new(server@1), B = new(server@2), kill(2), down(add(A, B)), A@n := 1", "down(2)"},
		"its output is withdrawn":          {"C = new(channel), new(sender(C)@1), killer(1), down(true@1), C!kept & C?X, write(X)", "down(1)kept"},
		"its callee is freed":              {"C = new(channel), new(holder(tidy, C)@1), C?ready, kill(1), C?X, write(X)", "freed"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var warnings atomic.Int32
			n := startNodes(t, production.Options{Warn: func(err error) {
				if strings.Contains(err.Error(), "is down: killed") {
					warnings.Add(1)
				} else {
					t.Error(err)
				}
			}}, nil)
			_ = n.Define("kill", 1, func(_ context.Context, args []term.Term) ([]term.Term, error) {
				n.net.Kill(int(args[0].(term.Int)))
				return args, nil
			})
			if got := n.run(t, "t.dlp", victims+"?- "+c.goal+", !."); got != c.want || warnings.Load() != 1 {
				t.Errorf("printed %q with %d warnings, and not %q with one", got, warnings.Load(), c.want)
			}
		})
	}
}

func TestRunsOnNodes(t *testing.T) {
	for name, c := range map[string]struct{ program, want string }{
		"a shared term is not unfolded": {`object echo { back(X, X). }
			double(_, T, n(T, T)).
			?- O = new(echo@1), numlist(1, 60, L), foldl(double, L, leaf, _T), O!back(_T, _U), _U = n(_, _), write(back).`, "back"},
		"no update is lost": {`var n = 0.
			add :- forall(between(1, 50, _), n := n + 1).
			?- add@1 & add@2 & add, write(n).`, "150"},
		"none is lost over two nodes": {`global total = 0.
			object side { var own = 1. add :- forall(between(1, 20, _), global(total) := global(total) + own). }
			?- A = new(side@1), B = new(side@2), C = new(side), A!add & B!add & C!add, write(global(total)).`, "60"},
		"two nodes are read at one moment": {`global g = 0.
			object side {
			  var own = 0.
			  count :- forall(between(1, 40, N), (own := N, global(g) := N)).
			}
			watch(A) :- forall(between(1, 40, _), (f(X, Y, Z) = f(A@own, global(g), A@own), X == Z, X - Y =< 1, X >= Y)).
			?- A = new(side@1), A!count & watch(A)@2, write(consistent).`, "consistent"},
	} {
		t.Run(name, func(t *testing.T) {
			if got := startNodes(t, production.Options{}, nil).run(t, "t.dlp", c.program); got != c.want {
				t.Errorf("printed %q, and not %q", got, c.want)
			}
		})
	}
}

func TestLoadingReachesAllNodes(t *testing.T) {
	directory := t.TempDir()
	for name, text := range map[string]string{
		"facts.pl": ":- op(700, xfx, likes).\n:- dynamic(seen/1).\n:- assertz(seen(a likes b)).\n",
		"late.dlp": "object late { hello :- write(hello). }\n",
	} {
		if err := os.WriteFile(filepath.Join(directory, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	n := startNodes(t, production.Options{Files: true, Input: strings.NewReader("one.\ntwo.\nthree.\n")}, nil)
	got := n.run(t, filepath.Join(directory, "t.dlp"), fmt.Sprintf(`:- ensure_loaded(facts).
		?- (seen(X likes Y), write(X-Y))@1, consult('%s'), (Class = late, O = new(Class@2), O!hello)@1.
		?- read(A)@1, read(B), read(C)@2, read(D)@1, write([A, B, C, D]), format(user_error, "!", [])@2.`,
		filepath.ToSlash(filepath.Join(directory, "late"))))
	if want := "a-bhello[one,two,three,end_of_file]!"; got != want {
		t.Errorf("printed %q, and not %q", got, want)
	}
}

// Whatever a packet has become, its receiver takes it or gives its sender up, and no node panics.
func TestDamagedPacketsAreRefused(t *testing.T) {
	refused := 0
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		var countdown atomic.Int32
		countdown.Store(1 + random.Int32N(30))
		n := startNodes(t, production.Options{Memory: 1 << 20}, func(_, _ int, packet []byte) []byte {
			if countdown.Add(-1) != 0 {
				return packet
			}
			at := random.IntN(len(packet))
			if random.IntN(3) == 0 {
				return packet[:at]
			}
			packet[at] = byte(random.IntN(1 << (1 + random.IntN(8))))
			return packet
		})
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond) // a packet that is well formed can still mislead
		err := n.Load(ctx, "t.dlp", []byte(`object c { var v = f(1.5). c() :- accept(any), c(). m(_, 1). m(O, X) :- X = O@v. }
			?- A = new(c()@1), B = new(c()@2), assert(n(1)), T = new(this@1), T!n(_), A!m(B, _), catch(throw(x)@2, x, true).`))
		err = errors.Join(err, n.Run(ctx), n.Close())
		cancel()
		if n.net.Close(); strings.Contains(fmt.Sprint(n.out.lines(), err), "is down") {
			refused++
		}
	}
	if refused == 0 {
		t.Error("no packet was refused")
	}
}

func TestReferencesAreFreedAcrossNodes(t *testing.T) {
	n := startNodes(t, production.Options{Inspect: true}, nil)
	got := n.run(t, "t.dlp", `object item { ok. }
		object keeper { var it. pass(X, B) :- B!keep(X). keep(X) :- it := X. use :- it!ok. }
		global a, b.
		?- global(a) := new(keeper@1), global(b) := new(keeper@2),
		   forall(between(1, 200, _), (I = new(item), global(a)!pass(I, global(b)))).`)
	if got != "" {
		t.Fatal(got)
	}
	items := func() (count int) {
		for _, o := range n.Objects() {
			if o.Name.Class == "item" && o.Name.Instance > 0 {
				count++
			}
		}
		return count
	}
	for deadline := time.Now().Add(time.Minute); items() > 5; time.Sleep(10 * time.Millisecond) {
		if runtime.GC(); time.Now().After(deadline) {
			t.Fatalf("%d items are still alive", items())
		}
	}
	for _, err := range n.Query(t.Context(), "global(b)!use, write(alive)") {
		if err != nil {
			t.Fatal(err)
		}
	}
	if got := n.out.lines(); len(got) != 1 || got[0] != "alive" {
		t.Errorf("the item that is kept gave %q", got)
	}
}
