package solvers

import (
	"context"
	"errors"
	"fmt"

	"github.com/quasisep/quasisep/solvers/internal/driver"
)

// Range holds a variable, or a group of shared ones, over all designs near the optimum.
type Range struct {
	Name   string `json:"name"`
	Blocks []int  `json:"blocks"` // numbered from 1
	// No such design has a value outside Lower and Upper. That is proved. Nil is no limit.
	Lower *float64 `json:"lower"`
	Upper *float64 `json:"upper"`
	// Designs that are near enough to the best one found reach these values. They show how tight the range is.
	LowestReached  float64 `json:"lowest_reached"`
	HighestReached float64 `json:"highest_reached"`
}

// Ranges returns the range of each variable over all designs whose objective is within a share of the optimum, such as 0.01.
// It starts from the design of a result. The time limit and ctx leave the ranges wider, and still true.
func Ranges(ctx context.Context, problem *Problem, settings Settings, result Result, share float64) ([]Range, error) {
	problem, settings, err := prepared(problem, settings)
	if err != nil {
		return nil, err
	}
	if !(share > 0 && share <= 1) {
		return nil, fmt.Errorf("the distance from the optimum must be above 0 and at most 100 %%, not %g", share)
	}
	if result.Objective == nil || result.Status == Unbounded {
		return nil, errors.New("ranges need a design near an optimum")
	}
	design, err := problem.designOf(result.Blocks)
	if err == nil {
		_, err = problem.model.Evaluate(design)
	}
	if err != nil {
		return nil, err
	}
	if settings.Progress = nil; settings.Method != Decomposed {
		settings.Relaxation = "auto"
	}
	var ranges []Range
	for _, found := range driver.Ranges(ctx, problem.model, settings.config(problem), design, share) {
		first := found.Copies[0]
		named := Range{
			Name: problem.model.Blocks[first.Block].Variables[first.Variable].Name, Lower: finite(found.Proved.Lo), Upper: finite(found.Proved.Hi),
			LowestReached: found.Reached.Lo, HighestReached: found.Reached.Hi,
		}
		for _, c := range found.Copies {
			named.Blocks = append(named.Blocks, c.Block+1)
		}
		ranges = append(ranges, named)
	}
	return ranges, nil
}
