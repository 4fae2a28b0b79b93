package family

import (
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// What a member remembers.
const (
	mostPoints    = 80
	mostLandmarks = 6
)

// Prices weigh the objective and the slots.
type Prices struct {
	Objective float64 // 1; or 0, when a positive bound proves that no design exists
	Slots     []float64
}

// Zero returns the prices at which each block minds only itself.
func (f *Family) Zero() Prices { return Prices{1, make([]float64, len(f.Slots))} }

// Balance returns the nearest prices that give a bound: those of a shared variable's copies sum to
// exactly zero, and those of a coupling's terms are its one multiplier, not negative for an inequality.
func (f *Family) Balance(prices Prices) Prices {
	balanced := Prices{prices.Objective, make([]float64, len(f.Slots))}
	for _, link := range f.Links {
		mean, largest := 0.0, 0.0
		for _, s := range link.Slots {
			mean += f.Slots[s].Sign * prices.Slots[s] / float64(len(link.Slots))
			largest = max(largest, math.Abs(prices.Slots[s]))
		}
		if !(largest > 1e-200 && largest < 1e200) {
			continue
		}
		// Multiples of one small power of two add up without rounding.
		grain, total := math.Ldexp(1, math.Ilogb(largest)-30), 0.0
		for _, s := range link.Slots {
			switch {
			case link.Shared:
				balanced.Slots[s] = grain * math.Round((prices.Slots[s]-mean)/grain)
				total += balanced.Slots[s]
			case link.Equal || mean > 0:
				balanced.Slots[s] = f.Slots[s].Sign * mean
			}
		}
		balanced.Slots[link.Slots[0]] -= total
	}
	return balanced
}

// constant encloses what the couplings' constants cost at balanced prices.
func (f *Family) constant(prices Prices) interval.Interval {
	var total interval.Interval
	for _, link := range f.Links {
		if !link.Shared && len(link.Slots) > 0 {
			s := link.Slots[0]
			total = total.Add(link.Constant.Scale(f.Slots[s].Sign * prices.Slots[s]))
		}
	}
	return total
}

// Pass is the result of solving every block at one set of prices.
type Pass struct {
	Bound    float64       // proven for every design in the ranges
	Estimate float64       // the same sum over the best points: at least the true dual value
	Points   []model.Point // the best of each block; X is nil where none is known
	Cause    string        // why a block could not be resolved, if one could not
}

// Prove solves all blocks, each to its share of the tolerance.
func (f *Family) Prove(prices Prices, ranges Ranges, tolerance float64) Pass {
	prices = f.Balance(prices)
	outcomes := make([]spatial.Outcome, len(f.Members))
	f.run.Each(len(f.Members), func(b int) {
		outcomes[b] = f.Solve(b, prices, ranges, tolerance/float64(len(f.Members)))
	})
	constant := f.constant(prices).Lo
	pass, infeasible := Pass{Bound: constant, Estimate: constant}, false
	for b, outcome := range outcomes {
		pass.Bound, pass.Estimate = interval.AddDown(pass.Bound, outcome.Bound), pass.Estimate+outcome.Cost
		pass.Points = append(pass.Points, outcome.Best)
		infeasible = infeasible || math.IsInf(outcome.Bound, 1)
		if outcome.Ending == spatial.Unresolved && pass.Cause == "" {
			pass.Cause = fmt.Sprintf("block %d: %s", f.problem.Places[b]+1, outcome.Cause)
		}
	}
	if infeasible {
		pass.Bound = math.Inf(1)
	}
	return pass
}

// Solve solves one block to an absolute tolerance, and remembers its best point.
func (f *Family) Solve(b int, prices Prices, ranges Ranges, tolerance float64) spatial.Outcome {
	m := f.Members[b]
	if f.run.Stopped() && !m.solver.Compiled() { // a compiled block has a bound by intervals for next to nothing
		return spatial.Outcome{Cost: math.Inf(1), Bound: math.Inf(-1), Ending: spatial.Stopped}
	}
	priced := f.priced(b, prices, ranges)
	_, known := m.cheapest(priced)
	// A point a little better than the known one need not lower the bound.
	least := tolerance
	if !math.IsInf(known, 1) {
		least /= 5
	}
	outcome := m.solver.Solve(f.run, spatial.Request{
		Priced: priced, Known: m.Points, Enough: known - tolerance, Memory: f.memory,
		Tolerance: spatial.Tolerance{Absolute: least, Relative: 1e-10},
	})
	m.remember(outcome.Best)
	if outcome.Cost < known-0.1*tolerance {
		m.landmarks = append(m.landmarks[max(0, len(m.landmarks)+1-mostLandmarks):], outcome.Best)
	}
	return outcome
}

// remember keeps a point as the newest, and forgets the oldest of too many.
func (m *Member) remember(point model.Point) {
	if point.X == nil {
		return
	}
	m.Points = append(slices.DeleteFunc(m.Points, func(old model.Point) bool { return slices.Equal(old.X, point.X) }), point)
	if len(m.Points) > mostPoints {
		m.Points = slices.Delete(m.Points, 0, 1)
	}
}
