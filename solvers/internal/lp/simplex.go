package lp

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/scratch"
)

// Minimize returns a proven lower bound on the cost over the rows and the box: +Inf if they
// admit no point, and -Inf if nothing could be proved. It may stop once the bound reaches enough.
// It starts from the current basis, and keeps cost until the next call.
func (p *LP) Minimize(cost []Entry, enough float64) float64 {
	defer p.report()
	p.cost = cost
	p.effort += int64(4*len(p.entries) + p.n*p.n)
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
		if p.levers[i] = p.constraints[k].lever(); p.duals[i]*p.levers[i] < 0 {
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
		addScaled(p.x, float64(side)*violation, p.edge)
		refined = false
		if attempts < 3 && Dot(p.cost, p.x) > enough {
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
	p.activity = p.activities(p.activity, p.x)
	worst, constraints := 0.0, p.constraints[:len(p.activity)]
	for k, activity := range p.activity {
		c := &constraints[k]
		below, above, enough := c.lo-activity, activity-c.hi, worst*c.reach+c.tolerance
		if !(below > enough || above > enough) || c.position >= 0 || c.ignored {
			continue
		}
		miss, end := below, AtLower
		if above > below {
			miss, end = above, AtUpper
		}
		if miss > c.tolerance+1e-13*math.Abs(activity) {
			index, side, violation, worst = k, end, miss, miss*c.weight
		}
	}
	return index, side, violation
}

// dualRatio returns the position whose multiplier first reaches zero as the row enters, or -1.
// Among near ties it takes the largest pivot (Harris).
func (p *LP) dualRatio(row *constraint, side Side) int {
	smallest, scale := pivotTolerance*row.reach, 0.0
	candidates, count := scratch.Resize(p.candidates, p.n+1), 0
	for i, lever := range p.levers {
		size, worth := p.alpha[i]*float64(side)*lever, p.duals[i]*lever
		candidates[count], scale = candidate{i, size, worth}, scale+math.Abs(worth)
		kept := 0 // in this form it compiles without a branch, which would be mispredicted half the time
		if size > smallest {
			kept = 1
		}
		count += kept
	}
	p.candidates = candidates[:count]
	limit := math.Inf(1)
	for _, c := range p.candidates {
		limit = min(limit, (math.Abs(c.worth)+1e-11*scale)/c.size)
	}
	leaving, largest := -1, 0.0
	for _, c := range p.candidates {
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
