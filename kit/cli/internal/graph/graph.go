// Package graph takes the part of a state space that is small enough to draw.
package graph

import (
	"context"

	"github.com/dlpsem/dlpsem/opsem"
	"github.com/dlpsem/dlpsem/traces"
)

// Graph is a part of a state space. Nodes[0] is the start.
type Graph struct {
	System *opsem.System
	Nodes  []Node
}

// Node is a configuration. If it has neither edges nor an end it is on the
// frontier: it has steps, but they are left out.
type Node struct {
	Configuration opsem.Configuration
	End           traces.End
	Edges         []opsem.Edge // To is an index of Nodes
}

// Frontier says whether the node's steps are left out.
func (n Node) Frontier() bool { return n.End == "" && len(n.Edges) == 0 }

// Take returns the configurations nearest the start, within the bounds, and those
// on some ways from the start however far they go. If ctx ends or a step cannot
// be computed, the rest is frontier.
func Take(ctx context.Context, system *opsem.System, space *opsem.Space, bounds opsem.Bounds, ways [][]opsem.Edge) (*Graph, error) {
	start, err := space.Start()
	if err != nil {
		return nil, err
	}
	onAWay := map[traces.State]bool{start: true}
	for _, way := range ways {
		for _, e := range way {
			onAWay[e.To] = true
		}
	}
	g := &Graph{System: system}
	states, depths, index := []traces.State{start}, []int{0}, map[traces.State]traces.State{start: 0}
	for i := 0; i < len(states); i++ {
		node := Node{Configuration: space.Configuration(states[i])}
		if ctx.Err() == nil {
			node.Edges, node.End, err = space.Edges(states[i])
		}
		near := len(states) < bounds.Configurations && (bounds.Depth == 0 || depths[i] < bounds.Depth)
		if err != nil || !near && !onAWay[states[i]] {
			node.Edges = nil
		}
		for j, e := range node.Edges {
			if _, ok := index[e.To]; !ok {
				index[e.To] = traces.State(len(states))
				states, depths = append(states, e.To), append(depths, depths[i]+1)
			}
			node.Edges[j].To = index[e.To]
		}
		g.Nodes = append(g.Nodes, node)
	}
	return g, nil
}
