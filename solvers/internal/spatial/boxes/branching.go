package boxes

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/relax/taylor"
)

// chooseVariable returns the variable whose width costs the bound most, or -1 if none can be split.
//
// The blame may be far too little to explain the gap. Then a constraint or a whole number holds it open, and the variables take turns.
// They do so too while a range has no end, or if the blame is infinite.
func (s *Solver) chooseVariable(n *node, result *taylor.Result, gap float64) int {
	const explains = 16
	blamed, inTurn, total := -1, -1, 0.0
	for v := range s.block.Variables {
		within := n.ranges[v]
		if !within.Bounded() {
			if total = math.Inf(1); within.Lo < 0 && within.Hi > 0 {
				return v
			}
		}
		if !bnb.Divisible(within) {
			if !within.Bounded() {
				return -1
			}
			continue
		}
		if total += result.Blame[v]; blamed < 0 || result.Blame[v] > result.Blame[blamed] {
			blamed = v
		}
		if inTurn < 0 || n.splits[v] < n.splits[inTurn] {
			inTurn = v
		}
	}
	if total < math.Inf(1) && explains*total >= gap {
		return blamed
	}
	return inTurn
}

// splitPoint moves out on a range without an end by a modest factor, so that the other variables have many turns before it is out of reach.
func splitPoint(within interval.Interval) float64 {
	const outward = 8
	switch {
	case within.Bounded() || within.Lo < 0 && within.Hi > 0:
		return bnb.Divide(within, math.NaN())
	case within.Lo >= 0:
		return max(1, outward*within.Lo)
	}
	return min(-1, outward*within.Hi)
}
