package driver

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/ray"
)

// startEffort is what the search for a modest design may spend.
const startEffort = 200 * work.Millisecond

// proveUnbounded follows a search that ended without a bound. If it finds a ray, it returns the ray's start as the design, with the
// direction. One component's ray is enough, since the others can stay as they are.
func (j *job) proveUnbounded(found Finding) Finding {
	endless := func(block *model.Block) bool {
		return slices.ContainsFunc(block.Variables, func(v model.Variable) bool { return !v.Range().Bounded() })
	}
	if !math.IsInf(found.Bound, -1) || j.Method == Local || j.run.Stopped() || !slices.ContainsFunc(j.problem.Blocks, endless) {
		return found
	}
	problem := j.problem
	if len(problem.Parts) > 0 {
		if found.Design == nil {
			return found
		}
		problem = problem.Fix(problem.PlatformOf(found.Design))
	}
	// The search's own design tends to lie far out, where it shows a direction and makes a poor example.
	designs := slices.DeleteFunc([]model.Design{j.anyDesign(problem), found.Design}, func(design model.Design) bool { return design == nil })
	for _, component := range problem.Components() {
		if len(designs) == 0 || !slices.ContainsFunc(component.Blocks, endless) {
			continue
		}
		merged := component.Merge()
		points := lists.Map(designs, func(design model.Design) []float64 { return merged.Join(partOf(design, component)) })
		proof, proved := ray.Find(merged.Block, problem.Sense(), points, j.run.Stopped)
		if !proved {
			continue
		}
		design, direction := slices.Clone(designs[0]), make(model.Design, len(problem.Blocks))
		starts, steps := merged.Split(proof.Start), merged.Split(proof.Direction)
		for i, place := range component.Places {
			design[place], direction[place] = starts[i], steps[i]
		}
		if objective, err := j.problem.Evaluate(design); err == nil {
			found.Design, found.Direction, found.Cost = design, direction, problem.Sense()*objective
			found.Ending, found.Cause = bnb.Closed, ""
			break
		}
	}
	return found
}

// anyDesign returns a design whatever its cost, or nil if it finds none quickly.
func (j *job) anyDesign(problem *model.Problem) (design model.Design) {
	aimless := *problem
	aimless.Blocks = lists.Map(problem.Blocks, func(block *model.Block) *model.Block {
		bare := withoutAims(block)
		bare.Constraints = block.Constraints
		return bare
	})
	j.spendAtMost(startEffort, func(run *work.Run) {
		search := j.another(&aimless)
		search.run, search.Method = run, Decomposed
		design = search.decompose().Design
	})
	if _, err := problem.Evaluate(design); err != nil {
		return nil
	}
	return design
}
