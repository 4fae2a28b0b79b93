package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// A goal that adds up whole numbers, with coefficients that are multiples of a step, takes only multiples of that step.
// So a bound may be raised to the next multiple, and a cutoff lowered to the last (objective integrality; Achterberg, 2007).

// objectiveStep says that the cost is always within doubt of a multiple of size. A size of 0 says nothing.
type objectiveStep struct{ size, doubt float64 }

// FindImpliedIntegers marks the columns that are whole at every feasible point: whole variables, and their products and powers.
func (b *Builder) FindImpliedIntegers() {
	s := b.System
	isWhole := func(t Term) bool {
		return t.Exact() && t.Scale == t.Scale.Whole() && t.Offset == t.Offset.Whole() && s.Auxiliaries[t.Aux].impliedInteger
	}
	for q := range s.Auxiliaries {
		aux := &s.Auxiliaries[q]
		aux.impliedInteger = aux.Integer
		if kind := aux.Source.Kind; kind == ProductValue || kind == CurveValue {
			r := &s.Relations[aux.Source.Relation]
			p, _ := r.Curve.(curve.Power)
			isPower := p >= 1 && float64(p) == math.Trunc(float64(p)) && !r.IsPerspective()
			aux.impliedInteger = isWhole(r.X) && (isPower || kind == ProductValue && isWhole(r.Z))
		}
	}
}

// findStep finds the largest step that is a number of few decimals.
func (s *System) findStep(goal *Goal) objectiveStep {
	const mostDecimals, nearness, largest = 6, 1e-12, 1e15
	for _, e := range goal.Cost {
		if !s.Auxiliaries[s.Columns[e.Column]].impliedInteger {
			return objectiveStep{}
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
			g := objectiveStep{size: divisor / scale}
			for _, e := range goal.Cost {
				miss := interval.Point(e.Value).Sub(interval.Point(g.size).Scale(math.Round(e.Value / g.size))).Magnitude()
				g.doubt = interval.AddUp(g.doubt, interval.MulUp(interval.AddUp(miss, e.Error), s.Box[s.Columns[e.Column]].Magnitude()))
			}
			return g
		}
	}
	return objectiveStep{}
}

// Round raises a lower bound on the goal to the least value that the goal can take from there.
func (g *Goal) Round(bound float64) float64 {
	if g.step.size == 0 || math.IsInf(bound, 0) {
		return bound
	}
	return max(bound, g.multiples(interval.AtLeast(bound)).Lo)
}

// Ceiling lowers a cutoff to the greatest value that the goal can take up to there.
func (g *Goal) Ceiling(cutoff float64) float64 {
	if g.step.size == 0 || math.IsInf(cutoff, 0) {
		return cutoff
	}
	return min(cutoff, g.multiples(interval.AtMost(cutoff)).Hi)
}

// multiples encloses the goal's values within a range that has one end.
func (g *Goal) multiples(within interval.Interval) interval.Interval {
	offset := g.offset.Add(interval.New(-g.step.doubt, g.step.doubt))
	return within.Sub(offset).Div(interval.Point(g.step.size)).Whole().Scale(g.step.size).Add(offset)
}
