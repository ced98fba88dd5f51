package main

import (
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/dlpsem/dlpsem/internal/limit"
	"github.com/dlpsem/dlpsem/internal/pacing"
	"github.com/dlpsem/dlpsem/internal/usage"
	"github.com/dlpsem/dlpsem/production"
	"github.com/dlpsem/dlpsem/production/cluster"
	"github.com/dlpsem/dlpsem/production/cluster/local"
)

// childFlag marks a node that run --nodes has started.
const childFlag = "child"

func nodeCommand() *cobra.Command {
	var (
		server  serverFlags
		node    cluster.Node
		isChild bool
		memory  = limit.Bytes(production.DefaultMemory)
	)
	cmd := &cobra.Command{
		Use:   "node --connect URL",
		Short: "Be a node: run the objects and processes that programs place here",
		Long: `Node connects to a NATS server, and takes part in every run that asks for it, until Ctrl-C.
It listens on no port. Programs are sent to it, and reach its files only with --files.

` + credentialsHelp,
		Example: `  dlpsem node --connect nats://127.0.0.1:4222
  dlpsem node --connect tls://nats.example.org --creds node.creds --name a --files`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			defer pacing.Start()()
			if isChild {
				signal.Ignore(os.Interrupt) // Ctrl-C is for the run, which then ends its nodes
				return local.Serve(cmd.Context(), cmd.InOrStdin())
			}
			if server.url == "" {
				return usage.Errorf(cmd, "name the NATS server with --connect URL")
			}
			conn, err := server.connect()
			if err != nil {
				return err
			}
			defer conn.Close()
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			node.Memory, node.Log = int64(memory), cmd.ErrOrStderr()
			return node.Serve(ctx, conn)
		},
	}
	f := cmd.Flags()
	server.add(cmd, "the `URL` of a NATS server, or several with commas between")
	f.StringVar(&node.Name, "name", "", "a run numbers its nodes in the order of their `name`s (default: host and process id)")
	f.BoolVar(&node.Files, "files", false, "let programs read and write this machine's files, with your rights")
	f.Var(&memory, "memory", "the most that a run may allow one process")
	f.BoolVar(&isChild, childFlag, false, "")
	f.Lookup(childFlag).Hidden = true
	return cmd
}
