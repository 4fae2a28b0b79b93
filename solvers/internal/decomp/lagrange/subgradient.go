package lagrange

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// The subgradient method (Eq. 6), with its incremental (Eq. 8) and randomized (Eq. 9) variants after Nedić and Bertsekas (2001).
// The violation of the linking constraints at the blocks' best points is a subgradient g of the dual function, and
// a step is λ += step·g, projected back on the balanced prices. The variants step along one block's part of g at a time.
//
// Taken literally, Eq. 9 steps along one copy's raw value, which is nearly all noise. So each copy is
// measured from its group's mean, in units of its typical size; the sum over blocks is the same subgradient.
//
// One block that jumps to a far optimum can still throw a price further than all later steps bring it back.
// So a move is capped, which ceases to matter as the steps shrink.

// DefaultCap is the most that one step changes what a typical value is charged, as a share of a block's cost.
const DefaultCap = 0.008

// widestCap stands in for no cap. After a longer move the objective would be lost in the rounding of the charges.
const widestCap = 1e9

const (
	// stepAllowances is how coarse the block solves of a step may be together, in allowed gaps.
	stepAllowances = 1000
	// A typical value or cost below these is taken for zero, and 1 stands in as its unit.
	leastSize, leastCost = 1e-6, 1e-9
)

// iterate is iteration k at the node, from 1.
func (p *Published) iterate(s *search, n *node, k int) {
	if k == 1 {
		p.directions = map[int]float64{}
	}
	known := s.Estimate(n.prices, n.Ranges())
	// A step needs the block's best point, not a fine bound. The passes find what so coarse a search misses.
	tolerance := stepAllowances * s.allowance(known.Estimate) / float64(len(s.Blocks))
	n.points = slices.Clone(n.points)
	solve := func(b int) {
		s.RefineOne(b, n.prices, n.Ranges())
		if best := s.BestPoint(b, n.prices, n.Ranges(), tolerance); best.X != nil {
			n.points[b] = best
		}
	}
	everyBlock := func(int) bool { return true }
	switch p.Rule {
	case Full:
		s.run.Each(len(s.Blocks), solve)
		p.move(s, n, p.step(s, n, k, known.Points), everyBlock)
	case Incremental:
		for b := range s.Blocks {
			solve(b)
			p.move(s, n, p.step(s, n, k, known.Points), func(other int) bool { return other == b })
		}
	default:
		b := p.Random.IntN(len(s.Blocks))
		solve(b)
		p.move(s, n, p.step(s, n, k, known.Points), func(other int) bool { return other == b })
	}
}

// move steps along the chosen blocks' parts of the subgradient. Balance then applies Eq. 13's
// subtraction of the mean, and the projection of an inequality's multiplier.
func (p *Published) move(s *search, n *node, step float64, chosen func(block int) bool) {
	prices := family.Prices{Objective: 1, Variables: slices.Clone(n.prices.Variables)}
	for c, constraint := range s.Constraints {
		values, known := signedValues(s.Family, constraint, n.points)
		if !known {
			continue
		}
		mean, rate, count := meanOf(values), step*max(1, p.cost)/(p.scales[c]*p.scales[c]), float64(len(values))
		allowed := interval.New(-p.cost, p.cost).Scale(min(cmp.Or(p.Cap, DefaultCap), widestCap) / p.scales[c])
		for i, v := range constraint.Variables {
			switch {
			case !chosen(s.Variables[v].Block):
			case constraint.Shared:
				prices.Variables[v] += allowed.Clamp(rate * p.deflect(v, values[i]-mean))
			default: // each term answers for an equal part of the excess; Balance takes the mean of what the terms propose
				prices.Variables[v] += s.Variables[v].Sign * count * allowed.Clamp(rate*p.deflect(v, mean+constraint.Constant.Lo/count))
			}
		}
	}
	n.prices = s.Balanced(prices)
}

// deflect averages the linking variable's part of the subgradient with the direction of its previous move at this node.
func (p *Published) deflect(v int, direction float64) float64 {
	if p.Deflection == 0 {
		return direction
	}
	if previous, moved := p.directions[v]; moved {
		direction = (1-p.Deflection)*direction + p.Deflection*previous
	}
	p.directions[v] = direction
	return direction
}

func meanOf(values []float64) (mean float64) {
	for _, value := range values {
		mean += value / float64(len(values))
	}
	return mean
}

// signedValues lists a linking constraint's variables times their signs, if all their blocks have points.
func signedValues(f *family.Family, constraint linking.Constraint, points []model.Point) (values []float64, known bool) {
	for _, v := range constraint.Variables {
		point := points[f.Variables[v].Block]
		if point.X == nil {
			return nil, false
		}
		values = append(values, f.Variables[v].Sign*f.Value(v, point))
	}
	return values, true
}

// measure takes the typical sizes of the linking constraints' values and of a block's cost at the node's points.
func (p *Published) measure(s *search, n *node) {
	p.scales, p.cost = make([]float64, len(s.Constraints)), 0
	for c, constraint := range s.Constraints {
		values, _ := signedValues(s.Family, constraint, n.points)
		for _, value := range values {
			p.scales[c] += max(math.Abs(value), constraint.Constant.Magnitude()/float64(len(values))) / float64(len(values))
		}
		if p.scales[c] < leastSize {
			p.scales[c] = 1
		}
	}
	for _, point := range n.points {
		if point.X != nil {
			p.cost += math.Abs(point.Values[0])
		}
	}
	if s.Design != nil {
		p.cost = max(p.cost, math.Abs(s.Cost))
	}
	if p.cost /= float64(len(n.points)); p.cost < leastCost {
		p.cost = 1
	}
}
