package solvers

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/ipm"
	"github.com/quasisep/quasisep/solvers/internal/lagrange"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// allInOne is branch and reduce on the undivided problem.
func (j *job) allInOne() finding {
	found := j.undivided(0, j.problem, nil, lagrange.Limits{Tolerance: j.tolerance, Nodes: j.NodeLimit, Memory: j.MemoryLimit << 20})
	if math.IsInf(found.bound, 1) && len(j.problem.Blocks) > 1 {
		_, found.cause = j.prepare(j.problem.Components())
	}
	return found
}

// undivided searches a problem as one block, starting from a known design if there is one.
// Only its local solves use the structure.
func (j *job) undivided(component int, problem *model.Problem, known model.Design, limits lagrange.Limits) finding {
	if j.run.Stopped() {
		return nothingFound(spatial.Stopped)
	}
	merged := problem.Merge()
	request := spatial.Request{
		Priced: model.Alone(merged.Block, problem.Sense()), Enough: math.Inf(1),
		Tolerance: limits.Tolerance, NodeLimit: limits.Nodes, Memory: limits.Memory,
		Report: func(o spatial.Outcome) { j.monitor.update(component, o.Cost, o.Bound, o.Nodes) },
		Improve: func(start []float64, round bool) ([]float64, bool) {
			task := localTask(problem, merged.Split(start))
			task.Round = round
			result, ok := ipm.Solve(j.run, task)
			if !ok {
				return nil, false
			}
			return merged.Join(result.Design), true
		},
	}
	if known != nil {
		x := merged.Join(known)
		if point, feasible := request.PointAt(x, merged.Block.Graph.Eval(x, nil), model.Tolerance); feasible {
			request.Known = append(request.Known, point)
		}
	}
	outcome := spatial.New(merged.Block, request.Outputs, j.style()).Solve(j.run, request)
	found := finding{cost: outcome.Cost, bound: outcome.Bound, rootBound: outcome.RootBound, nodes: outcome.Nodes, ending: outcome.Ending, cause: outcome.Cause}
	if outcome.Best.X != nil {
		found.design = merged.Split(outcome.Best.X)
	}
	return found
}

func localTask(problem *model.Problem, start model.Design) ipm.Task {
	task := ipm.Task{Shared: problem.Shared, Couplings: problem.Couplings, Start: start}
	for _, b := range problem.Blocks {
		task.Blocks = append(task.Blocks, model.Alone(b, problem.Sense()))
	}
	return task
}
