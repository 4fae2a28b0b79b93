package sweep

import (
	"cmp"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// A plot against size needs as many sizes as a law of growth does. Past this ratio of sizes its axis is logarithmic.
const logSizeRatio = 50

// family is problems that differ in size: a built-in family, or all the user's files.
type family struct {
	name     string
	problems []*runview.Problem
}

func blocksOf(p *runview.Problem) int { return p.Blocks }

// families returns those that have enough sizes for a plot, the one with most first.
func (r *report) families() (all []family) {
	names, groups := lists.Group(r.Problems, func(p *runview.Problem) string { return p.Family })
	for _, name := range names {
		if len(lists.Distinct(groups[name], blocksOf)) >= stats.LeastSizes {
			all = append(all, family{cmp.Or(name, "files"), groups[name]})
		}
	}
	slices.SortStableFunc(all, func(a, b family) int { return cmp.Compare(len(b.problems), len(a.problems)) })
	return all
}

// timePlots fit a law to each solver's times on a built-in family. Users' files may have nothing in common, so they get none.
func (r *report) timePlots() []chart.Lines {
	plots := r.againstSize("time-size", "Time against size", func(c *runview.Cell) (stats.Spread, bool) {
		return c.Cost(runview.Seconds).AtLeast(leastSeconds), r.Open(c)
	})
	for i, f := range r.families() {
		plot := &plots[i]
		plot.Y, plot.Unfinished = chart.Axis{Label: "seconds", Log: true}, "not closed: a proof takes at least this"
		plot.Notes = append(plot.Notes, runview.SharedCores(r.Runs)...)
		for k, series := range plot.Series {
			if law, fitted := runview.FitGrowth(series.Points); fitted && f.problems[0].Family != "" {
				plot.Series[k].Fit = runview.Curve(law)
			}
		}
	}
	return plots
}

// growthSentences give the laws of the first plot of time against size.
func (r *report) growthSentences() []string {
	plots := r.timePlots()
	if r.criterion.name != byTime || len(plots) == 0 {
		return nil
	}
	var clauses []string
	for _, series := range plots[0].Series {
		if law, _ := runview.FitGrowth(series.Points); series.Fit != nil {
			clauses = append(clauses, runview.GrowthText(law, "block")+" for “"+series.Name+"”")
		}
	}
	if clauses == nil {
		return nil
	}
	return []string{"Fitted to the runs that closed, the time grows " + words.Listed(clauses, ", ") + "."}
}

func (r *report) rootGapPlots() []chart.Lines {
	plots := r.againstSize("root-gap-size", "Root gap against size", func(c *runview.Cell) (stats.Spread, bool) {
		return c.Cost(c.Problem.RootGap).AtLeast(runview.LeastGap), c.Any(rootCutShort)
	})
	for i := range plots {
		plot := &plots[i]
		plot.Y, plot.Toward, plot.Unfinished = chart.Axis{Label: "root gap (%)", Log: true}, chart.Down, rootCutLegend
		plot.Notes = append(plot.Notes, runview.LeastGapNote)
	}
	return plots
}

const rootCutLegend = "out of time within the root: at most this"

// rootCutShort reports whether the clock stopped a run before it had left its root.
func rootCutShort(run *experiments.Run) bool { return runview.OutOfTime(run) && run.Result.Nodes <= 1 }

// againstSize has a plot for each family. Problems of one size make one point.
func (r *report) againstSize(name, title string, of func(*runview.Cell) (value stats.Spread, unfinished bool)) (plots []chart.Lines) {
	for i, f := range r.families() {
		sizes, bySize := lists.Group(f.problems, blocksOf)
		slices.Sort(sizes)
		plot := chart.Lines{Name: name, Title: title, X: chart.Axis{Label: "blocks", Whole: true, Log: slices.Max(sizes) >= logSizeRatio*sizes[0]},
			Notes: append([]string{"Medians over seeds and repeats."}, r.drawnNote()...)}
		if i > 0 {
			plot.Name += "-" + words.Slug(f.name)
		}
		if len(f.problems) < len(r.Problems) {
			plot.Title += ": " + f.name
		}
		plot.Series = r.series(func(s *runview.Solver) (points []chart.Point) {
			for _, size := range sizes {
				if point, found := pooled(bySize[size], s, of); found {
					point.X = float64(size)
					points = append(points, point)
				}
			}
			return points
		})
		plots = append(plots, plot)
	}
	return plots
}

// pooled is the median of a solver's medians on some problems, with a band around all their runs.
func pooled(problems []*runview.Problem, s *runview.Solver, of func(*runview.Cell) (stats.Spread, bool)) (point chart.Point, found bool) {
	var medians, ends []float64
	for _, p := range problems {
		if c := p.Cell(s); c != nil {
			value, unfinished := of(c)
			medians, ends = append(medians, value.Median), append(ends, value.Low, value.High)
			point.Unfinished = point.Unfinished || unfinished
		}
	}
	if medians == nil {
		return point, false
	}
	point.Y, point.Low, point.High = stats.Median(medians), slices.Min(ends), slices.Max(ends)
	return point, numfmt.Finite(point.Y)
}
