package lp

import "math"

// pivotTolerance is the smallest pivot, relative to the reach of the two constraints.
const pivotTolerance = 1e-9

// Factor builds a basis from the suggested constraints, leaving out dependent rows and
// filling up with column bounds. It must come between the first rows and the first solve.
func (p *LP) Factor() {
	clear(p.edges)
	for j := range p.n {
		p.edges[j*p.n+j] = 1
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

// rates sets, for each edge, how fast the entries' sum changes along it.
func (p *LP) rates(entries []Entry, rates []float64) {
	clear(rates)
	for _, e := range entries {
		at := int(e.Column)
		for i := range rates {
			rates[i] += e.Value * p.edges[at]
			at += len(rates)
		}
	}
}

// pivot puts a constraint, whose rates are in alpha, in the basis at the position.
func (p *LP) pivot(position, entering int, side Side) {
	pivotEdge, inverse := p.edge(position), 1/p.alpha[position]
	for j := range pivotEdge {
		pivotEdge[j] *= inverse
	}
	p.alpha[position] = 0
	eliminate(p.edges, pivotEdge, p.alpha)

	left := &p.constraints[p.basis[position]]
	left.position, left.side = -1, Inactive
	p.basis[position] = int32(entering)
	p.constraints[entering].position, p.constraints[entering].side = int32(position), side
	p.updates++
}

// findVertex sets x to where the active constraints meet.
func (p *LP) findVertex() {
	clear(p.x)
	for i, k := range p.basis {
		c := &p.constraints[k]
		addScaled(p.x, c.at(c.side), p.edge(i))
	}
}

// refineVertex removes the error that pivots have left in x.
func (p *LP) refineVertex() {
	for i, k := range p.basis {
		c := &p.constraints[k]
		p.alpha[i] = c.at(c.side) - dot(p.row(c), p.x)
	}
	for i, residual := range p.alpha {
		addScaled(p.x, residual, p.edge(i))
	}
}

// stopped polls Stop often enough for large programs and seldom for small ones.
func (p *LP) stopped(step int) bool {
	return (p.n > 200 || step&255 == 255) && p.Stop != nil && p.Stop()
}
