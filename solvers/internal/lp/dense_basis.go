package lp

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The explicit inverse. With the active constraints as the rows of B, the vertex is B⁻¹·ends and the multipliers are cost·B⁻¹.
// A pivot replaces one row of B, and updates the inverse by a Gauss-Jordan step.

// pivotTolerance is the smallest pivot, relative to the reach of the two constraints.
const pivotTolerance = 1e-9

// firstPivotTolerance is larger, since a row that is left out of a first basis costs only a pivot later.
const firstPivotTolerance = 1e-6

// invert builds the inverse from the constraints' sides, leaving out dependent rows and filling up with column bounds.
func (d *denseSimplex) invert() {
	clear(d.inverse)
	for j := range d.n {
		d.inverseRow(j)[j] = 1
		d.basis[j], d.constraints[j].position = int32(j), int32(j)
	}
	for k := d.n; k < len(d.constraints); k++ {
		row := &d.constraints[k]
		row.position = -1
		if row.side == Inactive {
			continue
		}
		d.rates(d.row(row), d.alpha)
		leaving, largest := -1, firstPivotTolerance*row.reach
		for i, rate := range d.alpha {
			if c := &d.constraints[d.basis[i]]; c.side == Inactive && math.Abs(rate)*c.reach > largest {
				leaving, largest = i, math.Abs(rate)*c.reach
			}
		}
		if leaving < 0 {
			row.side = Inactive
			continue
		}
		d.pivot(leaving, k, row.side)
	}
	for _, k := range d.basis {
		if c := &d.constraints[k]; c.side == Inactive {
			c.side = c.nearerSide()
		}
	}
	d.updates = 0
}

func (d *denseSimplex) inverseRow(column int) []float64 {
	return d.inverse[column*padded(d.n, eliminateGroup):][:d.n]
}

// rates sets, for each edge, how fast the entries' sum changes along it.
func (d *denseSimplex) rates(entries []Entry, rates []float64) {
	clear(rates)
	for _, e := range entries {
		addScaled(rates, e.Value, d.inverseRow(int(e.Column)))
	}
}

// takeEdge sets edge to a multiple of the position's.
func (d *denseSimplex) takeEdge(position int, factor float64) {
	stride := padded(d.n, eliminateGroup)
	for j := range d.edge {
		d.edge[j] = factor * d.inverse[j*stride+position]
	}
}

// pivot puts a constraint, whose rates are in alpha, in the basis at the position. It leaves the new edge in edge.
func (d *denseSimplex) pivot(position, entering int, side Side) {
	stride := padded(d.n, eliminateGroup)
	d.takeEdge(position, 1/d.alpha[position])
	eliminate(d.inverse, d.alpha[:stride], d.edge)
	for j, value := range d.edge {
		d.inverse[j*stride+position] = value
	}
	left, entered := &d.constraints[d.basis[position]], &d.constraints[entering]
	left.position, left.side = -1, Inactive
	entered.position, entered.side = int32(position), side
	d.basis[position], d.signedReaches[position] = int32(entering), entered.signedReach()
	d.updates++
	d.effort += int64(40 + d.n*d.n/8)
}

// findVertex sets x to where the active constraints meet.
func (d *denseSimplex) findVertex() {
	for i, k := range d.basis {
		c := &d.constraints[k]
		d.alpha[i] = c.at(c.side)
	}
	for j := range d.x {
		d.x[j] = floats.Dot(d.inverseRow(j), d.alpha)
	}
}

// refineVertex removes the error that pivots have left in x.
func (d *denseSimplex) refineVertex() {
	for i, k := range d.basis {
		c := &d.constraints[k]
		d.alpha[i] = c.at(c.side) - Dot(d.row(c), d.x)
	}
	for j := range d.x {
		d.x[j] += floats.Dot(d.inverseRow(j), d.alpha)
	}
}
