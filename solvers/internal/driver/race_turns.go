package driver

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// How the race shares out the effort. A poor share costs time, never truth.

const (
	// headStart is what the divided search spends alone, which is enough for most small problems.
	headStart = 20 * work.Millisecond
	// The head start grows with the size of the undivided problem, by less than its root would take.
	headStartPerNode, headStartPerCurve = 2_000, 40_000
	// closingPerBlock is the further head start that each proved block earns, in a proof that is expected to close the search.
	closingPerBlock = 15 * work.Millisecond
	// mostUndividedNodes is the number of expressions past which the undivided search takes too much memory to be worth a try.
	mostUndividedNodes = 150_000

	// A turn is that share of the effort so far, and at least shortestTurn.
	turnsPerDoubling = 16
	shortestTurn     = 4 * work.Millisecond
)

// A search that is not behind gets a whole turn. It is behind if its gap is farBehind times its rival's.
const (
	farBehind = 4
	// behindShare is the least that keeps a search which catches up late within three times its own time.
	behindShare = 0.5
	// hopelessShare is for a search that is still behind once its rival has spent longEffort, and for
	// one whose rival's gap shrinks fast enough to close within soonDoublings of the effort.
	hopelessShare = 0.15
	longEffort    = 1500 * work.Millisecond
	soonDoublings = 3
	// hopelesslyBehind a divided search that is branching, the undivided one gets that share too. The divided
	// search proves little but what closes a node, so its gap stays as it is until the end, and does not show its progress.
	hopelesslyBehind = 12
)

// takeTurns advances the divided search, and the undivided one too if it has joined.
func (r *race) takeTurns(run *work.Run, joined bool) {
	turn := max(shortestTurn, r.clock/turnsPerDoubling)
	r.clock += turn
	if !joined {
		r.divided.task.Advance(turn)
		return
	}
	racers := [...]*racer{&r.divided, &r.undivided}
	shares := [...]float64{r.share(racers[0], racers[1]), r.share(racers[1], racers[0])}
	if !r.undivided.task.Done() && !(r.gap(&r.divided) < r.gap(&r.undivided)) && (r.tight || r.branching) {
		// The divided search pays for its slow nodes with a better bound, or not at all.
		shares[0] = min(shares[0], unprovenShare)
	}
	if !r.branching && !r.divided.task.Done() && r.stalls(&r.undivided) {
		shares = [...]float64{1, hopelessShare}
	}
	run.Each(len(racers), func(i int) { racers[i].task.Advance(int64(shares[i] * float64(turn))) })
}

// stalls reports whether a search has had stallEffort, and would not close if its gap shrank latePaces times over as it lately has.
// The effort then closes more of the gap at the root of the divided search, though that shows a bound only at the end of a pass.
func (r *race) stalls(own *racer) bool {
	const stallEffort, latePaces = 300 * work.Millisecond, 16
	cost, gap := min(r.divided.state.Cost, r.undivided.state.Cost), r.gap(own)
	return own.task.Effort() > stallEffort && gap*math.Pow(gap/own.marks[0].gap, latePaces) > cost-r.limits.Cutoff(cost)
}

// unprovenShare is for a divided search that has yet to show the better bound, if it is branching or its blocks are tightly tied.
const unprovenShare = 0.3

// gap is what a search's bound lacks of the cutoff. While there is no design, it is measured from the better bound.
func (r *race) gap(own *racer) float64 {
	cutoff := r.limits.Cutoff(min(r.divided.state.Cost, r.undivided.state.Cost))
	if better := max(r.divided.state.Bound, r.undivided.state.Bound); math.IsInf(cutoff, 1) && !math.IsInf(better, 0) {
		cutoff = better + max(1, math.Abs(better))
	}
	return cutoff - own.state.Bound
}

// share is how much of a turn a search gets.
func (r *race) share(own, rival *racer) float64 {
	gap, rivalGap := r.gap(own), r.gap(rival)
	if effort := rival.task.Effort(); effort >= 2*rival.marks[1].effort {
		rival.marks = [2]mark{rival.marks[1], {effort, rivalGap}}
	}
	if rival.task.Done() || !(gap > farBehind*rivalGap) {
		return 1
	}
	cost := min(own.state.Cost, rival.state.Cost)
	shrinking := rivalGap / rival.marks[0].gap
	switch hasBound := !math.IsInf(gap, 1); {
	case rival.task.Effort() > longEffort:
		return hopelessShare
	case hasBound && rival == &r.divided && r.branching && gap > hopelesslyBehind*rivalGap:
		return hopelessShare
	case hasBound && !math.IsInf(rival.marks[0].gap, 0) && rivalGap*math.Pow(shrinking, soonDoublings) < cost-r.limits.Cutoff(cost):
		return hopelessShare
	}
	return behindShare
}

// tightlyTied reports whether one block is most of the problem, or the ties far outnumber the blocks.
func tightlyTied(problem *model.Problem) bool {
	const tiesPerBlock = 1.4
	variables, most := 0, 0
	for _, block := range problem.Blocks {
		variables, most = variables+len(block.Variables), max(most, len(block.Variables))
	}
	return 2*most > variables || float64(len(problem.Shared)+len(problem.Couplings)) > tiesPerBlock*float64(len(problem.Blocks))
}

// countNodes counts the problem's expressions, and those of them that are not linear.
func countNodes(problem *model.Problem) (nodes, curves int64) {
	for _, block := range problem.Blocks {
		nodes += int64(len(block.Graph.Nodes))
		for _, node := range block.Graph.Nodes {
			_, first := block.Graph.Constant(node.Args[0])
			_, second := block.Graph.Constant(node.Args[1])
			switch node.Op {
			case expr.Const, expr.Var, expr.Neg, expr.Add, expr.Sub:
			case expr.Mul, expr.Div:
				if !second && (!first || node.Op == expr.Div) {
					curves++
				}
			default:
				curves++
			}
		}
	}
	return nodes, curves
}
