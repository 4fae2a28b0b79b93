package node

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/proof"
)

// Cutoff is the bound at which a search prunes a node. It only falls.
//
// A step that cuts off the points which cost more than the cutoff proves nothing about them but that they do. So the search's
// bound may not exceed any cutoff that was used in that way. Assume is how a step gets the cutoff for it, and keeps the least.
type Cutoff struct{ value, leastAssumed float64 }

// NewCutoff returns a cutoff that no step has assumed yet.
func NewCutoff(value float64) Cutoff { return Cutoff{value, math.Inf(1)} }

// Value is the cutoff, to compare bounds with.
func (c *Cutoff) Value() float64 { return c.value }

// Lower takes a cutoff if it is lower.
func (c *Cutoff) Lower(value float64) { c.value = min(c.value, value) }

// Assume returns the cutoff to a step that will cut off the node's points that cost more.
func (c *Cutoff) Assume(n *Node) float64 {
	if c.leastAssumed = min(c.leastAssumed, c.value); n.recorder != nil {
		n.recorder.Assume(c.value)
	}
	return c.value
}

// LeastAssumed is a bound on the cost of all that steps have cut off for its cost; +Inf if none has.
func (c *Cutoff) LeastAssumed() float64 { return c.leastAssumed }

// Prunes reports whether the node is proved to hold no point below the cutoff, and then raises its bound to the cutoff.
func (c *Cutoff) Prunes(n *Node) bool {
	if !n.empty && n.bound < c.value {
		return false
	}
	n.Raise(c.value, proof.Reason{Rule: proof.Contradiction, Step: "pruning"})
	return true
}

// Gap is what the node's bound still has to gain, or a stand-in while the cutoff is infinite. It only guides the search.
func (c *Cutoff) Gap(n View) float64 {
	if gap := c.value - n.unrounded; gap < math.Inf(1) {
		return gap
	}
	if math.IsInf(n.bound, 0) {
		return 1
	}
	return 1e-2 * (1 + math.Abs(n.bound))
}
