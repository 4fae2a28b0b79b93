package lp

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// pivotTolerance is the smallest pivot, relative to the reach of the two constraints.
const pivotTolerance = 1e-9

// Factor builds a basis from the suggested constraints, leaving out dependent rows and
// filling up with column bounds. It must come between the first rows and the first solve.
func (p *LP) Factor() {
	clear(p.inverse)
	for j := range p.n {
		p.inverseRow(j)[j] = 1
		p.basis[j], p.constraints[j].position = int32(j), int32(j)
	}
	for k := p.n; k < len(p.constraints); k++ {
		row := &p.constraints[k]
		row.position = -1
		if row.side == Inactive {
			continue
		}
		if p.stopped(k) {
			row.side = Inactive
			continue
		}
		p.rates(p.row(row), p.alpha)
		leaving, largest := -1, 1e3*pivotTolerance*row.reach
		for i, rate := range p.alpha {
			if c := &p.constraints[p.basis[i]]; c.side == Inactive && math.Abs(rate)*c.reach > largest {
				leaving, largest = i, math.Abs(rate)*c.reach
			}
		}
		if leaving < 0 {
			row.side = Inactive
			continue
		}
		p.pivot(leaving, k, row.side)
	}
	for _, k := range p.basis {
		if c := &p.constraints[k]; c.side == Inactive {
			c.side = AtLower
			if -c.lo > c.hi {
				c.side = AtUpper
			}
		}
	}
	p.updates = 0
}

func (p *LP) inverseRow(column int) []float64 {
	return p.inverse[column*padded(p.n, eliminateGroup):][:p.n]
}

// rates sets, for each edge, how fast the entries' sum changes along it.
func (p *LP) rates(entries []Entry, rates []float64) {
	clear(rates)
	for _, e := range entries {
		addScaled(rates, e.Value, p.inverseRow(int(e.Column)))
	}
}

// takeEdge sets edge to a multiple of the position's.
func (p *LP) takeEdge(position int, factor float64) {
	stride := padded(p.n, eliminateGroup)
	for j := range p.edge {
		p.edge[j] = factor * p.inverse[j*stride+position]
	}
}

// pivot puts a constraint, whose rates are in alpha, in the basis at the position. It leaves the new edge in edge.
func (p *LP) pivot(position, entering int, side Side) {
	stride := padded(p.n, eliminateGroup)
	p.takeEdge(position, 1/p.alpha[position])
	eliminate(p.inverse, p.alpha[:stride], p.edge)
	for j, value := range p.edge {
		p.inverse[j*stride+position] = value
	}
	left, entered := &p.constraints[p.basis[position]], &p.constraints[entering]
	left.position, left.side = -1, Inactive
	entered.position, entered.side = int32(position), side
	p.basis[position], p.levers[position] = int32(entering), entered.lever()
	p.updates++
	p.effort += int64(100 + p.n*p.n/4 + len(p.entries))
}

// findVertex sets x to where the active constraints meet.
func (p *LP) findVertex() {
	for i, k := range p.basis {
		c := &p.constraints[k]
		p.alpha[i] = c.at(c.side)
	}
	for j := range p.x {
		p.x[j] = floats.Dot(p.inverseRow(j), p.alpha)
	}
}

// refineVertex removes the error that pivots have left in x.
func (p *LP) refineVertex() {
	for i, k := range p.basis {
		c := &p.constraints[k]
		p.alpha[i] = c.at(c.side) - Dot(p.row(c), p.x)
	}
	for j := range p.x {
		p.x[j] += floats.Dot(p.inverseRow(j), p.alpha)
	}
}

// stopped polls Stop often enough for large programs and seldom for small ones.
func (p *LP) stopped(step int) bool {
	return (p.n > 200 || step&255 == 255) && p.Stop != nil && p.Stop()
}
