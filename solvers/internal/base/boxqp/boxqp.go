// Package boxqp minimises a convex quadratic of a few variables on a box, by a primal active-set method
// (Nocedal and Wright, "Numerical Optimization", 2006, Section 16.5). It only proposes points, and proves nothing.
package boxqp

import "math"

// Most is the largest number of variables.
const Most = 8

// Vector and Matrix have room for Most variables, of which a problem uses the first.
type (
	Vector [Most]float64
	Matrix [Most]Vector
)

// Problem is to minimise Linear·x + x·Quadratic·x from Lower to Upper, which may be infinite. Quadratic is symmetric.
type Problem struct {
	Size                 int
	Quadratic            Matrix
	Linear, Lower, Upper Vector
}

// Factor returns the upper triangular R with RᵀR = Quadratic. It reports false unless Quadratic is positive definite.
func (p *Problem) Factor() (Matrix, bool) { return p.factorOf(&[Most]bool{}) }

// factorOf puts the identity in the place of the variables that are held.
func (p *Problem) factorOf(held *[Most]bool) (r Matrix, ok bool) {
	for i := range p.Size {
		if held[i] {
			r[i][i] = 1
			continue
		}
		for j := i; j < p.Size; j++ {
			if held[j] {
				continue
			}
			sum := p.Quadratic[i][j]
			for k := range i {
				sum -= r[k][i] * r[k][j]
			}
			switch {
			case j > i:
				r[i][j] = sum / r[i][i]
			case sum > 0:
				r[i][i] = math.Sqrt(sum)
			default:
				return r, false
			}
		}
	}
	return r, true
}

// Minimise returns the minimiser, from a start in the box. If Quadratic is not positive definite, it returns some point of the box.
func (p *Problem) Minimise(x Vector) Vector {
	const stepsPerVariable = 4
	var held [Most]bool
	for range stepsPerVariable * p.Size {
		step, ok := p.newtonStep(&x, &held)
		if !ok {
			break
		}
		if blocking := p.advance(&x, &step); blocking >= 0 {
			held[blocking] = true
			continue
		}
		released := p.pulledInward(&x, &held)
		if released < 0 {
			break
		}
		held[released] = false
	}
	return x
}

// slope is the derivative by one variable.
func (p *Problem) slope(x *Vector, i int) float64 {
	sum := p.Linear[i]
	for j := range p.Size {
		sum += 2 * p.Quadratic[i][j] * x[j]
	}
	return sum
}

func (p *Problem) newtonStep(x *Vector, held *[Most]bool) (step Vector, ok bool) {
	r, ok := p.factorOf(held)
	if !ok {
		return step, false
	}
	for i := range p.Size {
		if !held[i] {
			step[i] = -p.slope(x, i) / 2
		}
		for k := range i {
			step[i] -= r[k][i] * step[k]
		}
		step[i] /= r[i][i]
	}
	for i := p.Size - 1; i >= 0; i-- {
		for k := i + 1; k < p.Size; k++ {
			step[i] -= r[i][k] * step[k]
		}
		if step[i] /= r[i][i]; math.IsNaN(step[i]) || math.IsInf(step[i], 0) {
			return step, false
		}
	}
	return step, true
}

// advance takes as much of the step as the box allows, and returns the variable that stops it, or -1.
func (p *Problem) advance(x, step *Vector) (blocking int) {
	share, blocking, end := 1.0, -1, 0.0
	for i := range p.Size {
		ahead := p.Upper[i]
		if step[i] < 0 {
			ahead = p.Lower[i]
		}
		if room := (ahead - x[i]) / step[i]; step[i] != 0 && room < share {
			share, blocking, end = room, i, ahead
		}
	}
	for i := range p.Size {
		x[i] = min(max(x[i]+share*step[i], p.Lower[i]), p.Upper[i])
	}
	if blocking >= 0 {
		x[blocking] = end
	}
	return blocking
}

// pulledInward returns the held variable that gains most by leaving its end, or -1.
func (p *Problem) pulledInward(x *Vector, held *[Most]bool) int {
	best, most := -1, 0.0
	for i := range p.Size {
		slope := p.slope(x, i)
		inward := slope < 0 && x[i] < p.Upper[i] || slope > 0 && x[i] > p.Lower[i]
		if gain := slope * slope / p.Quadratic[i][i]; held[i] && inward && gain > most {
			best, most = i, gain
		}
	}
	return best
}
