package family

import (
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"slices"
)

// Designs of the whole family lower the cutoff, and never raise a bound.

// Improve solves the whole family locally within the ranges, and offers the result. If that is feasible, Improve
// returns its Lagrange multipliers as prices: at them, each block's part of the design is a stationary point.
func (f *Family) Improve(start model.Design, ranges linking.Ranges) (prices Prices, found bool) {
	if f.run.Stopped() {
		return Prices{}, false
	}
	if first := f.first; first != nil {
		if f.first = nil; slices.EqualFunc(start, first.design, slices.Equal) { // that solve need not be repeated
			return first.prices, true
		}
	}
	task := f.localTask(start, ranges)
	result, ok := ipm.Solve(f.run, task)
	found = ok && f.Offer(result.Design)
	if result.Relaxed { // the start's own whole numbers may be better than rounded ones
		task.Round = true
		if kept, ok := ipm.Solve(f.run, task); ok && f.Offer(kept.Design) && !found {
			result, found = kept, true
		}
	}
	if !found {
		return Prices{}, false
	}
	return f.pricesOf(result), true
}

func (f *Family) pricesOf(result ipm.Result) Prices {
	prices := f.Zero()
	for v := range f.Variables {
		if variable := &f.Variables[v]; variable.IsTerm() {
			prices.Variables[v] = variable.Sign * result.Prices[variable.Constraint-len(f.problem.Shared)]
		} else {
			prices.Variables[v] = variable.PriceAt(result.Design[variable.Block], result.Slopes[variable.Block])
		}
	}
	return f.Balanced(prices)
}

// Polish solves the whole family locally from the start, whose whole numbers it keeps, and offers the result.
func (f *Family) Polish(start model.Design) {
	if f.run.Stopped() {
		return
	}
	task := f.localTask(start, linking.Ranges{})
	task.Round = true
	if result, ok := ipm.Solve(f.run, task); ok {
		f.Offer(result.Design)
	}
}

func (f *Family) localTask(start model.Design, ranges linking.Ranges) ipm.Task {
	task := ipm.Task{Shared: f.problem.Shared, Couplings: f.problem.Couplings, Start: start}
	for b := range f.Blocks {
		task.Blocks = append(task.Blocks, f.subproblem(b, Prices{Objective: 1}, ranges))
	}
	return task
}

// Suggest leaves another search's design for Adopt. It may be called while the family's run is paused.
func (f *Family) Suggest(design model.Design) { f.suggested = design }

// Adopt offers the suggested design, if there is one.
func (f *Family) Adopt() {
	if design := f.suggested; design != nil {
		f.suggested = nil
		f.Offer(design)
	}
}

// Offer reports whether a design is feasible, and makes it the incumbent if it is the best. Its feasible points are remembered in any case.
func (f *Family) Offer(design model.Design) bool {
	feasible := true
	for b, x := range design {
		if f.Design != nil && f.run.Stopped() { // judging a large family would delay the answer that is at hand
			return false
		}
		feasible = f.offerPoint(b, x) && feasible
	}
	if !feasible {
		return false
	}
	cost, feasible := f.CostOf(design)
	if feasible && cost < f.Cost {
		f.Design, f.Cost = design, cost
	}
	return feasible
}

// CostOf returns what a design costs, if it is feasible.
func (f *Family) CostOf(design model.Design) (cost float64, feasible bool) {
	objective, err := f.problem.Evaluate(design)
	return f.Sense * objective, err == nil
}
