package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// measure is a number of each run, of which less is better. The one mean of all reports is the shifted
// geometric mean: the shift keeps the easy problems, whose figures are mostly noise, from deciding it.
type measure struct {
	name, unit   string
	shift, floor float64 // a smaller value counts as the floor, so that every mean has a logarithm
	of           func(*runview.Problem, *experiments.Run) float64
}

// The shifts.
const (
	timeShift = 0.1  // seconds
	gapShift  = 0.01 // per cent: the default gap, below which a problem is closed
	workShift = 100  // LPs
)

// leastSeconds is where the clock's noise begins.
const leastSeconds = 1e-4

// criterion is the measure that a sweep's solvers are judged by.
type criterion struct {
	measure
	verb    string                      // says that a run reached the goal, as in "it closed 3 of 4 runs"
	ranking string                      // completes "the best settings by"
	reached func(*experiments.Run) bool // the value is final
}

// The criteria's names.
const (
	byTime    = "time"
	byRootGap = "root gap"
	byGap     = "remaining gap"
	byDesign  = "distance from the best design"
)

var (
	rootGap = gapMeasure(byRootGap, (*runview.Problem).RootGap)
	lpCount = measure{"LPs", "LPs", workShift, 0, anyProblem(runview.LPSolves)}
)

func gapMeasure(name string, of func(*runview.Problem, *experiments.Run) float64) measure {
	return measure{name, "%", gapShift, runview.LeastGap, of}
}

func timeMeasure(name string, of runview.Measure) measure {
	return measure{name, "s", timeShift, leastSeconds, anyProblem(of)}
}

// time counts a run with what it used. A wrong run counts with its limit, since a false answer can come at once.
func (r *report) time() measure {
	return timeMeasure(byTime, func(run *experiments.Run) float64 {
		if r.Wrong(run) {
			return max(runview.Seconds(run), cmp.Or(runview.TimeLimit(run), r.horizon))
		}
		return runview.Seconds(run)
	})
}

// chooseCriterion takes the root gap if every run stops after its root, and else the time to a proved answer.
// Where nothing was proved it takes the remaining gap, and without any bound the design's value.
func (r *report) chooseCriterion() criterion {
	stopsAtRoot := func(run *experiments.Run) bool { return run.Settings["node_limit"] == "1" }
	rooted := func(run *experiments.Run) bool {
		return !math.IsNaN(runview.RootBound(run)) && !runview.OutOfTime(run) && !r.Wrong(run)
	}
	bounded := func(run *experiments.Run) bool { return run.Result.Gap != nil && !r.Wrong(run) }
	designed := func(run *experiments.Run) bool { return run.Verdict.Objective != nil && !r.Wrong(run) }
	switch {
	case lists.All(r.Runs, stopsAtRoot) && slices.ContainsFunc(r.Runs, rooted) && slices.ContainsFunc(r.Runs, designed):
		return criterion{rootGap, "finished the root in", byRootGap, rooted}
	case slices.ContainsFunc(r.Runs, r.Closed):
	case slices.ContainsFunc(r.Runs, bounded):
		return criterion{gapMeasure(byGap, anyProblem(runview.FinalGap)), "has a design and a bound in", byGap, bounded}
	case slices.ContainsFunc(r.Runs, designed):
		return criterion{gapMeasure(byDesign, distanceFromBest), "has a design in", byDesign, designed}
	}
	return criterion{r.time(), "closed", "problems closed, then time", r.Closed}
}

func anyProblem(of runview.Measure) func(*runview.Problem, *experiments.Run) float64 {
	return func(_ *runview.Problem, run *experiments.Run) float64 { return of(run) }
}

func distanceFromBest(p *runview.Problem, run *experiments.Run) float64 {
	return runview.GapPercent(p.Best, runview.Objective(run), !p.Maximize)
}

func (m measure) label() string { return m.name + " (" + m.unit + ")" }

// meanName names the mean, for a caption or a sentence.
func (m measure) meanName() string {
	return fmt.Sprintf("shifted geometric mean (shift %v %s)", m.shift, m.unit)
}

// combined is the mean of values that are means themselves. It leaves out NaNs, and is NaN if nothing is left.
func (m measure) combined(values []float64) float64 { return stats.ShiftedMean(values, m.shift) }

// mean is over runs of one problem.
func (m measure) mean(p *runview.Problem, runs []*experiments.Run) float64 {
	return m.combined(lists.Map(runs, func(run *experiments.Run) float64 { return max(m.of(p, run), m.floor) }))
}

// overCells gives each cell the same weight, however many runs it has.
func (m measure) overCells(cells []*runview.Cell) float64 {
	return m.combined(lists.Map(cells, func(c *runview.Cell) float64 { return m.combined(m.samples(c)) }))
}

// samples are the cell's independent measurements: one a seed, or for a time with only one seed, one a repeat.
// A repeat of anything but a time gives the same number again, and so adds no evidence.
func (m measure) samples(cell *runview.Cell) []float64 {
	keys, groups := lists.Group(cell.Runs, func(run *experiments.Run) int { return *cmp.Or(run.Seed, new(0)) })
	if len(keys) == 1 && m.name == byTime {
		keys, groups = lists.Group(cell.Runs, func(run *experiments.Run) int { return run.Repeat })
	}
	return lists.Map(keys, func(key int) float64 { return m.mean(cell.Problem, groups[key]) })
}
