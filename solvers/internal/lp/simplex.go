package lp

import "math"

// Minimize returns a proven lower bound on the cost over the rows and the box: +Inf if they
// admit no point, and -Inf if nothing could be proved. It may stop once the bound reaches enough.
// It starts from the current basis, and keeps cost until the next call.
func (p *LP) Minimize(cost []Entry, enough float64) float64 {
	p.cost = cost
	if p.updates > 60+4*p.n {
		p.Factor()
	}
	p.rates(cost, p.duals)
	shifted := p.shiftCosts()
	p.findVertex()
	bound, done := p.dualPhase(enough)
	if done {
		return bound
	}
	if shifted {
		p.rates(cost, p.duals)
		p.primalPhase()
	}
	return p.certify(cost, p.duals)
}

// shiftCosts makes the basis dual feasible by ignoring multipliers of the wrong sign,
// which amounts to another cost. It reports whether there were any.
func (p *LP) shiftCosts() bool {
	shifted := false
	for i, k := range p.basis {
		if c := &p.constraints[k]; p.duals[i]*float64(c.side) < 0 && !c.fixed() {
			p.duals[i], shifted = 0, true
		}
	}
	return shifted
}

// Aim puts each active column bound at the end that the cost prefers. From a cold start
// this makes the basis dual feasible.
func (p *LP) Aim(cost []Entry) {
	p.rates(cost, p.duals)
	for i, k := range p.basis {
		if c := &p.constraints[k]; int(k) < p.n && p.duals[i]*float64(c.side) < 0 {
			c.side = -c.side
		}
	}
}

func (p *LP) pivotLimit() int { return 100 + 10*p.n + len(p.constraints) }

// dualPhase pivots until the vertex is feasible. It reports whether it proved a final bound on the way.
func (p *LP) dualPhase(enough float64) (float64, bool) {
	refined, attempts := false, 0
	for step := range p.pivotLimit() {
		entering, side, violation := p.mostViolated()
		if entering < 0 {
			if refined || p.updates == 0 {
				break
			}
			p.refineVertex()
			refined = true
			continue
		}
		if p.stopped(step) {
			return p.certify(p.cost, p.duals), true
		}
		row := &p.constraints[entering]
		p.rates(p.row(row), p.alpha)
		leaving := p.dualRatio(row, side)
		if leaving < 0 {
			if p.refutes(entering, side) {
				return math.Inf(1), true
			}
			row.ignored = true
			continue
		}
		rate := p.alpha[leaving]
		multiplier := float64(side) * max(0, float64(side)*p.duals[leaving]/rate)
		addScaled(p.duals, -multiplier, p.alpha)
		p.duals[leaving] = multiplier
		p.pivot(leaving, entering, side)
		addScaled(p.x, float64(side)*violation, p.edge(leaving))
		refined = false
		if attempts < 3 && dot(p.cost, p.x) > enough {
			if bound := p.certify(p.cost, p.duals); bound >= enough {
				return bound, true
			}
			attempts++
		}
	}
	return 0, false
}

// mostViolated returns the inactive constraint that the vertex misses most for its reach, or -1.
func (p *LP) mostViolated() (index int, side Side, violation float64) {
	index = -1
	worst := 0.0
	for k := range p.constraints {
		c := &p.constraints[k]
		if c.position >= 0 || c.ignored {
			continue
		}
		activity := dot(p.entries[c.start:c.end], p.x)
		miss, end := c.lo-activity, AtLower
		if miss <= 0 {
			miss, end = activity-c.hi, AtUpper
		}
		if miss > worst*c.reach && miss > 1e-9*min(c.reach, 1)+1e-13*math.Abs(activity) {
			index, side, violation, worst = k, end, miss, miss/c.reach
		}
	}
	return index, side, violation
}

// dualRatio returns the position whose multiplier first reaches zero as the row enters, or -1.
// Among near ties it takes the largest pivot (Harris).
func (p *LP) dualRatio(row *constraint, side Side) int {
	scale := 0.0
	for i, k := range p.basis {
		scale += math.Abs(p.duals[i]) * p.constraints[k].reach
	}
	slack := 1e-11 * scale
	limit, smallest := math.Inf(1), pivotTolerance*row.reach
	for i, rate := range p.alpha {
		if rate == 0 {
			continue
		}
		c := &p.constraints[p.basis[i]]
		if size := rate * float64(side*c.side) * c.reach; size > smallest && !c.fixed() {
			limit = min(limit, (max(0, p.duals[i]*float64(c.side))*c.reach+slack)/size)
		}
	}
	leaving, largest := -1, smallest
	for i, rate := range p.alpha {
		if rate == 0 {
			continue
		}
		c := &p.constraints[p.basis[i]]
		size := rate * float64(side*c.side) * c.reach
		if size > largest && p.duals[i]*float64(c.side)*c.reach <= limit*size*(1+1e-15) && !c.fixed() {
			leaving, largest = i, size
		}
	}
	return leaving
}

// primalPhase walks from a feasible vertex along edges on which the cost falls.
func (p *LP) primalPhase() {
	for step := range p.pivotLimit() {
		leaving := p.steepest()
		if leaving < 0 || p.stopped(step) {
			return
		}
		entering, side, length := p.primalRatio(leaving)
		if entering < 0 {
			return
		}
		c := &p.constraints[p.basis[leaving]]
		addScaled(p.x, float64(c.side)*length, p.edge(leaving))
		if entering == int(p.basis[leaving]) {
			c.side = side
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
	for i, k := range p.basis {
		c := &p.constraints[k]
		gain := -p.duals[i] * float64(c.side) * c.reach
		scale += math.Abs(gain)
		if gain > worst && !c.fixed() {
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
	edge, direction := p.edge(leaving), float64(own.side)
	entering, side, length = int(p.basis[leaving]), -own.side, own.hi-own.lo
	limit := length
	for k := range p.constraints {
		c := &p.constraints[k]
		if c.position >= 0 || c.ignored {
			continue
		}
		row := p.entries[c.start:c.end]
		rate := direction * dot(row, edge)
		speed := math.Abs(rate)
		if speed*own.reach <= pivotTolerance*c.reach {
			continue
		}
		end := AtLower
		if rate > 0 {
			end = AtUpper
		}
		room := max(0, float64(end)*(dot(row, p.x)-c.at(end)))
		if padded := room + 1e-10*min(c.reach, 1); padded < limit*speed {
			entering, side, length, limit = k, end, room/speed, padded/speed
		}
	}
	if math.IsInf(length, 1) {
		return -1, Inactive, 0
	}
	return entering, side, length
}
