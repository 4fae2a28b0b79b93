package solvers

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// solveWithBinaries is AllInOne and External for a problem with parts: they solve the one block
// that Export writes, and its design is then read back as a platform.
func solveWithBinaries(ctx context.Context, problem *Problem, settings Settings) (Result, error) {
	if settings.Witness != nil {
		return Result{}, fmt.Errorf("%s: with [parts], only the method %s takes a witness", problem.name, Decomposed)
	}
	start := time.Now()
	whole, err := problem.model.MergeWithBinaries()
	if err != nil {
		return Result{}, fmt.Errorf("%s: %w", problem.name, err)
	}
	oneBlock := &Problem{name: problem.name, model: &model.Problem{Maximize: problem.model.Maximize, Blocks: []*model.Block{whole.Block}}}
	result, err := Solve(ctx, oneBlock, settings)
	if err != nil {
		return Result{}, err
	}
	if result.Status == Infeasible && settings.Method == AllInOne {
		result.Message = emptyDomain(problem.model) // any other cause would speak of the one block
	}
	if result.Objective != nil {
		x := make([]float64, len(whole.Block.Variables))
		for v, variable := range whole.Block.Variables {
			x[v] = result.Blocks[0].Variables[variable.Name]
		}
		problem.takePlatformDesign(&result, whole.Platform(x), whole.Split(x), settings)
	}
	result.Seconds = time.Since(start).Seconds()
	return result, nil
}

// mendingTime limits the local solve that mends a design, which comes after the time limit may have passed.
const mendingTime = 300 * time.Millisecond

// takePlatformDesign puts a design in the result whose copies agree only within the tolerance. They must agree
// exactly, so each takes the first one's value, and a local solve mends what that breaks.
func (p *Problem) takePlatformDesign(result *Result, platform model.Platform, design model.Design, settings Settings) {
	fixed := p.model.Fix(platform)
	for _, group := range fixed.Shared {
		first := group.Copies[0]
		value := design[first.Block][first.Variable]
		if domain := fixed.Domain(group); !domain.Range().IsEmpty() {
			value = domain.Nearest(value)
		}
		for _, c := range group.Copies {
			design[c.Block][c.Variable] = value
		}
	}
	objective, err := p.model.Evaluate(design)
	if err != nil {
		ctx, cancel := context.WithTimeout(context.Background(), mendingTime)
		defer cancel()
		task := localTask(fixed, slices.Clone(design))
		task.Warm, task.Round = true, true
		if mended, started := ipm.Solve(work.New(ctx, 1), task); started {
			design = mended.Design
			objective, err = p.model.Evaluate(design)
		}
	}
	wasOptimal := result.Status == Optimal
	result.Objective, result.Gap, result.Blocks = nil, nil, []Block{}
	if err != nil {
		result.Message = "the best design fails its final check: " + err.Error()
	} else {
		result.Objective, result.Blocks, result.Platform = finite(objective), p.blocksOf(design), p.platformOf(design)
	}
	closed := false
	if err == nil && result.Bound != nil {
		sense := p.model.Sense()
		cost, bound := sense*objective, min(sense**result.Bound, sense*objective)
		result.Bound, result.Gap = finite(sense*bound), relativeGap(cost, bound)
		closed = cost-bound <= max(0, settings.Gap*math.Abs(cost), settings.AbsoluteGap)
		if result.RootBound != nil {
			result.RootBound = finite(sense * min(sense**result.RootBound, bound))
		}
	}
	switch {
	case closed:
		result.Status = Optimal
	case wasOptimal || err != nil && result.Status == Feasible:
		result.Status = Unresolved
		result.Message = cmp.Or(result.Message, "making the shared copies agree exactly opened the gap again; allow a smaller one")
	}
}
