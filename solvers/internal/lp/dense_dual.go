package lp

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
)

// The dual simplex (Lemke, 1954) on the dense inverse. The multipliers keep their right signs, so the cost at the vertex only rises.
// A violated constraint enters the basis, and the one whose multiplier first reaches zero leaves. If none does,
// the entering constraint's rates are a Farkas ray. The ratio test has two passes (Harris, 1973).

const (
	// denseDualTolerance is a wrong multiplier that does not count, relative to the worth of all multipliers.
	denseDualTolerance = 1e-11
	// activityNoise is the rounding error of an activity, relative to its size.
	activityNoise = 1e-13
	// ignoredMiss is the largest miss, for a constraint's size, that is passed over if it can be neither mended nor proved.
	ignoredMiss = 1e-6
	// cutoffProofs is how often a solve tries to prove that its bound is enough before it is optimal.
	cutoffProofs = 3
)

// dualPhase pivots until the vertex is feasible, or it has proved a final bound.
func (d *denseSimplex) dualPhase(asked goal) Status {
	refined, attempts := false, 0
	for {
		entering, side, violation := d.mostViolated()
		if entering < 0 {
			if refined || d.updates == 0 {
				return Optimal
			}
			d.refineVertex()
			refined = true
			continue
		}
		if !d.mayPivot() {
			return Unfinished
		}
		row := &d.constraints[entering]
		d.rates(d.row(row), d.alpha)
		leaving := d.dualRatio(row, side)
		if leaving < 0 {
			if d.ray = d.farkasRay(d.onRows(d.ray[:0], d.alpha), entering, side); asked.referee.refutes(d.ray) {
				return Infeasible
			}
			if row.missedClearly(side, violation) {
				return Unfinished
			}
			row.tolerance, d.ignoring = 2*violation, true
			continue
		}
		rate := d.alpha[leaving]
		multiplier := float64(side) * max(0, float64(side)*d.duals[leaving]/rate)
		addScaled(d.duals, -multiplier, d.alpha)
		d.duals[leaving] = multiplier
		d.pivot(leaving, entering, side)
		addScaled(d.x, float64(side)*violation, d.edge)
		refined = false
		if attempts < cutoffProofs && Dot(asked.cost, d.x) > asked.enough {
			if asked.referee.reaches(asked.enough) {
				return Cutoff
			}
			attempts++
		}
	}
}

func (c *constraint) missedClearly(side Side, miss float64) bool {
	return miss > ignoredMiss*max(min(c.reach, 1), math.Abs(c.at(side)))
}

// mayPivot counts a pivot against the solve's limit, and reports whether it is allowed.
func (d *denseSimplex) mayPivot() bool {
	if d.pivotsLeft == 0 || d.stopped() {
		return false
	}
	d.pivotsLeft--
	d.pivots++
	d.effort += int64(100 + len(d.entries))
	return true
}

// mostViolated returns the inactive constraint that the vertex misses most for its reach, or -1.
func (d *denseSimplex) mostViolated() (index int, side Side, violation float64) {
	index = -1
	d.activity = d.activities(d.activity, d.x)
	worst, constraints := 0.0, d.constraints[:len(d.activity)]
	for k, activity := range d.activity {
		c := &constraints[k]
		below, above, enough := c.lo-activity, activity-c.hi, worst*c.reach+c.tolerance
		if !(below > enough || above > enough) || c.position >= 0 {
			continue
		}
		miss, end := below, AtLower
		if above > below {
			miss, end = above, AtUpper
		}
		if miss > c.tolerance+activityNoise*math.Abs(activity) {
			index, side, violation, worst = k, end, miss, miss/c.reach
		}
	}
	return index, side, violation
}

// dualRatio returns the position whose multiplier first reaches zero as the row enters, or -1.
// Among near ties it takes the largest pivot (Harris).
func (d *denseSimplex) dualRatio(row *constraint, side Side) int {
	smallest, scale := pivotTolerance*row.reach, 0.0
	candidates, count := scratch.Resize(d.candidates, d.n+1), 0
	for i, signedReach := range d.signedReaches {
		size, worth := d.alpha[i]*float64(side)*signedReach, d.duals[i]*signedReach
		candidates[count], scale = candidate{i, size, worth}, scale+math.Abs(worth)
		kept := 0 // in this form it compiles without a branch, which would be mispredicted half the time
		if size > smallest {
			kept = 1
		}
		count += kept
	}
	d.candidates = candidates[:count]
	limit := math.Inf(1)
	for _, c := range d.candidates {
		limit = min(limit, (math.Abs(c.worth)+denseDualTolerance*scale)/c.size)
	}
	leaving, largest := -1, 0.0
	for _, c := range d.candidates {
		if c.worth <= limit*c.size*(1+1e-15) && c.size > largest {
			leaving, largest = c.position, c.size
		}
	}
	return leaving
}

// candidate is a position that could leave the basis, with its pivot and multiplier in units of its reach.
type candidate struct {
	position    int
	size, worth float64
}
