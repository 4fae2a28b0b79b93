// Package propagate holds the propagators: the steps that tighten a node's ranges, or raise its bound, without splitting it.
//
// A propagator must keep every feasible point of the node that costs at most the cutoff. It changes the node through Raise and Tighten,
// each with a reason, and cannot drop it: the search does that once the node is empty or its bound has reached the cutoff.
// A new propagator is one file here and one line in spatial/plugins.go.
package propagate

import (
	"github.com/quasisep/quasisep/solvers/internal/spatial/branching"
	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Propagator works on one node. Calls for different nodes may overlap.
type Propagator func(Host, *node.Node)

// Host is what a propagator may ask of the search, about the node that it was given.
type Host interface {
	// AssumeCutoff returns the cutoff to a step that cuts off what costs more. The search's bound will not exceed it.
	AssumeCutoff() float64
	// Gap is what the node's bound still has to gain.
	Gap() float64
	// IncumbentCost is the cost of the best design; +Inf without one.
	IncumbentCost() float64
	// LP is the node's LP, solved. It is not there for a propagator that runs before the LP.
	LP() nodelp.Probe
	PseudoCosts() branching.PseudoCosts
	Meter() *effort.Meter
	// Account is for the propagators of this stage to charge, if they ration their effort.
	Account() *effort.Account
}

// assumeCeiling assumes the cutoff, and returns it lowered to a value that the node's cost can take.
func assumeCeiling(host Host, n *node.Node) float64 { return n.Goal.Ceiling(host.AssumeCutoff()) }
