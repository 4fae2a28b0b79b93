package spatial

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

const (
	// reliable is how many observations on each side make a pseudo-cost trusted.
	reliable = 4
	// lookahead is after how many candidates without a better one the trials end.
	lookahead = 8
	// mostTrials is the number of candidates that one node tries.
	mostTrials = 40
	// strongShare is the share of the search's effort for trials, and strongEffort what they may take at first.
	strongShare  = 0.5
	strongEffort = 50e6
	// trialPivots is enough for most children's LPs, and for a fair estimate of the others.
	trialPivots = 40
)

// strongBranching solves the children's LPs of the candidates whose pseudo-costs are not yet trusted (reliability
// branching, by Achterberg, Koch and Martin, 2005). It scores them for the chooser, and cuts off a child whose
// proven bound reaches the cutoff.
type strongBranching struct{}

func (strongBranching) narrow(t *search, n *node) bool {
	candidates := t.candidates(n)
	if len(candidates) < 2 || n.Open != nil || math.IsInf(n.bound, -1) {
		return true
	}
	for i := range candidates {
		below, above := t.predict(n, candidates[i])
		candidates[i].score = below * above
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	costs, best, sinceBest, trials := n.pseudoCostsOf(t.lane), 0.0, 0, 0
	for _, c := range candidates {
		if sinceBest == lookahead || trials == mostTrials || t.halted() {
			break
		}
		if counts := costs[c.quantity].count; min(counts[0], counts[1]) < t.reliability() {
			if trials++; !t.try(n, &c) {
				return false
			}
			sinceBest++
		}
		if c.score > best {
			best, sinceBest, t.strongest = c.score, 0, c
		}
	}
	return true
}

// reliability is the number of observations to ask for, which falls as the trials use up their share.
func (t *search) reliability() float64 {
	switch used := float64(t.trials.effort) / (strongEffort + strongShare*float64(t.effort-t.trials.effort)); {
	case used < 1:
		return reliable
	case used < 2:
		return 1
	}
	return 0
}

// try scores a candidate by its children's LPs. It reports whether any of the box is left.
func (t *search) try(n *node, c *candidate) bool {
	r, before := &t.relaxation, t.effort
	defer func() { t.trials.effort += t.effort - before }()
	domain, _ := n.Domain(c.quantity)
	halves, objective, enough := domain.Halves(c.value), r.lp.Objective(), t.enough(n)
	left, gap := interval.Empty, t.gap(n)
	c.score = 1
	for side, distance := range [...]float64{c.down, c.up} {
		half := n.box[c.quantity].Intersect(halves[side])
		t.run.LPSolves.Add(1)
		estimate, bound := r.lp.SolveChild(int(n.Quantities[c.quantity].Column), half, trialPivots, enough)
		if !(n.goal.Round(n.goal.FromCost(bound.Value())) >= t.cutoff) {
			left = left.Hull(half)
		}
		gained := min(estimate, enough) - objective
		t.learn(n, c.quantity, side, distance, gained)
		c.score *= min(max(gained, 0), math.MaxFloat32) + negligibleGain*gap*distance/(c.down+c.up)
	}
	t.narrowingCutoff()
	return n.restrict(c.quantity, left)
}
