// Package nodes_test times runs on two nodes. Each comparison has the same layout
// on both sides: the server and the caller in this process, and the callee in another.
package nodes_test

import (
	"context"
	"io"
	"os"
	"os/exec"
	"runtime"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/dlpsem/dlpsem/internal/pacing"
	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/production/cluster/local"
)

// role is the variable that makes this program a node, or else a responder at the server that it names.
const role = "DLPSEM_BENCH_ROLE"

func TestMain(m *testing.M) {
	defer pacing.Start()()
	switch value := os.Getenv(role); value {
	case "":
		m.Run()
	case "node":
		check(local.Serve(context.Background(), os.Stdin))
	default:
		conn, err := nats.Connect(value)
		check(err)
		_, err = conn.Subscribe("echo", func(m *nats.Msg) { check(m.Respond(m.Data)) })
		check(err)
		_, _ = io.Copy(io.Discard, os.Stdin)
	}
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func child(environment ...string) *exec.Cmd {
	program, err := os.Executable()
	check(err)
	cmd := exec.Command(program)
	cmd.Env, cmd.Stderr = append(os.Environ(), environment...), os.Stderr
	return cmd
}

// program returns a function that times main(n) of a file, on so many nodes.
func program(tb testing.TB, path string, nodes int, environment ...string) func(n int) time.Duration {
	options := production.Options{Warn: func(err error) { tb.Error(err) }}
	if nodes > 1 {
		cluster, err := local.Start(tb.Context(), nodes, func() *exec.Cmd { return child(append(environment, role+"=node")...) }, &options)
		check(err)
		tb.Cleanup(cluster.Close)
	}
	engine := production.New(options)
	tb.Cleanup(func() { check(engine.Close()) })
	check(engine.LoadFile(tb.Context(), path))
	return func(n int) time.Duration {
		began := time.Now()
		for _, err := range engine.Query(tb.Context(), "main(?)", n) {
			check(err)
			return time.Since(began)
		}
		panic(path + " got the wrong result")
	}
}

// bare returns a function that times n requests and replies with nothing but NATS.
func bare(tb testing.TB) func(n int) time.Duration {
	s, err := server.NewServer(&server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, NoLog: true, NoSigs: true})
	check(err)
	s.Start()
	tb.Cleanup(s.Shutdown)
	conn, err := nats.Connect(s.ClientURL(), nats.Timeout(time.Minute))
	check(err)
	tb.Cleanup(conn.Close)
	responder := child(role + "=" + s.ClientURL())
	input, err := responder.StdinPipe()
	check(err)
	check(responder.Start())
	tb.Cleanup(func() {
		check(input.Close())
		check(responder.Wait())
	})
	request := func() error {
		_, err := conn.Request("echo", []byte("back(1, _)"), time.Minute)
		return err
	}
	for request() == nats.ErrNoResponders {
		time.Sleep(time.Millisecond)
	}
	return func(n int) time.Duration {
		began := time.Now()
		for range n {
			check(request())
		}
		return time.Since(began)
	}
}

// inTurn runs two jobs of size n alternately, so that both meet the same load, and returns their total times.
func inTurn(b *testing.B, n int, first, second func(n int) time.Duration) (a, z float64) {
	for b.Loop() {
		a += first(n).Seconds()
		z += second(n).Seconds()
	}
	return a, z
}

func BenchmarkRemoteCall(b *testing.B) {
	const calls = 1000
	call, request := inTurn(b, calls, program(b, "call.dlp", 2), bare(b))
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(call*1e6/calls/float64(b.N), "µs/call")
	b.ReportMetric(request*1e6/calls/float64(b.N), "µs/request")
	b.ReportMetric(call/request, "ratio")
}

func BenchmarkSpeedUp(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one, two := inTurn(b, 20_000_000, program(b, "halves.dlp", 1), program(b, "halves.dlp", 2, "GOMAXPROCS=1"))
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(one/float64(b.N), "s/one-node")
	b.ReportMetric(two/float64(b.N), "s/two-nodes")
	b.ReportMetric(one/two, "speed-up")
}

func TestPrograms(t *testing.T) {
	for _, run := range []func(int) time.Duration{program(t, "call.dlp", 2), program(t, "halves.dlp", 2), bare(t)} {
		run(100) // it panics at a wrong result
	}
}
