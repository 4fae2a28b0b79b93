package lp

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/scratch"
)

// For any multipliers y, cost·x = y·(Ax) + (cost - Aᵀy)·x. The rows' ranges bound the first part
// and the box bounds the second (Neumaier and Shcherbina, 2004). Nothing is assumed about y.

// proof is the last certified bound, in its parts.
type proof struct {
	bound   float64
	reduced []float64 // cost - Aᵀy
	radius  []float64 // at least the error of reduced
	rows    []multiplier
	scratch []float64
}

type multiplier struct {
	row   int32
	value float64
}

// certify returns a lower bound on the cost from multipliers of the basis.
func (p *LP) certify(cost []Entry, duals []float64) float64 {
	p.chooseMultipliers(duals)
	return p.prove(cost)
}

// chooseMultipliers keeps those of rows whose needed end is finite.
func (p *LP) chooseMultipliers(duals []float64) {
	p.proof.rows = p.proof.rows[:0]
	for i, k := range p.basis {
		c := &p.constraints[k]
		if y := duals[i]; int(k) >= p.n && (y > 0 && !math.IsInf(c.lo, 0) || y < 0 && !math.IsInf(c.hi, 0)) {
			p.proof.rows = append(p.proof.rows, multiplier{k, y})
		}
	}
}

// prove returns the bound that the proof's multipliers give.
func (p *LP) prove(cost []Entry) float64 {
	f := &p.proof
	bound := p.reduce(cost)
	for j := range f.reduced {
		bound = interval.AddDown(bound, p.reducedCost(j).Mul(p.box[j]).Lo)
	}
	f.bound = bound
	return bound
}

// reduce fills in the reduced costs, and returns a lower bound on the rows' part.
func (p *LP) reduce(cost []Entry) float64 {
	f := &p.proof
	f.reduced, f.radius = scratch.Resize(f.reduced, p.n), scratch.Resize(f.radius, p.n)
	clear(f.reduced)
	clear(f.radius)
	// Each step errs by at most half an ulp of its product and of its sum. Counting whole ulps
	// also covers the rounding of the radius itself.
	accumulate := func(entries []Entry, factor float64) {
		size := math.Abs(factor)
		for _, e := range entries {
			product := float64(factor * e.Value)
			sum := f.reduced[e.Column] + product
			f.reduced[e.Column] = sum
			f.radius[e.Column] += (math.Abs(product)+math.Abs(sum))*0x1p-52 + size*e.Error*(1+0x1p-20) + 1e-300
		}
	}
	accumulate(cost, 1)
	bound := 0.0
	for _, m := range f.rows {
		c := &p.constraints[m.row]
		accumulate(p.row(c), -m.value)
		end := c.lo
		if m.value < 0 {
			end = c.hi
		}
		bound = interval.AddDown(bound, interval.MulDown(m.value, end))
	}
	return bound
}

// reducedCost encloses a column's reduced cost; it is everything after an overflow or a NaN.
func (p *LP) reducedCost(column int) interval.Interval {
	value, radius := p.proof.reduced[column], p.proof.radius[column]
	if !(math.Abs(value)+radius < math.MaxFloat64) {
		return interval.Entire
	}
	return interval.New(interval.AddDown(value, -radius), interval.AddUp(value, radius))
}

// refutes reports whether the row, whose rates are in alpha, provably cannot be met together with the basis.
func (p *LP) refutes(row int, side Side) bool {
	f := &p.proof
	f.scratch = scratch.Resize(f.scratch, p.n)
	for i, rate := range p.alpha {
		f.scratch[i] = -float64(side) * rate
	}
	p.chooseMultipliers(f.scratch)
	if row >= p.n {
		f.rows = append(f.rows, multiplier{int32(row), float64(side)})
	}
	return p.prove(nil) > 0
}

// Narrow reports, from the last bound's multipliers, a range for each column and row that
// holds at every feasible point whose cost is at most the cutoff.
func (p *LP) Narrow(cutoff float64, report func(index int, within interval.Interval)) {
	room := interval.New(0, interval.AddUp(cutoff, -p.proof.bound))
	if room.IsEmpty() || !room.Bounded() {
		return
	}
	away := func(index int, lo, hi float64, rate interval.Interval) {
		switch {
		case rate.Lo > 0:
			report(index, interval.AtMost(interval.AddUp(lo, room.Div(rate).Hi)))
		case rate.Hi < 0:
			report(index, interval.AtLeast(interval.AddDown(hi, room.Div(rate).Lo)))
		}
	}
	for j, bounds := range p.box {
		if p.constraints[j].position >= 0 {
			away(j, bounds.Lo, bounds.Hi, p.reducedCost(j))
		}
	}
	for _, m := range p.proof.rows {
		away(int(m.row), p.constraints[m.row].lo, p.constraints[m.row].hi, interval.Point(m.value))
	}
}

// Leak splits the last bound where unbounded columns spoiled it: the cost is at least
// bound - Σ leak[j]·|x[j]|, and leak is zero for the other columns.
func (p *LP) Leak() (bound float64, leak []float64) {
	leak = make([]float64, p.n)
	bound = p.reduce(p.cost)
	for j := range leak {
		reduced := p.reducedCost(j)
		if part := reduced.Mul(p.box[j]).Lo; !math.IsInf(part, -1) {
			bound = interval.AddDown(bound, part)
		} else {
			leak[j] = reduced.Magnitude()
		}
	}
	return bound, leak
}
