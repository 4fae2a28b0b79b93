package taylor

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/boxqp"
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// The cost's form, plus multiples of the constraints', is bounded by taking a sum of squares |Rε - z|² out of its quadratic. What is left is bounded
// term by term. That holds for any R and z. It is tight if RᵀR is the quadratic, made convex as in αBB (Adjiman and others, 1998), and z is R times its minimiser.

// Result is what is known of a box.
type Result struct {
	Bound float64 // no feasible point costs less; +Inf if there is none
	// Within has a range for each variable, which holds the feasible points that cost at most the cutoff.
	Within [MostVariables]interval.Interval

	// The rest is advice.
	Point    boxqp.Vector // where the cost seems least
	Estimate float64      // of the cost there
	Blame    boxqp.Vector // about how much the bound lacks for each variable's width; maybe infinite or NaN
}

// Bound bounds the cost on a box, which has a range for each variable.
func (e *Evaluator) Bound(box []interval.Interval, cutoff float64) Result {
	e.evaluate(box)
	result, cost := Result{Bound: math.Inf(1)}, &e.forms[e.tape.cost]
	copy(result.Within[:], box)
	if cost.within.IsEmpty() || !e.meetLimits(box, &result) {
		return result
	}
	result.Bound = cost.within.Lo
	bound, least := e.boundBy(cost, box, cutoff, &result)
	if result.Estimate = cost.at(&least); e.tape.rest >= 0 && result.Bound < cutoff {
		blame := result.Blame
		tangent, point, estimate := e.residuals.tangent(&e.forms[e.tape.rest], len(box))
		if other, _ := e.boundBy(tangent, box, cutoff, &result); other <= bound || math.IsNaN(other) {
			result.Blame = blame
		} else {
			least, result.Estimate = point, estimate
		}
	}
	for i, within := range box {
		result.Point[i] = within.Mid()
		if middle, radius := scaleOf(within); within.Bounded() {
			result.Point[i] = within.Clamp(middle + radius*least[i])
		}
	}
	return result
}

// boundBy uses a form whose lower side is below the cost. It returns the form's own bound, which may be NaN, and the ε where that is about met.
func (e *Evaluator) boundBy(cost *form, box []interval.Interval, cutoff float64, result *Result) (float64, boxqp.Vector) {
	priced := e.priced(cost)
	under, least := underestimate(priced, len(box))
	under.narrow(box, cutoff, result)
	bound := under.least()
	if bound > result.Bound {
		result.Bound = bound
	}
	for i := range box {
		result.Blame[i] = priced.blame[i] + 2*(1-least[i]*least[i])*min(under.shift, priced.bend[i])
	}
	return bound, least
}

// meetLimits narrows the box by each constraint. It reports false if no point is feasible.
func (e *Evaluator) meetLimits(box []interval.Interval, result *Result) bool {
	for _, l := range e.tape.limits {
		f := &e.forms[l.slot]
		if f.within.IsEmpty() || f.within.Scale(l.sign).Lo > 0 {
			return false
		}
		if f.within.Scale(l.sign).Hi > 0 {
			under := plane{size: f.size()}
			under.constant = l.sign*f.centre - f.quadraticSize - f.remainder
			for i := range box {
				under.slopes[i] = l.sign * f.linear[i]
			}
			under.narrow(box, 0, result)
		}
	}
	for _, within := range result.Within[:len(box)] {
		if within.IsEmpty() {
			return false
		}
	}
	return true
}

// priced adds multiples of the constraints to the cost, which lowers it at feasible points if at all.
// Each multiplier in turn is the best one for the linear parts.
func (e *Evaluator) priced(cost *form) *form {
	const sweeps = 2
	priced := cost
	for range sweeps {
		for _, l := range e.tape.limits {
			f := &e.forms[l.slot]
			if f.within.Scale(l.sign).Hi <= 0 {
				continue
			}
			if multiplier := bestMultiplier(priced, l.sign, f); multiplier > 0 {
				next := &e.spare[0]
				if next == priced {
					next = &e.spare[1]
				}
				next.reset(priced.support.mask|f.support.mask, 0)
				next.add(1, priced)
				next.add(l.sign*multiplier, f)
				next.measure()
				priced = next
			}
		}
	}
	return priced
}

