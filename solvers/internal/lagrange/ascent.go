package lagrange

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/bundle"
)

// ascent is the bundle method at one node. The node's prices are its centre.
type ascent struct {
	*search
	node  *node
	sizes []float64
	mixes []bundle.Mix
}

// deficit is what the estimate lacks of the cutoff, or a stand-in while there is no design.
func (a *ascent) deficit(estimate float64) float64 {
	if math.IsInf(a.Cost, 1) || math.IsInf(estimate, 0) {
		return 200 * a.allowance(estimate)
	}
	return max(a.cutoff()-estimate, 0) + a.allowance(estimate)
}

// tolerance is all that the estimate has to spare if it passes the cutoff, and else a fraction of what it lacks.
func (a *ascent) tolerance(estimate float64) float64 {
	if spare := estimate - a.cutoff(); spare > 0.02*a.allowance(estimate) && spare < math.Inf(1) {
		return 0.95 * spare
	}
	return max(0.02*a.allowance(estimate), 0.5*(a.deficit(estimate)-a.allowance(estimate)))
}

// ascend climbs until other starts of the local solves confirm the estimate.
func (a *ascent) ascend() {
	for range 5 {
		value := a.climb()
		if checked := a.Explore(a.node.prices, a.node.ranges).Estimate; !(value-checked > 0.1*a.deficit(checked)) {
			return
		}
	}
}

// climb raises the estimate of the dual value until it clears the cutoff or stalls, and returns it.
func (a *ascent) climb() float64 {
	const (
		mostIterations = 60
		ample          = 10   // allowances above the cutoff, with which the proof is cheap
		negligible     = 0.08 // of the deficit
	)
	n := a.node
	value := a.Refine(n.prices, n.ranges).Estimate
	step := 30 * a.deficit(value) / float64(len(a.Members))
	for iteration, stalls := 0, 0; iteration < mostIterations && !math.IsInf(value, 0) && !a.run.Stopped(); iteration++ {
		if value > a.cutoff()+ample*a.allowance(value) {
			break
		}
		deficit := a.deficit(value)
		trial := a.propose(step, 1e-3*deficit)
		if trial.Regret < 0.1*deficit || a.mixes == nil {
			a.mixes = trial.Mixes
		}
		promised := a.Estimate(trial.Prices, n.ranges).Estimate - value
		if promised < negligible*deficit { // either the step is too short, or the dual has no more to give
			if stalls++; stalls > 10 || trial.Regret > negligible*deficit {
				break
			}
			step *= 5
			continue
		}
		reached := a.Refine(trial.Prices, n.ranges).Estimate
		value = a.Estimate(n.prices, n.ranges).Estimate
		switch gained := reached - value; {
		case gained < -promised || trial.Regret > promised:
			step /= 3
		case gained > 0.5*promised:
			step *= 2
		}
		if reached > value {
			n.prices, value = trial.Prices, reached
		}
		if a.Design == nil && iteration >= 10 { // the dual of an infeasible node has no end
			break
		}
	}
	return value
}

func (a *ascent) propose(step, tolerance float64) bundle.Proposal {
	steps := make([]float64, len(a.Links))
	for l, size := range a.sizes {
		size = min(size, max(1e-4*size, 4*a.width(l))) // narrow ranges leave small disagreements, which need long steps
		steps[l] = step / (size * size)
	}
	return bundle.Propose(a.Family, a.node.ranges, a.node.prices, steps, tolerance)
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
