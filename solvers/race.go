package solvers

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/expr"
	"github.com/quasisep/quasisep/solvers/internal/lagrange"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
	"github.com/quasisep/quasisep/solvers/internal/work"
)

// Some problems close far sooner undivided, and no rule tells beforehand which. So the default method runs both
// searches in turns. Between turns they share the best design, and the better bound counts. Turns are measured
// in effort and not in time, so a run repeats exactly, on any number of threads.

const (
	// headStart is what the divided search spends alone, which is enough for most small problems.
	headStart = 30 * work.Millisecond
	// The head start grows with the size of the undivided problem, by less than its root would take.
	headStartPerNode, headStartPerCurve = 2_000, 40_000
	// closingPerBlock is a further head start, while the divided search makes a proof that is expected to close it.
	closingPerBlock = 15 * work.Millisecond
	// mostUndividedNodes is the number of expressions past which the undivided search takes too much memory to be worth a try.
	mostUndividedNodes = 150_000

	// A turn is that share of the effort so far, and at least shortestTurn.
	turnsPerDoubling = 16
	shortestTurn     = 4 * work.Millisecond

	// A search whose gap is farBehind times its rival's gets a smaller share of the effort: behindShare once
	// both have had evenEffort, and outpacedShare while the rival's gap shrinks fast enough to close soon.
	farBehind                  = 5
	evenEffort                 = 1000 * work.Millisecond
	behindShare, outpacedShare = 0.4, 0.1
	soonDoublings              = 3
)

// racer is one of the two searches.
type racer struct {
	task  *work.Task
	state finding // the last that it told of, or its result

	marks [2]mark // the last two times that its effort had doubled
}

type mark struct {
	effort int64
	gap    float64
}

type race struct {
	divided, undivided racer
	limits             lagrange.Limits
	clock              int64 // the effort that the divided search has been given
	closing, branching bool  // what the divided search is doing
}

// race searches a component both divided and undivided, until one of them closes it.
func (j *job) race(part piece, limits lagrange.Limits) finding {
	limits.Memory /= 2
	r, f := &race{limits: limits}, part.family
	r.divided.state, r.undivided.state = nothingFound(spatial.Stopped), nothingFound(spatial.Stopped)
	var suggested model.Design
	r.divided.task = j.run.Start(func(run *work.Run) {
		r.divided.state = j.divided(run, part, lagrange.Tuned{FromZero: j.Multipliers == "zero"}, limits, func(p lagrange.Progress) {
			r.divided.state.bound, r.divided.state.rootBound, r.divided.state.nodes = p.Bound, p.RootBound, p.Nodes
			r.closing, r.branching = p.Closing, p.Nodes > 1
		})
	})
	r.undivided.task = j.run.Start(func(run *work.Run) {
		r.undivided.state = j.undivided(run, part, limits, &rival{
			hears:    func(state finding) { r.undivided.state = state },
			suggests: func() (design model.Design) { design, suggested = suggested, nil; return design },
		})
	})
	defer r.divided.task.Abandon()
	defer r.undivided.task.Abandon()

	nodes, curves := countNodes(part.Problem)
	alone := headStart + headStartPerNode*nodes + headStartPerCurve*curves
	for told := math.Inf(1); ; {
		grace := alone
		if r.closing {
			grace += closingPerBlock * int64(len(part.Blocks))
		}
		r.takeTurns(j.run, r.divided.task.Done() || nodes <= mostUndividedNodes && (r.clock >= grace || r.branching))
		r.divided.state.design, r.divided.state.cost = f.Design, f.Cost
		both := r.joined()
		if both.ending == spatial.Closed || r.divided.task.Done() && r.undivided.task.Done() {
			return both
		}
		if r.divided.task.Done() && nodes > mostUndividedNodes && r.divided.state.ending != spatial.Unresolved {
			return r.divided.state
		}
		if both.cost < told {
			told, suggested = both.cost, both.design
			f.Suggest(both.design)
		}
	}
}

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
	run.Each(len(racers), func(i int) { racers[i].task.Advance(int64(shares[i] * float64(turn))) })
}

// share is how much of a turn a search gets.
func (r *race) share(own, rival *racer) float64 {
	cutoff := r.limits.Cutoff(min(own.state.cost, rival.state.cost))
	gap, rivalGap := cutoff-own.state.bound, cutoff-rival.state.bound
	if effort := rival.task.Effort(); effort >= 2*rival.marks[1].effort {
		rival.marks = [2]mark{rival.marks[1], {effort, rivalGap}}
	}
	if rival.task.Done() || !(gap > farBehind*rivalGap) {
		return 1
	}
	shrinking := rivalGap / rival.marks[0].gap
	allowed := min(own.state.cost, rival.state.cost) - cutoff
	switch {
	case !math.IsInf(rival.marks[0].gap, 0) && rivalGap*math.Pow(shrinking, soonDoublings) < allowed:
		return outpacedShare
	case rival.task.Effort() > evenEffort:
		return behindShare
	}
	return 1
}

// joined is what both searches have found. The nodes are those of the search with the better bound.
func (r *race) joined() finding {
	first, second := r.divided.state, r.undivided.state
	both := first
	if second.bound > first.bound {
		both = second
	}
	both.design, both.cost = first.design, first.cost
	if second.cost < first.cost {
		both.design, both.cost = second.design, second.cost
	}
	both.rootBound = min(max(first.rootBound, second.rootBound), both.cost)
	switch {
	case both.bound >= r.limits.Cutoff(both.cost) || first.ending == spatial.Closed || second.ending == spatial.Closed:
		both.ending = spatial.Closed
	case first.ending == spatial.Unresolved && second.ending == spatial.Unresolved:
		both.ending, both.cause = spatial.Unresolved, second.cause
	default:
		both.ending, both.cause = max(first.ending, second.ending), ""
	}
	return both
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