// bestMultiplier tries those at which a variable's slope vanishes.
func bestMultiplier(cost *form, sign float64, limit *form) float64 {
	best, most := 0.0, -cost.linearSize
	for _, i := range limit.support.variables {
		multiplier := -cost.linear[i] / (sign * limit.linear[i])
		bound := multiplier * (sign*limit.centre - limit.quadraticSize - limit.remainder)
		for j, slope := range cost.linear {
			bound -= math.Abs(slope + multiplier*sign*limit.linear[j])
		}
		if multiplier > 0 && bound > most {
			best, most = multiplier, bound
		}
	}
	return best
}

// at is the quadratic's value.
func (f *form) at(x *boxqp.Vector) float64 {
	value := f.centre
	for _, k := range f.support.pairs {
		if i, j := k/MostVariables, k%MostVariables; i == j {
			value += f.linear[i]*x[i] + f.quadratic[k]*(2*x[i]*x[i]-1)
		} else {
			value += f.quadratic[k] * x[i] * x[j]
		}
	}
	return value
}

// plane is constant + slopes·ε, which lies below an expression but for the rounding of numbers of that size.
type plane struct {
	constant, size float64
	slopes         boxqp.Vector
	shift          float64 // what it took to make the quadratic convex
}

// least is NaN if nothing is known.
func (p *plane) least() float64 {
	least := p.constant - 2*rounding*p.size - underflow
	for _, slope := range p.slopes {
		least -= math.Abs(slope)
	}
	return least
}

// narrow cuts off where the plane exceeds the limit, unless it does so everywhere.
func (p *plane) narrow(box []interval.Interval, limit float64, result *Result) {
	room := interval.AddUp(limit, -p.least())
	for i, within := range box {
		slope := p.slopes[i]
		if !(p.size < math.Inf(1) && room >= 0 && room < 2*math.Abs(slope)) {
			continue
		}
		middle, radius := scaleOf(within)
		kept := interval.New(0, room).Div(interval.Point(math.Abs(slope))).Sub(interval.One).Scale(math.Copysign(radius, slope))
		result.Within[i] = result.Within[i].Intersect(kept.Add(interval.Point(middle)))
	}
}

// underestimate returns a plane below the form, and the point where the two are about least.
func underestimate(f *form, variables int) (plane, boxqp.Vector) {
	problem := boxqp.Problem{Size: variables, Linear: f.linear}
	under := plane{constant: f.centre - f.remainder, size: f.size(), slopes: f.linear}
	for _, k := range f.support.pairs {
		if i, j := k/MostVariables, k%MostVariables; i == j {
			problem.Quadratic[i][i], under.constant = 2*f.quadratic[k], under.constant-f.quadratic[k]
		} else {
			problem.Quadratic[i][j], problem.Quadratic[j][i] = f.quadratic[k]/2, f.quadratic[k]/2
		}
	}
	for i := range variables {
		problem.Lower[i], problem.Upper[i] = -1, 1
	}
	rest := problem.Quadratic
	factor, shift := convexify(&problem, f.quadraticSize+1e-6*f.linearSize+underflow)
	least := problem.Minimise(boxqp.Vector{})
	for _, row := range factor[:variables] {
		z, size := 0.0, 0.0
		for i := range variables {
			z, size = z+row[i]*least[i], size+2*math.Abs(row[i])
		}
		under.constant, under.size = under.constant-z*z, under.size+size*size
		for i := range variables {
			under.slopes[i] += 2 * z * row[i]
			for j := range variables {
				rest[i][j] -= row[i] * row[j]
			}
		}
	}
	for i := range variables {
		for j, entry := range rest[i][:variables] {
			if i != j || entry < 0 {
				under.constant -= math.Abs(entry)
			}
		}
	}
	under.shift = shift
	return under, least
}

// convexify adds about the least number to the diagonal that lets a quadratic of that size be factored. The factor is zero if none does.
func convexify(problem *boxqp.Problem, size float64) (factor boxqp.Matrix, shift float64) {
	const slightest, bisections = 0x1p-40, 7
	given := problem.Quadratic
	try := func(shift float64) (boxqp.Matrix, bool) {
		for i := range problem.Size {
			problem.Quadratic[i][i] = given[i][i] + shift
		}
		return problem.Factor()
	}
	fails, shift := slightest*size, 4*size
	if factor, ok := try(fails); ok {
		return factor, fails
	}
	for range bisections {
		middle := math.Sqrt(fails) * math.Sqrt(shift)
		if _, ok := try(middle); ok {
			shift = middle
		} else {
			fails = middle
		}
	}
	if factor, ok := try(shift); ok {
		return factor, shift
	}
	return boxqp.Matrix{}, shift
}
