package family

import (
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// A pass bounds the dual function at one set of balanced prices. A feasible design within the ranges costs at least
// what the Lagrangian charges it, and each block's share of that is at least the block's proven bound (weak duality).
// This is Eq. 10 of Khajavirad and Michalek (2008).

// Pass is the result of solving every block at one set of prices.
type Pass struct {
	Bound    float64       // proven for every design in the ranges
	Estimate float64       // the same sum over the best points: at least the true dual value
	Points   []model.Point // the best of each block; X is nil where none is known
	Cause    string        // why a block could not be resolved, if one could not
	CutShort bool          // a block's search was given up for its effort, so Bound may be far below Estimate

	// Bound is the sum of Terms: the Lagrangian's constant at Prices, and then each block's bound. Only Prove sets these.
	Prices Prices
	Terms  []float64
}

// leastSearchEffort is what a block's search may always spend. Beyond that it may spend as much as the
// whole run has so far, so a proof that is worth asking for again gets further each time.
const leastSearchEffort = 300 * work.Millisecond

func (f *Family) searchLimit() int64 { return max(leastSearchEffort, f.run.Effort()) }

// Prove balances the prices and solves all blocks, each to its share of the tolerance. Identical blocks with one
// subproblem are solved once, and a block whose kept bounds are good enough is not solved at all. A block that finds
// a far better point than the known ones is solved more coarsely, since the prices are then about to change.
func (f *Family) Prove(prices Prices, ranges linking.Ranges, tolerance float64) Pass {
	prices, tolerance = f.Balanced(prices), tolerance/float64(len(f.Blocks))
	outcomes := make([]spatial.Outcome, len(f.Blocks))
	distinct, representatives := f.distinct(prices, ranges)
	unproved := slices.DeleteFunc(distinct, func(b int) bool {
		priced, outcome := f.subproblem(b, prices, ranges), &outcomes[b]
		outcome.Best, outcome.Cost = f.known[b].cheapest(priced)
		outcome.Bound = f.impliedBound(b, priced)
		return outcome.Bound >= outcome.Cost-tolerance
	})
	proofs := &blockProofs{Family: f, prices: prices, ranges: ranges, tolerance: tolerance, limit: f.searchLimit(), outcomes: outcomes}
	proofs.searchEach(proofs.coverSimilar(unproved))
	constant := f.constant(prices, ranges)
	pass := Pass{Estimate: constant, Prices: prices, Terms: append(make([]float64, 0, 1+len(f.Blocks)), constant)}
	for b, representative := range representatives {
		outcome := &outcomes[representative]
		f.known[b].remember(outcome.Best)
		if _, solved := slices.BinarySearch(unproved, representative); solved {
			f.known[b].keep(f.subproblem(b, prices, ranges), outcome.Bound)
		}
		pass.Terms, pass.Points, pass.Estimate = append(pass.Terms, outcome.Bound), append(pass.Points, outcome.Best), pass.Estimate+outcome.Cost
		pass.CutShort = pass.CutShort || outcome.Ending == bnb.Stopped
		if outcome.Ending == bnb.Unresolved && pass.Cause == "" {
			pass.Cause = fmt.Sprintf("block %d: %s", f.Number(b), outcome.Cause)
		}
	}
	pass.Bound = bnb.SumOfBounds(pass.Terms...)
	return pass
}

// blockProofs is the searches of one pass.
type blockProofs struct {
	*Family
	prices    Prices
	ranges    linking.Ranges
	tolerance float64 // of one block
	limit     int64   // of one search's effort
	skipOBBT  bool
	outcomes  []spatial.Outcome // by block; they start with the best known point and the kept bounds
}

// searchEach gives each of the blocks a search of its own.
func (p *blockProofs) searchEach(blocks []int) {
	for batch := range batches(blocks) {
		p.searchBatch(batch, p.limit, func(b int, run *work.Run) {
			implied := p.outcomes[b].Bound
			p.outcomes[b] = p.solve(run, b, p.prices, p.ranges, p.tolerance, p.skipOBBT)
			p.outcomes[b].Bound = max(p.outcomes[b].Bound, implied)
			p.proved.Add(1)
		})
		p.skipOBBT = p.skipOBBT || tightenedInVain(batch, p.outcomes)
	}
}

// tightenedInVain reports whether OBBT gained little in most of a batch. The rest of the pass then goes without.
func tightenedInVain(batch []int, outcomes []spatial.Outcome) bool {
	count := 0
	for _, b := range batch {
		if outcomes[b].TightenedInVain {
			count++
		}
	}
	return 2*count > len(batch)
}

// BestPoint solves one block to an absolute tolerance, and returns and remembers its best point, whose X is nil
// if it finds none. It needs no search if the kept bounds prove a known point that good. Calls for different blocks may run at once.
func (f *Family) BestPoint(b int, prices Prices, ranges linking.Ranges, tolerance float64) model.Point {
	const lasting = 0.5 // a bound that is that much finer than was asked serves the next prices too
	block, priced := &f.known[b], f.subproblem(b, prices, ranges)
	best, cost := block.cheapest(priced)
	if !(f.impliedBound(b, priced) >= cost-tolerance) {
		outcome := f.solve(f.run, b, prices, ranges, lasting*tolerance, false)
		block.keep(priced, outcome.Bound)
		best = outcome.Best
	}
	block.remember(best)
	return best
}

const (
	betterPointShare = 0.2 // of the tolerance: a point a little better than the known one need not lower the bound
	landmarkGain     = 0.1 // of the tolerance: a point that much better than the known ones was missed by local solves
)

func (f *Family) solve(run *work.Run, b int, prices Prices, ranges linking.Ranges, tolerance float64, skipOBBT bool) spatial.Outcome {
	block := &f.known[b]
	if run.Stopped() && !block.solver.Compiled() { // a compiled block has a bound by intervals for next to nothing
		return spatial.NotRun()
	}
	defer f.release(b)
	priced := f.subproblem(b, prices, ranges)
	_, knownCost := block.cheapest(priced)
	gap := tolerance
	if !math.IsInf(knownCost, 1) {
		gap *= betterPointShare
	}
	outcome := block.solver.Solve(run, spatial.Request{
		Priced: priced, Known: block.points, Enough: knownCost - tolerance, Memory: f.memory, Untightened: skipOBBT,
		Tolerance: bnb.Tolerance{Absolute: gap, Relative: bnb.FinestGap}, Recorder: block.recorder,
	})
	if outcome.Cost < knownCost-landmarkGain*tolerance {
		block.landmarks = appendAtMost(block.landmarks, outcome.Best, mostLandmarks)
	}
	return outcome
}

// appendAtMost drops the first of a list that would else be longer than most.
func appendAtMost[T any](list []T, last T, most int) []T {
	return append(list[max(0, len(list)+1-most):], last)
}
