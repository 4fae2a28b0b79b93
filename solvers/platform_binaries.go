package solvers

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/driver"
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
	settings.From, settings.Interim = nil, nil // their designs are in other terms
	result, err := Solve(ctx, oneBlock, settings)
	if err != nil {
		return Result{}, err
	}
	if result.Status == Infeasible && settings.Method == AllInOne {
		result.Message = driver.EmptyDomain(problem.model) // any other cause would speak of the one block
	}
	result.Obstacles = nil          // they would speak of the one block
	if result.Status == Unbounded { // its direction is in the terms of the one block
		result.Status, result.Direction = Unresolved, nil
		result.Message = "the objective seems to improve without end; the method " + string(Decomposed) + " can show in which direction"
	}
	if result.Objective != nil {
		x := make([]float64, len(whole.Block.Variables))
		for v, variable := range whole.Block.Variables {
			x[v] = result.Blocks[0].Variables[variable.Name]
		}
		problem.takePlatformDesign(&result, whole.Platform(x), whole.Split(x), settings)
	}
	if settings.Method != External {
		result.Seconds = time.Since(start).Seconds()
	}
	return result, nil
}

// takePlatformDesign puts a design in the result whose copies agree only within the tolerance, after making them agree exactly.
func (p *Problem) takePlatformDesign(result *Result, platform model.Platform, design model.Design, settings Settings) {
	design = driver.AgreeCopies(p.model.Fix(platform), design)
	objective, err := p.model.Evaluate(design)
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
		closed = driver.Closes(settings.config(p).GapAt(p.model, design, cost), cost, bound)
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
