package lp

import "math"

// The primal simplex on the dense inverse, for a vertex that is feasible but not optimal, as after a change of the cost.
// The constraint with the worst multiplier leaves (Dantzig's rule, scaled by reach), and the first that blocks the edge enters.

// primalPhase walks from a feasible vertex along edges on which the cost falls. It reports whether none is left.
func (d *denseSimplex) primalPhase() bool {
	d.activity = d.activities(d.activity, d.x)
	for {
		leaving := d.steepest()
		if leaving < 0 || !d.mayPivot() {
			return leaving < 0
		}
		c := &d.constraints[d.basis[leaving]]
		d.takeEdge(leaving, float64(c.side))
		d.speed = d.activities(d.speed, d.edge)
		entering, side, length := d.primalRatio(leaving)
		if entering < 0 {
			return false
		}
		addScaled(d.x, length, d.edge)
		addScaled(d.activity, length, d.speed)
		if entering == int(d.basis[leaving]) {
			c.side, d.signedReaches[leaving] = side, -d.signedReaches[leaving]
			continue
		}
		d.rates(d.row(&d.constraints[entering]), d.alpha)
		multiplier := d.duals[leaving] / d.alpha[leaving]
		addScaled(d.duals, -multiplier, d.alpha)
		d.duals[leaving] = multiplier
		d.pivot(leaving, entering, side)
	}
}

// steepest returns the position whose multiplier is most wrong for its reach, or -1.
func (d *denseSimplex) steepest() int {
	leaving, worst, scale := -1, 0.0, 0.0
	for i, signedReach := range d.signedReaches {
		gain := -d.duals[i] * signedReach
		if scale += math.Abs(gain); gain > worst {
			leaving, worst = i, gain
		}
	}
	if worst <= denseDualTolerance*scale {
		return -1
	}
	return leaving
}

// primalPadding is the share of its tolerance by which a step may pass a constraint.
const primalPadding = 0.1

// primalRatio returns the constraint that blocks the edge off the position, and after what length.
// A small pivot must block clearly earlier to be chosen.
func (d *denseSimplex) primalRatio(leaving int) (entering int, side Side, length float64) {
	own := &d.constraints[d.basis[leaving]]
	entering, side, length = int(d.basis[leaving]), -own.side, own.hi-own.lo
	limit := min(length, 1e100)
	for k, rate := range d.speed {
		c, activity := &d.constraints[k], d.activity[k]
		reached, padding := activity+limit*rate, primalPadding*c.tolerance
		if !(reached < c.lo-padding || reached > c.hi+padding) {
			continue
		}
		speed, end := math.Abs(rate), AtLower
		if c.position >= 0 || speed*own.reach <= pivotTolerance*c.reach {
			continue
		}
		if rate > 0 {
			end = AtUpper
		}
		if room := max(0, float64(end)*(activity-c.at(end))); room+padding < limit*speed {
			entering, side, length, limit = k, end, room/speed, (room+padding)/speed
		}
	}
	if math.IsInf(length, 1) {
		return -1, Inactive, 0
	}
	return entering, side, length
}
