package lagrange

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/decomp/bundle"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// Tuned starts each node at the prices of a local optimum, improves them by a bundle method, and asks
// the blocks for proofs that are no finer than the node needs.
type Tuned struct {
	FromZero bool // start from zero prices at the root and from the parent's below it
}

func (Tuned) depthFirst() bool { return false }

const (
	mostRounds = 8 // of climbing and proving, at one node
	// levelsBetweenProofs is how often a proof is made that cannot close its node, so that a run that is cut short has gained something.
	levelsBetweenProofs = 8
	// coarseShare is the share of the deficit that such a proof may lose.
	coarseShare = 0.5
	// forgoneShare is the share of what it could add to the node's bound that it may lose in any case.
	forgoneShare = 0.05
	// leastSpare is by how many allowances an estimate must pass the cutoff for a closing proof to be tried.
	leastSpare = 0.1
	// missedShare is the share of the deficit by which a proof must lower the estimate to show that the local solves misled.
	missedShare = 0.2
	// mostCutShort is how often a node asks for a proof that the blocks give up on, before it is split instead.
	mostCutShort = 2
)

func (t Tuned) bound(s *search, n *node) split {
	a := &ascent{search: s, node: n, sizes: s.sizes()}
	for b, mix := range n.mixes {
		s.Recall(b, mix.Points...)
	}
	if n.depth == 0 {
		t.startRoot(a)
	} else {
		t.startChild(a)
	}
	for round, cutShort := 0, 0; round < mostRounds && cutShort < mostCutShort && !s.over(n) && n.cause == ""; round++ {
		a.ascend()
		before := s.Estimate(n.prices, n.ranges).Estimate
		due := !s.oracle.global && (n.depth%levelsBetweenProofs == 0 && (round == 0 || n.depth == 0) || math.IsInf(s.cutoff(), 1))
		if s.over(n) || a.climbed && !a.closable(before) && !due {
			break
		}
		pass := a.check(before)
		if pass.CutShort {
			cutShort++
		}
		if a.climbed && math.Abs(before-pass.Estimate) <= missedShare*a.deficit(pass.Estimate) && !a.closable(pass.Estimate) {
			break
		}
	}
	if n.cause != "" && !s.over(n) { // a block may have no bound at these prices, and yet have one at none
		n.prices = s.Zero()
		s.prove(n, n.prices, a.tolerance(s.Estimate(n.prices, n.ranges).Estimate, coarseShare))
	}
	if math.IsInf(s.cutoff(), 1) && !s.over(n) {
		s.refute(n, n.prices)
	}
	if s.over(n) {
		return split{}
	}
	if n.points = s.Estimate(n.prices, n.ranges).Points; !a.climbed {
		n.mixes = single(n.points)
	}
	s.lookForDesigns(n)
	spreads := s.spreads(n.mixes, s.blames(n))
	pullTowardsOutliers(spreads)
	chosen := s.splitMostScattered(n, spreads, a.sizes)
	if s.oracle.global && s.oracle.discrete {
		chosen = s.atJump(n, chosen)
	}
	chosen.orbital = chosen.valid && !s.Links[s.Slots[chosen.slot].Link].Shared
	return chosen
}

// closable reports whether a proof is likely to close the node. The estimate is at least the dual value, so one below the
// cutoff rules that out. One that barely passes it needs a proof so fine that splitting the node is cheaper.
func (a *ascent) closable(estimate float64) bool {
	return estimate >= a.cutoff()+leastSpare*a.allowance(estimate)
}

// check proves the bound at the node's prices, where the known points give that estimate.
func (a *ascent) check(estimate float64) family.Pass {
	n, tolerance := a.node, a.tolerance(estimate, coarseShare)
	if gain := estimate - n.bound; n.depth > 0 && !a.closable(estimate) && gain < math.Inf(1) {
		tolerance = max(tolerance, forgoneShare*gain)
	}
	pass := a.measuredProof(n, n.prices, tolerance)
	if n.points = pass.Points; a.over(n) {
		return pass
	}
	if estimate-pass.Estimate > missedShare*a.deficit(pass.Estimate) && !math.IsInf(estimate, 1) {
		a.oracle.misses++
	}
	a.oracle.reconsider(a.Outcome.Nodes)
	return pass
}

