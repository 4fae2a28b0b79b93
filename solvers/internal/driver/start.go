package driver

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// startFrom returns the user's design if it is feasible, and else what a local solve makes of it, or nil.
func (j *job) startFrom(design model.Design) model.Design {
	if _, err := j.problem.Evaluate(design); design == nil || err == nil {
		return design
	}
	task := localTask(j.problem.Fix(j.problem.PlatformOf(design)), design)
	task.Round = true
	if result, ok := ipm.Solve(j.run, task); ok && !math.IsInf(j.problem.Judge(result.Design), 1) {
		return result.Design
	}
	return nil
}
