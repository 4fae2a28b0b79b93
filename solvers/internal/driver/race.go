package driver

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Some problems close far sooner undivided, and no rule tells beforehand which. So the default method runs both
// searches in turns. Between turns they share the best design, and the better bound counts. Turns are measured
// in effort and not in time, so a run repeats exactly, on any number of threads.

// racer is one of the two searches.
type racer struct {
	task  *work.Task
	state Finding // the last that it told of, or its result

	marks [2]mark // the last two times that its effort had doubled
}

type mark struct {
	effort int64
	gap    float64
}

type race struct {
	divided, undivided racer
	limits             lagrange.Limits
	clock              int64 // the sum of the turns so far
	tight              bool  // the linking constraints are too many for the divided search to be the favourite

	// What the divided search is doing.
	closing, branching bool
	provedBefore       int64 // blocks, when it began a proof that is expected to close it
}

// race searches a component both divided and undivided, until one of them closes it. Together they may have a rival of their own.
func (j *job) race(part piece, limits lagrange.Limits, other *rival) Finding {
	limits.Memory /= 2
	r, f := &race{limits: limits}, part.family
	r.divided.state, r.undivided.state = nothingFound(bnb.Stopped), nothingFound(bnb.Stopped)
	var suggested model.Design
	r.divided.task = j.run.Start(func(run *work.Run) {
		r.divided.state = j.divided(run, part, lagrange.Tuned{FromZero: j.FromZero}, limits, func(p lagrange.Progress) {
			r.divided.state.Bound, r.divided.state.RootBound, r.divided.state.Nodes = p.Bound, p.RootBound, p.Nodes
			r.provedBefore = f.Proved()
			r.closing, r.branching = p.Closing, p.Nodes > 1
		})
	})
	r.undivided.task = j.run.Start(func(run *work.Run) {
		r.undivided.state = j.undivided(run, part, limits, &rival{
			hears:    func(state Finding) { r.undivided.state = state },
			suggests: func() (design model.Design) { design, suggested = suggested, nil; return design },
		})
	})
	defer r.divided.task.Abandon()
	defer r.undivided.task.Abandon()

	nodes, curves := countNodes(part.Problem)
	alone := headStart + headStartPerNode*nodes + headStartPerCurve*curves
	if r.tight = tightlyTied(part.Problem) && nodes <= mostUndividedNodes; r.tight {
		alone = 0
	}
	for told := math.Inf(1); ; {
		grace := alone
		if r.closing {
			grace += closingPerBlock * (f.Proved() - r.provedBefore)
		}
		r.takeTurns(j.run, r.divided.task.Done() || nodes <= mostUndividedNodes && (r.clock >= grace || r.branching))
		r.divided.state.Design, r.divided.state.Cost = f.Design, f.Cost
		both := join(limits, r.divided.state, r.undivided.state)
		if both.Ending == bnb.Closed || r.divided.task.Done() && r.undivided.task.Done() {
			return both
		}
		if r.divided.task.Done() && nodes > mostUndividedNodes && r.divided.state.Ending != bnb.Unresolved {
			return r.divided.state
		}
		if other != nil {
			other.hears(both)
			if design := other.suggests(); design != nil {
				both.keep(design, costOf(part.Problem, design))
			}
		}
		if both.Cost < told {
			told, suggested = both.Cost, both.Design
			f.Suggest(both.Design)
		}
	}
}

// costOf is +Inf for a design that is not feasible.
func costOf(problem *model.Problem, design model.Design) float64 {
	objective, err := problem.Evaluate(design)
	if err != nil {
		return math.Inf(1)
	}
	return problem.Sense() * objective
}

// join returns what two searches of one problem have found. The nodes are those of the search with the better bound.
func join(limits lagrange.Limits, first, second Finding) Finding {
	both := first
	if second.Bound > first.Bound {
		both = second
	}
	if both.Obstacles == nil { // the search with the better bound has split nothing
		both.Obstacles = slices.Concat(first.Obstacles, second.Obstacles)
	}
	both.Design, both.Cost = first.Design, first.Cost
	both.keep(second.Design, second.Cost)
	both.RootBound = min(max(first.RootBound, second.RootBound), both.Cost)
	switch {
	case both.Bound >= limits.Cutoff(both.Cost) || first.Ending == bnb.Closed || second.Ending == bnb.Closed:
		both.Ending = bnb.Closed
	case first.Ending == bnb.Unresolved && second.Ending == bnb.Unresolved:
		both.Ending, both.Cause = bnb.Unresolved, second.Cause
	default:
		both.Ending, both.Cause = max(first.Ending, second.Ending), ""
	}
	return both
}
