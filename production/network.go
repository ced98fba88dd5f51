package production

import (
	"context"
	"errors"

	"github.com/dlpsem/dlpsem/production/internal/load"
	"github.com/dlpsem/dlpsem/production/internal/objects"
	"github.com/dlpsem/dlpsem/production/internal/wire"
	"github.com/dlpsem/dlpsem/syntax"
)

// Network joins the engines of one run. Package cluster provides one.
//
// The engine of node 0 is used like any other. It sends its program to the rest,
// on which [Engine.Serve] is called. All must have an Observe or none, and the same Hints.
type Network interface {
	// Node returns the number of this node, and how many there are.
	Node() (number, nodes int)
	// Listen is called once. Each packet must be received once, and in the order in which its
	// node sent it, until that node is reported lost. A packet is valid only during the call.
	Listen(receive func(from int, packet []byte), lost func(node int, why error))
	// Send copies a packet. It does not block, and does not call back.
	Send(to int, packet []byte)
	// Pace blocks while too much is waiting to be sent.
	Pace()
	// Drop ends all traffic with a node. It does not block, and does not call back.
	Drop(node int)
}

// newMesh returns nil if the engine has no network.
func (e *Engine) newMesh() *objects.Mesh {
	o := &e.options
	if o.Network == nil {
		return nil
	}
	if number, _ := o.Network.Node(); number != 0 {
		e.loader.Warn = func(error) {} // node 0 has given the same
	}
	o.Seed, o.Replay = nil, nil
	mesh := objects.NewMesh(objects.MeshConfig{
		Network: o.Network, Scatter: o.Scatter, Input: o.Input, Errors: e.errors,
		Load: func(shipment *wire.Reader) {
			*e.loader.Program.Dialect = *e.run.Library.Dialect()
			e.loader.Unload(shipment)
		},
	})
	o.Input, e.errors = mesh.Console()
	return mesh
}

// loadEverywhere loads sources here, and on any other nodes.
func (e *Engine) loadEverywhere(sources []*syntax.Source) (loaded load.Loaded, err error) {
	if e.mesh == nil {
		return e.loader.Load(sources...)
	}
	e.mesh.Load(func(w *wire.Writer) {
		e.loader.Shipment = new(load.Shipment)
		loaded, err = e.loader.Load(sources...)
		e.loader.Shipment.Write(w)
	})
	return loaded, err
}

// Serve runs the objects and processes that are placed on this engine's node, which
// must not be node 0. It returns why node 0 was lost, or the cause that ended ctx.
func (e *Engine) Serve(ctx context.Context) error {
	return e.exclusively(func() error {
		if e.mesh != nil {
			if number, _ := e.options.Network.Node(); number != 0 {
				return e.mesh.Serve(ctx)
			}
		}
		return errors.New("only an engine on a node other than 0 can serve")
	})
}
