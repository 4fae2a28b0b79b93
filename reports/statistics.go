package reports

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/experiments"
)

// measure reads a number from a run.
type measure func(*experiments.Run) float64

func seconds(run *experiments.Run) float64     { return run.Result.Seconds }
func nodes(run *experiments.Run) float64       { return float64(run.Result.Nodes) }
func blockSolves(run *experiments.Run) float64 { return float64(run.Result.BlockSolves) }
func lpSolves(run *experiments.Run) float64    { return float64(run.Result.LPSolves) }
func objective(run *experiments.Run) float64   { return value(run.Result.Objective) }
func bound(run *experiments.Run) float64       { return value(run.Result.Bound) }
func rootBound(run *experiments.Run) float64   { return value(run.Result.RootBound) }
func finalGap(run *experiments.Run) float64    { return 100 * value(run.Result.Gap) }

// spread is the median of some values, and the least and the greatest.
type spread struct{ median, low, high float64 }

func spreadOf(values []float64) spread {
	slices.Sort(values)
	n := len(values)
	return spread{values[(n-1)/2]/2 + values[n/2]/2, values[0], values[n-1]}
}

// spread takes a measure over the cell's runs. A run that gave no value counts as worst,
// which is an infinity, so that leaving it out cannot flatter the solver.
func (c *cell) spread(of measure, worst float64) spread {
	values := make([]float64, len(c.runs))
	for i, run := range c.runs {
		if values[i] = of(run); math.IsNaN(values[i]) {
			values[i] = worst
		}
	}
	return spreadOf(values)
}

// cost is the spread of a measure of which less is better.
func (c *cell) cost(of measure) spread { return c.spread(of, math.Inf(1)) }

// noDesign is the objective that is worse than any design's. Its negative is no bound.
func (p *problem) noDesign() float64 {
	if p.Maximize {
		return math.Inf(-1)
	}
	return math.Inf(1)
}

// rootGap is the root bound's distance from the problem's best design, in per cent.
func (c *cell) rootGap() spread {
	return c.cost(func(run *experiments.Run) float64 {
		return gapPercent(c.problem.best, rootBound(run), c.problem.Maximize)
	})
}

// toClose is the median cost of a proved answer, infinite unless most runs gave one.
func (g *grid) toClose(c *cell, of measure) float64 {
	return c.cost(func(run *experiments.Run) float64 {
		if !g.closed(run) {
			return math.NaN()
		}
		return of(run)
	}).median
}

// shiftedMean is exp(mean(log(x + shift))) - shift, in which each problem has the same weight
// however many runs it has. The absent problems, which have no cell, count as penalty.
func shiftedMean(cells []*cell, of measure, shift float64, absent int, penalty float64) float64 {
	sum := float64(absent) * math.Log(penalty+shift)
	for _, c := range cells {
		for _, run := range c.runs {
			sum += math.Log(of(run)+shift) / float64(len(c.runs))
		}
	}
	mean := math.Exp(sum/float64(len(cells)+absent)) - shift
	if mean < 1e-12*shift { // all that rounding leaves of 0
		return 0
	}
	return mean
}
