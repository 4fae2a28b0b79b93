package bnb

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/queue"
)

// Leaves are the nodes of a tree that have no children. Together they hold every feasible point, so their least bound
// is the tree's. A node that is taken from Open must be split, pruned, set aside or put back.
type Leaves[Node any] struct {
	Open queue.Queue[Node]

	pruned, stuck float64 // the least bounds of those two kinds, whose nodes are not kept
}

// NewLeaves returns none yet. Open nodes may take that many bytes, or any number if it is 0.
func NewLeaves[Node any](memory int) Leaves[Node] {
	return Leaves[Node]{Open: queue.Queue[Node]{Budget: memory}, pruned: math.Inf(1), stuck: math.Inf(1)}
}

// Prune counts a node whose bound has reached the cutoff.
func (l *Leaves[Node]) Prune(bound float64) { l.pruned = min(l.pruned, bound) }

// SetAside counts a stuck node: one that can be neither pruned nor split.
func (l *Leaves[Node]) SetAside(bound float64) { l.stuck = min(l.stuck, bound) }

// Bound is the least bound of all leaves; +Inf if there is none.
func (l *Leaves[Node]) Bound() float64 { return min(l.pruned, l.stuck, l.Open.Least()) }

// OpenBelow reports whether some node that is still to be searched has a bound below the cutoff.
func (l *Leaves[Node]) OpenBelow(cutoff float64) bool { return l.Open.Least() < cutoff }

// StuckBelow reports whether some stuck node has a bound below the cutoff.
func (l *Leaves[Node]) StuckBelow(cutoff float64) bool { return l.stuck < cutoff }

// SumOfBounds bounds a sum of independent costs, rounding down. One infeasible term makes the sum so, whatever the others.
func SumOfBounds(bounds ...float64) float64 {
	sum := 0.0
	for _, bound := range bounds {
		if math.IsInf(bound, 1) {
			return bound
		}
		sum = interval.AddDown(sum, bound)
	}
	return sum
}
