package solvers

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// A proof of infeasibility is about the constraints exactly as they are written, and a design need meet them only within
// the tolerance. Rounded data often leave no exact design and plenty that pass. The user is given the best of those.

const (
	needsTolerance = "no design meets the constraints exactly; this one meets them within the feasibility tolerance"
	lookCutShort   = "no design meets the constraints exactly; the run ended before it could tell whether one meets them within the feasibility tolerance"
)

// Each step of the second look may spend secondLookShare times what the proof did, and at least leastSecondLook.
const (
	secondLookShare = 2
	leastSecondLook = 500 * work.Millisecond
)

// secondLook follows a proof of infeasibility. It returns that proof, unless it finds a design within the tolerance.
// Then the bound is that of the loosened problem, in which the design was sought.
func (j *job) secondLook(proof finding) finding {
	effort := max(leastSecondLook, secondLookShare*j.run.Effort())
	loose := j.another(j.problem.Loosened())
	loose.Relaxation, loose.tolerance = "auto", spatial.Tolerance{Relative: j.tolerance.Relative / 2, Absolute: j.tolerance.Absolute / 2}
	if j.Method == Paper {
		loose.Method = Decomposed
	}
	var wide finding
	finished := j.spendAtMost(effort, func(run *work.Run) {
		wide = loose.undivided(run, loose.whole(), loose.limits(), nil)
	})
	if math.IsInf(wide.bound, 1) {
		return proof
	}
	found := nothingFound(spatial.Closed)
	j.spendAtMost(effort, func(run *work.Run) {
		if j.keepIfTolerated(run, &found, wide.design); found.design == nil {
			local := j.another(j.problem)
			local.run, local.Start, local.Starts = run, "random", Settings{}.withDefaults().Starts
			found = local.multistart()
		}
	})
	if found.design == nil && j.run.Stopped() {
		found = nothingFound(spatial.Stopped)
		found.bound, found.nodes, found.cause = wide.bound, proof.nodes, lookCutShort
		return found
	}
	if found.design == nil {
		return proof
	}
	if !finished {
		loose.known = found.design
		wide = loose.search()
		j.keepIfTolerated(j.run, &found, wide.design)
	}
	found.bound, found.rootBound, found.nodes, found.ending = wide.bound, wide.rootBound, wide.nodes, wide.ending
	found.localOptima, found.cause, found.remark = nil, "", needsTolerance
	return found
}

// spendAtMost runs a search that finds its run stopped after that much effort. It reports whether the search ended before.
func (j *job) spendAtMost(effort int64, search func(*work.Run)) bool {
	task := j.run.Start(search)
	defer task.Abandon()
	task.Advance(effort)
	return task.Done()
}

// keepIfTolerated keeps a design of the loosened problem, or the local optimum from it, if the problem itself accepts it.
func (j *job) keepIfTolerated(run *work.Run, found *finding, design model.Design) {
	if design == nil {
		return
	}
	candidates := []model.Design{design}
	task := localTask(j.problem, design)
	task.Round = true
	if result, ok := ipm.Solve(run, task); ok {
		candidates = append(candidates, result.Design)
	}
	for _, candidate := range candidates {
		if objective, err := j.problem.Evaluate(candidate); err == nil && j.problem.Sense()*objective < found.cost {
			found.design, found.cost = candidate, j.problem.Sense()*objective
		}
	}
}
