package ipm

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

const (
	// activeMultiplier is the scaled multiplier from which the side of an `if` counts as holding the design back.
	activeMultiplier = 1e-4
	// rowsMet is the scaled violation up to which a point with relaxed whole numbers counts as feasible.
	rowsMet = 1e-6
	// drift is the factor by which a scale may be off before it is to blame for a failure.
	drift = 100
	// A scaled cost below coarseCost is known to too few digits, and one below noCost is zero but for the barrier.
	coarseCost = 1e-6
	noCost     = 1e-11
	// checkEffort is the cost of judging a design, for each node of the graph.
	checkEffort = 20
)

func (p *program) ending() ending {
	e := ending{point: make(model.Design, len(p.blocks))}
	e.Design, e.Slopes = make(model.Design, len(p.blocks)), make([][]float64, len(p.blocks))
	for i, b := range p.blocks {
		p.readBlock(&e, i)
		for _, held := range b.pins {
			if b.ownRows[held.row].multiplier > activeMultiplier {
				e.flips = append(e.flips, pin{i, held.node, !held.below})
			}
		}
	}
	p.balanceSlopes(e.Slopes)
	for _, row := range p.rows[:p.couplings] {
		e.Prices = append(e.Prices, row.multiplier*row.scale/p.weight)
	}
	worst := 0.0
	for k := range p.rows {
		worst = max(worst, p.rows[k].violation())
	}
	e.Cost = p.costOf(e.Design)
	if e.cost = e.Cost; e.Relaxed && worst <= rowsMet {
		e.cost = p.cost / p.weight
	}
	if math.IsInf(e.cost, 1) {
		e.misscaled = worst <= rowsMet || p.hasDrifted()
	} else {
		e.misscaled = p.isCostCoarse() || !p.converged && p.hasDrifted()
	}
	return e
}

func (p *program) readBlock(e *ending, index int) {
	b := p.blocks[index]
	n := len(b.variables)
	numbers := make([]float64, 3*n)
	point, design, slopes := numbers[:n:n], numbers[n:2*n:2*n], numbers[2*n:]
	clear(b.gradient)
	b.addGradient(b.gradient, b.objective, p.weight)
	for _, term := range b.terms {
		b.addGradient(b.gradient, term.node, p.rows[term.row].multiplier*p.rows[term.row].scale)
	}
	for i, slot := range b.slots {
		var u *unknown
		switch v := &b.variables[i]; {
		case slot != noSlot:
			u = &p.unknowns[b.unknowns[slot]]
			slopes[i] = b.gradient[slot] / (u.rate() * p.weight)
		case v.shared >= 0:
			u = &p.unknowns[v.shared]
		default:
			point[i], design[i] = v.domain.Lo, v.domain.Lo
			continue
		}
		point[i] = u.value()
		if design[i] = point[i]; u.choices != nil {
			design[i], e.Relaxed = u.choices.Nearest(point[i]), e.Relaxed || !u.fixed
		}
	}
	e.point[index], e.Design[index], e.Slopes[index] = point, design, slopes
}

// balanceSlopes gives what is left of a group's slopes to the copies whose own bound holds the group.
// Only they can bear a price that pulls them beyond it.
func (p *program) balanceSlopes(slopes [][]float64) {
	for g, group := range p.groups {
		rest := 0.0
		for _, c := range group.Copies {
			rest += slopes[c.Block][c.Variable]
		}
		joint, holders := p.joints[g].domain, []model.Copy(nil)
		for _, c := range group.Copies {
			if own := p.copy(c).domain; rest > 0 && own.Lo >= joint.Lo || rest < 0 && own.Hi <= joint.Hi {
				holders = append(holders, c)
			}
		}
		for _, c := range holders {
			slopes[c.Block][c.Variable] -= rest / float64(len(holders))
		}
	}
}

// costOf is the task's cost at a design, or +Inf if package model does not accept it.
func (p *program) costOf(design model.Design) (cost float64) {
	for i, b := range p.blocks {
		priced, r := &p.Blocks[i], &p.blocks[0].tapeBuilder
		b.effort += checkEffort * int64(len(priced.Block.Graph.Nodes))
		r.values = priced.Block.Graph.Eval(design[i], r.values)
		point, feasible := priced.PointAt(design[i], r.values, model.Tolerance)
		if !feasible {
			return math.Inf(1)
		}
		cost += priced.Cost(point)
	}
	if p.couplings > 0 {
		if _, err := p.problem.Evaluate(design); err != nil {
			return math.Inf(1)
		}
	}
	if math.IsNaN(cost) {
		return math.Inf(1)
	}
	return cost
}

// isCostCoarse reports whether the objective has fallen so far below its first slope that the barrier hides its digits.
func (p *program) isCostCoarse() bool {
	cost := math.Abs(p.cost) / float64(len(p.blocks))
	return cost < coarseCost && (cost > noCost*float64(1+len(p.rows)) || p.weight*drift*drift < 1)
}

// hasDrifted reports whether an unknown, the objective or a row that is missed has left the scale of the start.
func (p *program) hasDrifted() bool {
	off := func(now, then float64) bool { return now > drift*then || then > drift*now }
	for i := range p.unknowns {
		if u := &p.unknowns[i]; !u.logarithmic && !u.fixed && math.Abs(u.z) > drift && u.hi-u.lo > drift {
			return true
		}
	}
	objective, rows := p.slopes()
	for k := range p.rows {
		if row := &p.rows[k]; row.violation() > rowsMet && off(scaleFor(rows[k], row.value/row.scale), row.scale) {
			return true
		}
	}
	return off(scaleFor(objective, p.cost/p.weight/float64(len(p.blocks))), p.weight)
}
