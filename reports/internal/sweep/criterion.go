package sweep

import (
	"cmp"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// criterion is what a sweep's solvers are judged by. Less is better.
type criterion struct {
	name, unit string
	verb       string // says that a run reached the goal, as in "it closed 3 of 4 runs"
	floor      float64
	of         func(*runview.Problem, *experiments.Run) float64
	reached    func(*experiments.Run) bool // the value is final
}

// The criteria's names.
const (
	byTime    = "time"
	byRootGap = "root gap"
	byGap     = "remaining gap"
	byDesign  = "distance from the best design"
)

// leastSeconds is where the clock's noise begins. A shorter time counts as this.
const leastSeconds = 1e-4

// chooseCriterion takes the root gap if every run stops after its root, and else the time to a proved answer.
// Where nothing was proved it takes the remaining gap, and without any bound the design's value.
func chooseCriterion(g *runview.Grid) criterion {
	stopsAtRoot := func(run *experiments.Run) bool { return run.Settings["node_limit"] == "1" }
	rooted := func(run *experiments.Run) bool {
		return run.Result.RootBound != nil && !runview.OutOfTime(run) && !g.Wrong(run)
	}
	bounded := func(run *experiments.Run) bool { return run.Result.Gap != nil && !g.Wrong(run) }
	designed := func(run *experiments.Run) bool { return run.Verdict.Objective != nil && !g.Wrong(run) }
	switch {
	case lists.All(g.Runs, stopsAtRoot) && slices.ContainsFunc(g.Runs, rooted) && slices.ContainsFunc(g.Runs, designed):
		return criterion{byRootGap, "%", "finished the root in", runview.LeastGap, (*runview.Problem).RootGap, rooted}
	case slices.ContainsFunc(g.Runs, g.Closed):
	case slices.ContainsFunc(g.Runs, bounded):
		return criterion{byGap, "%", "has a design and a bound in", runview.LeastGap, anyProblem(runview.FinalGap), bounded}
	case slices.ContainsFunc(g.Runs, designed):
		return criterion{byDesign, "%", "has a design in", runview.LeastGap, distanceFromBest, designed}
	}
	return criterion{byTime, "s", "closed", leastSeconds, anyProblem(runview.Seconds), g.Closed}
}

func anyProblem(of runview.Measure) func(*runview.Problem, *experiments.Run) float64 {
	return func(_ *runview.Problem, run *experiments.Run) float64 { return of(run) }
}

func distanceFromBest(p *runview.Problem, run *experiments.Run) float64 {
	return runview.GapPercent(p.Best, runview.Objective(run), !p.Maximize)
}

func (c criterion) label() string { return c.name + " (" + c.unit + ")" }

// mean is the geometric mean over runs of one problem. It is NaN if none has a value.
func (c criterion) mean(p *runview.Problem, runs []*experiments.Run) float64 {
	return stats.GeometricMean(lists.Map(runs, func(run *experiments.Run) float64 { return max(c.of(p, run), c.floor) }))
}

// samples are the cell's independent measurements: one a seed, or for a time with only one seed, one a repeat.
// A repeat of anything but a time gives the same number again, and so adds no evidence.
func (c criterion) samples(cell *runview.Cell) []float64 {
	keys, groups := lists.Group(cell.Runs, func(run *experiments.Run) int { return *cmp.Or(run.Seed, new(0)) })
	if len(keys) == 1 && c.name == byTime {
		keys, groups = lists.Group(cell.Runs, func(run *experiments.Run) int { return run.Repeat })
	}
	return lists.Map(keys, func(key int) float64 { return c.mean(cell.Problem, groups[key]) })
}
