package family

import (
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Designs of the whole family lower the cutoff, and never raise a bound.

// Improve solves the whole family locally within the ranges, which may be nil. If that gives a design,
// it keeps it where it is the best, and returns the prices at which no block wants to leave it.
func (f *Family) Improve(start model.Design, ranges Ranges) (prices Prices, found bool) {
	task := ipm.Task{Shared: f.problem.Shared, Couplings: f.problem.Couplings, Start: start}
	if f.run.Stopped() {
		return Prices{}, false
	}
	for b := range f.Members {
		task.Blocks = append(task.Blocks, f.priced(b, Prices{Objective: 1}, ranges))
	}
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
	prices = f.Zero()
	for s, slot := range f.Slots {
		switch {
		case !f.Links[slot.Link].Shared:
			prices.Slots[s] = slot.Sign * result.Prices[slot.Link-len(f.problem.Shared)]
		case slot.Log:
			prices.Slots[s] = -result.Slopes[slot.Member][slot.variable] * result.Design[slot.Member][slot.variable]
		default:
			prices.Slots[s] = -result.Slopes[slot.Member][slot.variable]
		}
	}
	return f.Balance(prices), true
}

// Polish solves the whole family locally from the start, whose whole numbers it keeps, and offers the result.
func (f *Family) Polish(start model.Design) { f.polishWithin(start, 0) }

// polishWithin is Polish with a limit on its effort, or 0 for none.
func (f *Family) polishWithin(start model.Design, effort int64) {
	task := ipm.Task{Shared: f.problem.Shared, Couplings: f.problem.Couplings, Start: start, Round: true, EffortLimit: effort}
	for b := range f.Members {
		task.Blocks = append(task.Blocks, f.priced(b, Prices{Objective: 1}, nil))
	}
	if f.run.Stopped() {
		return
	}
	if result, ok := ipm.Solve(f.run, task); ok {
		f.Offer(result.Design)
	}
}

// Suggest leaves a design for Adopt. It may be called while the family's run is paused.
func (f *Family) Suggest(design model.Design) { f.suggested = design }

// Adopt offers the suggested design, if there is one.
func (f *Family) Adopt() {
	if design := f.suggested; design != nil {
		f.suggested = nil
		f.Offer(design)
	}
}

// Offer reports whether a design is feasible, and keeps it if it is the best.
func (f *Family) Offer(design model.Design) bool {
	feasible := true
	for b, x := range design {
		if f.Design != nil && f.run.Stopped() { // judging a large family would delay the answer that is at hand
			return false
		}
		feasible = f.offer(b, x) && feasible
	}
	if !feasible {
		return false
	}
	objective, err := f.problem.Evaluate(design)
	if cost := f.problem.Sense() * objective; err == nil && cost < f.Cost {
		f.Design, f.Cost = design, cost
	}
	return err == nil
}
