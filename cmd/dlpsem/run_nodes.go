package main

// The flags that put a run on several nodes.

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"

	"github.com/dlpsem/dlpsem/internal/usage"
	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/production/cluster"
	"github.com/dlpsem/dlpsem/production/cluster/local"
)

const credentialsHelp = `A token for NATS is read from $NATS_TOKEN, and a user from $NATS_USER and $NATS_PASSWORD.`

// serverFlags say how to reach an existing NATS server.
type serverFlags struct{ url, creds, nkey, ca, cert, key string }

func (s *serverFlags) add(cmd *cobra.Command, connectHelp string) {
	f := cmd.Flags()
	f.StringVar(&s.url, "connect", "", connectHelp)
	f.StringVar(&s.creds, "creds", "", "NATS: the `file` with a user's JWT and seed")
	f.StringVar(&s.nkey, "nkey", "", "NATS: the `file` with a user's NKey seed")
	f.StringVar(&s.ca, "tlsca", "", "NATS: require TLS, and trust the authorities in this `file`")
	f.StringVar(&s.cert, "tlscert", "", "NATS: the `file` with this client's certificate")
	f.StringVar(&s.key, "tlskey", "", "NATS: the `file` with that certificate's key")
	cmd.MarkFlagsRequiredTogether("tlscert", "tlskey")
	cmd.MarkFlagsMutuallyExclusive("creds", "nkey")
}

func (s *serverFlags) connect() (*cluster.Conn, error) {
	options := []nats.Option{nats.Token(os.Getenv("NATS_TOKEN")), nats.UserInfo(os.Getenv("NATS_USER"), os.Getenv("NATS_PASSWORD"))}
	if s.creds != "" {
		options = append(options, nats.UserCredentials(s.creds))
	}
	if s.nkey != "" {
		option, err := nats.NkeyOptionFromSeed(s.nkey)
		if err != nil {
			return nil, fmt.Errorf("--nkey: %w", err)
		}
		options = append(options, option)
	}
	if s.ca != "" {
		options = append(options, nats.RootCAs(s.ca))
	}
	if s.cert != "" {
		options = append(options, nats.ClientCert(s.cert, s.key))
	}
	return cluster.Connect(s.url, options...)
}

// nodesFlags are those of dlpsem run.
type nodesFlags struct {
	server  serverFlags
	nodes   int
	scatter bool
	wait    time.Duration
}

func (n *nodesFlags) add(cmd *cobra.Command) {
	f := cmd.Flags()
	f.IntVar(&n.nodes, "nodes", 0, "run on `N` nodes: this process is node 0, and starts the others unless --connect is given")
	n.server.add(cmd, "use the nodes of the NATS server at this `URL`: all that answer, or as many as --nodes needs")
	f.DurationVar(&n.wait, "wait", 5*time.Second, "with --connect, how long to wait for the nodes")
	f.BoolVar(&n.scatter, "scatter", false, "put each object, channel or process that the program does not place on a random node")
}

func (n *nodesFlags) check(cmd *cobra.Command, onEngine bool) error {
	given := cmd.Flags().Changed
	wanted := given("nodes") || given("connect")
	switch {
	case given("nodes") && (n.nodes < 1 || n.nodes > cluster.MaxNodes):
		return usage.Errorf(cmd, "--nodes must be from 1 to %d", cluster.MaxNodes)
	case given("connect") && n.server.url == "":
		return usage.Errorf(cmd, "--connect needs the URL of a NATS server")
	case !given("connect") && (n.server != serverFlags{} || given("wait")):
		return usage.Errorf(cmd, "credentials, TLS and --wait are for --connect")
	case n.scatter && !wanted:
		return usage.Errorf(cmd, "--scatter needs --nodes or --connect")
	case wanted && given("seed"):
		return usage.Errorf(cmd, "--seed cannot repeat a run on several nodes: --record keeps one")
	case wanted && !onEngine:
		return usage.Errorf(cmd, "only .dlp and .pl programs run on several nodes")
	}
	return nil
}

// gather gives the options the nodes that the flags ask for, if any, and returns what lets them go.
func (n *nodesFlags) gather(ctx context.Context, options *production.Options) (release func(), err error) {
	options.Scatter = n.scatter
	if n.server.url != "" {
		return n.gatherExisting(ctx, options)
	}
	if n.nodes <= 1 {
		return func() {}, nil
	}
	program, err := os.Executable()
	if err != nil {
		return nil, err
	}
	c, err := local.Start(ctx, n.nodes, func() *exec.Cmd {
		child := exec.Command(program, "node", "--"+childFlag)
		child.Args[0], child.Stderr = os.Args[0], os.Stderr
		return child
	}, options)
	if err != nil {
		return nil, err
	}
	return c.Close, nil
}

func (n *nodesFlags) gatherExisting(ctx context.Context, options *production.Options) (release func(), err error) {
	conn, err := n.server.connect()
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, n.wait)
	defer cancel()
	run, err := cluster.Gather(ctx, conn, n.nodes, options)
	if err != nil {
		conn.Close()
		return nil, err
	}
	return func() {
		run.Close()
		conn.Close()
	}, nil
}
