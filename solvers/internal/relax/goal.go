package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
)

// Goal is a priced sum of a system's outputs: the cost of the LP, plus a constant.
type Goal struct {
	Cost   []lp.Entry
	parts  []Part
	offset interval.Interval
	step   objectiveStep
}

// Goal returns the sum of price times output.
func (s *System) Goal(prices []float64) *Goal {
	var total Affine
	for k, output := range s.Outputs {
		total.Add(output, interval.Point(prices[k]))
	}
	if s.loweredSense != 0 && prices[0]*s.loweredSense < 0 { // nothing is known of how far it can go the other way
		total.Offset = interval.Entire
	}
	goal := &Goal{parts: Gather(total.Parts), offset: total.Offset}
	for _, p := range goal.parts {
		goal.Cost = s.appendScaled(goal.Cost, p.Aux, p.Factor)
	}
	goal.step = s.findStep(goal)
	return goal
}

// Least is a lower bound on the goal over the box.
func (g *Goal) Least(box Box) float64 { return RangeOf(g.parts, box).Add(g.offset).Lo }

// FromCost turns a lower bound on the cost into one on the goal.
func (g *Goal) FromCost(bound float64) float64 {
	if math.IsInf(bound, 0) {
		return bound
	}
	return interval.AddDown(bound, g.offset.Lo)
}

// ToCost returns a cost that no point exceeds whose goal is at most the cutoff.
func (g *Goal) ToCost(cutoff float64) float64 { return interval.AddUp(cutoff, -g.offset.Lo) }
