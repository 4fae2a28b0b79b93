package sweep

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// standing sums up one solver by the sweep's criterion. Each problem has the same weight, however many runs it has.
type standing struct {
	solver        *runview.Solver
	runs, reached int
	solved        float64      // problems on which it reached the goal, with fractions where only some seeds did
	behind        float64      // the geometric mean of its value over the best solver's, where it reached the goal
	gap           float64      // the median of the gaps that it left
	value         stats.Spread // the geometric mean of all its runs, in the place of a median, and the range of its samples
}

// rank puts the solver first that reached the goal on most problems, so that giving up early gains nothing.
func (r *report) rank() {
	reachedMean := func(c *runview.Cell) float64 {
		return r.criterion.mean(c.Problem, lists.Filter(c.Runs, r.criterion.reached))
	}
	least := map[*runview.Problem]float64{}
	for _, p := range r.Problems {
		least[p] = math.Inf(1)
		for _, c := range p.Cells {
			if mean := reachedMean(c); mean < least[p] {
				least[p] = mean
			}
		}
	}
	for _, solver := range r.Solvers {
		s := standing{solver: solver, value: r.valueOf(solver)}
		for _, c := range solver.Cells {
			reached := len(lists.Filter(c.Runs, r.criterion.reached))
			s.runs, s.reached, s.solved = s.runs+len(c.Runs), s.reached+reached, s.solved+float64(reached)/float64(len(c.Runs))
		}
		s.behind = stats.GeometricMean(lists.Map(solver.Cells, func(c *runview.Cell) float64 { return reachedMean(c) / least[c.Problem] }))
		s.gap = stats.Median(lists.Map(solver.Cells, func(c *runview.Cell) float64 { return c.Cost(runview.FinalGap).Median }))
		r.standings = append(r.standings, s)
	}
	slices.SortStableFunc(r.standings, func(a, b standing) int {
		return cmp.Or(compareSolved(b, a), cmp.Compare(a.behind, b.behind), cmp.Compare(a.gap, b.gap))
	})
}

// compareSolved ignores what rounding leaves of sums of fractions.
func compareSolved(a, b standing) int {
	return cmp.Compare(numfmt.Round(a.solved, 9), numfmt.Round(b.solved, 9))
}

// valueOf has the means over the problems of each one's mean, least and greatest sample.
func (r *report) valueOf(solver *runview.Solver) stats.Spread {
	samples := lists.Map(solver.Cells, r.criterion.samples)
	mean := func(of func([]float64) float64) float64 { return stats.GeometricMean(lists.Map(samples, of)) }
	return stats.Spread{Median: mean(stats.GeometricMean), Low: mean(slices.Min), High: mean(slices.Max)}
}

// cutShort reports whether the standing's time is only a lower bound on the time to close.
func (r *report) cutShort(s standing) bool { return r.criterion.name == byTime && s.reached < s.runs }

func (r *report) rankingTable() table.Table {
	t := table.Table{Name: "ranking", Title: "The solvers, the best first", Header: []string{"solver", "status", r.criterion.label(), "LPs"},
		Notes: []string{"Geometric means, with the same weight for each problem."}}
	if slices.ContainsFunc(r.standings, r.cutShort) {
		t.Notes[0] += " > marks a mean with runs that did not close, which would have taken more."
	}
	t.Notes = append(t.Notes, runview.SharedCores(r.Runs)...)
	for _, s := range r.standings {
		mark := ""
		if r.cutShort(s) {
			mark = "> "
		}
		work := stats.GeometricMean(lists.Map(s.solver.Cells, func(c *runview.Cell) float64 { return max(1, c.Cost(runview.LPSolves).Median) }))
		t.Add(s.solver.Label, r.Outcome(runsOf(s.solver)), marked(mark, numfmt.Digits(s.value.Median, 3)), marked(mark, numfmt.Fixed(work, 0)))
	}
	return t
}

func marked(mark, number string) string {
	if number == numfmt.Missing {
		return number
	}
	return mark + number
}

func runsOf(solver *runview.Solver) []*experiments.Run {
	return slices.Concat(lists.Map(solver.Cells, func(c *runview.Cell) []*experiments.Run { return c.Runs })...)
}

// rankingPlot has a row a solver. A lone solver gets a row a problem.
func (r *report) rankingPlot() chart.Ranking {
	plot := chart.Ranking{Name: "ranking", Title: "The " + r.criterion.name + " of each solver", Axis: chart.Axis{Label: r.criterion.label(), Log: true},
		Notes: []string{"Geometric means; a bar spans the seeds or the repeats."}}
	if r.criterion.name != byTime {
		plot.Toward, plot.Unfinished = chart.Left, "a run stopped before its goal: at most this"
	}
	if len(r.Solvers) > 1 {
		for _, s := range r.standings {
			plot.Rows = append(plot.Rows, chart.Rank{Label: s.solver.Label, Color: s.solver.Color,
				Value: s.value.Median, Low: s.value.Low, High: s.value.High, Unfinished: s.reached < s.runs})
		}
		return plot
	}
	plot.Title = "The " + r.criterion.name + " of each problem"
	for _, c := range r.Solvers[0].Cells {
		samples := r.criterion.samples(c)
		plot.Rows = append(plot.Rows, chart.Rank{Label: c.Problem.Name, Color: c.Solver.Color,
			Value: stats.GeometricMean(samples), Low: slices.Min(samples), High: slices.Max(samples), Unfinished: !lists.All(c.Runs, r.criterion.reached)})
	}
	return plot
}
