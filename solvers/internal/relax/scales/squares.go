package scales

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/boxqp"
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// Let residual i be rᵢ = Σ Φᵢₖ·mₖ over the scales mₖ, with interval factors Φ. For any multipliers w, weight·r² >= 2·w·r - w²/weight. So the cost is at least
//
//	2 Σₖ mₖ·(Σᵢ wᵢ·Φᵢₖ) - Σᵢ wᵢ²/weightᵢ,
//
// which is evaluated in intervals. It is finite if the inner sum is not negative for each scale without an upper end. The best multipliers
// are the residuals at the least cost that the factors allow. They are found with slightly wider factors, which leaves that sign some room.

// row is a residual.
type row struct {
	series
	weight float64 // at most that of its square
}

// column is an unknown that is not negative, with its factor in each row. The first column is the number 1.
type column struct {
	within  interval.Interval
	factors []interval.Interval
}

// leastSquares tries each scale as an unknown of its own, and then with the lesser scales taken under those that outgrow them.
func leastSquares(z sizes, rows []row) float64 {
	apart := z.heads(rows, func(x, head *scale) bool { return *x == *head })
	joined := z.heads(rows, z.isUnder)
	bound := 0.0
	if apart != nil {
		bound = max(bound, leastOfCases(rows, z.columns(rows, apart)))
	}
	if joined != nil && len(joined) != len(apart) {
		bound = max(bound, leastOfCases(rows, z.columns(rows, joined)))
	}
	return bound
}

// isUnder reports whether a scale is at most a multiple of a related one.
func (z sizes) isUnder(x, head *scale) bool {
	return *x == *head || x.meets(head) && z.ratio(x, head).Hi <= z.ratio(head, x).Hi && z.ratio(x, head).Bounded()
}

// heads returns the number 1 and the scales that are under no other; nil if they are too many.
func (z sizes) heads(rows []row, isUnder func(x, head *scale) bool) []scale {
	heads := []scale{{}}
	for _, r := range rows {
		for _, x := range r.series {
			if slices.ContainsFunc(heads, func(head scale) bool { return isUnder(&x.scale, &head) }) {
				continue
			}
			heads = append(slices.DeleteFunc(heads, func(head scale) bool { return isUnder(&head, &x.scale) }), x.scale)
			if len(heads) > boxqp.Most {
				return nil
			}
		}
	}
	return heads
}

func (z sizes) columns(rows []row, heads []scale) []column {
	columns := make([]column, len(heads))
	for k := range heads {
		columns[k] = column{z.ratio(&heads[k], &scale{}), make([]interval.Interval, len(rows))}
	}
	for i, r := range rows {
		for _, x := range r.series {
			k := slices.Index(heads, x.scale)
			if k < 0 { // any head gives a true factor, and the first is the last resort
				k = max(0, slices.IndexFunc(heads, func(head scale) bool { return z.isUnder(&x.scale, &head) }))
			}
			columns[k].factors[i] = columns[k].factors[i].Add(x.factor.Mul(z.ratio(&x.scale, &heads[k])))
		}
	}
	return columns
}

// leastOfCases joins two columns that cancel exactly, as a and c do in a·e^(k·t) - c for a tiny k. Their difference is positive or negative.
func leastOfCases(rows []row, columns []column) float64 {
	cancels := func(a, b interval.Interval) bool { return a.IsPoint() && a == b.Neg() }
	for k := 1; k < len(columns); k++ {
		for l := k + 1; l < len(columns); l++ {
			if !slices.EqualFunc(columns[k].factors, columns[l].factors, cancels) {
				continue
			}
			bound := math.Inf(1)
			for _, pair := range [...][2]column{{columns[k], columns[l]}, {columns[l], columns[k]}} {
				if difference := pair[0].within.Sub(pair[1].within).Intersect(interval.NonNegative); !difference.IsEmpty() {
					fewer := slices.Delete(slices.Clone(columns), l, l+1)
					fewer[k] = column{difference, pair[0].factors}
					bound = min(bound, leastOfCases(rows, fewer))
				}
			}
			return bound
		}
	}
	// A row that one scale alone can make zero may need no multiplier at all, or a tiny one that outweighs the others'.
	const negligible, beyond = 1e-9, 1 + 1e-5
	at, w := leastPoint(rows, columns), make([]float64, len(rows))
	expand(rows, columns, &at, negligible, w)
	bound := dualBound(rows, columns, w)
	if bound > 0 {
		return bound
	}
	for k, c := range columns {
		at[k] = c.within.Clamp(at[k] * beyond)
	}
	expand(rows, columns, &at, 0, w)
	return max(bound, dualBound(rows, columns, w))
}

