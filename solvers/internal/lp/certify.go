package lp

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
)

// For any multipliers y, cost·x = y·(Ax) + (cost - Aᵀy)·x. The rows' ranges bound the first part
// and the box bounds the second (Neumaier and Shcherbina, 2004). Nothing is assumed about y,
// and nothing in this file depends on the simplex that found it.

// Multiplier is a row's weight in a sum of rows.
type Multiplier struct {
	Row   int32
	Value float64

	radius float64 // in a proof, the multiplier is some one number this near to Value
}

func (m Multiplier) enclosure() interval.Interval { return around(m.Value, m.radius) }

// proof is the last certified bound, in its parts.
type proof struct {
	rows    []Multiplier
	rowPart float64   // at most y·(Ax)
	reduced []float64 // cost - Aᵀy
	radius  []float64 // at least the error of reduced
	bound   float64

	cancellation cancellation
}

// certify returns the lower bound on the cost that the proof's multipliers give.
func (p *program) certify(cost []Entry) float64 {
	f := &p.proof
	usable := f.rows[:0]
	for _, m := range f.rows {
		if c := &p.constraints[m.Row]; m.Value > 0 && !math.IsInf(c.lo, 0) || m.Value < 0 && !math.IsInf(c.hi, 0) {
			usable = append(usable, m)
		}
	}
	f.rows = usable
	p.reduce(cost)
	if f.bound = p.sum(nil); f.bound == math.Inf(-1) {
		p.cancelLeaks(cost)
		f.bound = p.sum(nil)
	}
	return f.bound
}

// refutes reports whether a constraint provably cannot reach its end together with the rows in the proof,
// whose multipliers express it. The proof is a positive lower bound on a cost of zero (Farkas).
func (p *program) refutes(index int, side Side) bool {
	f := &p.proof
	for i := range f.rows {
		f.rows[i].Value *= -float64(side)
	}
	if index >= p.n {
		f.rows = append(f.rows, Multiplier{Row: int32(index), Value: float64(side)})
	}
	return p.certify(nil) > 0
}

// reduce fills in the reduced costs and the rows' part.
func (p *program) reduce(cost []Entry) {
	f := &p.proof
	f.reduced, f.radius = scratch.Resize(f.reduced, p.n), scratch.Resize(f.radius, p.n)
	clear(f.reduced)
	clear(f.radius)
	p.accumulate(cost, 1, 0)
	f.rowPart = 0
	for _, m := range f.rows {
		c := &p.constraints[m.Row]
		p.accumulate(p.row(c), -m.Value, m.radius)
		f.rowPart = interval.AddDown(f.rowPart, leastProduct(m.enclosure(), interval.New(c.lo, c.hi)))
	}
	p.effort += int64(12 * (len(f.rows) + p.n))
}

// accumulate adds to the reduced costs the entries times some number within spread of the factor.
func (p *program) accumulate(entries []Entry, factor, spread float64) {
	// Each step errs by at most half an ulp of its product and of its sum. Counting whole ulps, and the other
	// errors with some to spare, also covers the rounding of the radius itself. The last term covers underflow.
	const ulp, spare, underflow = 0x1p-52, 1 + 0x1p-20, 1e-300
	reduced, radius, size := p.proof.reduced, p.proof.radius, math.Abs(factor)+spread
	for _, e := range entries {
		product := float64(factor * e.Value)
		sum := reduced[e.Column] + product
		reduced[e.Column] = sum
		radius[e.Column] += (math.Abs(product)+math.Abs(sum))*ulp + (size*e.Error+spread*math.Abs(e.Value))*spare + underflow
	}
	p.effort += int64(2 * len(entries))
}

// sum returns the bound from its parts. If leak is not nil, it gets the size of
// each reduced cost that would make the bound -Inf, and those columns are left out.
func (p *program) sum(leak []float64) float64 {
	bound := p.proof.rowPart
	for j, bounds := range p.box {
		reduced := p.reducedCost(j)
		if part := leastProduct(reduced, bounds); leak != nil && part == math.Inf(-1) {
			leak[j] = reduced.Magnitude()
		} else if part != 0 {
			bound = interval.AddDown(bound, part)
		}
	}
	return bound
}

// leastProduct is at most the product of any two numbers of the intervals.
func leastProduct(a, b interval.Interval) float64 {
	switch {
	case b.Lo == 0 && a.Lo >= 0:
		return 0
	case b.Lo >= 0 && a.Lo >= 0:
		return interval.MulDown(a.Lo, b.Lo)
	case b.Lo >= 0:
		return interval.MulDown(a.Lo, b.Hi)
	}
	return b.Mul(a).Lo
}

func (p *program) reducedCost(column int) interval.Interval {
	return around(p.proof.reduced[column], p.proof.radius[column])
}

// around encloses the numbers within a radius of a value; it is everything after an overflow or a NaN.
func around(value, radius float64) interval.Interval {
	switch {
	case !(math.Abs(value)+radius < math.MaxFloat64):
		return interval.Entire
	case radius == 0:
		return interval.Point(value)
	}
	return interval.New(interval.AddDown(value, -radius), interval.AddUp(value, radius))
}

// narrow is reduced-cost fixing. Each part of the proof's sum is at least what the bound counted for it,
// so at a point whose cost is at most the cutoff, no part exceeds that by more than cutoff - bound.
func (p *program) narrow(cutoff float64, report func(index int, within interval.Interval)) {
	room := interval.New(0, interval.AddUp(cutoff, -p.proof.bound))
	if room.IsEmpty() || !room.Bounded() {
		return
	}
	away := func(index int, rate interval.Interval) {
		switch bounds := p.Bounds(index); {
		case rate.Lo > 0:
			report(index, interval.AtMost(interval.AddUp(bounds.Lo, room.Div(rate).Hi)))
		case rate.Hi < 0:
			report(index, interval.AtLeast(interval.AddDown(bounds.Hi, room.Div(rate).Lo)))
		}
	}
	for j := range p.n {
		if p.constraints[j].side != Inactive {
			away(j, p.reducedCost(j))
		}
	}
	for _, m := range p.proof.rows {
		away(int(m.Row), m.enclosure())
	}
}
