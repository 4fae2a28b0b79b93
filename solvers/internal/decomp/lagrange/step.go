package lagrange

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

// StepState is what a step rule may go by. Every number in it is finite, and Norm is positive.
type StepState struct {
	K    int // the iteration at this node, from 1
	A, B float64
	// Norm is the subgradient's length in the units of a step: a short step t along all of it gains t·Norm².
	Norm float64
	// Dual estimates the dual function at the present prices, and is at most Best.
	Dual float64
	// Best is the incumbent's cost. While there is none, it is Dual plus the typical cost of one block.
	Best float64
}

// roundingShare is the share of a linking constraint's typical value below which a disagreement is a rounding error.
const roundingShare = 1e-12

// step is the length of the next move. The known points are the blocks' best before the iteration.
//
// A rule is asked only where its inputs mean something. Elsewhere a block has no point yet, or
// the blocks agree and the move is nil, and the published step stands in.
func (p *Published) step(s *search, n *node, k int, known []model.Point) float64 {
	published := p.A / (p.B + float64(k))
	if p.Step == nil {
		return published
	}
	norm, dual := p.norm(s, n), dualEstimate(s, n, known)
	if sum := norm + dual; norm == 0 || math.IsInf(sum, 0) || math.IsNaN(sum) {
		return published
	}
	best := s.Cost
	if math.IsInf(best, 1) {
		best = dual + p.cost
	}
	return p.Step(StepState{K: k, A: p.A, B: p.B, Norm: norm, Dual: min(dual, best), Best: best})
}

// norm is the length of the subgradient at the node's points. An inequality that holds and has no price cannot move, and is left out.
func (p *Published) norm(s *search, n *node) float64 {
	squares := 0.0
	for c, constraint := range s.Constraints {
		add := func(disagreement float64) {
			if share := disagreement / p.scales[c]; math.Abs(share) > roundingShare {
				squares += share * share
			}
		}
		values, known := signedValues(s.Family, constraint, n.points)
		if !known || len(values) == 0 {
			continue
		}
		mean := meanOf(values)
		if constraint.Shared {
			for _, value := range values {
				add(value - mean)
			}
		} else if excess := mean*float64(len(values)) + constraint.Constant.Lo; constraint.Equal || excess > 0 || n.prices.Variables[constraint.Variables[0]] != 0 {
			add(excess)
		}
	}
	return math.Sqrt(max(1, p.cost) * squares)
}

// dualEstimate is the Lagrangian at the node's prices, with the cheaper of each block's latest and known point.
// Unlike Estimate it spends no effort, so a rule steers the search by its steps alone.
func dualEstimate(s *search, n *node, known []model.Point) (sum float64) {
	for b := range s.Blocks {
		least := math.Inf(1)
		for _, point := range [...]model.Point{n.points[b], known[b]} {
			if point.X != nil {
				least = min(least, s.PricedCost(b, n.prices, point))
			}
		}
		sum += least
	}
	for c := range s.Constraints {
		if coupling := &s.Constraints[c]; !coupling.Shared {
			sum += coupling.Constant.Lo * s.Multiplier(coupling, n.prices.Variables)
		}
	}
	return sum
}