func dualBound(rows []row, columns []column, w []float64) float64 {
	var bound interval.Interval
	for i, r := range rows {
		if math.IsNaN(w[i] - w[i]) {
			return 0
		}
		bound = bound.Sub(interval.Point(w[i]).Scale(w[i]).Div(interval.Point(r.weight)))
	}
	for _, c := range columns {
		var sum interval.Interval
		for i, factor := range c.factors {
			sum = sum.Add(factor.Scale(w[i]))
		}
		bound = bound.Add(sum.Mul(c.within).Scale(2))
	}
	return bound.Lo
}

// leastPoint minimises the weighted squares of each residual's distance from zero. That is convex and piecewise quadratic, so it takes damped Newton steps.
func leastPoint(rows []row, columns []column) boxqp.Vector {
	const mostSteps, mostHalvings, damping = 30, 30, 1e-12
	var at boxqp.Vector
	for k, c := range columns {
		at[k] = c.within.Lo
	}
	w := make([]float64, len(rows))
	cost, model := expand(rows, columns, &at, 0, w)
	for range mostSteps {
		for k, c := range columns {
			model.Lower[k], model.Upper[k] = c.within.Lo-at[k], c.within.Hi-at[k]
			model.Quadratic[k][k] += damping*model.Quadratic[k][k] + 1e-300
		}
		step, before, improved := model.Minimise(boxqp.Vector{}), cost, false
		for halvings := 0; halvings < mostHalvings && !improved; halvings++ {
			next := at
			for k, c := range columns {
				next[k] = c.within.Clamp(at[k] + math.Ldexp(step[k], -halvings))
			}
			if nextCost, nextModel := expand(rows, columns, &next, 0, w); nextCost <= cost {
				at, cost, model, improved = next, nextCost, nextModel, true
			}
		}
		if !(cost < before*(1-1e-12)) {
			break
		}
	}
	return at
}

// expand sets each row's multiplier at a point. It returns the cost there, and the quadratic by which that changes with a short step.
// It ignores a residual that is a negligible share of its terms.
func expand(rows []row, columns []column, at *boxqp.Vector, negligible float64, w []float64) (cost float64, model boxqp.Problem) {
	const wider = 1e-6
	model.Size = len(columns)
	for i, r := range rows {
		var ends [2]boxqp.Vector // the factors that make the residual least, and most
		var lo, hi, size float64
		for k, c := range columns {
			factor := c.factors[i]
			ends[0][k], ends[1][k] = factor.Lo-wider*math.Abs(factor.Lo), factor.Hi+wider*math.Abs(factor.Hi)
			if c.within.Bounded() {
				ends[0][k], ends[1][k] = factor.Lo, factor.Hi
			}
			lo, hi = lo+ends[0][k]*at[k], hi+ends[1][k]*at[k]
			size += math.Abs(factor.Clamp(0)) * at[k]
		}
		distance, slopes := lo, &ends[0]
		if hi < -negligible*size {
			distance, slopes = hi, &ends[1]
		} else if !(lo > negligible*size) {
			w[i] = 0
			continue
		}
		w[i], cost = r.weight*distance, cost+r.weight*distance*distance
		for k := range columns {
			model.Linear[k] += 2 * w[i] * slopes[k]
			for l := range columns {
				model.Quadratic[k][l] += r.weight * slopes[k] * slopes[l]
			}
		}
	}
	return cost, model
}
