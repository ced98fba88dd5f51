package main

import (
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"
)

// tally makes N calls of an object on node 1 from node 2, each with a second answer.
// The count would show a call that was lost or run twice.
const tally = `
object counter {
  var n = 0.
  counter() :- accept(any), counter().
  next(first).
  next(X) :- n := n + 1, X = n.
}
calls(C, From, To) :- forall(between(From, To, I), (C!next(X), X == I)).
`

const hello = tally + "?- C = new(counter()@1), calls(C, 1, 10)@2, write(C@n)."

func slow(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits for a silence")
	}
	t.Parallel()
}

func TestNodesNeedNoSetUp(t *testing.T) {
	t.Parallel()
	startRun(t, hello, "--nodes", "3").ends(0, "10")
	startRun(t, "?- C = new(channel@1), (C?_)@2.", "--nodes", "3").ends(3, "deadlock: ...user#0.1 waits for input from channel#1...")
	startRun(t, "?- (write(bye), halt(7))@1.", "--nodes", "2").ends(7, "bye")
	startRun(t, "?- (repeat, fail)@1.", "--nodes", "2", "--timeout", "300ms").ends(4, "time limit reached...")
}

func TestNodesRecordARunThatConforms(t *testing.T) {
	t.Parallel()
	run := startRun(t, tally+`
		object client { client(C, Done) :- C!next(X), X \= first, write(X), Done!X. }
		?- C = new(counter()@1), D = new(channel), new(client(C, D)@2)@3, new(client(C, D)), new(client(C, D)), D?_, D?_, D?_.`,
		"--nodes", "4", "--scatter", "--record", "run.jsonl")
	run.ends(0, "...")
	start(t, run.Dir, "check", "--log", "run.jsonl").ends(0, "run.jsonl: the rules allow the run to its end, done...")
}

func TestNodesPassALargeTerm(t *testing.T) {
	t.Parallel()
	const program = `object echo { back(X, X). }
		?- numlist(1, 250000, _L), O = new(echo@1), (O!back(_L, _M), _L == _M, length(_M, N))@2, write(N).`
	startRun(t, program, "--nodes", "3").ends(0, "250000")
	b := newBroker(t, &server.Options{MaxPayload: 2048})
	b.node("a")
	b.run(2, program).ends(0, "250000")
}

func TestNodesServeTwoRunsAtOnce(t *testing.T) {
	t.Parallel()
	b := newBroker(t, &server.Options{})
	nodes := []*process{b.node("a"), b.node("b")}
	waiting := b.run(3, tally+"?- C = new(counter()@1), calls(C, 1, 20)@2, write(half), read(_), calls(C, 21, 40)@2, write(C@n).")
	waiting.await("half")
	b.run(3, "object counter { counter() :- write(other), halt. } ?- new(counter()@1).").ends(0, "other")
	startRun(t, hello, b.connect("--wait", patience.String())...).ends(0, "10")
	waiting.proceed()
	waiting.ends(0, "half40")
	nodes[1].await("joined as node 2 of 3")
	eventually(t, func() bool {
		return strings.Count(nodes[0].output(), "left") == strings.Count(nodes[0].output(), "joined")
	}, nodes[0].output)
}

func TestNodesKeepTheirFilesUnlessAllowed(t *testing.T) {
	t.Parallel()
	b := newBroker(t, &server.Options{})
	closed, open := b.node("a"), b.node("b", "--files")
	b.run(3, `save :- catch((open('note.txt', write, S), close(S), write(saved)), error(permission_error(_, _, _), _), write(denied)).
		?- save@1, save@2.`).ends(0, "deniedsaved")
	for node, want := range map[*process]bool{closed: false, open: true} {
		if _, err := os.Stat(filepath.Join(node.Dir, "note.txt")); (err == nil) != want {
			t.Errorf("%v: %v", node.Args, err)
		}
	}
}

