package lagrange

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/bundle"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
)

// The outer loop of the proximal bundle method (Kiwiel, 1990). The master problem (package bundle) proposes prices near
// the centre and promises a gain, and the oracle evaluates them. If they gain, the centre moves there: a serious step.
// If not, the new points still improve the blocks' models: a null step. The step size doubles where more than half
// of the promise is kept, and shrinks after a loss. All of this works on estimates, and only passes raise a bound.

// ascent is that loop at one node. The node's prices are its centre.
type ascent struct {
	*search
	node    *node
	scales  []float64 // by linking constraint
	climbed bool      // the node's combinations are its own, and not its parent's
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
	const (
		finest    = 0.02 // allowances
		usedSpare = 0.95
	)
	least := finest * a.allowance(estimate)
	if spare := estimate - a.cutoff(); spare > least && spare < math.Inf(1) {
		return usedSpare * spare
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
		if checked := a.RefineFromLandmarks(a.node.prices, a.node.Ranges()).Estimate; !(value-checked > a.leastGain(checked, confirmed)) {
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
	pass := a.measuredProof(n, prices, a.tolerance(a.Estimate(prices, n.Ranges()).Estimate, oracleShare))
	if math.IsInf(pass.Bound, -1) && !pass.CutShort {
		return pass.Bound
	}
	return pass.Estimate
}

const (
	mostIterations = 60
	ample          = 10   // allowances above the cutoff, with which the proof is cheap
	negligible     = 0.08 // of the deficit: a gain for which no pass is made
	masterShare    = 1e-3 // of the deficit: the tolerance of the master problem
	plausibleGain  = 0.02 // of the dual value: the most that the global oracle aims at
	firstStep      = 30   // deficits a block, for a violation of a linking constraint's whole scale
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
	step := firstStep * a.deficit(value) / float64(len(a.Blocks))
	if a.oracle.global {
		step = cmp.Or(n.step, step/10)
	}
	tooLong := math.Inf(1) // a step that the blocks have answered with a heavy loss
	for iteration, stalls := 0, 0; iteration < mostIterations && !math.IsInf(value, 0) && !a.over(n); iteration++ {
		if value > a.cutoff()+ample*a.allowance(value) {
			break
		}
		deficit := a.deficit(value)
		trial := a.propose(step, masterShare*deficit)
		n.combinations, a.climbed = trial.Combinations, true
		promised := a.Estimate(trial.Prices, n.Ranges()).Estimate - value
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
		value = a.Estimate(n.prices, n.Ranges()).Estimate
		switch gained := reached - value; {
		case gained < -promised:
			tooLong, step = step, step/3
		case gained > promised/2:
			tooLong, step = math.Inf(1), 2*step
		}
		if stalls = 0; reached > value {
			n.prices, n.step, value = trial.Prices, step, reached
		}
		if a.oracle.global && n.Depth() == 0 && !a.over(n) {
			a.lookForDesigns(n)
		}
		if math.IsInf(a.cutoff(), 1) && iteration >= infeasibleIterations {
			break
		}
	}
	return value
}

// exhausted reports whether even that step promises less than the least gain. If so, its combinations become the node's.
func (a *ascent) exhausted(step, value, least float64) bool {
	trial := a.propose(step, masterShare*a.deficit(value))
	if a.Estimate(trial.Prices, a.node.Ranges()).Estimate-value >= least {
		return false
	}
	a.node.combinations = trial.Combinations
	return true
}

func (a *ascent) propose(step, tolerance float64) bundle.Proposal {
	const narrowest = 1e-4 // of a linking constraint's scale
	steps := make([]float64, len(a.Constraints))
	for c, scale := range a.scales {
		if !a.decided(a.node, c) {
			scale = min(scale, max(narrowest*scale, 4*a.width(c))) // narrow ranges leave small disagreements, which need long steps
			steps[c] = step / (scale * scale)
		}
	}
	return bundle.Propose(a.Family, bundle.Request{Ranges: a.node.Ranges(), Centre: a.node.prices, Steps: steps, Tolerance: tolerance})
}

// width is that of the widest range of what a linking constraint prices.
func (a *ascent) width(c int) float64 {
	width := 0.0
	for _, v := range a.Constraints[c].Variables {
		within := a.node.Range(v)
		if a.Variables[v].Log {
			within = within.Log()
		}
		width = max(width, within.Width())
	}
	return width
}

// decided reports whether the node's ranges alone enforce a linking constraint, so that a price on it could gain nothing.
func (s *search) decided(n *node, c int) bool {
	return !slices.ContainsFunc(s.Constraints[c].Variables, func(v int) bool { return bnb.Divisible(n.Range(v)) })
}

// undecided returns the prices without those of decided linking constraints, which a local solve leaves arbitrary and often huge.
func (s *search) undecided(n *node, prices family.Prices) family.Prices {
	prices.Variables = slices.Clone(prices.Variables)
	for c, constraint := range s.Constraints {
		if s.decided(n, c) {
			for _, v := range constraint.Variables {
				prices.Variables[v] = 0
			}
		}
	}
	return prices
}
