package platform

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// pricing is the Lagrangian relaxation of the ties that every platform has: the couplings and the shared variables.
// One such tie can join all blocks, and then no subfamily is small or comes up twice. At a price, it joins none.
// At any feasible design, the priced blocks' costs and the constant add up to no more than the blocks' own costs.
type pricing struct {
	prices   []float64      // by coordinate; zero for those of the parts
	blocks   []*model.Block // with their priced coordinates in their objectives
	constant float64
	floors   []float64 // by member: proved of its priced cost; nil until they are needed
}

// priced returns the search's pricing. It is fixed at its first use, so that what is proved with it serves every node.
func (s *search) priced() *pricing {
	if s.pricing != nil {
		return s.pricing
	}
	p := &pricing{prices: make([]float64, len(s.coordinates)), blocks: slices.Clone(s.Problem.Blocks)}
	if len(s.couplings)+len(s.shared) > 0 {
		multipliers := s.multipliers()
		for _, coupling := range s.couplings {
			p.priceCoupling(coupling, s.allowed(coupling), multipliers)
		}
		for _, copies := range s.shared {
			p.priceShared(copies, multipliers)
		}
		for b, m := range s.members {
			if prices := m.own(p.prices); slices.ContainsFunc(prices, func(price float64) bool { return price != 0 }) {
				p.blocks[b] = m.blockAt(prices)
			}
		}
	}
	s.pricing = p
	return p
}

// multipliers are those of the best platform known, which the platforms that are hardest to refute resemble.
func (s *search) multipliers() []float64 {
	platform := s.emptyPlatform()
	if design := s.levels[len(s.levels)-1].design; design != nil {
		platform = s.seated(s.Problem.PlatformOf(design))
	}
	if s.estimate(platform, inf) < inf {
		if local := s.solveLocally(platform); local.cost < inf {
			return local.prices
		}
	}
	if s.rootPrices != nil {
		return s.rootPrices
	}
	return make([]float64, len(s.coordinates))
}

func (p *pricing) priceCoupling(c coupling, allowed interval.Interval, multipliers []float64) {
	if len(c.terms) == 0 {
		return
	}
	multiplier := c.terms[0].sign * multipliers[c.terms[0].coordinate]
	most := allowed.Scale(multiplier).Hi
	if multiplier == 0 || !(most < inf) { // as with the wrong sign on an inequality
		return
	}
	p.constant = interval.AddDown(p.constant, -most)
	for _, t := range c.terms {
		p.prices[t.coordinate] = t.sign * multiplier
	}
}

// priceBits is how many binary digits the prices of a shared variable keep. The rest of a float64's 53 hold their sum exactly.
const priceBits = 24

// priceShared gives the copies prices that add up to zero exactly, so that copies which agree pay nothing in all.
func (p *pricing) priceShared(copies []int, multipliers []float64) {
	largest := 0.0
	for _, c := range copies {
		largest = max(largest, math.Abs(multipliers[c]))
	}
	_, exponent := math.Frexp(largest)
	unit := math.Ldexp(1, exponent-priceBits)
	if !(unit > 0 && largest*float64(len(copies)) < inf) {
		return
	}
	for _, c := range copies[1:] {
		p.prices[c] = unit * math.Round(multipliers[c]/unit)
		p.prices[copies[0]] -= p.prices[c]
	}
}

// blockAt returns the member's block with its priced coordinates added to its cost.
func (m *member) blockAt(prices []float64) *model.Block {
	block := *m.block
	graph := &expr.Graph{Nodes: slices.Clone(block.Graph.Nodes)}
	for k, output := range m.outputs[1:] {
		if prices[k] == 0 {
			continue
		}
		coordinate := output.Expr
		if output.Log {
			coordinate = graph.Apply(expr.Log, coordinate)
		}
		block.Objective = graph.Apply(expr.Add, block.Objective, graph.Apply(expr.Mul, graph.Const(m.sense*prices[k]), coordinate))
	}
	block.Graph = graph
	return &block
}

// solvePriced bounds a platform through its priced components. It does nothing, and says so, unless pricing divides it further.
func (s *search) solvePriced(whole division, start model.Design) (bound float64, divided bool) {
	if len(s.couplings)+len(s.shared) == 0 {
		return -inf, false
	}
	priced := s.pricedDivision(whole.platform)
	if len(priced.components) == len(whole.components) {
		return -inf, false
	}
	return s.solveExactly(priced, start, false).bound, true
}

// pricedDivision divides a platform by the ties of its parts alone. Within a component, shared variables stay shared.
func (s *search) pricedDivision(platform model.Platform) division {
	p := s.priced()
	if p.floors == nil {
		s.proveFloors(p)
	}
	s.run.Spend(int64(divideEffort * len(s.coordinates)))
	loose := model.Problem{Maximize: s.Problem.Maximize, Blocks: p.blocks, Parts: s.Problem.Parts}
	components := loose.Fix(platform).Components()
	hands := make([][]int, len(components))
	for c, component := range components {
		hands[c] = component.Places
	}
	for c, shared := range dealOut(hands).shared(s.Problem.Shared) {
		components[c].Shared = append(components[c].Shared, shared...)
	}
	return division{platform: platform, components: components, pricing: p}
}

// proveFloors bounds each member's priced cost. Each bound is a cut too.
func (s *search) proveFloors(p *pricing) {
	p.floors = make([]float64, len(s.members))
	tolerance := aloneShare * s.allowance(len(s.levels)-1) / float64(len(s.members))
	s.run.Each(len(s.members), func(b int) {
		m := s.members[b]
		if p.floors[b] = m.least; p.blocks[b] == s.Problem.Blocks[b] {
			return
		}
		prices := m.own(p.prices)
		known, _ := m.cheapest(prices)
		if p.floors[b] = s.prove(b, m.unconfined(prices), known.Point, tolerance).Bound; !math.IsInf(p.floors[b], 0) {
			m.proved.add(p.floors[b], prices)
		}
	})
}
