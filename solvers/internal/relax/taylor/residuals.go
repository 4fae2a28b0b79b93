package taylor

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/boxqp"
)

// Squaring a residual multiplies its remainder by its whole range, which in a good fit is far more than the residual at the best point.
// So a sum of squares gets a second bound, from the tangents weight·r² >= 2·w·r - w²/weight. They hold for any w, and are taken
// where the squares of the residuals' linear parts add up to least, as in a step of Gauss and Newton.

// residuals are the forms whose squares are terms of the cost.
type residuals struct {
	rows      []residual
	quadratic []float64 // of one row after another, by the pairs of its support
	sum       form
}

type residual struct {
	weight, centre, remainder, size float64
	support                         *support
	linear, blame                   boxqp.Vector
}

func (r *residuals) clear() { r.rows, r.quadratic = r.rows[:0], r.quadratic[:0] }

// keep leaves out a form that says nothing, as if its square were zero.
func (r *residuals) keep(weight float64, f *form) {
	if weight == 0 || !(f.size() < 1e100) {
		return
	}
	r.rows = append(r.rows, residual{weight, f.centre, f.remainder, f.size(), f.support, f.linear, f.blame})
	for _, k := range f.support.pairs {
		r.quadratic = append(r.quadratic, f.quadratic[k%64])
	}
}

// tangent returns a form whose lower side is below the squares plus the rest. It also returns the ε where it touches, and about the cost there.
func (r *residuals) tangent(rest *form, variables int) (sum *form, at boxqp.Vector, estimate float64) {
	at, sum = r.leastPoint(rest, variables), &r.sum
	sum.reset(uint8(1<<variables-1), 0)
	sum.add(1, rest)
	estimate, size, quadratic := rest.at(&at), rest.size(), r.quadratic
	for i := range r.rows {
		row := &r.rows[i]
		value := row.centre
		for _, v := range row.support.variables {
			value += row.linear[v%8] * at[v%8]
		}
		touching := math.Copysign(max(0, math.Abs(value)-row.remainder), value)
		slope := 2 * row.weight * touching
		estimate, size = estimate+row.weight*value*value, size+math.Abs(slope)*(row.size+math.Abs(touching))
		sum.centre += slope * (row.centre - touching/2)
		sum.remainder += math.Abs(slope) * row.remainder
		for _, v := range row.support.variables {
			sum.linear[v%8] += slope * row.linear[v%8]
			sum.blame[v%8] += 2 * row.weight * math.Abs(value) * row.blame[v%8]
		}
		for p, k := range row.support.pairs {
			sum.quadratic[k%64] += slope * quadratic[p]
		}
		quadratic = quadratic[len(row.support.pairs):]
	}
	const lastDigit = 0x1p-52
	sum.remainder += (rounding + lastDigit*float64(len(r.rows))) * size
	sum.measure()
	return sum, at, estimate
}

func (r *residuals) leastPoint(rest *form, variables int) boxqp.Vector {
	const damping = 1e-13
	problem := boxqp.Problem{Size: variables, Linear: rest.linear}
	for i := range r.rows {
		row := &r.rows[i]
		for _, v := range row.support.variables {
			problem.Linear[v%8] += 2 * row.weight * row.centre * row.linear[v%8]
		}
		for _, k := range row.support.pairs {
			problem.Quadratic[k/8%8][k%8] += row.weight * row.linear[k/8%8] * row.linear[k%8]
		}
	}
	for i := range variables {
		problem.Lower[i], problem.Upper[i] = -1, 1
		problem.Quadratic[i][i] += damping*(problem.Quadratic[i][i]+math.Abs(problem.Linear[i])) + underflow
		for j := range i {
			problem.Quadratic[i][j] = problem.Quadratic[j][i]
		}
	}
	return problem.Minimise(boxqp.Vector{})
}
