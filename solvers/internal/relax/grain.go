package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// A goal that adds up whole numbers takes only multiples of a grain, so a bound may be raised to the next one.

// grain says that the cost is always within doubt of a multiple of size. A size of 0 says nothing.
type grain struct{ size, doubt float64 }

// findWholeValues marks the columns that are whole at every feasible point: whole variables, and their products and powers.
func (s *System) findWholeValues() {
	isWhole := func(t Term) bool {
		return t.exact() && t.Scale == t.Scale.Whole() && t.Offset == t.Offset.Whole() && s.Quantities[t.Quantity].wholeValued
	}
	for q := range s.Quantities {
		quantity := &s.Quantities[q]
		quantity.wholeValued = quantity.Integer
		if kind := quantity.source.kind; kind == productValue || kind == curveValue {
			r := &s.Relations[quantity.source.relation]
			p, _ := r.Curve.(curve.Power)
			isPower := p >= 1 && float64(p) == math.Trunc(float64(p)) && !r.IsPerspective()
			quantity.wholeValued = isWhole(r.X) && (isPower || kind == productValue && isWhole(r.Z))
		}
	}
}

// grainOf finds the largest grain that is a number of few decimals.
func (s *System) grainOf(goal *Goal) grain {
	const mostDecimals, nearness, largest = 6, 1e-12, 1e15
	for _, e := range goal.Cost {
		if !s.Quantities[s.Columns[e.Column]].wholeValued {
			return grain{}
		}
	}
	for decimals := range mostDecimals + 1 {
		scale, divisor, fits := math.Pow10(decimals), 0.0, true
		for _, e := range goal.Cost {
			scaled := math.Abs(e.Value) * scale
			if fits = scaled < largest && math.Abs(scaled-math.Round(scaled)) <= nearness*scaled; !fits {
				break
			}
			for rest := math.Round(scaled); rest != 0; {
				divisor, rest = rest, math.Mod(divisor, rest)
			}
		}
		if fits && divisor > 0 {
			g := grain{size: divisor / scale}
			for _, e := range goal.Cost {
				miss := interval.Point(e.Value).Sub(interval.Point(g.size).Scale(math.Round(e.Value / g.size))).Magnitude()
				g.doubt = interval.AddUp(g.doubt, interval.MulUp(interval.AddUp(miss, e.Error), s.Box[s.Columns[e.Column]].Magnitude()))
			}
			return g
		}
	}
	return grain{}
}

// Round raises a lower bound on the goal to the least value that the goal can take from there.
func (g *Goal) Round(bound float64) float64 {
	if g.grain.size == 0 || math.IsInf(bound, 0) {
		return bound
	}
	return max(bound, g.multiples(interval.AtLeast(bound)).Lo)
}

// Ceiling lowers a cutoff to the greatest value that the goal can take up to there.
func (g *Goal) Ceiling(cutoff float64) float64 {
	if g.grain.size == 0 || math.IsInf(cutoff, 0) {
		return cutoff
	}
	return min(cutoff, g.multiples(interval.AtMost(cutoff)).Hi)
}

// multiples encloses the goal's values within a range that has one end.
func (g *Goal) multiples(within interval.Interval) interval.Interval {
	offset := g.Offset.Add(interval.New(-g.grain.doubt, g.grain.doubt))
	return within.Sub(offset).Div(interval.Point(g.grain.size)).Whole().Scale(g.grain.size).Add(offset)
}
