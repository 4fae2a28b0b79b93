package driver

import (
	"context"
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/local/sensitivity"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// multiplierEffort is what the multipliers of one design may cost. Past it there are none.
const multiplierEffort = 2000 * work.Millisecond

// GainsNear returns the multipliers of whole, which is the problem as one block, or nil. A search may end at a design
// that is within the gap but not stationary. Then they are those of the local optimum beside it, if that is about as good.
func GainsNear(ctx context.Context, problem *model.Problem, design model.Design, whole *model.Block, pointOf func(model.Design) []float64) []float64 {
	const asGood = 1e-3 // ten times the default gap
	run := work.New(ctx, 1).Part(multiplierEffort)
	if gains, ok := sensitivity.At(whole, pointOf(design)).Gains(run, problem.Sense()); ok || run.Stopped() {
		return gains
	}
	task := localTask(problem, design)
	task.Warm, task.Round = true, true
	polished, ok := ipm.Solve(run, task)
	if !ok {
		return nil
	}
	before, _ := problem.Evaluate(design)
	if after, err := problem.Evaluate(polished.Design); err != nil || math.Abs(after-before) > asGood*max(math.Abs(before), asGood) {
		return nil
	}
	gains, _ := sensitivity.At(whole, pointOf(polished.Design)).Gains(run, problem.Sense())
	return gains
}
