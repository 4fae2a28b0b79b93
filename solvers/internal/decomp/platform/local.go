package platform

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// localOptimum is where the local solves of a platform ended. It proves nothing.
type localOptimum struct {
	design model.Design
	cost   float64   // of the blocks; +Inf unless the design meets all constraints
	prices []float64 // by linking variable: at which no block wants to leave the design
	smooth bool      // the design is feasible and nothing in it was rounded
}

// solveLocally solves the platform that the search's master was last asked about. It starts each block at
// the known point that is cheapest at the master's prices, offers the design, and adds to the guessed cuts.
func (s *search) solveLocally(platform model.Platform) localOptimum {
	found := localOptimum{design: make(model.Design, len(s.blocks)), prices: make([]float64, len(s.Variables)), smooth: true}
	masterPrices := s.master.prices()
	for b, block := range s.blocks {
		found.design[b] = block.start(block.Own(masterPrices))
	}
	components := s.Problem.Fix(platform).Components()
	costs, smooth := make([]float64, len(components)), make([]bool, len(components))
	negligible := s.negligible(0)
	s.run.Each(len(components), func(c int) { costs[c], smooth[c] = s.solveComponent(components[c], &found, negligible) })
	for c := range components {
		found.cost, found.smooth = found.cost+costs[c], found.smooth && smooth[c]
	}
	if found.cost < inf {
		s.offer(found.design)
	}
	return found
}

// startLargeFamily looks for a design that shares everything, before thousands of blocks are compiled.
func (s *search) startLargeFamily() {
	platform := s.platforms.Empty()
	for _, designs := range platform {
		clear(designs)
	}
	if design := family.FirstDesign(s.run, s.Problem.Fix(platform), s.Style); design != nil {
		s.offer(design)
		s.report()
	}
}

// shareNothing solves the platform on which each user has a design of its own, where the parts' limits allow that.
func (s *search) shareNothing() {
	limited := func(part model.Part) bool { return 1 < part.Most && part.Most < len(part.Users) }
	if platform := s.platforms.Empty(); !slices.ContainsFunc(s.Problem.Parts, limited) && s.estimate(platform, inf) < inf {
		s.solveLocally(platform)
	}
}

// isAlone reports whether a component is one block with no linking constraint.
func isAlone(component model.Component) bool {
	return len(component.Blocks) == 1 && len(component.Couplings) == 0
}

// solveComponent fills in the design and the prices of one component, and returns its cost.
func (s *search) solveComponent(component model.Component, found *localOptimum, negligible float64) (cost float64, smooth bool) {
	if best := s.blocks[component.Places[0]].best; isAlone(component) && best.X != nil {
		found.design[component.Places[0]] = best.X
		return best.cost, true
	}
	if s.run.Stopped() {
		return inf, false
	}
	task := ipm.Task{Shared: component.Shared, Couplings: component.Couplings}
	for i, b := range component.Places {
		task.Blocks, task.Start = append(task.Blocks, model.Alone(component.Blocks[i], s.Sense)), append(task.Start, found.design[b])
	}
	result, started := ipm.Solve(s.run, task)
	if !started {
		return inf, false
	}
	objective, err := component.Evaluate(result.Design)
	if cost, smooth = s.Sense*objective, !result.Relaxed; err != nil || math.IsInf(cost, 0) {
		cost, smooth = inf, false
	}
	s.priceTerms(component, result, found.prices)
	for i, b := range component.Places {
		block := s.blocks[b]
		found.design[b] = result.Design[i]
		block.offer(result.Design[i])
		prices := block.Own(found.prices)
		s.priceCopies(block, result.Design[i], result.Slopes[i], prices)
		if !smooth && !s.run.Stopped() { // the design does not tell what the block would do at these prices
			task := ipm.Task{Blocks: []model.Priced{block.priced(prices)}, Start: model.Design{block.start(prices)}}
			if own, started := ipm.Solve(s.run, task); started {
				block.offer(own.Design[0])
			}
		}
		block.guess(prices, negligible)
	}
	return cost, smooth
}

// priceCopies sets the price of each variable that must agree with others to what holds it where it is.
func (s *search) priceCopies(own *block, x, slopes, prices []float64) {
	for k := range prices {
		if v := own.First + k; s.master.agrees(v) {
			prices[k] = s.Variables[v].PriceAt(x, slopes)
		}
		if !(math.Abs(prices[k]) < inf) {
			prices[k] = 0
		}
	}
}

// priceTerms sets the price of each of the component's coupled terms to its coupling's multiplier.
func (s *search) priceTerms(component model.Component, result ipm.Result, prices []float64) {
	inside := make(map[int]bool, len(component.Places))
	for _, b := range component.Places {
		inside[b] = true
	}
	next := 0 // a component keeps its couplings in the problem's order, and one without terms goes with the first block
	for _, coupling := range s.couplings() {
		owner := 0
		if len(coupling.Variables) > 0 {
			owner = s.Variables[coupling.Variables[0]].Block
		}
		if inside[owner] {
			for _, v := range coupling.Variables {
				prices[v] = s.Variables[v].Sign * result.Prices[next]
			}
			next++
		}
	}
}