// startRoot proves the bound of zero prices, unless the prices of a local optimum close the root first.
// It leaves the node at whichever promise more.
func (t Tuned) startRoot(a *ascent) {
	n, zero := a.node, a.Zero()
	n.prices = zero
	local := !a.oracle.global && t.tryLocalOptima(a)
	if a.over(n) {
		return
	}
	if !a.oracle.global {
		a.refine(n, zero)
	}
	n.cause = ""
	atZero := a.measuredProof(n, zero, a.tolerance(a.Estimate(zero, n.ranges).Estimate, zeroShare))
	a.oracle.reconsider(0)
	if a.over(n) {
		return
	}
	if !local || !(a.evaluate(n.prices) > atZero.Estimate) {
		n.prices, n.points = zero, atZero.Points
	}
	if a.oracle.global && !a.over(n) {
		n.mixes = single(atZero.Points)
		a.lookForDesigns(n)
	}
}

// tryLocalOptima does what closes most smooth families: one proof at the prices of a local optimum.
// It reports whether it left such prices at the node.
func (t Tuned) tryLocalOptima(a *ascent) bool {
	const mostOptima = 3
	n := a.node
	for round := range mostOptima {
		cost := a.Cost
		prices, found := a.Improve(a.Start(n.points), n.ranges)
		if !found || t.FromZero || a.over(n) || round > 0 && a.Cost >= a.Tolerance.Cutoff(cost) {
			return round > 0
		}
		n.prices = a.undecided(n, prices)
		estimate := a.refine(n, n.prices)
		if estimate < a.cutoff() {
			break
		}
		a.tell(n, true)
		// If this fails, a block prefers a far point, which may show the way to a better optimum.
		if a.check(estimate); a.over(n) {
			break
		}
	}
	return true
}

// zeroShare is the share of the deficit that the proof at zero prices may lose.
const zeroShare = 0.01

// startChild solves the node locally, and chooses between that optimum's prices and the parent's.
// The global oracle has no use for a local optimum's prices, so there the local solve is one heuristic among others.
func (t Tuned) startChild(a *ascent) {
	n := a.node
	n.prices = a.undecided(n, n.prices)
	if a.oracle.global {
		if !a.oracle.combinatorial {
			a.try(&a.heuristics.local, func() { a.Improve(a.Start(n.points), n.ranges) })
		}
		return
	}
	prices, found := a.Improve(a.Start(n.points), n.ranges)
	if !found || t.FromZero {
		return
	}
	prices = a.undecided(n, prices)
	a.refine(n, n.prices)
	if a.refine(n, prices) > a.Estimate(n.prices, n.ranges).Estimate {
		n.prices = prices
	}
}

func single(points []model.Point) []bundle.Mix {
	mixes := make([]bundle.Mix, len(points))
	for b := range points {
		if points[b].X != nil {
			mixes[b] = bundle.Mix{Points: points[b : b+1], Weights: []float64{1}}
		}
	}
	return mixes
}

// sizes returns, for each link, the scale on which differences in what it prices compare.
func (s *search) sizes() []float64 {
	sizes := make([]float64, len(s.Links))
	for slot, within := range s.whole {
		size := 1.0 // of a logarithm
		if !s.Slots[slot].Log {
			size = spatial.Span(within)
			if points := s.Members[s.Slots[slot].Member].Points; len(points) > 0 {
				size = min(size, 10*max(1, math.Abs(s.Value(slot, points[len(points)-1]))))
			}
		}
		sizes[s.Slots[slot].Link] = max(sizes[s.Slots[slot].Link], size, 1e-12)
	}
	return sizes
}
