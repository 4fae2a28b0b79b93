package lagrange

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/decomp/bundle"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
)

// Tuned is the strategy of the method decomposed. It starts each node at the multipliers of a local optimum, which
// are the best prices if that optimum is global and there is no duality gap. It improves them by the bundle method
// (ascent.go), and asks the blocks for proofs that are no finer than the node needs.
//
// Its tolerances are shares of the allowance, which is the gap that the user allows, and of the deficit,
// which is what the estimate of the dual value lacks of the cutoff.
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
	a := &ascent{search: s, node: n, scales: s.Scales(s.rootRanges)}
	for b, combination := range n.combinations {
		s.Remember(b, combination.Points...)
	}
	if n.Depth() == 0 {
		t.startRoot(a)
	} else {
		t.startChild(a)
	}
	for round, cutShort := 0, 0; round < mostRounds && cutShort < mostCutShort && !s.over(n) && n.cause == ""; round++ {
		a.ascend()
		before := s.Estimate(n.prices, n.Ranges()).Estimate
		// A proof is made if it may close the node, and else only when it is due. The global oracle's passes are proofs already.
		due := !s.oracle.global && (n.Depth()%levelsBetweenProofs == 0 && (round == 0 || n.Depth() == 0) || math.IsInf(s.cutoff(), 1))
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
		s.prove(n, n.prices, a.tolerance(s.Estimate(n.prices, n.Ranges()).Estimate, coarseShare))
	}
	if math.IsInf(s.cutoff(), 1) && !s.over(n) {
		s.refute(n, n.prices)
	}
	if s.over(n) {
		return split{}
	}
	if n.points = s.Estimate(n.prices, n.Ranges()).Points; !a.climbed {
		n.combinations = bundle.Single(n.points)
	}
	s.lookForDesigns(n)
	candidates := s.candidates(n.combinations, s.nonconvexity(n))
	shiftTowardsOutliers(candidates)
	chosen := s.splitMostScattered(n, candidates, a.scales)
	if s.oracle.global && s.oracle.discrete {
		chosen = s.atJump(n, chosen)
	}
	chosen.orbital = chosen.valid && s.Variables[chosen.variable].IsTerm()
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
	if gain := estimate - n.Bound(); n.Depth() > 0 && !a.closable(estimate) && gain < math.Inf(1) {
		tolerance = max(tolerance, forgoneShare*gain)
	}
	pass := a.measuredProof(n, n.prices, tolerance)
	if n.points = pass.Points; a.over(n) {
		return pass
	}
	if estimate-pass.Estimate > missedShare*a.deficit(pass.Estimate) && !math.IsInf(estimate, 1) {
		a.oracle.misses++
	}
	a.oracle.reconsider(a.nodes)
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
	atZero := a.measuredProof(n, zero, a.tolerance(a.Estimate(zero, n.Ranges()).Estimate, zeroShare))
	a.oracle.reconsider(0)
	if a.over(n) {
		return
	}
	if !local || !(a.evaluate(n.prices) > atZero.Estimate) {
		n.prices, n.points = zero, atZero.Points
	}
	if a.oracle.global && !a.over(n) {
		n.combinations = bundle.Single(atZero.Points)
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
		prices, found := a.Improve(a.Start(n.points), n.Ranges())
		if !found || t.FromZero || a.over(n) || round > 0 && a.Cost >= a.limits.Tolerance.Cutoff(cost) {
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
			a.heuristics.SolveLocally(n.points, n.Ranges())
		}
		return
	}
	prices, found := a.Improve(a.Start(n.points), n.Ranges())
	if !found || t.FromZero {
		return
	}
	prices = a.undecided(n, prices)
	a.refine(n, n.prices)
	if a.refine(n, prices) > a.Estimate(n.prices, n.Ranges()).Estimate {
		n.prices = prices
	}
}
