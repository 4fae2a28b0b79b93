package heuristic

import "github.com/quasisep/quasisep/solvers/internal/spatial/effort"

// Local search from the relaxed optimum, the upper-bounding step of branch and reduce (Ryoo and Sahinidis, 1996).

const (
	// The shares of the search's effort: for a block without discrete variables, and for one with them, where rounding seldom gives a design.
	localShare    = 0.2
	roundingShare = 0.03
	// firstLocal is the node from which local solves begin at points that are no better than the incumbent.
	firstLocal = 4
	// firstLocalToConfirm takes its place in a search that expects no better design. Until then, warm solves are enough.
	firstLocalToConfirm = 64
	// longestPause is the most nodes between two cold solves.
	longestPause = 100
	// nearShare is the share of the gap that mending all of a point's violations may cost, for it to be nearly a design.
	nearShare = 0.5
	// unpricedWeight is the cost, in gaps, of violating a relation by its whole range when its cuts have no multipliers.
	unpricedWeight = 10
)

// LocalSearch offers the LP's point, rounded, and local optima from it. It solves ever more seldom while that finds nothing.
type LocalSearch struct {
	account            effort.Account
	nextWarm, nextCold int // the node counts from which it solves again
}

// Fork implements Heuristic.
func (l *LocalSearch) Fork(int) Heuristic {
	fork := *l
	return &fork
}

// Run implements Heuristic.
func (l *LocalSearch) Run(host Host) {
	l.solveWarm(host)
	l.solveCold(host)
}

// solveWarm stays near the LP's point, where that violates little and is clearly cheaper than the cutoff. No split can close
// such a node, and a cold solve would often leave it for the optimum that is known already.
func (l *LocalSearch) solveWarm(host Host) {
	n, status := host.Node(), host.Status()
	if status.Incumbent == nil || status.Nodes < l.nextWarm || len(n.Discrete) > 0 || n.Linear() || n.Open != nil || n.Blind() || status.Pruned {
		return
	}
	mending := n.TotalShortfall()
	for k := range n.Relations {
		violation := n.Violation(k)
		if mending += violation.Worth(); !violation.Cuttable {
			mending += unpricedWeight * status.Gap * n.ViolatedShare(k)
		}
	}
	if mending < nearShare*status.Gap && !attempt(host, &l.account, func() { host.LocalSolve(n.X(), Warm) }) {
		l.nextWarm = status.Nodes + firstLocal + status.Nodes/2
	}
}

func (l *LocalSearch) solveCold(host Host) {
	n, before := host.Node(), host.Status()
	share, first := localShare, firstLocal
	if len(n.Discrete) > 0 {
		share = roundingShare
	} else if before.Confirming {
		first = firstLocalToConfirm
	}
	affordable := host.Meter().Spent < easyEffort || due(host, &l.account, share)
	if !affordable && !n.Integral() {
		return
	}
	x := n.X()
	host.Offer(x, Strict)
	if n.Linear() || host.Status().Cost >= before.Cost && (before.Nodes < max(l.nextCold, first) || !affordable) {
		return
	}
	attempt(host, &l.account, func() {
		host.LocalSolve(x, Rounded)
		offerNeighbours(host, x, Strict)
	})
	if improved(host, before) {
		l.nextCold = before.Nodes + firstLocal
	} else {
		l.nextCold = before.Nodes + min(firstLocal+before.Nodes/2, longestPause)
	}
}
