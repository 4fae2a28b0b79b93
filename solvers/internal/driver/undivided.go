package driver

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// allInOne is branch and reduce on the undivided problem.
func (j *job) allInOne() Finding {
	found := j.undivided(j.run, j.whole(), j.limits(), nil)
	if math.IsInf(found.Bound, 1) && len(j.problem.Blocks) > 1 {
		found.Cause = j.prepare(j.pieces())
	}
	return found
}

// whole is the problem as one piece.
func (j *job) whole() piece {
	return piece{Component: model.Component{Problem: j.problem}, known: j.known, recorder: j.recorder}
}

// rival is another search of the same piece.
type rival struct {
	hears    func(Finding)       // of each gain
	suggests func() model.Design // a design that is new, or nil
}

// undivided searches a piece as one block, beside a rival if there is one. Only its local solves use the structure.
func (j *job) undivided(run *work.Run, part piece, limits lagrange.Limits, other *rival) Finding {
	merged, finished := part.MergeUnless(run.Stopped)
	if !finished {
		return nothingFound(bnb.Stopped)
	}
	told := nothingFound(bnb.Stopped)
	request := spatial.Request{
		Priced: model.Alone(merged.Block, part.Sense()), Enough: limits.Cutoff(math.Inf(1)),
		Tolerance: limits.Tolerance, NodeLimit: limits.Nodes, Memory: limits.Memory,
		Report: func(outcome spatial.Outcome) {
			if j.monitor.wants(part.index, outcome.Cost) {
				j.monitor.offer(part.Places, merged.Split(outcome.Best.X))
			}
			if j.monitor.update(part.index, outcome.Cost, outcome.Bound, outcome.Nodes); other == nil {
				return
			}
			if outcome.Cost < told.Cost {
				told.Design = merged.Split(outcome.Best.X)
			}
			told = Finding{Outcome: outcome.Outcome, Design: told.Design}
			if told.Ending = bnb.Stopped; outcome.Nodes <= 1 {
				told.RootBound = outcome.Bound
			}
			other.hears(told)
		},
		LocalSolve: func(run *work.Run, start []float64, round bool) ([]float64, bool) {
			task := localTask(part.Problem, merged.Split(start))
			task.Round = round
			result, ok := ipm.Solve(run, task)
			if !ok {
				return nil, false
			}
			return merged.Join(result.Design), true
		},
	}
	if other != nil {
		request.Elsewhere = func() []float64 {
			if design := other.suggests(); design != nil {
				return merged.Join(design)
			}
			return nil
		}
		if design := other.suggests(); design != nil {
			part.known = design
		}
	}
	if part.known != nil {
		x := merged.Join(part.known)
		if point, feasible := request.PointAt(x, merged.Block.Graph.Eval(x, nil), model.Tolerance); feasible {
			request.Known = append(request.Known, point)
		}
	}
	if part.recorder != nil {
		join := proof.Projection(func(design proof.Design) proof.Design { return proof.Design{merged.Join(design)} })
		request.Recorder = proof.Enter(part.recorder, join, "the undivided problem")
	}
	solver := spatial.New(merged.Block, request.Outputs, j.Style)
	solver.Tally = &spatial.Tally{}
	// Compiling thousands of blocks as one takes seconds, even when it hurries because it is stopped.
	if len(merged.Block.Graph.Nodes) > mostUndividedNodes && !run.Await(func() { solver.Compile(run) }) {
		return nothingFound(bnb.Stopped)
	}
	outcome := solver.Solve(run, request)
	found := Finding{Outcome: outcome.Outcome}
	if outcome.Best.X != nil {
		found.Design = merged.Split(outcome.Best.X)
	}
	if outcome.Ending != bnb.Closed {
		found.Obstacles = splitObstacles(part, merged, solver.Tally.Shares(), outcome.Best.X)
	}
	return found
}

// localTask is a local solve of the whole problem.
func localTask(problem *model.Problem, start model.Design) ipm.Task {
	task := ipm.Task{Shared: problem.Shared, Couplings: problem.Couplings, Start: start}
	for _, b := range problem.Blocks {
		task.Blocks = append(task.Blocks, model.Alone(b, problem.Sense()))
	}
	return task
}
