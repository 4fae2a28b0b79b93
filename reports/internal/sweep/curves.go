package sweep

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// mostFigures is how many plots of one kind a report draws.
const mostFigures = 16

// spreadOut keeps all subjects, or some evenly spread among too many. The note says which.
func spreadOut[T any](subjects []T) (kept []T, note string) {
	if len(subjects) <= mostFigures {
		return subjects, ""
	}
	for i := range mostFigures {
		kept = append(kept, subjects[i*(len(subjects)-1)/(mostFigures-1)])
	}
	return kept, fmt.Sprintf(" Of %d such plots, %d are drawn, evenly spread from the first to the last.", len(subjects), mostFigures)
}

// problemsWith returns the problems on which a drawn solver has such a run.
func (r *report) problemsWith(such func(*experiments.Run) bool) []*runview.Problem {
	return lists.Filter(r.Problems, func(p *runview.Problem) bool {
		return slices.ContainsFunc(p.Cells, func(c *runview.Cell) bool { return c.Any(such) && r.drawn.has(c.Solver) })
	})
}

// curves has a series for each drawn solver that ran on the problem.
func (r *report) curves(p *runview.Problem, points func(*runview.Cell) []chart.Point) []chart.Series {
	return r.series(r.drawn, func(s *runview.Solver) []chart.Point {
		if c := p.Cell(s); c != nil {
			return points(c)
		}
		return nil
	})
}

func ascends(run *experiments.Run) bool { return len(run.Result.Ascent) > 1 }

func (r *report) ascentProblems() ([]*runview.Problem, string) {
	return spreadOut(r.problemsWith(ascends))
}

func (r *report) ascentSection() document.Section {
	_, note := r.ascentProblems()
	return document.Section{Title: "Bound against iteration", Figures: figures(r.ascentPlots()),
		Intro: "The proven bound at the root, as the multipliers are updated." + note}
}

func (r *report) ascentPlots() (plots []chart.Lines) {
	problems, _ := r.ascentProblems()
	files := document.FileNames{}
	for _, p := range problems {
		plot := chart.Lines{Name: files.New("bound-iteration-" + p.Name), Title: "Root bound against multiplier updates on " + p.Name, Series: r.curves(p, ascent),
			X: chart.Axis{Label: "multiplier updates", Whole: true}, Y: chart.Axis{Label: "root bound"}, Steps: true,
			Toward: chart.Right, Unfinished: "out of time: more updates were due",
			Notes: append([]string{"The median over seeds, in a band from the worst seed to the best."}, r.drawn.caption...)}
		if r.mixesRules(p) {
			plot.Title, plot.X.Label, plot.Series = "Root bound against work on "+p.Name, "block solves in multiplier updates", r.curves(p, ascentByWork)
			plot.Notes = append(plot.Notes, fmt.Sprintf("An update solves one block under the randomized rule, and all %d under the others.", p.Blocks))
		}
		last := 0.0
		for _, series := range plot.Series[:len(r.drawn.solvers)] {
			for _, point := range series.Points {
				last = max(last, point.X)
			}
		}
		if p.BestRun != nil {
			plot.Series = append(plot.Series, chart.Series{Name: "best design", Color: chart.Black, Dashed: true, Points: []chart.Point{{Y: p.Best}, {X: last, Y: p.Best}}})
		}
		plots = append(plots, plot)
	}
	return plots
}

// solvesPerUpdate is 1 for the randomized rule, which draws one block. The other rules solve every block.
func solvesPerUpdate(c *runview.Cell) int {
	if c.Solver.Settings["subgradient"] == "randomized" {
		return 1
	}
	return c.Problem.Blocks
}

// mixesRules reports whether an update costs some drawn solvers more than others. A count of updates would flatter those.
func (r *report) mixesRules(p *runview.Problem) bool {
	ascending := lists.Filter(p.Cells, func(c *runview.Cell) bool { return c.Any(ascends) && r.drawn.has(c.Solver) })
	return len(lists.Distinct(ascending, solvesPerUpdate)) > 1
}

func ascentByWork(c *runview.Cell) []chart.Point {
	points := ascent(c)
	for i := range points {
		points[i].X *= float64(solvesPerUpdate(c))
	}
	return points
}

// ascent has a point wherever a run has one. A run that closed or stopped sooner
// keeps its last bound, so that every point is over the same seeds.
func ascent(c *runview.Cell) (points []chart.Point) {
	iterations := map[int]bool{}
	for _, run := range c.Runs {
		for _, step := range run.Result.Ascent {
			iterations[step.Iteration] = true
		}
	}
	none := -c.Problem.NoDesign()
	for _, iteration := range slices.Sorted(maps.Keys(iterations)) {
		s := c.Spread(func(run *experiments.Run) float64 {
			reached := none
			for _, step := range run.Result.Ascent {
				if step.Iteration <= iteration {
					reached = step.Bound
				}
			}
			return reached
		}, none)
		points = append(points, chart.Point{X: float64(iteration), Y: s.Median, Low: s.Low, High: s.High})
	}
	return stopped(points, c.Any(rootCutShort))
}

// stopped ends the course of a run with the mark of its limit. The course itself was measured, so it stays a line.
func stopped(course []chart.Point, atLimit bool) []chart.Point {
	if !atLimit || len(course) == 0 {
		return course
	}
	end := course[len(course)-1]
	end.Unfinished = true
	return append(course, end)
}

func (r *report) gapSection() document.Section {
	problems, note := spreadOut(r.problemsWith(func(run *experiments.Run) bool { return len(gapCourse(run)) > 1 }))
	files := document.FileNames{}
	plots := lists.Map(problems, func(p *runview.Problem) chart.Lines {
		return chart.Lines{Name: files.New("gap-time-" + p.Name), Title: "Gap against time on " + p.Name, Series: r.curves(p, r.medianCourse), Steps: true,
			X: chart.Axis{Label: "time (s)", Log: true}, Y: chart.Axis{Label: "gap (%)", Log: true},
			Toward: chart.Right, Unfinished: "not closed: a proof takes at least this", Notes: slices.Concat([]string{"The gap is between the run's own design and bound."}, runview.ClockNotes(r.Runs), r.drawn.caption)}
	})
	return document.Section{Title: "Gap against time", Figures: figures(plots),
		Intro: "The gap between a run's best design and its proven bound, from the moment when it has both. " +
			"Of several seeds or repeats, the run with the median outcome is drawn. " + runview.LeastGapNote + note}
}

func (r *report) medianCourse(c *runview.Cell) []chart.Point {
	left := func(run *experiments.Run) float64 { // closed runs come first, and those without a gap last
		switch {
		case r.Closed(run):
			return -1
		case run.Result.Gap == nil:
			return math.Inf(1)
		}
		return *run.Result.Gap
	}
	run := slices.SortedStableFunc(slices.Values(c.Runs), func(a, b *experiments.Run) int {
		return cmp.Or(cmp.Compare(left(a), left(b)), cmp.Compare(a.Seconds(), b.Seconds()))
	})[len(c.Runs)/2]
	return stopped(gapCourse(run), !r.Closed(run))
}

func gapCourse(run *experiments.Run) (points []chart.Point) {
	for _, point := range runview.Course(run) {
		if gap := runview.GapPercent(numfmt.OrNaN(point.Objective), numfmt.OrNaN(point.Bound), run.Problem.Maximize); numfmt.Finite(gap) {
			points = append(points, chart.Point{X: point.Seconds, Y: max(gap, runview.LeastGap)})
		}
	}
	return points
}
