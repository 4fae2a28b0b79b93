// Package bnb holds what the three branch-and-bound trees share (spatial, lagrange and platform):
// when a gap counts as closed, when a search ends, and what it then reports.
//
// Every tree minimises. A node is pruned once its proven bound reaches the cutoff, which lies just within
// the allowed gap below the incumbent's cost. The bound of a search is the least bound of its leaves,
// pruned ones included, and never above that cost (Land and Doig, 1960).
package bnb

import "math"

// Tolerance is the allowed gap between a cost and its bound. The larger of the two gaps counts.
type Tolerance struct{ Relative, Absolute float64 }

// usedShare is how much of the allowed gap a search uses. The rest absorbs rounding, such as that of adding up bounds.
const usedShare = 0.99

// Cutoff is the bound that closes the gap to a cost. It never rises as the cost falls,
// so a better incumbent never reopens a pruned node.
func (t Tolerance) Cutoff(cost float64) float64 {
	if math.IsInf(cost, 0) {
		return cost
	}
	return cost - usedShare*max(min(t.Relative, 1)*math.Abs(cost), t.Absolute)
}

// FinestGap is the least gap, relative to the cost, that a search asks of another. Finer ones drown in rounding errors.
const FinestGap = 1e-10

// Allowance is the gap between a finite cost and its cutoff, but at least FinestGap of the cost.
// A search shares it out among its subproblems.
func (t Tolerance) Allowance(cost float64) float64 {
	return max(cost-t.Cutoff(cost), FinestGap*math.Abs(cost))
}

// Outcome is what a search has proved, at its end or on the way. The incumbent's form differs from tree to tree,
// so each keeps that beside this.
type Outcome struct {
	Cost      float64 // of the incumbent; +Inf without one
	Bound     float64 // no feasible point costs less; +Inf if there is provably none
	RootBound float64 // the bound before the first split
	Nodes     int
	Ending    Ending // without meaning until the search has ended
	Cause     string // for the user: why the search is Unresolved, or why no point is feasible
}
