package safe

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
)

// Prover makes bounds, and keeps the parts of the last. The zero value is ready, and allocates only to grow.
type Prover struct {
	program Program
	box     []interval.Interval
	serial  int64 // counts the proofs
	effort  int64 // not yet charged to the program

	rows    []enclosedMultiplier // y
	rowPart float64              // at most y·(Ax)
	reduced []float64            // cost - Aᵀy
	radius  []float64            // at least the error of reduced

	cancellation cancellation
}

// enclosedMultiplier stands for some one number within the radius of its value.
type enclosedMultiplier struct {
	Multiplier
	radius float64
}

func (m enclosedMultiplier) enclosure() interval.Interval { return around(m.Value, m.radius) }

// Prove returns the lower bound on the cost that the multipliers give. It is never +Inf.
func (p *Prover) Prove(program Program, cost []Entry, multipliers []Multiplier) Bound {
	p.program, p.box, p.rows = program, program.Box(), p.rows[:0]
	p.serial++
	for _, m := range multipliers {
		// A multiplier that points to an infinite end, or is NaN, could only spoil the bound.
		if _, within := program.Constraint(int(m.Row)); m.Value > 0 && !math.IsInf(within.Lo, 0) || m.Value < 0 && !math.IsInf(within.Hi, 0) {
			p.rows = append(p.rows, enclosedMultiplier{Multiplier: m})
		}
	}
	p.reduce(cost)
	value := p.sum(nil)
	if value == math.Inf(-1) {
		p.cancelLeaks(cost)
		value = p.sum(nil)
	}
	p.charge()
	return Bound{value, p, p.serial}
}

// Refute returns an infinite bound if the ray proves that the program has no point, and else the zero Bound.
func (p *Prover) Refute(program Program, ray []Multiplier) Bound {
	if p.Prove(program, nil, ray).Value() > 0 {
		return Bound{math.Inf(1), p, p.serial}
	}
	return Bound{}
}

// charge passes on the effort so far, and returns it.
func (p *Prover) charge() int64 {
	effort := p.effort
	p.program.Charge(effort)
	p.effort = 0
	return effort
}

// reduce fills in the reduced costs and the rows' part.
func (p *Prover) reduce(cost []Entry) {
	n := len(p.box)
	p.reduced, p.radius = scratch.Resize(p.reduced, n), scratch.Resize(p.radius, n)
	clear(p.reduced)
	clear(p.radius)
	p.accumulate(cost, 1, 0)
	p.rowPart = 0
	for _, m := range p.rows {
		entries, within := p.program.Constraint(int(m.Row))
		p.accumulate(entries, -m.Value, m.radius)
		p.rowPart = interval.AddDown(p.rowPart, leastProduct(m.enclosure(), within))
	}
	p.effort += int64(12 * (len(p.rows) + n))
}

// accumulate adds to the reduced costs the entries times some number within spread of the factor.
func (p *Prover) accumulate(entries []Entry, factor, spread float64) {
	// Each step errs by at most half an ulp of its product and of its sum. Counting whole ulps, and the other
	// errors with some to spare, also covers the rounding of the radius itself. The last term covers underflow.
	const ulp, spare, underflow = 0x1p-52, 1 + 0x1p-20, 1e-300
	reduced, radius, size := p.reduced, p.radius, math.Abs(factor)+spread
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
func (p *Prover) sum(leak []float64) float64 {
	bound := p.rowPart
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

func (p *Prover) reducedCost(column int) interval.Interval {
	return around(p.reduced[column], p.radius[column])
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
