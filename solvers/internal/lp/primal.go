package lp

import "math"

// primalPhase walks from a feasible vertex along edges on which the cost falls.
func (p *LP) primalPhase() {
	p.activity = p.activities(p.activity, p.x)
	for step := range p.pivotLimit() {
		leaving := p.steepest()
		if leaving < 0 || p.stopped(step) {
			return
		}
		c := &p.constraints[p.basis[leaving]]
		p.takeEdge(leaving, float64(c.side))
		p.speed = p.activities(p.speed, p.edge)
		entering, side, length := p.primalRatio(leaving)
		if entering < 0 {
			return
		}
		addScaled(p.x, length, p.edge)
		addScaled(p.activity, length, p.speed)
		if entering == int(p.basis[leaving]) {
			c.side, p.levers[leaving] = side, -p.levers[leaving]
			continue
		}
		p.rates(p.row(&p.constraints[entering]), p.alpha)
		multiplier := p.duals[leaving] / p.alpha[leaving]
		addScaled(p.duals, -multiplier, p.alpha)
		p.duals[leaving] = multiplier
		p.pivot(leaving, entering, side)
	}
}

// steepest returns the position whose multiplier is most wrong for its reach, or -1.
func (p *LP) steepest() int {
	leaving, worst, scale := -1, 0.0, 0.0
	for i, lever := range p.levers {
		gain := -p.duals[i] * lever
		if scale += math.Abs(gain); gain > worst {
			leaving, worst = i, gain
		}
	}
	if worst <= 1e-11*scale {
		return -1
	}
	return leaving
}

// primalRatio returns the constraint that blocks the edge off the position, and after what length.
// A small pivot must block clearly earlier to be chosen.
func (p *LP) primalRatio(leaving int) (entering int, side Side, length float64) {
	own := &p.constraints[p.basis[leaving]]
	entering, side, length = int(p.basis[leaving]), -own.side, own.hi-own.lo
	limit := min(length, 1e100)
	for k, rate := range p.speed {
		c, activity := &p.constraints[k], p.activity[k]
		reached, padding := activity+limit*rate, 0.1*c.tolerance
		if !(reached < c.lo-padding || reached > c.hi+padding) {
			continue
		}
		speed, end := math.Abs(rate), AtLower
		if c.position >= 0 || c.ignored || speed*own.reach <= pivotTolerance*c.reach {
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