func TestNodesUseTLSAndAPassword(t *testing.T) {
	t.Parallel()
	config, cert, key := certificate(t)
	b := newBroker(t, &server.Options{TLSConfig: config, TLSVerify: true, Username: "ada", Password: "s3cret"})
	secure := func(args ...string) []string {
		return append(args, "--tlsca", cert, "--tlscert", cert, "--tlskey", key)
	}
	b.node("a", secure("NATS_USER=ada", "NATS_PASSWORD=s3cret")...)
	b.run(2, hello, secure("NATS_USER=ada", "NATS_PASSWORD=s3cret")...).ends(0, "10")
	address := must(url.Parse(b.ClientURL()))
	address.User = url.UserPassword("ada", "s3cret")
	startRun(t, hello, secure("--connect", address.String(), "--wait", patience.String())...).ends(0, "10")
	b.run(2, hello, secure("NATS_USER=ada", "NATS_PASSWORD=guess")...).ends(2, "cannot connect to NATS: ...Authorization Violation\n")
	b.run(2, hello, "NATS_USER=ada", "NATS_PASSWORD=s3cret").ends(2, "cannot connect to NATS: ...certificate...")
}

func TestNodesUseATokenAKeyOrACredentialsFile(t *testing.T) {
	t.Parallel()
	operator, account, user := must(nkeys.CreateOperator()), must(nkeys.CreateAccount()), must(nkeys.CreateUser())
	accounts := new(server.MemAccResolver)
	_ = accounts.Store(must(account.PublicKey()), must(jwt.NewAccountClaims(must(account.PublicKey())).Encode(operator)))
	creds := must(jwt.FormatUserConfig(must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account)), must(user.Seed())))
	for flag, options := range map[string]*server.Options{
		"NATS_TOKEN=s3cret": {Authorization: "s3cret"},
		"--nkey=" + writeFile(t, t.TempDir(), "user.nk", must(user.Seed())): {Nkeys: []*server.NkeyUser{{Nkey: must(user.PublicKey())}}},
		"--creds=" + writeFile(t, t.TempDir(), "user.creds", creds):         {TrustedKeys: []string{must(operator.PublicKey())}, AccountResolver: accounts},
	} {
		b := newBroker(t, options)
		b.node("a", flag)
		b.run(2, hello, flag).ends(0, "10")
		b.run(2, hello).ends(2, "cannot connect to NATS: ...Authorization Violation\n")
	}
}

func TestNodesExplainWhatIsMissing(t *testing.T) {
	t.Parallel()
	b := newBroker(t, &server.Options{})
	startRun(t, hello, b.connect("--wait", "100ms")...).ends(2, "no node answers...")
	startRun(t, hello, b.connect("--wait", "100ms", "--nodes", "3")...).ends(2, "the run needs 2 nodes besides itself, and 0 answered...")
	start(t, t.TempDir(), "node").ends(2, "...--connect URL...")
	for flags, want := range map[string]string{
		"--nodes=0": "from 1 to 256", "--connect=": "needs the URL", "--connect=,": "is empty", "--scatter": "needs --nodes",
		"--nodes=2 --seed=1": "cannot repeat", "--nodes=2 --creds=x": "are for --connect",
	} {
		startRun(t, hello, strings.Fields(flags)...).ends(2, "..."+want+"...")
	}
}

func TestNodesRefuseBadMessagesAndLiveOn(t *testing.T) {
	t.Parallel()
	b := newBroker(t, &server.Options{})
	node := b.node("a")
	run := b.run(2, tally+"?- C = new(counter()@1), calls(C, 1, 5), write(half), read(_), calls(C, 6, 10), write(C@n).")
	run.await("half")
	node.await("joined")
	id := regexp.MustCompile(`run (\w+): joined`).FindStringSubmatch(node.output())[1]
	conn := must(nats.Connect(b.ClientURL(), nats.Timeout(patience)))
	defer conn.Close()
	for message, refusal := range map[string]string{"": "malformed", "nonsense": "malformed", "DLP\x01 cut short": "malformed", "DLP\x02newer": "wire version 2"} {
		if reply := must(conn.Request("dlpsem.nodes", []byte(message), patience)); !strings.Contains(string(reply.Data), refusal) {
			t.Errorf("%q was answered with %q", message, reply.Data)
		}
		for _, subject := range []string{".0.data", ".0.pulse", ".1.data", ".1.pulse"} {
			_ = conn.Publish("dlpsem.run."+id+subject, []byte(message))
		}
		node.await(refusal)
	}
	_ = conn.Publish("dlpsem.run."+id+".1.data", []byte("DLP\x03newer"))
	node.await("refused a message of wire version 3")
	run.proceed()
	run.ends(0, "half10")
}

