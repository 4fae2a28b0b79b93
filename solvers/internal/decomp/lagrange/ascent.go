package lagrange

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/decomp/bundle"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// ascent is the proximal bundle method at one node. The node's prices are its centre.
type ascent struct {
	*search
	node    *node
	sizes   []float64
	climbed bool // the node's mixes are its own, and not its parent's
}

// deficit is what the estimate lacks of the cutoff, or a stand-in while there is none.
func (a *ascent) deficit(estimate float64) float64 {
	const allowancesWithoutCutoff = 200
	if math.IsInf(a.cutoff(), 1) || math.IsInf(estimate, 0) {
		return allowancesWithoutCutoff * a.allowance(estimate)
	}
	// Among whole numbers the design is often poor at first, and would make every gain look negligible.
	gap := a.cutoff() - estimate
	if a.oracle.global && gap < math.Abs(estimate) {
		gap = min(gap, plausibleGain*math.Abs(estimate))
	}
	return max(gap, 0) + a.allowance(estimate)
}

// leastGain is that share of the deficit. An estimate that passes the cutoff must gain a good part of what it has to spare,
// since the proof gets cheaper only with the logarithm of that.
func (a *ascent) leastGain(estimate, share float64) float64 {
	const spareShare = 0.5
	least := share * a.deficit(estimate)
	if spare := estimate - a.cutoff(); spare < math.Inf(1) {
		return max(least, spareShare*spare)
	}
	return least
}

// tolerance is all that the estimate has to spare if it passes the cutoff, and else that share of what it lacks.
func (a *ascent) tolerance(estimate, share float64) float64 {
	const finest = 0.02 // allowances
	least := finest * a.allowance(estimate)
	if spare := estimate - a.cutoff(); spare > least && spare < math.Inf(1) {
		return 0.95 * spare
	}
	return max(least, share*(a.deficit(estimate)-a.allowance(estimate)))
}

// ascend climbs until other starts of the local solves confirm the estimate.
func (a *ascent) ascend() {
	const (
		mostClimbs = 5
		confirmed  = 0.1 // of the deficit
	)
	for range mostClimbs {
		value := a.climb()
		if a.oracle.global {
			return
		}
		if checked := a.Explore(a.node.prices, a.node.ranges).Estimate; !(value-checked > a.leastGain(checked, confirmed)) {
			return
		}
	}
}

// evaluate asks the oracle for the blocks' best points at the prices, and returns the estimate of the dual value.
// That is -Inf where a block has no bound.
func (a *ascent) evaluate(prices family.Prices) float64 {
	const oracleShare = 0.02 // of the deficit, by which the global oracle may miss
	n := a.node
	if !a.oracle.global {
		return a.refine(n, prices)
	}
	pass := a.measuredProof(n, prices, a.tolerance(a.Estimate(prices, n.ranges).Estimate, oracleShare))
	if math.IsInf(pass.Bound, -1) && !pass.CutShort {
		return pass.Bound
	}
	return pass.Estimate
}

const (
	mostIterations = 60
	ample          = 10   // allowances above the cutoff, with which the proof is cheap
	negligible     = 0.08 // of the deficit: a gain for which no pass is made
	plausibleGain  = 0.02 // of the dual value: the most that the global oracle aims at
	firstStep      = 30   // deficits a block, for a disagreement of a link's whole size
	// A step that promises nothing is lengthened by this factor, that many times, before the dual is taken to have no more to give.
	stallGrowth, mostStalls = 4, 6
	// stallsBeforeLongest is after how many of those the longest step is tried, which spares the others if it promises nothing either.
	stallsBeforeLongest = 2
	// infeasibleIterations ends the climb of a node without a cutoff, whose dual may have no end.
	infeasibleIterations = 10
)

// climb raises the estimate of the dual value until it clears the cutoff or stalls, and returns it.
func (a *ascent) climb() float64 {
	n := a.node
	value := a.evaluate(n.prices)
	step := firstStep * a.deficit(value) / float64(len(a.Members))
	if a.oracle.global {
		step = cmp.Or(n.step, step/10)
	}
	tooLong := math.Inf(1) // a step that the blocks have answered with a heavy loss
	for iteration, stalls := 0, 0; iteration < mostIterations && !math.IsInf(value, 0) && !a.over(n); iteration++ {
		if value > a.cutoff()+ample*a.allowance(value) {
			break
		}
		deficit := a.deficit(value)
		trial := a.propose(step, 1e-3*deficit)
		n.mixes, a.climbed = trial.Mixes, true
		promised := a.Estimate(trial.Prices, n.ranges).Estimate - value
		if least := a.leastGain(value, negligible); !(promised >= least) {
			if stalls++; stalls > mostStalls || step >= tooLong {
				break
			}
			if stalls == stallsBeforeLongest && a.exhausted(min(step*math.Pow(stallGrowth, float64(1+mostStalls-stalls)), tooLong), value, least) {
				break
			}
			step = min(step*stallGrowth, tooLong)
			continue
		}
		reached := a.evaluate(trial.Prices)
		value = a.Estimate(n.prices, n.ranges).Estimate
		switch gained := reached - value; {
		case gained < -promised:
			tooLong, step = step, step/3
		case gained > promised/2:
			tooLong, step = math.Inf(1), 2*step
		}
		if stalls = 0; reached > value {
			n.prices, n.step, value = trial.Prices, step, reached
		}
		if a.oracle.global && n.depth == 0 && !a.over(n) {
			a.lookForDesigns(n)
		}
		if math.IsInf(a.cutoff(), 1) && iteration >= infeasibleIterations {
			break
		}
	}
	return value
}

// exhausted reports whether even that step promises less than the least gain. If so, its mixes become the node's.
func (a *ascent) exhausted(step, value, least float64) bool {
	trial := a.propose(step, 1e-3*a.deficit(value))
	if a.Estimate(trial.Prices, a.node.ranges).Estimate-value >= least {
		return false
	}
	a.node.mixes = trial.Mixes
	return true
}

func (a *ascent) propose(step, tolerance float64) bundle.Proposal {
	const narrowest = 1e-4 // of a link's size
	steps := make([]float64, len(a.Links))
	for l, size := range a.sizes {
		if !a.decided(a.node, l) {
			size = min(size, max(narrowest*size, 4*a.width(l))) // narrow ranges leave small disagreements, which need long steps
			steps[l] = step / (size * size)
		}
	}
	return bundle.Propose(a.Family, bundle.Request{Ranges: a.node.ranges, Centre: a.node.prices, Steps: steps, Tolerance: tolerance})
}

// width is that of the widest range of what the link prices.
func (a *ascent) width(link int) float64 {
	width := 0.0
	for _, slot := range a.Links[link].Slots {
		within := a.node.ranges[slot]
		if a.Slots[slot].Log {
			within = within.Log()
		}
		width = max(width, within.Width())
	}
	return width
}

// decided reports whether the node's ranges alone enforce the link, so that a price on it could gain nothing.
func (s *search) decided(n *node, link int) bool {
	return !slices.ContainsFunc(s.Links[link].Slots, func(slot int) bool { return spatial.Divisible(n.ranges[slot]) })
}

// undecided returns the prices without those of decided links, which a local solve leaves arbitrary and often huge.
func (s *search) undecided(n *node, prices family.Prices) family.Prices {
	prices.Slots = slices.Clone(prices.Slots)
	for l, link := range s.Links {
		if s.decided(n, l) {
			for _, slot := range link.Slots {
				prices.Slots[slot] = 0
			}
		}
	}
	return prices
}
