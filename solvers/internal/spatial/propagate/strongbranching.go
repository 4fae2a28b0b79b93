package propagate

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/spatial/branching"
	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Reliability branching (Achterberg, Koch and Martin, "Branching rules revisited", 2005) solves both children's LPs of a fractional
// variable whose pseudo-costs rest on too few observations. That updates them, and scores the variable for the branching rule.
// It is a propagator too, since a child whose proven bound reaches the cutoff is cut off.

const (
	strongStep = "strong branching"
	// reliable is how many observations on each side make a pseudo-cost trusted.
	reliable = 4
	// lookahead is after how many trials without a better variable they end.
	lookahead = 8
	// mostTrials is the number of variables that one node tries.
	mostTrials = 40
	// strongShare is the share of the search's effort for trials, and strongEffort what they may take at first.
	strongShare  = 0.5
	strongEffort = 50e6
	// trialPivots is enough for most children's LPs, and for a fair estimate of the others.
	trialPivots = 40
)

// StrongBranching tries the fractional variables in the order of their pseudo-costs, and prefers the best for the split.
func StrongBranching(host Host, n *node.Node) {
	candidates, costs := host.LP().View().Fractionals(), host.PseudoCosts()
	if len(candidates) < 2 || n.Open != nil || math.IsInf(n.Bound(), -1) {
		return
	}
	for i, gap := 0, host.Gap(); i < len(candidates); i++ {
		below, above := costs.Predict(candidates[i], gap)
		candidates[i].Score = below * above
	}
	slices.SortStableFunc(candidates, func(a, b nodelp.Fractional) int { return cmp.Compare(b.Score, a.Score) })
	best, sinceBest, trials := 0.0, 0, 0
	for _, c := range candidates {
		if sinceBest == lookahead || trials == mostTrials || host.Meter().Halted() {
			break
		}
		if costs.Observations(c.Aux) < reliability(host.Meter(), host.Account()) {
			if c.Score = tryChildren(host, n, c); n.Empty() {
				return
			}
			trials, sinceBest = trials+1, sinceBest+1
		}
		if c.Score > best {
			best, sinceBest = c.Score, 0
			costs.Prefer(c)
		}
	}
}

// reliability is the number of observations to ask for, which falls as the trials use up their share.
func reliability(meter *effort.Meter, trials *effort.Account) float64 {
	switch used := float64(trials.Spent) / (strongEffort + strongShare*float64(meter.Spent-trials.Spent)); {
	case used < 1:
		return reliable
	case used < 2:
		return 1
	}
	return 0
}

// tryChildren solves a variable's children, tightens it to those that may be below the cutoff, and returns the product of their gains.
func tryChildren(host Host, n *node.Node, c nodelp.Fractional) (score float64) {
	probe, before := host.LP(), host.Meter().Spent
	halves, objective, enough := n.Halves(c.Aux, c.Value), probe.Objective(), n.EnoughFor(host.AssumeCutoff())
	left, gap := interval.Empty, host.Gap()
	score = 1
	for side, distance := range [...]float64{c.Down, c.Up} {
		half := n.Range(c.Aux).Intersect(halves[side])
		estimate, bound := probe.Try(nodelp.Trial{Column: c.Aux, Within: half, Pivots: trialPivots, Enough: enough, Step: strongStep})
		if !(bound >= host.AssumeCutoff()) {
			left = left.Hull(half)
		}
		gained := min(estimate, enough) - objective
		host.PseudoCosts().Update(c.Aux, side, distance, gained)
		score *= min(max(gained, 0), math.MaxFloat32) + branching.NegligibleGain*gap*distance/(c.Down+c.Up)
	}
	n.Tighten(c.Aux, left, proof.Reason{Rule: proof.Probing, Step: strongStep})
	host.Account().Spent += host.Meter().Spent - before
	return score
}