func TestNodesOfAnotherVersionAreNamed(t *testing.T) {
	slow(t)
	b := newBroker(t, &server.Options{})
	conn := must(nats.Connect(b.ClientURL(), nats.Timeout(patience)))
	defer conn.Close()
	must(conn.Subscribe("dlpsem.nodes", func(m *nats.Msg) { _ = m.Respond([]byte("DLP\x02newer")) }))
	startRun(t, hello, b.connect("--wait", "3s")...).ends(2, "...a node answered with a message of wire version 2...")
}

// waiter waits for node 1 from node 2, and then shows that the rest still works.
const waiter = `
object slow { nap :- write(napping), nl, sleep(1000). }
?- O = new(slow@1), catch(O!nap, node_down(N), (write(caught(N)), nl))@2, write(alive)@2.
`

// catches checks that a run of waiter notices a fault in time.
func catches(t *testing.T, run *process, fault func(), why string) {
	run.await("napping")
	began := time.Now()
	fault()
	run.await("caught(1)")
	t.Log("caught after", time.Since(began)) // the limit is tested in ticks, which a loaded machine cannot miss
	run.ends(0, "napping\nwarning: node 1 is down: "+why+"\ncaught(1)\nalive")
}

func TestNodesThatAreKilledAreNoticed(t *testing.T) {
	slow(t)
	b := newBroker(t, &server.Options{})
	victim, _ := b.node("a"), b.node("b")
	catches(t, b.run(3, waiter), func() { _ = victim.Process.Kill() }, "...nothing has been heard from it")
}

func TestNodesForgetARunThatIsKilled(t *testing.T) {
	slow(t)
	b := newBroker(t, &server.Options{})
	node := b.node("a")
	run := b.run(2, "?- (write(looping), repeat, fail)@1 & read(_)@1.")
	run.await("looping")
	_ = run.Process.Kill()
	node.await(`left: "nothing has been heard from it"`)
	b.run(2, hello).ends(0, "10")
}

func TestNodesDoNotOutliveARunThatIsKilled(t *testing.T) {
	t.Parallel()
	run := startRun(t, "?- (write(looping), repeat, fail)@1 & sleep(1000)@2.", "--nodes", "3")
	run.await("looping")
	_ = run.Process.Kill()
	run.status()
}

// endless goes on calling from node 2 to node 1 until it has read a term, and then compares the counts.
const endless = tally + `
var going = true.
rounds(C, N) :- calls(C, N + 1, N + 50), write('.'), (going == true -> rounds(C, N + 50) ; N + 50 == C@n, write(exact)).
?- C = new(counter()@1), rounds(C, 0)@2 & (read(_), going := false).
`

// finishes checks that a run of endless still makes progress, and has lost nothing.
func finishes(t *testing.T, run *process) {
	run.await(run.output() + "..")
	run.proceed()
	if run.ends(0, "...exact"); strings.Contains(run.output(), "down") {
		t.Error(run.output())
	}
}

func TestNodesSurviveARestartOfTheServer(t *testing.T) {
	t.Parallel()
	b := newBroker(t, &server.Options{})
	b.node("a")
	b.node("b")
	run := b.run(3, endless)
	for range 3 {
		run.await(run.output() + "..")
		b.Shutdown()
		b.WaitForShutdown()
		b.start()
	}
	finishes(t, run)
}

func TestNodesFailOverWithinACluster(t *testing.T) {
	t.Parallel()
	member := func(routes ...*url.URL) *broker {
		return newBroker(t, &server.Options{Routes: routes, Cluster: server.ClusterOpts{Name: "two", Host: "127.0.0.1", Port: server.RANDOM_PORT}})
	}
	first := member()
	second := member(&url.URL{Scheme: "nats", Host: first.ClusterAddr().String()})
	eventually(t, func() bool { return first.NumRoutes() > 0 && second.NumRoutes() > 0 }, func() string { return "the servers have not met" })
	first.node("a")
	second.node("b")
	run := first.run(3, endless)
	run.await("..")
	second.Shutdown()
	finishes(t, run)
}

func TestNodesAreDownWithoutAServerAndComeBack(t *testing.T) {
	slow(t)
	b := newBroker(t, &server.Options{})
	node := b.node("a")
	run := b.run(2, "?- catch((write(napping), nl, sleep(1000))@1, node_down(N), write(caught(N))).")
	run.await("napping")
	b.Shutdown()
	run.ends(0, "napping\nwarning: node 1 is down: nothing has been heard from it\ncaught(1)")
	node.await("left")
	b.start()
	b.run(2, hello).ends(0, "10")
}
