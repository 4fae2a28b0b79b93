package platform

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// pricing is the Lagrangian relaxation of the linking constraints that every platform has: the couplings and the shared
// variables. One of them can join all blocks, and then no subfamily is small or comes up twice. At a price, it joins none.
// At any feasible design, the priced blocks' costs and the constant add up to no more than the blocks' own costs.
type pricing struct {
	prices   []float64      // by linking variable, balanced; zero for those of the parts
	blocks   []*model.Block // with their priced linking variables in their objectives
	constant float64
	floors   []float64 // by block: proved of its priced cost; nil until they are needed
}

// priced returns the search's pricing. It is fixed at its first use, so that what is proved with it serves every node.
func (s *search) priced() *pricing {
	if s.pricing != nil {
		return s.pricing
	}
	p := &pricing{prices: make([]float64, len(s.Variables)), blocks: slices.Clone(s.Problem.Blocks)}
	if len(s.Constraints) > 0 {
		p.prices = s.Balance(s.multipliers())
		p.constant = s.Constant(p.prices, linking.ViewOf(s.ranges))
		for b, block := range s.blocks {
			if prices := block.Own(p.prices); slices.ContainsFunc(prices, func(price float64) bool { return price != 0 }) {
				p.blocks[b] = block.modelAt(prices)
			}
		}
	}
	s.pricing = p
	return p
}

// multipliers are those of the best platform known, which the platforms that are hardest to refute resemble.
func (s *search) multipliers() []float64 {
	platform := s.platforms.Empty()
	if design := s.levels[len(s.levels)-1].design; design != nil {
		platform = s.platforms.ChoicesOf(s.Problem.PlatformOf(design))
	}
	if s.estimate(platform, inf) < inf {
		if local := s.solveLocally(platform); local.cost < inf {
			return local.prices
		}
	}
	if s.rootPrices != nil {
		return s.rootPrices
	}
	return make([]float64, len(s.Variables))
}

// modelAt returns the block's model with its priced linking variables added to its cost.
func (b *block) modelAt(prices []float64) *model.Block {
	priced := *b.Model
	graph := &expr.Graph{Nodes: slices.Clone(priced.Graph.Nodes)}
	for k, output := range b.Outputs[1:] {
		if prices[k] == 0 {
			continue
		}
		variable := output.Expr
		if output.Log {
			variable = graph.Apply(expr.Log, variable)
		}
		priced.Objective = graph.Apply(expr.Add, priced.Objective, graph.Apply(expr.Mul, graph.Const(b.sense*prices[k]), variable))
	}
	priced.Graph = graph
	return &priced
}

// solvePriced bounds a platform through its priced components. It does nothing, and says so, unless pricing divides it further.
func (s *search) solvePriced(whole division, start model.Design) (bound float64, divided bool) {
	if len(s.Constraints) == 0 {
		return -inf, false
	}
	priced := s.pricedDivision(whole)
	if len(priced.components) == len(whole.components) {
		return -inf, false
	}
	bound, _ = s.solveDivision(priced, start, false)
	return bound, true
}

// pricedDivision divides a platform by its parts alone. Within a component, shared variables stay shared.
func (s *search) pricedDivision(whole division) division {
	p := s.priced()
	if p.floors == nil {
		s.proveFloors(p)
	}
	s.run.Spend(int64(divideEffort * len(s.Variables)))
	loose := model.Problem{Maximize: s.Problem.Maximize, Blocks: p.blocks, Parts: s.Problem.Parts}
	components := loose.Fix(whole.platform).Components()
	subsets := make([][]int, len(components))
	for c, component := range components {
		subsets[c] = component.Places
	}
	for c, shared := range newPartition(subsets).shared(s.Problem.Shared) {
		components[c].Shared = append(components[c].Shared, shared...)
	}
	whole.components, whole.pricing = components, p
	return whole
}

// proveFloors bounds each block's priced cost. Each bound is a cut too.
func (s *search) proveFloors(p *pricing) {
	p.floors = make([]float64, len(s.blocks))
	tolerance := s.aloneTolerance()
	s.run.Each(len(s.blocks), func(b int) {
		block := s.blocks[b]
		if p.floors[b] = block.least; p.blocks[b] == s.Problem.Blocks[b] {
			return
		}
		p.floors[b] = s.proveCut(b, block.unconfined(block.Own(p.prices)), tolerance)
	})
}
