package platform

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// localOptimum is where the local solves of a platform ended. It proves nothing.
type localOptimum struct {
	design model.Design
	cost   float64   // of the blocks; +Inf unless the design keeps all ties and constraints
	prices []float64 // by coordinate: at which no member wants to leave the design
	smooth bool      // the design is feasible and nothing in it was rounded
}

// solveLocally solves the platform that the search's master was last asked about. It starts each member at
// the known point that is cheapest at the master's prices, offers the design, and adds to the guessed cuts.
func (s *search) solveLocally(platform model.Platform) localOptimum {
	found := localOptimum{design: make(model.Design, len(s.members)), prices: make([]float64, len(s.coordinates)), smooth: true}
	mixed := s.master.prices()
	for b, m := range s.members {
		found.design[b] = m.start(m.own(mixed))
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

// own is the member's share of a list by coordinate, and nil of nil.
func (m *member) own(all []float64) []float64 {
	if all == nil {
		return nil
	}
	return all[m.first:][:m.width()]
}

func isAlone(component model.Component) bool {
	return len(component.Blocks) == 1 && len(component.Couplings) == 0
}

// solveComponent fills in the design and the prices of one component, and returns its cost.
func (s *search) solveComponent(component model.Component, found *localOptimum, negligible float64) (cost float64, smooth bool) {
	if best := s.members[component.Places[0]].best; isAlone(component) && best.X != nil {
		found.design[component.Places[0]] = best.X
		return best.cost, true
	}
	task := ipm.Task{Shared: component.Shared, Couplings: component.Couplings}
	for i, b := range component.Places {
		task.Blocks, task.Start = append(task.Blocks, model.Alone(component.Blocks[i], s.Problem.Sense())), append(task.Start, found.design[b])
	}
	if s.run.Stopped() {
		return inf, false
	}
	result, started := ipm.Solve(s.run, task)
	if !started {
		return inf, false
	}
	objective, err := component.Evaluate(result.Design)
	if cost, smooth = s.Problem.Sense()*objective, !result.Relaxed; err != nil || math.IsInf(cost, 0) {
		cost, smooth = inf, false
	}
	s.priceTerms(component, result, found.prices)
	for i, b := range component.Places {
		m := s.members[b]
		found.design[b] = result.Design[i]
		m.offer(result.Design[i])
		prices := m.own(found.prices)
		s.priceCopies(m, result.Design[i], result.Slopes[i], prices)
		if !smooth && !s.run.Stopped() { // the design does not tell what the member would do at these prices
			task := ipm.Task{Blocks: []model.Priced{m.priced(prices)}, Start: model.Design{m.start(prices)}}
			if own, started := ipm.Solve(s.run, task); started {
				m.offer(own.Design[0])
			}
		}
		m.guess(prices, negligible)
	}
	return cost, smooth
}

// priceCopies sets the price of each variable that must agree with others to what holds it where it is.
func (s *search) priceCopies(m *member, x, slopes, prices []float64) {
	for k := range prices {
		if c := &s.coordinates[m.first+k]; s.master.agrees(m.first + k) {
			if prices[k] = -slopes[c.variable]; c.Log {
				prices[k] *= x[c.variable]
			}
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
	for _, coupling := range s.couplings {
		owner := 0
		if len(coupling.terms) > 0 {
			owner = s.coordinates[coupling.terms[0].coordinate].member
		}
		if inside[owner] {
			for _, t := range coupling.terms {
				prices[t.coordinate] = t.sign * result.Prices[next]
			}
			next++
		}
	}
}
