package driver

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
)

// A proof of infeasibility is about the constraints exactly as they are written, and a design need meet them only within
// the tolerance. Rounded data often leave no exact design and plenty that pass. The user is given the best of those.

// NeedsTolerance is the remark on a design that the second look found.
const NeedsTolerance = "no design meets the constraints exactly; this one meets them within the feasibility tolerance"

const lookCutShort = "no design meets the constraints exactly; the run ended before it could tell whether one meets them within the feasibility tolerance"

// Each step of the second look may spend secondLookShare times what the proof did, and at least leastSecondLook.
const (
	secondLookShare = 2
	leastSecondLook = 500 * work.Millisecond
)

// secondLookStarts is the number of local solves that seek a design if the loosened problem gives none that passes.
const secondLookStarts = 20

// needsSecondLook reports whether the finding is a proof of infeasibility that the tolerance could overturn.
func needsSecondLook(problem *model.Problem, found Finding) bool {
	return math.IsInf(found.Bound, 1) && EmptyDomain(problem) == ""
}

// halved is the gap for the loosened problem. The other half is for the step from its design to one that passes.
func halved(gap bnb.Tolerance) bnb.Tolerance {
	return bnb.Tolerance{Relative: gap.Relative / 2, Absolute: gap.Absolute / 2}
}

// secondLook follows a proof of infeasibility. It returns that proof, unless it finds a design within the tolerance.
// Then the bound is that of the loosened problem, in which the design was sought.
func (j *job) secondLook(proof Finding) Finding {
	effort := max(leastSecondLook, secondLookShare*j.run.Effort())
	loose := j.another(j.problem.Loosened())
	loose.Style, loose.Tolerance = reform.Auto, halved(j.Tolerance)
	if j.Method == Published {
		loose.Method = Decomposed
	}
	var wide Finding
	finished := j.spendAtMost(effort, func(run *work.Run) {
		wide = loose.undivided(run, loose.whole(), loose.limits(), nil)
	})
	if math.IsInf(wide.Bound, 1) {
		return proof
	}
	found := nothingFound(bnb.Closed)
	j.spendAtMost(effort, func(run *work.Run) {
		if j.keepIfTolerated(run, &found, wide.Design); found.Design == nil {
			local := j.another(j.problem)
			local.run, local.Start, local.Starts = run, RandomStart, secondLookStarts
			found = local.multistart()
		}
	})
	if found.Design == nil && j.run.Stopped() {
		found = nothingFound(bnb.Stopped)
		found.Bound, found.Nodes, found.Cause = wide.Bound, proof.Nodes, lookCutShort
		return found
	}
	if found.Design == nil {
		return proof
	}
	if !finished {
		loose.known = found.Design
		wide = loose.search()
		j.keepIfTolerated(j.run, &found, wide.Design)
	}
	found.Bound, found.RootBound, found.Nodes, found.Ending = wide.Bound, wide.RootBound, wide.Nodes, wide.Ending
	found.LocalCosts, found.Cause, found.Remark = nil, "", NeedsTolerance
	return found
}

// keepIfTolerated keeps a design of the loosened problem, or the local optimum from it, if the problem itself accepts it.
func (j *job) keepIfTolerated(run *work.Run, found *Finding, design model.Design) {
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
		if objective, err := j.problem.Evaluate(candidate); err == nil {
			found.keep(candidate, j.problem.Sense()*objective)
		}
	}
}
