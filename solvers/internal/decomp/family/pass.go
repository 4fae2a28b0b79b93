package family

import (
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// Pass is the result of solving every block at one set of prices.
type Pass struct {
	Bound    float64       // proven for every design in the ranges
	Estimate float64       // the same sum over the best points: at least the true dual value
	Points   []model.Point // the best of each block; X is nil where none is known
	Cause    string        // why a block could not be resolved, if one could not
	CutShort bool          // a block's search was given up for its effort, so Bound may be far below Estimate
}

const (
	// leastProofEffort is what a block's search may always spend. Beyond that it may spend as much as the
	// whole run has so far, so a proof that is worth asking for again gets further each time.
	leastProofEffort = 300 * work.Millisecond
	// finestGap is the relative gap below which a block's search would chase rounding errors.
	finestGap = 1e-10
)

// Prove solves all blocks, each to its share of the tolerance. Twins with one subproblem are solved
// once, and a block whose kept proofs are good enough is not solved at all. A block that finds a far
// better point than the known ones is solved more coarsely, since the prices are then about to change.
func (f *Family) Prove(prices Prices, ranges Ranges, tolerance float64) Pass {
	prices, tolerance = f.Balance(prices), tolerance/float64(len(f.Members))
	outcomes := make([]spatial.Outcome, len(f.Members))
	distinct, leaders := f.distinct(prices, ranges)
	unproved := slices.DeleteFunc(distinct, func(b int) bool {
		priced, outcome := f.priced(b, prices, ranges), &outcomes[b]
		outcome.Best, outcome.Cost = f.Members[b].cheapest(priced)
		outcome.Bound = f.recalled(b, priced)
		return outcome.Bound >= outcome.Cost-tolerance
	})
	limit, untightened := max(leastProofEffort, f.run.Effort()), false
	for batch := range batches(unproved) {
		f.searchBatch(batch, limit, func(b int, run *work.Run) {
			recalled := outcomes[b].Bound
			outcomes[b] = f.solve(run, b, prices, ranges, tolerance, untightened)
			outcomes[b].Bound = max(outcomes[b].Bound, recalled)
			f.proved.Add(1)
		})
		untightened = untightened || tightenedInVain(batch, outcomes)
	}
	constant := f.constant(prices, ranges).Lo
	pass, infeasible := Pass{Bound: constant, Estimate: constant}, false
	for b, leader := range leaders {
		outcome := outcomes[leader]
		f.Members[b].remember(outcome.Best)
		if _, solved := slices.BinarySearch(unproved, leader); solved {
			f.Members[b].keep(f.priced(b, prices, ranges), outcome.Bound)
		}
		pass.Bound, pass.Estimate = interval.AddDown(pass.Bound, outcome.Bound), pass.Estimate+outcome.Cost
		pass.Points = append(pass.Points, outcome.Best)
		infeasible = infeasible || math.IsInf(outcome.Bound, 1)
		pass.CutShort = pass.CutShort || outcome.Ending == spatial.Stopped
		if outcome.Ending == spatial.Unresolved && pass.Cause == "" {
			pass.Cause = fmt.Sprintf("block %d: %s", f.problem.Places[b]+1, outcome.Cause)
		}
	}
	if infeasible {
		pass.Bound = math.Inf(1)
	}
	return pass
}

// tightenedInVain reports whether bound tightening gained little in most of a batch. The rest of the pass then goes without.
func tightenedInVain(batch []int, outcomes []spatial.Outcome) bool {
	count := 0
	for _, b := range batch {
		if outcomes[b].TightenedInVain {
			count++
		}
	}
	return 2*count > len(batch)
}

// Solve solves one block to an absolute tolerance, and remembers its best point.
// Calls for different blocks may run at once.
func (f *Family) Solve(b int, prices Prices, ranges Ranges, tolerance float64) spatial.Outcome {
	outcome := f.solve(f.run, b, prices, ranges, tolerance, false)
	f.Members[b].remember(outcome.Best)
	return outcome
}

func (f *Family) solve(run *work.Run, b int, prices Prices, ranges Ranges, tolerance float64, untightened bool) spatial.Outcome {
	const (
		betterPointShare = 0.2 // of the tolerance: a point a little better than the known one need not lower the bound
		landmarkGain     = 0.1 // of the tolerance: a point that much better than the known ones was missed by local solves
	)
	m := f.Members[b]
	if run.Stopped() && !m.solver.Compiled() { // a compiled block has a bound by intervals for next to nothing
		return spatial.Outcome{Cost: math.Inf(1), Bound: math.Inf(-1), Ending: spatial.Stopped}
	}
	defer f.economize(b)
	priced := f.priced(b, prices, ranges)
	_, known := m.cheapest(priced)
	least := tolerance
	if !math.IsInf(known, 1) {
		least *= betterPointShare
	}
	outcome := m.solver.Solve(run, spatial.Request{
		Priced: priced, Known: m.Points, Enough: known - tolerance, Memory: f.memory, Untightened: untightened,
		Tolerance: spatial.Tolerance{Absolute: least, Relative: finestGap}, Witness: f.witness.block(b),
	})
	if outcome.Cost < known-landmarkGain*tolerance {
		m.landmarks = append(m.landmarks[max(0, len(m.landmarks)+1-mostLandmarks):], outcome.Best)
	}
	return outcome
}
