package main

// Real processes and a real NATS server, on loopback, for the tests of nodes.

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"math/big"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// patience is how long a test waits for what should take a moment.
const patience = time.Minute

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func eventually(t *testing.T, holds func() bool, complaint func() string) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal(complaint())
		}
	}
}

// process is a running dlpsem.
type process struct {
	*exec.Cmd
	t     *testing.T
	input io.WriteCloser
	ended chan struct{}

	mu      sync.Mutex
	printed bytes.Buffer // on both streams
}

func start(t *testing.T, directory string, args ...string) *process {
	p := &process{Cmd: exec.Command("dlpsem"), t: t, ended: make(chan struct{})}
	p.Env = os.Environ()
	for _, arg := range args {
		if strings.HasPrefix(arg, "NATS_") {
			p.Env = append(p.Env, arg)
		} else {
			p.Args = append(p.Args, arg)
		}
	}
	p.Dir, p.Stdout, p.Stderr = directory, p, p
	p.input = must(p.StdinPipe())
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = p.Wait() // also for its nodes, which share its standard error
		close(p.ended)
	}()
	t.Cleanup(func() {
		_ = p.Process.Kill()
		p.status()
	})
	return p
}

// startRun starts dlpsem run --quiet on a program, in a directory of its own.
func startRun(t *testing.T, program string, args ...string) *process {
	directory := t.TempDir()
	writeFile(t, directory, "p.dlp", []byte(program))
	return start(t, directory, append([]string{"run", "p.dlp", "--quiet"}, args...)...)
}

func writeFile(t *testing.T, directory, name string, content []byte) (path string) {
	path = filepath.Join(directory, name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func (p *process) Write(b []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.printed.Write(b)
}

func (p *process) output() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.printed.String()
}

func (p *process) await(text string) {
	p.t.Helper()
	eventually(p.t, func() bool { return strings.Contains(p.output(), text) }, func() string { return "no " + text + " in\n" + p.output() })
}

// proceed lets a program go on from read/1.
func (p *process) proceed() { must(io.WriteString(p.input, "go.\n")) }

// status waits until the process and all its nodes have ended.
func (p *process) status() int {
	p.t.Helper()
	select {
	case <-p.ended:
	case <-time.After(patience):
		p.t.Fatalf("%v has not ended, and has printed\n%s", p.Args, p.output())
	}
	return p.ProcessState.ExitCode()
}

// ends checks the status, and that the output is want, in which ... stands for any text.
func (p *process) ends(status int, want string) {
	p.t.Helper()
	got := p.status()
	pattern := `(?s)\A` + strings.ReplaceAll(regexp.QuoteMeta(want), `\.\.\.`, ".*") + `\z`
	if got != status || !regexp.MustCompile(pattern).MatchString(p.output()) {
		p.t.Errorf("%v ended with %d and printed\n%s\nand not with %d and\n%s", p.Args, got, p.output(), status, want)
	}
}

// broker is a server that a test can stop and start again.
type broker struct {
	*server.Server
	t       *testing.T
	options *server.Options
}

func newBroker(t *testing.T, options *server.Options) *broker {
	options.Host, options.Port, options.NoLog, options.NoSigs = "127.0.0.1", server.RANDOM_PORT, true, true
	options.AuthTimeout, options.TLSTimeout = patience.Seconds(), patience.Seconds()
	b := &broker{t: t, options: options}
	b.start()
	b.options.Port = b.Addr().(*net.TCPAddr).Port
	t.Cleanup(func() { b.Shutdown() })
	return b
}

func (b *broker) start() {
	b.Server = must(server.NewServer(b.options.Clone()))
	if b.Start(); !b.ReadyForConnections(patience) {
		b.t.Fatal("the server did not start")
	}
}

// connect returns the flags for a client, with some more.
func (b *broker) connect(args ...string) []string { return append(args, "--connect", b.ClientURL()) }

// run starts a program on so many nodes.
func (b *broker) run(nodes int, program string, args ...string) *process {
	return startRun(b.t, program, b.connect(append(args, "--nodes", strconv.Itoa(nodes), "--wait", patience.String())...)...)
}

// node starts a node in an empty directory, and waits until it is ready.
func (b *broker) node(name string, args ...string) *process {
	p := start(b.t, b.t.TempDir(), b.connect(append([]string{"node", "--name", name}, args...)...)...)
	p.await("is ready")
	return p
}

// certificate makes a self-signed one for 127.0.0.1, and a server's settings that demand it of clients too.
func certificate(t *testing.T) (config *tls.Config, certFile, keyFile string) {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true,
	}
	certPEM := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))})
	keyPEM := pem.EncodeToMemory(&pem.Block{Type: "EC PRIVATE KEY", Bytes: must(x509.MarshalECPrivateKey(key))})
	config = &tls.Config{
		Certificates: []tls.Certificate{must(tls.X509KeyPair(certPEM, keyPEM))},
		ClientAuth:   tls.RequireAndVerifyClientCert, ClientCAs: x509.NewCertPool(),
	}
	config.ClientCAs.AppendCertsFromPEM(certPEM)
	return config, writeFile(t, t.TempDir(), "cert.pem", certPEM), writeFile(t, t.TempDir(), "key.pem", keyPEM)
}
