package reports

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
)

// maxFigures is how many plots of one kind a report draws.
const maxFigures = 16

// drawSome fills a section with a figure for each subject, or for some evenly spread among too many.
func drawSome[T any](s section, subjects []T, draw func(T) chart.Figure) section {
	count := min(len(subjects), maxFigures)
	if count < len(subjects) {
		s.Intro += fmt.Sprintf(" Of %d such plots, %d are drawn, evenly spread from the first to the last.", len(subjects), count)
	}
	taken := map[string]bool{}
	for i := range count {
		figure := draw(subjects[i*(len(subjects)-1)/max(count-1, 1)])
		stem := slug(figure.Name)
		figure.Name = stem
		for n := 2; taken[figure.Name]; n++ {
			figure.Name = stem + "-" + strconv.Itoa(n)
		}
		taken[figure.Name] = true
		s.Figures = append(s.Figures, figure)
	}
	return s
}

// problemsWith returns the problems that have such a run.
func (g *grid) problemsWith(such func(*experiments.Run) bool) []*problem {
	return slices.DeleteFunc(slices.Clone(g.problems), func(p *problem) bool {
		return !slices.ContainsFunc(p.cells, func(c *cell) bool { return slices.ContainsFunc(c.runs, such) })
	})
}

// curves has a series for each solver.
func curves(p *problem, order []*solver, points func(*cell) []chart.Point) (series []chart.Series) {
	cells := map[*solver]*cell{}
	for _, c := range p.cells {
		cells[c.solver] = c
	}
	for _, s := range order {
		next := chart.Series{Name: s.label}
		if c := cells[s]; c != nil {
			next.Points = points(c)
		}
		series = append(series, next)
	}
	return series
}

func (g *grid) ascentSection(order []*solver) section {
	s := section{Title: "Bound against iteration", Intro: "The proven bound at the root as the multipliers are updated: " +
		"the median over seeds, in a band from the worst seed to the best."}
	return drawSome(s, g.problemsWith(func(run *experiments.Run) bool { return len(run.Result.Ascent) > 0 }), func(p *problem) chart.Figure {
		plot := chart.Lines{Name: "bound-iteration-" + p.Name, Title: "Bound against iteration: " + p.Name, Series: curves(p, order, ascent),
			X: chart.Axis{Label: "multiplier updates", Whole: true}, Y: chart.Axis{Label: "root bound"}, Unfinished: cutLegend, Notes: nodeLimitNote(g.runs)}
		if finite(p.best) {
			last := 0.0
			for _, series := range plot.Series {
				for _, point := range series.Points {
					last = max(last, point.X)
				}
			}
			best := chart.Series{Name: "best design", Dashed: true, Points: []chart.Point{{Y: p.best}, {X: last, Y: p.best}}}
			plot.Series = slices.Insert(plot.Series, min(len(plot.Series), chart.MaxSeries-1), best)
		}
		return plot.Figure()
	})
}

// ascent has a point wherever a run has one. A run that closed or stopped sooner
// keeps its last bound, so that every point is over the same seeds.
func ascent(c *cell) (points []chart.Point) {
	iterations := map[int]bool{}
	for _, run := range c.runs {
		for _, step := range run.Result.Ascent {
			iterations[step.Iteration] = true
		}
	}
	none := -c.problem.noDesign()
	for _, iteration := range slices.Sorted(maps.Keys(iterations)) {
		s := c.spread(func(run *experiments.Run) float64 {
			reached := none
			for _, step := range run.Result.Ascent {
				if step.Iteration <= iteration {
					reached = step.Bound
				}
			}
			return reached
		}, none)
		points = append(points, chart.Point{X: float64(iteration), Y: s.median, Low: s.low, High: s.high})
	}
	if len(points) > 0 {
		points[len(points)-1].Unfinished = outOfTime(c)
	}
	return points
}

func (g *grid) gapSection(order []*solver) section {
	s := section{Title: "Gap against time", Intro: "The gap between a run's best design and its proven bound, from the moment when it has both. " +
		"Of several seeds or repeats, the run with the median outcome is drawn. " + leastGapNote}
	return drawSome(s, g.problemsWith(func(run *experiments.Run) bool { return run.Result.Gap != nil }), func(p *problem) chart.Figure {
		return chart.Lines{Name: "gap-time-" + p.Name, Title: "Gap against time: " + p.Name, Series: curves(p, order, g.gapTrace), Steps: true,
			X: chart.Axis{Label: "seconds", Log: true}, Y: chart.Axis{Label: "gap (%)", Log: true}, Unfinished: openLegend}.Figure()
	})
}

func (g *grid) gapTrace(c *cell) (points []chart.Point) {
	left := func(run *experiments.Run) float64 { // closed runs come first, and those without a gap last
		if g.closed(run) {
			return -1
		}
		return (&cell{runs: []*experiments.Run{run}}).cost(finalGap).median
	}
	run := slices.SortedStableFunc(slices.Values(c.runs), func(a, b *experiments.Run) int {
		return cmp.Or(cmp.Compare(left(a), left(b)), cmp.Compare(seconds(a), seconds(b)))
	})[len(c.runs)/2]
	trace := run.Trace
	if len(trace) == 0 {
		trace = []experiments.TracePoint{{Seconds: seconds(run), Objective: run.Result.Objective, Bound: run.Result.Bound}}
	}
	for _, point := range trace {
		if gap := gapPercent(value(point.Objective), value(point.Bound), c.problem.Maximize); finite(gap) {
			points = append(points, chart.Point{X: point.Seconds, Y: max(gap, leastGap)})
		}
	}
	if len(points) > 0 {
		points[len(points)-1].Unfinished = !g.closed(run)
	}
	return points
}
