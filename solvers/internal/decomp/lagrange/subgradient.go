package lagrange

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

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

func (p *Published) iterate(s *search, n *node, k int) {
	if k == 1 {
		p.directions = map[int]float64{}
	}
	known := s.Estimate(n.prices, n.ranges)
	// A step needs the block's best point, not a fine bound. The passes find what so coarse a search misses.
	tolerance := stepAllowances * s.allowance(known.Estimate) / float64(len(s.Members))
	n.points = slices.Clone(n.points)
	solve := func(b int) {
		s.RefineOne(b, n.prices, n.ranges)
		if best := s.Solve(b, n.prices, n.ranges, tolerance).Best; best.X != nil {
			n.points[b] = best
		}
	}
	everyBlock := func(int) bool { return true }
	switch p.Rule {
	case Full:
		s.run.Each(len(s.Members), solve)
		p.move(s, n, p.step(s, n, k, known.Points), everyBlock)
	case Incremental:
		for b := range s.Members {
			solve(b)
			p.move(s, n, p.step(s, n, k, known.Points), func(other int) bool { return other == b })
		}
	default:
		b := p.Random.IntN(len(s.Members))
		solve(b)
		p.move(s, n, p.step(s, n, k, known.Points), func(other int) bool { return other == b })
	}
}

// move steps along the chosen blocks' parts of the subgradient. Balance then applies Eq. 13's
// subtraction of the mean, and the projection of an inequality's multiplier.
func (p *Published) move(s *search, n *node, step float64, chosen func(block int) bool) {
	prices := family.Prices{Objective: 1, Slots: slices.Clone(n.prices.Slots)}
	for l, link := range s.Links {
		values, known := linkValues(s.Family, link, n.points)
		if !known {
			continue
		}
		mean, rate, count := meanOf(values), step*max(1, p.cost)/(p.sizes[l]*p.sizes[l]), float64(len(values))
		allowed := interval.New(-p.cost, p.cost).Scale(min(cmp.Or(p.Cap, DefaultCap), widestCap) / p.sizes[l])
		for i, slot := range link.Slots {
			switch {
			case !chosen(s.Slots[slot].Member):
			case link.Shared:
				prices.Slots[slot] += allowed.Clamp(rate * p.deflect(slot, values[i]-mean))
			default: // each term answers for an equal part of the excess; Balance takes the mean of what the terms propose
				prices.Slots[slot] += s.Slots[slot].Sign * count * allowed.Clamp(rate*p.deflect(slot, mean+link.Constant.Lo/count))
			}
		}
	}
	n.prices = s.Balance(prices)
}

// deflect mixes the slot's part of the subgradient with the direction of its previous move at this node.
func (p *Published) deflect(slot int, direction float64) float64 {
	if p.Deflection == 0 {
		return direction
	}
	if previous, moved := p.directions[slot]; moved {
		direction = (1-p.Deflection)*direction + p.Deflection*previous
	}
	p.directions[slot] = direction
	return direction
}

func meanOf(values []float64) (mean float64) {
	for _, value := range values {
		mean += value / float64(len(values))
	}
	return mean
}

func linkValues(f *family.Family, link family.Link, points []model.Point) (values []float64, known bool) {
	for _, slot := range link.Slots {
		point := points[f.Slots[slot].Member]
		if point.X == nil {
			return nil, false
		}
		values = append(values, f.Slots[slot].Sign*f.Value(slot, point))
	}
	return values, true
}

// measure takes the typical sizes of the links' values and of a block's cost at the node's points.
func (p *Published) measure(s *search, n *node) {
	p.sizes, p.cost = make([]float64, len(s.Links)), 0
	for l, link := range s.Links {
		values, _ := linkValues(s.Family, link, n.points)
		for _, value := range values {
			p.sizes[l] += max(math.Abs(value), link.Constant.Magnitude()/float64(len(values))) / float64(len(values))
		}
		if p.sizes[l] < leastSize {
			p.sizes[l] = 1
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
